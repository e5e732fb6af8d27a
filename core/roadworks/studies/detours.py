"""Where the traffic of a work goes instead.

Route flows are not unique at equilibrium, but link flows are. So detours are read off the change
in link flows: each is a loop of links that gain traffic, closed by links that lose it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from roadworks.model import Network, Scenario, State
from roadworks.model.arrays import Flags, Floats
from roadworks.studies.graphs import open_streets, quickest

MOST_DETOURS = 6
LEAST_FLOW = 0.5
"""Vehicles per hour. A smaller change counts as none."""
_LEAST_SHARE = 0.05
_LEAST_TIME_SHARE = 0.7
_EDGE_SHARE = 0.01
"""The edge of the map is this share of its width."""


@dataclass(frozen=True)
class Detour:
    links: tuple[int, ...]
    """Positions, in driving order."""
    flow: float
    """Extra vehicles per hour; 0 for the quickest way round a road that has no modelled traffic."""
    length_km: float


def detours(
    network: Network, site: Sequence[int], change: Floats, times: Floats
) -> tuple[Detour, ...]:
    """The busiest ways round the links of `site`, given changes in flow and normal times."""
    left, found = change.copy(), list[Detour]()
    least = max(LEAST_FLOW, -_LEAST_SHARE * change[list(site)].min())
    spent: set[int] = set()
    while len(found) < MOST_DETOURS and (remaining := [k for k in site if k not in spent]):
        link = min(remaining, key=left.__getitem__)
        if (loop := _widest_loop(network, link, left, least)) is None:
            spent.add(link)
            continue
        flow = float(np.abs(left[loop]).min())
        new, old = [k for k in loop if left[k] > 0], [k for k in loop if left[k] < 0]
        # Drivers would have taken a much quicker route all along: such a loop mixes other trips.
        if times[new].sum() >= _LEAST_TIME_SHARE * times[old].sum():
            found.append(_detour(network, new, flow))
        left[loop] -= flow * np.sign(left[loop])
    return tuple(sorted(found, key=lambda detour: -detour.flow))


def ways_round(network: Network, state: State) -> tuple[Detour, ...]:
    """The quickest empty-road route from end to end of each closed stretch."""
    closed = [change.link for change in state.changes if change.capacity == 0 or change.access_only]
    usable = np.setdiff1d(np.flatnonzero(open_streets(network, state)), closed)
    graph = network.columns.tail[usable], network.columns.head[usable], state.t0(network)[usable]
    routes = (
        quickest(*graph, len(network.nodes), start, end)
        for start, end in _stretches(network, closed)[:MOST_DETOURS]
    )
    return tuple(_detour(network, usable[route].tolist(), 0.0) for route in routes if route)


def edge_of_map(scenario: Scenario) -> Flags:
    """The junctions beyond which a real driver may know of roads that the map lacks."""
    network, xy = scenario.network, scenario.network.xy
    at_edge = np.zeros(len(network.nodes), np.bool_)
    if network.coordinates != "geographic" or not np.isfinite(xy).all():
        return at_edge
    plane = xy * [np.cos(np.radians(xy[:, 1].mean())), 1]
    if (outline := shapely.multipoints(plane).convex_hull).area:
        margin = _EDGE_SHARE * np.ptp(plane, axis=0).max()
        at_edge = ~shapely.contains_xy(outline.buffer(-margin), plane[:, 0], plane[:, 1])
    gateways = [zone.node for zone in scenario.demand.zones if zone.gateway]
    at_edge[[network.node_index[node] for node in gateways]] = True
    return at_edge


def _widest_loop(network: Network, link: int, change: Floats, least: float) -> list[int] | None:
    """Back up the old route from the link's start, along the new one, and back up to its end."""
    tail, head, nodes = network.columns.tail, network.columns.head, len(network.nodes)
    width = -change[link]
    while width >= least:
        gains, loses = np.flatnonzero(change >= 0.9 * width), np.flatnonzero(-change >= 0.9 * width)
        loses = loses[loses != link]
        # One copy of the junctions for each leg keeps the new route in one piece.
        legs = [loses, gains, gains, gains, gains, loses]
        links, sizes = np.concatenate(legs), [len(leg) for leg in legs]
        before = nodes * np.repeat([0, 0, 0, 1, 1, 2], sizes)
        after = nodes * np.repeat([0, 1, 2, 1, 2, 2], sizes)
        forward = change[links] > 0
        route = quickest(
            before + np.where(forward, tail[links], head[links]),
            after + np.where(forward, head[links], tail[links]),
            network.columns.t0[links], 3 * nodes, int(tail[link]), 2 * nodes + int(head[link]),
        )  # fmt: skip
        if route:
            return [*links[route].tolist(), link]
        width *= 0.8
    return None


def _stretches(network: Network, links: list[int]) -> list[tuple[int, int]]:
    """The first and last junction of each run of these links in one direction."""
    tail, head = network.columns.tail, network.columns.head
    left, found = list(links), []

    def follows(first: int, second: int) -> bool:
        return bool(head[first] == tail[second] and head[second] != tail[first])

    while left:
        first = last = left.pop(0)
        while (link := next((k for k in left if follows(last, k)), None)) is not None:
            left.remove(last := link)
        while (link := next((k for k in left if follows(k, first)), None)) is not None:
            left.remove(first := link)
        found.append((int(tail[first]), int(head[last])))
    return found


def _detour(network: Network, links: list[int], flow: float) -> Detour:
    return Detour(tuple(links), flow, float(network.columns.length_km[links].sum()))
