"""Main roads that leave the map, and the traffic that they bring."""

from typing import NamedTuple

import numpy as np
import shapely

from roadworks.demand.streets import Streets
from roadworks.model.arrays import Flags, Floats


class _Use(NamedTuple):
    load: float
    """Peak-hour traffic as a share of the road's capacity."""
    through: float
    """The share of that traffic which only crosses the map."""


# Our assumptions; docs/cities.md lists them.
_USES = {
    "motorway": _Use(0.6, 0.6),
    "trunk": _Use(0.5, 0.5),
    "primary": _Use(0.4, 0.3),
    "secondary": _Use(0.3, 0.2),
    "tertiary": _Use(0.2, 0.1),
}
_NEVER_DEAD_ENDS = ("motorway", "trunk")
_EDGE_DEPTH = 0.1
"""How far in from the map's outline its edge reaches, as a share of the map's width."""


class Gateway(NamedTuple):
    """A loose end of a main road. The two halves of a motorway are a gateway each."""

    node: int
    name: str
    entering: float
    """Vehicles per hour."""
    leaving: float
    through: float


def find_gateways(streets: Streets, most: int) -> list[Gateway]:
    """The `most` busiest. A network without OpenStreetMap's road classes has none."""
    if streets.plane is None or most < 1 or not streets.network.through.all():
        return []
    loose, at_edge = _loose_ends(streets), _near_outline(streets, streets.plane)
    roads: dict[int, list[int]] = {}
    for place in np.flatnonzero(np.isin(streets.road_class, list(_USES))):
        for node in (streets.tail[place], streets.head[place]):
            if loose[node] and (at_edge[node] or streets.road_class[place] in _NEVER_DEAD_ENDS):
                roads.setdefault(int(node), []).append(int(streets.links[place]))
    gateways = [_gateway(streets, node, links) for node, links in roads.items()]
    return sorted(gateways, key=lambda g: -max(g.entering, g.leaving))[:most]


def _gateway(streets: Streets, node: int, positions: list[int]) -> Gateway:
    links = [streets.network.links[position] for position in positions]
    node_id = streets.network.nodes[node].id
    loads = [
        (link.from_node == node_id, link.capacity * _USES[link.road_class].load) for link in links
    ]
    main = max(links, key=lambda link: link.capacity)
    return Gateway(
        node,
        f"{main.name or main.road_class.capitalize() + ' road'}, edge of the map",
        entering=sum(load for inward, load in loads if inward),
        leaving=sum(load for inward, load in loads if not inward),
        through=_USES[main.road_class].through,
    )


def _loose_ends(streets: Streets) -> Flags:
    """Junctions with a single neighbour, or that traffic can only enter or only leave."""
    neighbours = np.bincount(streets.neighbours.ravel(), minlength=streets.size)
    nodes = np.arange(streets.size)
    return np.asarray(
        (neighbours == 1) | (np.isin(nodes, streets.tail) != np.isin(nodes, streets.head))
    )


def _near_outline(streets: Streets, plane: Floats) -> Flags:
    """Main roads often run on far beyond a download, so the outline is that of the streets."""
    minor = streets.at_nodes(~np.isin(streets.road_class, _NEVER_DEAD_ENDS)) > 0
    outline = shapely.multipoints(plane[minor & streets.main_part]).convex_hull
    inner = outline.buffer(-_EDGE_DEPTH * np.sqrt(outline.area))
    return np.asarray(~shapely.contains_xy(inner, *plane.T))
