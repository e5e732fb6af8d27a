"""Change one work of a plan by hand, and see why it sat where it did."""

from dataclasses import dataclass, replace

from roadworks.model import InputError, Monitor, Plan, Scenario, Slot, Violation, When
from roadworks.schedule import Evaluator, evaluate, possible_starts


@dataclass(frozen=True)
class OtherStart:
    slot: Slot
    is_current: bool
    barred_by: tuple[Violation, ...]
    change: float | None
    """In the objective, in vehicle-minutes, with the other works left in place. None if barred."""


def other_starts(
    scenario: Scenario,
    plan: Plan,
    work_id: str,
    evaluator: Evaluator,
    monitor: Monitor | None = None,
    *,
    within: int | None = None,
) -> list[OtherStart]:
    """The cost of each start that a work could have, or the rules that bar it.

    `within` keeps to so many periods either side of its start in the plan.
    """
    monitor, found = monitor or Monitor(), []
    now = scenario.objective.score(plan.period_delays)[0]
    options = possible_starts(scenario, work_id, plan.starts, evaluator=evaluator)
    if within is not None:
        start = plan.schedule[scenario.work_index[work_id]].start
        options = tuple(option for option in options if abs(option.slot.start - start) <= within)
    for done, option in enumerate(options):
        monitor.raise_if_stopped()
        monitor.report(f"Trying other starts for work {work_id}", done / len(options))
        is_current, change = option.start == plan.starts[work_id], None
        if is_current:
            change = 0.0
        elif not option.violations:
            delays = evaluate(scenario, option.starts, evaluator=evaluator).period_delays
            change = scenario.objective.score(delays)[0] - now
        found.append(OtherStart(option.slot, is_current, option.violations, change))
    return found


def moved(
    scenario: Scenario, plan: Plan, work_id: str, periods: int, evaluator: Evaluator
) -> dict[str, When]:
    """The plan's starts with one work, and the other phases of its project, some periods later."""
    slot = plan.schedule[scenario.work_index[scenario.work(work_id).id]]
    for option in possible_starts(scenario, work_id, plan.starts, evaluator=evaluator):
        if option.slot.start == slot.start + periods:
            return dict(option.starts)
    raise InputError(
        f"Work {scenario.work(work_id).label} would not fit inside the plan's periods there."
    )


def up_to_date(
    scenario: Scenario, plan: Plan, evaluator: Evaluator, monitor: Monitor | None = None
) -> Plan:
    """The plan itself or, if the input has changed, its starts scored again."""
    if plan.fingerprint == scenario.fingerprint:
        return plan
    starts = {
        slot.id: (slot.start_date if scenario.calendar else None) or slot.start
        for slot in plan.schedule
        if slot.id in scenario.work_index
    }
    scored = evaluate(scenario, starts, evaluator=evaluator, monitor=monitor)
    return replace(scored, name=plan.name)
