"""Several optimizers on one problem, each with the same time and an empty memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from roadworks.model import InputError, Monitor, NotFoundError, Plan, Scenario, SearchSettings
from roadworks.schedule import Evaluator, optimise
from roadworks.traffic.warm import warm_up


@dataclass(frozen=True)
class Entrant:
    optimizer: str
    plan: Plan | None
    """Its `history` is the delay against time."""
    excuse: str = ""
    """Why there is no plan."""


def race(
    scenario: Scenario,
    optimizers: Sequence[str],
    search: SearchSettings,
    monitor: Monitor | None = None,
) -> list[Entrant]:
    """Best first. After Stop, those that had run to their end."""
    monitor, entrants = monitor or Monitor(), []
    warm_up(scenario.traffic)
    for done, name in enumerate(optimizers):
        monitor.report(f"Running {name}", done / len(optimizers))
        evaluator = Evaluator(scenario.network, scenario.demand, scenario.traffic)
        settings, quiet = replace(search, optimizer=name), Monitor(stop=monitor.stop)
        try:
            entrant = Entrant(
                name, optimise(scenario, settings, evaluator=evaluator, monitor=quiet)
            )
        except (InputError, NotFoundError) as error:
            entrant = Entrant(name, None, str(error))
        if monitor.stop.is_set():
            break
        entrants.append(entrant)

    def rank(entrant: Entrant) -> tuple[float, ...]:
        plan = entrant.plan
        return scenario.objective.score(plan.period_delays) if plan else (float("inf"),)

    return sorted(entrants, key=rank)
