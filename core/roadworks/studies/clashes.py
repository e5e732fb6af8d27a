"""Which pairs of works cost more together than apart, and which cost less."""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from roadworks.model import Monitor, Scenario
from roadworks.model.arrays import Floats
from roadworks.model.state import restricted_links
from roadworks.schedule import Evaluator
from roadworks.studies.detours import LEAST_FLOW, ways_round
from roadworks.studies.impact import own_state

MOST_PAIRS = 500
_WORTH_A_WORD = 0.05
"""Of what the two works cost apart."""
_LEAST_MINUTES = 1.0
_DETOUR_SHARE = 0.1
"""A link is on a detour if it gains this share of the traffic that a work pushes away."""

Verdict = Literal["cuts off", "clash", "share", "independent"]


@dataclass(frozen=True)
class Pair:
    """Delays are vehicle-minutes in the modelled hour."""

    first: str
    second: str
    apart: float
    together: float
    cuts_off: bool
    """Whether together they strand trips that neither strands alone, which no plan may do."""

    @property
    def extra(self) -> float:
        return self.together - self.apart

    @property
    def verdict(self) -> Verdict:
        if self.cuts_off:
            return "cuts off"
        if abs(self.extra) < max(_LEAST_MINUTES, _WORTH_A_WORD * abs(self.apart)):
            return "independent"
        return "clash" if self.extra > 0 else "share"


@dataclass(frozen=True)
class Clashes:
    own_delay: dict[str, float]
    pairs: tuple[Pair, ...]
    """From the worst clash to the best saving."""
    on_detour: tuple[tuple[str, str], ...]
    """A work, and the work whose detour it lies on."""
    left_out: int
    """Pairs beyond the limit. They are those whose traffic overlaps least."""


def find_clashes(
    scenario: Scenario,
    evaluator: Evaluator,
    monitor: Monitor | None = None,
    most_pairs: int = MOST_PAIRS,
) -> Clashes:
    works, minutes = scenario.works, scenario.objective.stranded_minutes
    singles = [own_state(scenario, work) for work in works]
    own = [cost.delay(minutes) for cost in evaluator.costs(singles, monitor)]
    normal = evaluator.assignment(own_state(scenario)).flow
    changes = np.array([evaluator.assignment(state).flow - normal for state in singles])
    every_pair = list(combinations(range(len(works)), 2))
    if len(every_pair) > most_pairs:
        overlap = np.abs(changes) @ np.abs(changes).T
        every_pair.sort(key=lambda pair: -overlap[pair])
    chosen = every_pair[:most_pairs]
    states = [own_state(scenario, works[a], works[b]) for a, b in chosen]
    pairs = []
    for (a, b), state, cost in zip(chosen, states, evaluator.costs(states, monitor), strict=True):
        alone = evaluator.stranded_pairs(singles[a]) | evaluator.stranded_pairs(singles[b])
        cuts_off = bool(evaluator.stranded_pairs(state) - alone)
        pairs.append(Pair(works[a].id, works[b].id, own[a] + own[b], cost.delay(minutes), cuts_off))
    return Clashes(
        own_delay={work.id: delay for work, delay in zip(works, own, strict=True)},
        pairs=tuple(sorted(pairs, key=lambda pair: (not pair.cuts_off, -pair.extra))),
        on_detour=_on_detours(scenario, changes),
        left_out=len(every_pair) - len(chosen),
    )


def _on_detours(scenario: Scenario, changes: Floats) -> tuple[tuple[str, str], ...]:
    network, found = scenario.network, []
    sites = {work.id: list(restricted_links(network, work)) for work in scenario.works}
    for work, change in zip(scenario.works, changes, strict=True):
        if (pushed_away := -change[sites[work.id]].min()) >= LEAST_FLOW:
            detour = set(np.flatnonzero(change >= _DETOUR_SHARE * pushed_away).tolist())
        else:
            routes = ways_round(network, own_state(scenario, work))
            detour = {link for route in routes for link in route.links}
        others = (other for other in sites if other != work.id)
        found += [(other, work.id) for other in others if detour.intersection(sites[other])]
    return tuple(found)
