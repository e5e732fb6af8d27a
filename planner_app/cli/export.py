"""`roadworks export`: hand a plan over as a report, a spreadsheet, a map layer or a calendar."""

import argparse
from datetime import date
from pathlib import Path
from typing import get_args

from planner_app.cli.console import Answer, reporting_monitor
from planner_app.cli.options import Commands, add_command, check_output, load
from roadworks.formats.files import write_bytes
from roadworks.formats.gmns_writer import write_gmns
from roadworks.model import Calendar, InputError, Plan, Project
from roadworks.model.calendar import Step
from roadworks.schedule import Evaluator


def add_to(commands: Commands) -> None:
    add = add_command(commands, "export", "hand over a plan or the network", run).add_argument
    kinds = ".html (report), .xlsx, .csv, .geojson, .ics, or GMNS as .zip or a folder"
    add("-o", "--output", metavar="FILE", type=Path, required=True, help=kinds)
    add("--plan", metavar="NAME", help="default: the current plan, else the dates as requested")
    add("--rules", metavar="FILE", help="rules and calendar, TOML or JSON")
    add("--first-day", metavar="YYYY-MM-DD", type=date.fromisoformat, help="dates for an .ics")
    add("--step", choices=get_args(Step), default="week", help="a period, for --first-day")


def run(options: argparse.Namespace) -> Answer:
    from planner_app.exports import EXPORTS, Handover  # The charts are slow to import.

    path: Path = options.output
    kinds = {export.suffix: name for name, export in EXPORTS.items()} | {"": "gmns"}
    check_output(path, list(kinds), options)
    project, kind = load(options), kinds[path.suffix.casefold()]
    scenario, warnings = project.scenario, []
    chosen = _chosen(project, options)
    if chosen and project.is_stale(chosen) and kind != "gmns":
        warnings.append(f'The input has changed since "{chosen.name}", so it was scored again.')
    if path.suffix:
        evaluator = Evaluator.of(scenario, options.threads)
        calendar = options.first_day and Calendar(
            options.first_day, options.first_day, options.step
        )
        handover = Handover(project, chosen, evaluator, reporting_monitor(), calendar)
        write_bytes(path, EXPORTS[kind].build(handover))
    else:
        path.mkdir(exist_ok=True)
        write_gmns(path, scenario)
    return Answer({"file": str(path), "format": kind}, [f"Wrote {path}"], warnings)


def _chosen(project: Project, options: argparse.Namespace) -> Plan | None:
    if options.plan is None:
        return None if options.works else project.plan
    for plan in project.plans:
        if plan.name.casefold() == options.plan.casefold():
            return plan
    names = ", ".join(plan.name for plan in project.plans) or "none"
    raise InputError(f'There is no plan called "{options.plan}". The project has: {names}.')
