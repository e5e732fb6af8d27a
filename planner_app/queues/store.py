"""Starts simulations in the background, and keeps their results while the app runs."""

from dataclasses import dataclass, field

from planner_app.session import workspace
from roadworks.model import Monitor, Plan, Project
from roadworks.studies.queue_ranking import RankedPlan, good_plans, rank_plans
from roadworks.studies.queues import QueueSettings, QueueStudy, study_queues

STUDY_JOB, RANKING_JOB = "queues", "queue-ranking"
_STUDIES_KEPT = 4
_PREPARING = (
    "Preparing. The first run after installing can take a minute, to compile the simulator."
)


@dataclass
class Store:
    settings: QueueSettings = field(default_factory=QueueSettings)
    studies: dict[object, QueueStudy] = field(default_factory=dict)
    rankings: dict[object, list[RankedPlan]] = field(default_factory=dict)


def store() -> Store:
    return workspace().kept("queues", Store)


def current_study() -> QueueStudy | None:
    """The study of the current plan, districts and settings, if there is one."""
    project, kept = workspace().project, store()
    if project.plan is None or project.is_stale(project.plan):
        return None
    return kept.studies.get(_study_key(project, project.plan, kept.settings))


def current_ranking() -> list[RankedPlan] | None:
    return store().rankings.get((workspace().scenario.fingerprint, store().settings))


def is_running(name: str) -> bool:
    job = workspace().jobs.get(name)
    return bool(job and job.running)


def start_study() -> None:
    space, kept = workspace(), store()
    project, settings = space.project, kept.settings
    if (plan := project.plan) is None or project.is_stale(plan):
        return
    scenario, key = project.scenario, _study_key(project, plan, settings)

    def work(monitor: Monitor) -> QueueStudy:
        evaluator = space.evaluator(scenario)
        return study_queues(
            scenario, plan, project.districts, settings, evaluator=evaluator, monitor=monitor
        )

    def keep(study: QueueStudy) -> None:
        kept.studies = dict([*kept.studies.items(), (key, study)][-_STUDIES_KEPT:])

    space.start(STUDY_JOB, _PREPARING, work, keep)


def start_ranking() -> None:
    space, kept = workspace(), store()
    project, scenario, settings = space.project, space.scenario, kept.settings

    def work(monitor: Monitor) -> list[RankedPlan]:
        evaluator = space.evaluator(scenario)
        plans = good_plans(project, evaluator=evaluator, monitor=monitor)
        return rank_plans(scenario, plans, settings, evaluator=evaluator, monitor=monitor)

    def keep(ranking: list[RankedPlan]) -> None:
        kept.rankings = {(scenario.fingerprint, settings): ranking}

    space.start(RANKING_JOB, _PREPARING, work, keep)


def _study_key(project: Project, plan: Plan, settings: QueueSettings) -> object:
    return plan.fingerprint, plan.schedule, project.districts, settings
