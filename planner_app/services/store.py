"""A project's services on its network, found once."""

from planner_app.session import workspace
from roadworks.model import Project
from roadworks.studies.services import Located


def located(project: Project) -> Located:
    network, services = project.scenario.network, project.services
    latest: list[Located] = workspace().kept("services", list)
    found = next((e for e in latest if e.network is network and e.services is services), None)
    latest[:] = [found := found or Located(network, services)]
    return found
