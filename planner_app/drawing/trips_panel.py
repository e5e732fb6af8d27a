"""Trips between the zones: typed, pasted or estimated."""

import numpy as np
import pandas as pd
import streamlit as st

from planner_app import feedback, words
from planner_app.drawing.editor import Editor
from roadworks import editing
from roadworks.demand import demand_for_zones, estimate_demand
from roadworks.formats.trips import parse_trips
from roadworks.model import Demand, Monitor, Scenario, Zone

_JOB = "estimate drawn trips"
_TRIPS = "Trips an hour"
_MOST_ROWS_SHOWN = 6


def show_trips_panel(editor: Editor) -> None:
    scenario = editor.space.scenario
    if len(scenario.demand.zones) < 2:
        st.markdown("Take the **Zone** tool and click two or more junctions. Then type the trips.")
    else:
        _table(editor)
    with st.expander("Paste from Excel", type="compact"):
        _paste_box(editor)
    with st.expander("Estimate the trips", type="compact"):
        _estimate_buttons(editor)


def _table(editor: Editor) -> None:
    scenario = editor.space.scenario
    labels = {zone.id: _label(zone) for zone in scenario.demand.zones}
    origin = st.selectbox("From", labels, format_func=labels.__getitem__, key="trips-origin")
    row = dict(zip(labels, editing.trips_from(scenario.demand, origin), strict=True))
    others = [zone for zone in labels if zone != origin or row[zone]]
    key = f"trips-{origin}-{editor.space.revision}"

    def apply() -> None:
        edited = st.session_state[key]["edited_rows"].items()
        trips = {(origin, others[int(at)]): cells[_TRIPS] or 0.0 for at, cells in edited}
        editor.edit("change trips", lambda s: editing.set_trips(s, trips))

    st.data_editor(
        pd.DataFrame({"To": [labels[zone] for zone in others], _TRIPS: [row[z] for z in others]}),
        key=key,
        on_change=apply,
        hide_index=True,
        disabled=["To"],
        height="auto" if len(others) <= _MOST_ROWS_SHOWN else 250,
        column_config={_TRIPS: st.column_config.NumberColumn(min_value=0, format="localized")},
    )
    if scenario.traffic_level != 1:
        st.caption(f"Plans use {words.percent(scenario.traffic_level)} of these trips.")


def _label(zone: Zone) -> str:
    return f"Zone {zone.id} · {zone.name}" if zone.name else f"Zone {zone.id}"


def _paste_box(editor: Editor) -> None:
    def apply() -> None:
        text = st.session_state["pasted-trips"]
        editor.edit("paste trips", lambda scenario: _with_pasted_trips(editor, scenario, text))

    with st.form("paste-trips", border=False):
        st.text_area(
            "Three columns (from, to, trips an hour), or a square table",
            key="pasted-trips",
            placeholder="1\t4\t4000\n4\t1\t250",
        )
        st.form_submit_button("Replace all trips", on_click=apply)


def _with_pasted_trips(editor: Editor, scenario: Scenario, text: str) -> Scenario:
    demand, warnings = parse_trips(text, scenario.network, scenario.demand.zones)
    if warnings:
        editor.canvas.tell("\n".join(warnings))
    return scenario.replace(demand=demand)


def _estimate_buttons(editor: Editor) -> None:
    scenario = editor.space.scenario
    st.caption("A believable peak hour, made from the roads alone. It replaces all trips.")
    zones = tuple(zone for zone in scenario.demand.zones if not zone.gateway)
    if len(zones) > 1:
        same_size = "Each zone is taken to be of the same size."
        st.button("Between these zones", help=same_size, on_click=_estimate, args=(editor, zones))
    label = "With new zones" if zones else "Estimate zones and trips"
    st.button(label, on_click=_estimate, args=(editor, ()), disabled=not scenario.network.links)


def _estimate(editor: Editor, zones: tuple[Zone, ...]) -> None:
    space, network = editor.space, editor.space.scenario.network

    def work(monitor: Monitor) -> Demand:
        if zones:
            return demand_for_zones(network, zones, np.ones(len(zones)), monitor=monitor)
        return estimate_demand(network, monitor=monitor)

    def keep(demand: Demand) -> None:
        space.edit(space.scenario.replace(demand=demand, traffic_level=1.0), "estimate trips")

    space.start(_JOB, "Estimating the trips", work, keep)


def follow_estimate() -> None:
    job = feedback.follow(_JOB)
    if job and job.error and not job.abandoned:
        feedback.show_error(job.error)
