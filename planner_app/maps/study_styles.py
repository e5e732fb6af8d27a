"""How the workshop's maps colour links: one plan against another, and one work's effects."""

from dataclasses import replace

import numpy as np

from planner_app import words
from planner_app.charts.theme import DETOUR_COLOURS, ORANGE, RED
from planner_app.maps.geometry import drawing
from planner_app.maps.styles import QUIET, Style, change_style
from roadworks.model import Network, State
from roadworks.studies.impact import Impact
from roadworks.traffic.base import Assignment

_GAINING = "#f5c04a"


def difference_style(
    network: Network, state: State, second: Assignment, first: Assignment
) -> Style:
    """`state` is that of the second plan."""

    def detail(link: int) -> str:
        after, before = words.rounded(second.flow[link]), words.rounded(first.flow[link])
        return f"{after} vehicles an hour in the second plan, {before} in the first"

    style = change_style(network, state, second, first)
    return replace(style, title="Vehicles an hour, second plan against first", detail=detail)


def impact_style(
    network: Network, impact: Impact, traffic: Assignment, normal: Assignment
) -> Style:
    """Where routes share a street, the busier one is drawn."""
    drawn = drawing(network)
    detours = enumerate(zip(impact.detours, DETOUR_COLOURS, strict=False), start=1)
    marks = [
        ("this work", ORANGE, [change.link for change in impact.state.changes]),
        ("loses access", RED, impact.access.links),
        *((f"detour {number}", colour, route.links) for number, (route, colour) in detours),
        ("residential, gains traffic", _GAINING, _gaining(network, impact, traffic, normal)),
    ]
    marks = [mark for mark in marks if mark[2]]
    classes = np.full(len(network.links), len(marks))
    for place, (_, _, links) in reversed(list(enumerate(marks))):
        classes[list(links)] = place
    marked = classes < len(marks)
    site = drawn.middles[list(marks[0][2])].mean(axis=0) if marks else 0
    nearness = 1 / (1 + 100 * np.linalg.norm(drawn.middles - site, axis=1))
    return Style(
        "",
        (*((label, colour) for label, colour, _ in marks), ("other streets", QUIET)),
        classes,
        np.where(marked, 4.5, np.where(drawn.main, 2.0, 1.2)),
        np.where(marked, 20.0 - classes, nearness),
        change_style(network, impact.state, traffic, normal).detail,
    )


def _gaining(
    network: Network, impact: Impact, traffic: Assignment, normal: Assignment
) -> list[int]:
    """The stretches of each residential street that gain at least half as much as its busiest."""
    change = traffic.flow - normal.flow
    return [
        link
        for gain in impact.residential
        for link in np.flatnonzero(change >= change[gain.link] / 2).tolist()
        if link == gain.link or (gain.name and network.links[link].name == gain.name)
    ]
