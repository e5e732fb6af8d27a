"""Two plans for the same works, side by side."""

from dataclasses import dataclass
from itertools import zip_longest

from roadworks.model import InputError, Plan, Scenario, Slot
from roadworks.model.arrays import Floats
from roadworks.schedule import Evaluator, period_state


@dataclass(frozen=True)
class Comparison:
    """Differences are the second plan's delay less the first's, in vehicle-minutes."""

    total: float
    worst: float
    periods: tuple[tuple[float, float], ...]
    """Each period's delay under the first plan and under the second."""
    moves: tuple[tuple[Slot, Slot], ...]
    """The works that differ."""


def compare(first: Plan, second: Plan) -> Comparison:
    if first.fingerprint != second.fingerprint:
        raise InputError("These plans were made for different input. Score both again first.")
    slots = zip(first.schedule, second.schedule, strict=True)
    return Comparison(
        total=second.total_delay - first.total_delay,
        worst=second.worst_delay - first.worst_delay,
        periods=tuple(zip_longest(first.period_delays, second.period_delays, fillvalue=0.0)),
        moves=tuple((a, b) for a, b in slots if first.starts[a.id] != second.starts[b.id]),
    )


def flow_difference(
    scenario: Scenario, first: Plan, second: Plan, period: int, evaluator: Evaluator
) -> Floats:
    """Vehicles per hour on each link under the second plan, less those under the first."""
    before, after = (period_state(scenario, plan, period) for plan in (first, second))
    return evaluator.assignment(after).flow - evaluator.assignment(before).flow
