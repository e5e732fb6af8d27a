"""Routes and connectivity on a chosen set of links."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra

from roadworks.model import Network, State
from roadworks.model.arrays import Flags, Floats, Ints
from roadworks.model.movements import NONE, RoadGraph


def open_streets(network: Network, state: State) -> Flags:
    """The links that a passing driver may use: open, and not into or out of a zone."""
    columns, through = network.columns, network.through
    return (state.capacity(network) > 0) & through[columns.tail] & through[columns.head]


def quickest(
    tail: Ints, head: Ints, minutes: Floats, nodes: int, start: int, end: int
) -> list[int] | None:
    """Positions in the arrays given, in driving order; None where there is no route."""
    # A sparse matrix adds up parallel links and drops zeros, so keep the quickest of each.
    order = np.argsort(minutes, kind="stable")
    keys, first = np.unique(tail[order] * nodes + head[order], return_index=True)
    kept = order[first]
    graph = csr_array((minutes[kept] + 1e-9, (tail[kept], head[kept])), shape=(nodes, nodes))
    before = dijkstra(graph, indices=[start], return_predecessors=True)[1][0]
    route, node = [], end
    while node != start:
        if before[node] < 0:
            return None
        route.append(int(kept[np.searchsorted(keys, int(before[node]) * nodes + node)]))
        node = int(before[node])
    return route[::-1]


def main_part(roads: RoadGraph, usable: Flags, among: Flags | None = None) -> Flags:
    """The group of places that can all reach each other and has most of those `among`."""
    labels = connected_components(_graph(roads, usable), connection="strong")[1]
    return np.asarray(labels == np.bincount(labels, among).argmax())


def joined_to(roads: RoadGraph, usable: Flags, place: int) -> tuple[Flags, Flags]:
    """The links that can be reached from a place, and those that lead to it."""
    graph = _graph(roads, usable)
    reached, reaching = np.zeros((2, len(usable)), np.bool_)
    for links, edges, ends in (reached, graph, roads.tail), (reaching, graph.T.tocsr(), roads.head):
        found = np.isin(ends, breadth_first_order(edges, place, return_predecessors=False))
        links[roads.link[found & (roads.link != NONE)]] = True
    return reached, reaching


def _graph(roads: RoadGraph, usable: Flags) -> csr_array:
    edges = roads.edges_on(usable)
    ends = roads.tail[edges], roads.head[edges]
    return csr_array((np.ones(edges.sum()), ends), shape=(roads.places, roads.places))
