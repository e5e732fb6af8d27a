"""One HTML file that tells a plan's whole story, opens offline and prints well."""

from dataclasses import dataclass
from datetime import date
from importlib.metadata import version

import jinja2

from planner_app import summary, words, work_summary
from planner_app.assets import asset_path
from planner_app.maps.styles import Style, change_style
from planner_app.report.assumptions import assumptions
from planner_app.report.chart import chart
from planner_app.report.svg_map import DETOUR_COLOURS, svg_map
from roadworks.model import Monitor, Plan, Project, Slot, State
from roadworks.model.state import restricted_links
from roadworks.schedule import Evaluator, period_state
from roadworks.studies.impact import time_lost, work_impact
from roadworks.studies.what_if import other_starts

MOST_PERIOD_MAPS = 12
_OTHER_STARTS = 3
"""Periods either side of a work's start. Each costs solves."""
_MOST_DISTRICTS = 5


def report_html(
    project: Project, plan: Plan, evaluator: Evaluator, monitor: Monitor | None = None
) -> str:
    scenario, pages = project.scenario, _Pages(project, plan, evaluator, monitor or Monitor())
    estimated = words.is_estimated(scenario)
    busy = [result for result in plan.periods if result.works]
    mapped = sorted(busy, key=lambda result: -abs(result.delay))[:MOST_PERIOD_MAPS]
    slots = sorted(plan.schedule, key=lambda slot: (slot.start, slot.start_date or date.min))
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(asset_path("report")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("report.html").render(
        project=project,
        plan=plan,
        made=f"{words.day(date.today())}, Roadworks {version('roadworks')}",
        headline=summary.headline(plan, scenario.objective, estimated=estimated),
        remarks=[*summary.remarks(plan), summary.hours_counted(scenario)],
        estimated=words.ESTIMATED_DEMAND if estimated else "",
        cut_off=summary.cut_off(plan, scenario.objective, estimated=estimated),
        chart=chart(scenario, plan, slots),
        period_noun=words.period_noun(scenario.calendar),
        periods=[pages.period(period) for period in sorted(r.period for r in mapped)],
        periods_with_works=len(busy),
        works=[pages.work(slot, done / len(slots)) for done, slot in enumerate(slots)],
        assumptions=assumptions(project, plan),
    )


@dataclass(frozen=True)
class _Pages:
    project: Project
    plan: Plan
    evaluator: Evaluator
    monitor: Monitor

    def period(self, period: int) -> dict[str, object]:
        scenario, result = self.project.scenario, self.plan.periods[period - 1]
        name = words.period_name(scenario.calendar, period)
        self._step(f"Drawing the map: {name}", 0.0)
        network, style = scenario.network, self._style(period_state(scenario, self.plan, period))
        around = [network.link_index[link] for work in scenario.works for link in work.links]
        works = [scenario.work(work_id) for work_id in result.works]
        return {
            "name": name,
            "delay": words.vehicle_hours(result.delay, words.is_estimated(scenario)),
            "works": result.works,
            "map": svg_map(network, style, works, around, size=(440, 330)),
            "style": style,
        }

    def work(self, slot: Slot, fraction: float) -> dict[str, object]:
        scenario, evaluator = self.project.scenario, self.evaluator
        network, work = scenario.network, scenario.work(slot.id)
        self._step(f"Writing the page of work {work.label}", fraction)
        impact, estimated = work_impact(scenario, work.id, evaluator), words.is_estimated(scenario)
        routes = [route.links for route in impact.detours]
        around = [*restricted_links(network, work), *(link for route in routes for link in route)]
        lost = time_lost(scenario, impact.state, self.project.districts, evaluator)
        quiet = Monitor(stop=self.monitor.stop)
        starts = other_starts(scenario, self.plan, work.id, evaluator, quiet, within=_OTHER_STARTS)
        return {
            "title": words.work_title(work),
            "where": words.streets(network, work.links),
            "closure": str(work.closure),
            "owner": work.owner,
            "planned": words.span(slot),
            "requested": "" if work.start is None else words.when(work.start),
            "change": words.change(slot),
            "delay": work_summary.own_delay(scenario, impact),
            "cautions": work_summary.cautions(scenario, impact),
            "map": svg_map(network, None, [work], around, routes, size=(900, 440)),
            "detours": [
                (colour, work_summary.detour(network, route))
                for colour, route in zip(DETOUR_COLOURS, impact.detours, strict=False)
            ],
            "residential": [work_summary.street_gain(network, g) for g in impact.residential[:5]],
            "districts": [
                f"{name}: {words.vehicle_hours(minutes, estimated)}"
                for name, minutes in lost[:_MOST_DISTRICTS]
                if minutes > 0 and words.hours(minutes) != "0"
            ],
            "starts": [
                (words.span(option.slot), work_summary.other_start(scenario, option))
                for option in starts
            ],
        }

    def _style(self, state: State) -> Style:
        normal = self.evaluator.assignment(State(demand_factor=state.demand_factor))
        traffic = self.evaluator.assignment(state)
        return change_style(self.project.scenario.network, state, traffic, normal)

    def _step(self, message: str, fraction: float) -> None:
        self.monitor.raise_if_stopped()
        self.monitor.report(message, fraction)
