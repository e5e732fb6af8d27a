"""The map of bus routes, cycle routes and places."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from planner_app.charts.theme import INK, ORANGE, PRIMARY, RED
from planner_app.maps.display import show_legend, show_map
from planner_app.maps.geometry import drawing, fit
from planner_app.maps.scene import Tag
from planner_app.maps.styles import QUIET, Style
from planner_app.services.sentences import inventory
from roadworks.model import Work
from roadworks.model.errors import some
from roadworks.model.services import Place
from roadworks.studies.services import BusDelay, Located

SIZE = 560, 520
_MARKS = {"hospital": ("H", RED), "fire station": ("F", "#6b0f3a"), "school": ("S", INK)}


def show_services_map(
    located: Located, delays: Sequence[BusDelay], works: Sequence[Work], key: str
) -> None:
    """`delays` are those to pick out."""
    network, style = located.network, _style(located, delays)
    picked = np.flatnonzero(style.widths > 4).tolist()
    on_works = [network.link_index[link] for work in works for link in work.links]
    view = fit(network, *SIZE, picked and picked + on_works)
    places = sorted(located.services.places, key=lambda place: place.kind != "school")
    show_map(network, style, view, works, key=key, height=SIZE[1], tags=[*map(_tag, places)])
    show_legend(network, style, works=bool(works))
    letters = " H is a hospital, F a fire station and S a school." * bool(places)
    st.caption(inventory(located.services) + letters)


def _style(located: Located, delays: Sequence[BusDelay]) -> Style:
    network, hit = located.network, {delay.route.id for delay in delays}
    routes = [user for user in located.users if user.kind in ("bus", "cycle route")]
    own = zip(located.services.buses, located.bus_legs, strict=True)
    marks = [
        ("bus diversion", ORANGE, 5.0, [link for delay in delays for link in delay.diversion]),
        (
            "bus route that is hit",
            PRIMARY,
            4.5,
            [k for r, legs in own if r.id in hit for leg in legs for k in leg],
        ),
        ("bus route", "#7db8e0", 3.0, [k for r in routes if r.kind == "bus" for k in r.links]),
        ("cycle route", "#3f9b6d", 2.5, [k for r in routes if r.kind != "bus" for k in r.links]),
    ]
    marks = [mark for mark in marks if mark[3]]
    classes = np.full(len(network.links), len(marks))
    widths = np.where(drawing(network).main, 1.8, 1.1)
    for place, (_, _, width, links) in reversed(list(enumerate(marks))):
        classes[links], widths[links] = place, width
    on_link: dict[int, dict[str, list[str]]] = {}
    for route in routes:
        for link in route.links:
            on_link.setdefault(link, {}).setdefault(route.kind, []).append(route.name)

    def detail(link: int) -> str:
        kinds = on_link.get(link, {}).items()
        return " · ".join(f"{kind.capitalize()} {some(names, 10)}" for kind, names in kinds)

    legend = (*((label, colour) for label, colour, _, _ in marks), ("other streets", QUIET))
    return Style("", legend, classes, widths, 5.0 * (len(marks) - classes), detail)


def _tag(place: Place) -> Tag:
    letter, colour = _MARKS[place.kind]
    middle = np.mean(place.outline, axis=0).tolist()
    return Tag(letter, middle, colour, place.title, place.kind.capitalize())
