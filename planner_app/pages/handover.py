"""Hand a plan over: the report, and files for other programs."""

from dataclasses import replace
from datetime import date, timedelta
from typing import get_args

import streamlit as st

from planner_app import feedback, navigation, words
from planner_app.exports import EXPORTS, Handover
from planner_app.session import workspace
from roadworks.formats.plan_geojson import has_geojson
from roadworks.model import Calendar, Monitor, Plan, Project
from roadworks.model.calendar import Step

_JOB = "report"


def show() -> None:
    space = workspace()
    project = space.project
    st.title("Hand over")
    plan = _choose_plan(project)
    handover = Handover(project, plan, space.evaluator(), Monitor())
    with st.container(border=True):
        _show_report(handover)
    names = [name for name in EXPORTS if name != "report"]
    for row in (names[:3], names[3:]):
        for name, column in zip(row, st.columns(len(row), border=True), strict=True):
            with column:
                _show_file(name, handover)
    st.caption("To hand over the whole project, with every plan, use **Save project** on the left.")


def _choose_plan(project: Project) -> Plan | None:
    if not project.plans:
        st.info("There is no plan to hand over yet. You can export the streets and trips.")
        navigation.link_to("schedule", "Make a plan")
        return None
    plans = {plan.name: plan for plan in reversed(project.plans)}
    plan = plans[st.selectbox("Plan", plans, width=360)] if len(plans) > 1 else project.plans[-1]
    if project.is_stale(plan):
        st.warning("The input has changed since this plan was made, so it is out of date.")
        navigation.link_to("results", "Bring the results up to date")
        return None
    return plan


def _show_report(handover: Handover) -> None:
    export, plan = EXPORTS["report"], handover.chosen
    st.subheader(export.title)
    st.write(export.summary)
    wanted = (workspace().opening, workspace().revision, plan and plan.name)
    if job := feedback.follow(_JOB):
        if job.error is None:
            st.session_state["report"] = job.result
        elif not job.abandoned:
            feedback.show_error(job.error)
    made_for, content = st.session_state.get("report", (None, b""))
    if made_for == wanted:
        name = _file_name(handover, export.suffix)
        st.download_button(
            "Download the report",
            content,
            name,
            export.mime,
            type="primary",
            icon=":material/download:",
            on_click="ignore",
        )
    elif _JOB not in workspace().jobs:
        st.button(
            "Write the report",
            type="primary",
            icon=":material/description:",
            disabled=plan is None,
            on_click=_start_report,
            args=(handover, wanted),
        )


def _start_report(handover: Handover, made_for: object) -> None:
    def write(monitor: Monitor) -> tuple[object, bytes]:
        return made_for, EXPORTS["report"].build(replace(handover, monitor=monitor))

    workspace().start(_JOB, "Writing the report", write)


def _show_file(name: str, handover: Handover) -> None:
    export, scenario = EXPORTS[name], handover.project.scenario
    st.subheader(export.title)
    st.write(export.summary)
    possible = name == "gmns" or handover.chosen is not None
    if name == "geojson" and not has_geojson(scenario.network):
        st.caption("This network has no longitudes and latitudes.")
        possible = False
    if name == "ical" and possible and not scenario.calendar:
        handover = replace(handover, calendar=_ask_for_dates())
    st.download_button(
        f"Download {export.title}",
        lambda: export.build(handover),
        _file_name(handover, export.suffix),
        export.mime,
        icon=":material/download:",
        on_click="ignore",
        disabled=not possible,
    )


def _ask_for_dates() -> Calendar:
    next_monday = date.today() + timedelta(days=7 - date.today().weekday())
    left, right = st.columns(2)
    first = left.date_input("Period 1 begins", next_monday, format="YYYY-MM-DD")
    step = right.selectbox("A period is a", get_args(Step), index=1)
    return Calendar(first, first, step)


def _file_name(handover: Handover, suffix: str) -> str:
    return f"{words.file_stem(handover.project.name)}{suffix}"


if __name__ == "__main__":
    show()
