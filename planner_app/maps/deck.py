"""A pydeck map of styled links, with works marked."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pydeck as pdk
from pydeck.bindings.json_tools import default_serialize

from planner_app import words
from planner_app.charts.theme import INK
from planner_app.maps.geometry import View, compass, course, drawing
from planner_app.maps.styles import Style
from roadworks.model import Network, Work
from roadworks.model.arrays import Ints
from roadworks.model.state import restricted_links

MOST_LINKS = 6000
"""Each recolouring sends the whole map again; more links than this take seconds."""

_OUTLINES = (3.0, INK), (1.2, "#ffffff")
_REACH_PIXELS = 5.0
"""How far beside a line a click still picks it."""
_MOST_LABELS = 60
# Streamlit escapes the values that it puts into this.
_TOOLTIP = {
    "html": "<b>{name}</b><br>{detail}",
    "style": {"backgroundColor": INK, "color": "white", "fontSize": "14px", "borderRadius": "6px"},
}

Row = dict[str, Any]


class _CompactDeck(pdk.Deck):  # type: ignore[misc]
    def to_json(self) -> str:
        """A fifth of the size of pydeck's own, which is indented."""
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def shown_links(network: Network, style: Style, works: Sequence[Work] = ()) -> Ints:
    """The streets to draw, bottom first. On a big network, only those that matter most."""
    drawn = drawing(network)
    importance = style.importance + 0.5 * drawn.main
    importance[list(_works_by_link(network, works))] += 100
    streets = np.flatnonzero(drawn.street | (importance >= 100))
    return streets[np.argsort(importance[streets], kind="stable")][-MOST_LINKS:]


def link_map(
    network: Network,
    style: Style,
    view: View,
    works: Sequence[Work] = (),
    *,
    basemap: bool = False,
    layer_id: str = "roads",
    clickable: bool = False,
) -> pdk.Deck:
    """Each direction is drawn on its own side. A picked row's `link` is its link's position."""
    on_link = _works_by_link(network, works)
    shown = shown_links(network, style, works).tolist()
    rows = _rows(network, style, shown, on_link)
    marked = [row for row in rows if row["link"] in on_link]
    outlines = [_widened(row, *outline) for outline in _OUTLINES for row in marked]
    layers = [
        _paths(layer_id, [row for row in rows if row["link"] not in on_link]),
        _paths(f"{layer_id}-works", [*outlines, *marked]),
        _labels(network, works[:_MOST_LABELS]),
    ]
    if clickable:
        reach = [{**_widened(row, _REACH_PIXELS, INK), "colour": [0, 0, 0, 0]} for row in rows]
        layers.insert(0, _paths(f"{layer_id}-reach", reach))
    # Any `map_style`, even None, makes the page ask Carto for a basemap.
    on_globe = basemap and drawing(network).geographic
    background = {"map_style": "light"} if on_globe else {"map_provider": None}
    return _CompactDeck(
        layers, initial_view_state=pdk.ViewState(**asdict(view)), tooltip=_TOOLTIP, **background
    )


def _works_by_link(network: Network, works: Sequence[Work]) -> dict[int, list[Work]]:
    found: dict[int, list[Work]] = {}
    for work in works:
        for link in restricted_links(network, work):
            found.setdefault(link, []).append(work)
    return found


def _rows(
    network: Network, style: Style, links: list[int], on_link: dict[int, list[Work]]
) -> list[Row]:
    drawn, colours = drawing(network), [_rgb(colour) for _, colour in style.legend]
    rows = []
    for link in links:
        works = [f"{style.mark} {work.label}: {work.closure}" for work in on_link.get(link, ())]
        heading = compass(*course(network, link))
        width = round(max(float(style.widths[link]), 3.0 if works else 0.0), 1)
        rows.append(
            {
                "link": link,
                "path": drawn.paths[link],
                "colour": colours[style.classes[link]],
                "width": width,
                "offset": round(0.5 + 0.4 / width, 2) if drawn.two_way[link] else 0,
                "name": _plain(f"{words.road_name(network, link)}, {heading}"),
                "detail": _plain(" · ".join(filter(None, [style.detail(link), *works]))),
            }
        )
    return rows


def _widened(row: Row, pixels: float, colour: str) -> Row:
    """The same line, wider on both sides. Offsets are measured in line widths."""
    width = row["width"] + 2 * pixels
    offset = round(row["offset"] * row["width"] / width, 2)
    return {**row, "width": width, "offset": offset, "colour": _rgb(colour)}


def _paths(layer_id: str, rows: list[Row]) -> pdk.Layer:
    return pdk.Layer(
        "PathLayer",
        rows,
        id=layer_id,
        get_path="path",
        get_color="colour",
        get_width="width",
        get_offset="offset",
        width_units=pdk.types.String("pixels"),
        extensions=[{"@@type": "PathStyleExtension", "offset": True}],
        joint_rounded=True,
        pickable=True,
        auto_highlight=True,
        highlight_color=[11, 127, 209, 200],
    )


def _labels(network: Network, works: Sequence[Work]) -> pdk.Layer:
    at_link: dict[int, list[str]] = {}
    for work in works:
        middle = network.link_index[work.links[len(work.links) // 2]]
        at_link.setdefault(middle, []).append(work.id)
    rows = [
        {
            "at": drawing(network).middles[link].tolist(),
            "text": _plain(words.shorten(", ".join(ids), 18)),
        }
        for link, ids in at_link.items()
    ]
    return pdk.Layer(
        "TextLayer",
        rows,
        id="labels",
        get_position="at",
        get_text="text",
        get_size=13,
        get_color=[255, 255, 255],
        get_pixel_offset=[14, -16],
        get_text_anchor=pdk.types.String("start"),
        background=True,
        get_background_color=_rgb(INK),
        background_padding=[4, 2],
        background_border_radius=3,
        character_set=pdk.types.String("auto"),
        font_family=pdk.types.String("Arial, sans-serif"),
        font_weight=700,
        font_settings={"fontSize": 26},
    )


def _plain(text: str) -> str:
    """deck.gl takes text that starts with @@ for code, and a tooltip fills in {...}."""
    text = text.replace("{", "{\u2060")
    return f" {text}" if text.startswith("@@") else text


def _rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))
