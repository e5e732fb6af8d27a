"""Ban turns and time signals, one junction at a time."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from planner_app import evidence, navigation, words
from planner_app.feedback import attempt, show_problems
from planner_app.fields import field
from planner_app.maps.display import show_legend, show_map
from planner_app.maps.geometry import compass, course, fit
from planner_app.maps.styles import Style, picking_style
from planner_app.session import workspace
from roadworks.editing import turns
from roadworks.editing.turns import Movement
from roadworks.model import Network, Scenario, State
from roadworks.studies.junctions import JunctionTraffic, junction_traffic
from roadworks.traffic import Equilibrium, turn_warnings

_MAP_SIZE = 560, 300
_PLACE = "junction"
_BANNED, _GREEN, _CAPACITY = "Banned", "Green, %", "Capacity/h"
_FLOW, _DELAY = "Vehicles/h", "Wait, s"


def show() -> None:
    scenario = workspace().scenario
    network = scenario.network
    st.title("Junctions")
    if not network.links:
        st.info("There are no roads yet.")
        navigation.next_step("city", "Choose a city")
        return
    junction = st.session_state.get(_key())
    junction = junction if junction in network.node_index else None
    picture, side = st.columns([3, 2], gap="medium")
    with picture:
        _show_map(network, junction)
    with side:
        _show_list(network)
        if junction is None:
            st.info("Click a street on the map to open the junction that it leads to.")
            return
        movements = turns.movements_at(network, junction)
        st.markdown(f"**{words.markdown(words.junction_name(network, junction))}**")
        if not movements:
            st.info("No traffic can pass through here. Click another street.")
            return
        _show_signal(network, junction)
        traffic = _show_traffic(scenario, junction)
    _show_movements(network, junction, movements, traffic)
    _show_longer_bans(network, junction)


def _key() -> str:
    return f"junction-{workspace().opening}"


def _edit(change: Callable[[Scenario], Scenario], label: str) -> None:
    with attempt(_PLACE):
        workspace().edit(change(workspace().scenario), label)


def _meeting(network: Network, junction: str | None) -> list[int]:
    return [at for at, k in enumerate(network.links) if junction in (k.from_node, k.to_node)]


def _road(network: Network, link: str) -> str:
    at = network.link_index[link]
    return f"{words.road_name(network, at)}, {compass(*course(network, at))}"


def _style(network: Network, near: list[int]) -> Style:
    """The class that other maps keep for works marks the approaches with a signal or a ban."""
    plain = picking_style(network, near)
    ruled = np.zeros(len(network.links), dtype=bool)
    ruled[[network.link_index[turn.links[0]] for turn in network.turns]] = True
    ruled[near] = False
    street, main, (_, orange), (_, blue) = plain.legend
    return replace(
        plain,
        legend=(street, main, ("leads to a signal or ban", orange), ("this junction", blue)),
        classes=np.where(ruled, 2, plain.classes),
        widths=np.where(ruled, 3.0, plain.widths),
        importance=plain.importance + 2 * ruled,
    )


def _show_map(network: Network, junction: str | None) -> None:
    def clicked(link: int) -> None:
        st.session_state[_key()] = workspace().scenario.network.links[link].to_node

    near = _meeting(network, junction)
    style, view = _style(network, near), fit(network, *_MAP_SIZE, near, 0.1)
    show_map(network, style, view, key="junctions", height=_MAP_SIZE[1], on_click=clicked)
    show_legend(network, style)


def _show_list(network: Network) -> None:
    def found() -> None:
        st.session_state[_key()] = st.session_state["ruled-junction"]
        st.session_state["ruled-junction"] = None

    names: dict[str, str] = {}
    for turn in network.turns:
        at = network.link_index[turn.links[0]]
        node = network.links[at].to_node
        names.setdefault(node, f"{words.road_name(network, at)}, junction {node}")
    if names:
        st.selectbox(
            f"{words.count(len(names), 'junction')} with bans or signals",
            sorted(names, key=names.__getitem__),
            None,
            format_func=names.__getitem__,
            key="ruled-junction",
            on_change=found,
            placeholder="Type a street's name",
        )


def _show_signal(network: Network, junction: str) -> None:
    def set_cycle(seconds: float) -> None:
        _edit(lambda scenario: turns.set_signal(scenario, junction, seconds), "change the cycle")

    cycle = turns.cycle_at(network, junction)
    if cycle is None:
        add = partial(turns.set_signal, junction=junction), "add a signal"
        st.button("Add a signal", icon=":material/traffic:", on_click=_edit, args=add)
        return
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        limits = {"min_value": 10.0, "max_value": 600.0, "step": 5.0, "format": "%g"}
        field(st.number_input, "Cycle, seconds", float(cycle), set_cycle, **limits)
        remove = partial(turns.remove_signal, junction=junction), "remove the signal"
        st.button("Remove the signal", on_click=_edit, args=remove)


def _show_traffic(scenario: Scenario, junction: str) -> JunctionTraffic | None:
    with st.spinner("Working out the traffic", show_time=True):
        model = workspace().evaluator(scenario).model
        if not isinstance(model, Equilibrium):
            for warning in turn_warnings(scenario.network, scenario.traffic):
                st.warning(words.markdown(warning))
            st.caption("The chosen traffic model gives no flows by turn.")
            return None
        traffic = junction_traffic(model, State((), scenario.traffic_level), junction)
    if traffic.mean_delay_seconds is not None:
        st.metric("Average wait at this signal", f"{traffic.mean_delay_seconds:,.0f} s")
    if traffic.unserved_trips:
        trips = words.rounded(traffic.unserved_trips)
        st.warning(f"{trips} of the city's trips an hour have no route. Check the bans.")
    return traffic


def _show_movements(
    network: Network, junction: str, movements: list[Movement], traffic: JunctionTraffic | None
) -> None:
    # The key changes with every edit, so that the table never shows a tick that was undone.
    key = f"movements-{junction}-{network.fingerprint}-{st.session_state.get('turn-edits', 0)}"

    def apply(scenario: Scenario) -> Scenario:
        for row, cells in st.session_state[key]["edited_rows"].items():
            links, green = movements[int(row)].links, cells.get(_GREEN)
            if _BANNED in cells:
                scenario = (turns.ban_turn if cells[_BANNED] else turns.allow_turn)(scenario, links)
            if green or cells.get(_CAPACITY):
                scenario = turns.time_movement(
                    scenario,
                    links,
                    green_share=green and green / 100,
                    capacity=cells.get(_CAPACITY),
                )
        return scenario

    def changed() -> None:
        _edit(apply, "change a turn")
        st.session_state["turn-edits"] = st.session_state.get("turn-edits", 0) + 1

    rows = [
        {
            "From": _road(network, m.links[0]),
            "Turn": m.direction,
            "To": _road(network, m.links[1]),
            _BANNED: m.banned,
            _GREEN: m.signal and 100 * m.signal.green_share,
            _CAPACITY: m.signal and m.signal.capacity,
            _FLOW: traffic and traffic.flow.get(m.links, 0.0),
            _DELAY: traffic and traffic.delay_seconds.get(m.links),
        }
        for m in movements
    ]
    number = partial(st.column_config.NumberColumn, format="%.0f")
    timing = " Double-click a green share or a capacity to change it."
    st.markdown(f"Tick a turn to ban it.{timing * any(m.signal for m in movements)}")
    show_problems(_PLACE)
    st.data_editor(
        pd.DataFrame(rows).dropna(axis="columns", how="all"),
        key=key,
        on_change=changed,
        hide_index=True,
        height="content",
        placeholder="",
        disabled=["From", "Turn", "To", _FLOW, _DELAY],
        column_config={
            _GREEN: number(min_value=1, max_value=100, help="The share of the cycle that is green"),
            _CAPACITY: number(min_value=1, help="Vehicles an hour. It follows the green share."),
            _FLOW: number(),
            _DELAY: number(),
        },
    )
    grade = evidence.line(workspace().scenario)
    st.caption(f"Traffic without works. Greens are not checked for conflicts. {grade}")


def _show_longer_bans(network: Network, junction: str) -> None:
    for number, turn in enumerate(turns.longer_bans_at(network, junction)):
        route = ", then ".join(dict.fromkeys(_road(network, link) for link in turn.links))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"Also banned: {words.markdown(route)}", width="stretch")
            allow = partial(turns.allow_turn, links=turn.links), "allow a turn"
            st.button("Allow", key=f"allow-{number}", on_click=_edit, args=allow)


if __name__ == "__main__":
    show()
