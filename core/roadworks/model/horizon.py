"""A horizon for works that arrive without one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from roadworks.model.calendar import Calendar
from roadworks.model.checks import MAX_PERIODS
from roadworks.model.scenario import Scenario
from roadworks.model.work import Work


def with_room_for(scenario: Scenario, works: Sequence[Work]) -> Scenario:
    """The scenario with these works, lengthened until it holds them as requested.

    Dated works get a weekly calendar over their dates. A calendar already set is left alone,
    since works may cross its edges on purpose.
    """
    if scenario.calendar:
        return scenario.replace(works=works)
    # Works that are over must not open the past to the others.
    ahead = [work for work in works if work.status != "done"]
    days = _days(ahead) or _days(works)
    if not days:
        periods = max([scenario.periods, *(_last_period(work, None) for work in works)])
        return scenario.replace(works=works, periods=min(periods, MAX_PERIODS))
    monday = min(days) - timedelta(days=min(days).weekday())
    calendar = Calendar(monday, max(days))
    last = max(_last_period(work, calendar) for work in works)
    calendar = replace(calendar, last_day=calendar.period_end(last))
    return scenario.replace(works=works, calendar=calendar)


def _days(works: Sequence[Work]) -> list[date]:
    return [when for work in works for when in work.times if isinstance(when, date)]


def _last_period(work: Work, calendar: Calendar | None) -> int:
    def period(when: int | date | None) -> int:
        if not isinstance(when, date):
            return when or 1
        return calendar.period_of(when) if calendar else 1

    if work.end is not None:
        return max(period(work.end), period(work.latest))
    first = work.earliest if work.start is None else work.start
    if calendar and isinstance(first, date):
        end = period(calendar.shift(first, work.duration) - timedelta(days=1))
    else:
        end = period(first) + work.duration - 1
    return max(end, period(work.latest))
