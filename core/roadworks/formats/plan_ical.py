"""A plan's works as all-day iCalendar events, for Outlook and its kin."""

from datetime import UTC, datetime, timedelta

from roadworks.model import Calendar, InputError, Plan, Project
from roadworks.model.arrays import digest


def ical_bytes(project: Project, plan: Plan, calendar: Calendar | None = None) -> bytes:
    """`calendar` gives dates to the periods of a plan that has none."""
    import icalendar  # Slow to load, and seldom needed.

    scenario = project.scenario
    if (calendar := scenario.calendar or calendar) is None:
        raise InputError(
            "A calendar file needs real dates, and this plan has only periods. "
            "Say on which day the first period begins."
        )
    feed = icalendar.Calendar()
    feed.add("prodid", "-//Roadworks//Plan//EN")
    feed.add("version", "2.0")
    for slot in plan.schedule:
        work, network = scenario.work(slot.id), scenario.network
        streets = dict.fromkeys(network.links[network.link_index[k]].name for k in work.links)
        event = icalendar.Event()
        # The same id in every export, so that a new import moves an event and does not double it.
        event.add("uid", f"{digest(project.name, work.id)}@roadworks")
        event.add("dtstamp", datetime.now(UTC))
        event.add("dtstart", slot.start_date or calendar.period_start(slot.start))
        event.add("dtend", (slot.end_date or calendar.period_end(slot.end)) + timedelta(days=1))
        event.add("summary", f"Road works {work.label}")
        event.add("location", ", ".join(filter(None, streets)))
        owner = f" Owner: {work.owner}." if work.owner else ""
        event.add("description", f"Closure: {work.closure}.{owner}")
        event.add("transp", "TRANSPARENT")
        feed.add_component(event)
    return bytes(feed.to_ical())
