"""A plan as JSON fields, and as text for the console."""

from planner_app import summary, words
from planner_app.cli.console import table
from roadworks.model import Calendar, Plan, Scenario, Slot


def plan_fields(scenario: Scenario, plan: Plan) -> dict[str, object]:
    baseline = plan.baseline and {
        "kind": plan.baseline.kind,
        "total_delay": sum(plan.baseline.period_delays),
        "worst_delay": max(plan.baseline.period_delays),
    }
    return {
        "schedule": [_slot_fields(slot) for slot in plan.schedule],
        "periods": [
            {
                "period": period.period,
                "works": period.works,
                "travel_time": period.travel_time,
                "base_travel_time": period.base_travel_time,
                "delay": period.delay,
                "unserved_trips": period.unserved_trips,
                "penalty": period.penalty,
            }
            for period in plan.periods
        ],
        "total_travel_time": plan.total_travel_time,
        "total_delay": plan.total_delay,
        "worst_delay": plan.worst_delay,
        "objective": scenario.objective.value(plan.period_delays),
        "alone_delay": plan.alone_delay,
        "baseline": baseline,
        "violations": [
            {"rule": v.rule, "works": v.works, "period": v.period, "message": v.message}
            for v in plan.violations
        ],
        "proven_optimal": plan.proven_optimal,
        "bound": plan.bound,
        "stopped_by": plan.stopped_by,
        "relative_gap": plan.relative_gap,
        "solves": plan.solves,
        "solve_seconds": plan.solve_seconds,
        "demand": scenario.demand.evidence,
        "calendar": scenario.calendar and _calendar_fields(scenario.calendar),
    }


def _calendar_fields(calendar: Calendar) -> dict[str, object]:
    return {
        "first_day": calendar.first_day.isoformat(),
        "last_day": calendar.last_day.isoformat(),
        "step": calendar.step,
        "hours_per_day": calendar.hours_per_day,
    }


def _calendar_line(calendar: Calendar) -> str:
    """Dated works get a calendar unasked, and its hours multiply every figure."""
    return (
        f"The plan runs from {calendar.first_day} to {calendar.last_day}. A period is a "
        f"{calendar.step}, and each day counts {calendar.hours_per_day:g} h of modelled traffic."
    )


def _slot_fields(slot: Slot) -> dict[str, object]:
    fields: dict[str, object] = {"id": slot.id, "start": slot.start, "end": slot.end}
    if slot.start_date and slot.end_date:
        fields |= {"start_date": slot.start_date.isoformat(), "end_date": slot.end_date.isoformat()}
    return fields


def plan_lines(scenario: Scenario, plan: Plan) -> list[str]:
    estimated = words.is_estimated(scenario)
    works = [
        (slot.id, slot.start_date or slot.start, slot.end_date or slot.end, work.closure, work.name)
        for slot in plan.schedule
        for work in [scenario.work(slot.id)]
    ]
    periods = [
        (p.period, words.hours(p.delay, estimated), f"{p.unserved_trips:,.0f}", " ".join(p.works))
        for p in plan.periods
    ]
    return [
        summary.headline(plan, scenario.objective, estimated=estimated),
        *filter(None, [summary.cut_off(plan, scenario.objective, estimated=estimated)]),
        *summary.remarks(plan),
        *([_calendar_line(scenario.calendar)] if scenario.calendar else []),
        *([words.ESTIMATED_DEMAND] if estimated else []),
        "",
        *table(["Work", "Start", "End", "Closure", "Name"], works),
        "",
        *table(["Period", "Delay (vehicle-hours)", "Cut-off trips", "Works"], periods),
        "",
        *(f"Broken rule: {violation.message}" for violation in plan.violations),
        f"{plan.solves:,} solves in {plan.solve_seconds:.1f} s.",
    ]
