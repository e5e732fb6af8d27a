"""The compile step: a network and its demand become the solver's arcs and pairs.

Zone rules and shrinking live here and nowhere else. An arc is made of any number of links,
even none, and a link may lie on several arcs, so a junction can be split into turns here too.
"""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from roadworks.model import Demand, Network
from roadworks.model.arrays import Flags, Ints
from roadworks.traffic.hierarchy import build_hierarchy, indices, starts
from roadworks.traffic.kernels.costs import Arcs
from roadworks.traffic.kernels.extend import Pairs
from roadworks.traffic.kernels.reach import Neighbours, unreachable
from roadworks.traffic.kernels.shortest import Hierarchy
from roadworks.traffic.shrink import Piece, shrink


@dataclass(frozen=True)
class Compiled:
    """Holds for every state of the network, since closed links keep their arcs."""

    arcs: Arcs
    pairs: Pairs
    demand_pair: Ints
    """For each of `pairs`, its position in the demand. Trips that stay at one node have none."""
    hierarchy: Hierarchy
    hub: int
    onward: Neighbours
    backward: Neighbours
    arc_of: Ints
    """For each entry of `arcs.links`, its arc."""

    def without_route(self, closed_links: Flags) -> Flags:
        """For each of `pairs`, whether it has no route."""
        closed = np.zeros(len(self.arcs.tail), np.bool_)
        closed[self.arc_of[closed_links.take(self.arcs.links)]] = True
        return unreachable(self.onward, self.backward, self.pairs, self.hub, closed)


def compile_network(network: Network, demand: Demand, *, shrunk: bool = True) -> Compiled:
    # A node that bars through traffic is split in two: one to leave from and one to arrive at.
    count = len(network.nodes)
    arrival = np.arange(count) + count * ~network.through
    zone_nodes = demand.zone_nodes(network)
    origins, destinations = zone_nodes[demand.origins], zone_nodes[demand.destinations]
    moving = np.flatnonzero(origins != destinations)
    moving = moving[np.argsort(origins[moving], kind="stable")]
    origins, destinations = origins[moving], arrival[destinations[moving]]
    is_end = np.zeros(2 * count, np.bool_)
    is_end[origins] = is_end[destinations] = True

    pieces = _pieces(network, arrival)
    if shrunk:
        pieces = shrink(pieces, 2 * count, set(np.flatnonzero(is_end).tolist()))
    tail = np.array([piece.tail for piece in pieces], np.int64)
    head = np.array([piece.head for piece in pieces], np.int64)
    kept = is_end.copy()
    kept[tail] = kept[head] = True
    number, nodes = np.cumsum(kept) - 1, max(int(kept.sum()), 1)
    tail, head, origins, destinations = (number[v] for v in (tail, head, origins, destinations))

    arc_of = np.repeat(np.arange(len(pieces)), [len(piece.links) for piece in pieces])
    distinct, origin_of = np.unique(origins, return_inverse=True)
    hierarchy, hub = build_hierarchy(tail, head, nodes, distinct, np.unique(destinations))
    return Compiled(
        arcs=Arcs(
            tail=indices(tail),
            head=indices(head),
            first=starts(arc_of, len(pieces)),
            links=indices(list(chain.from_iterable(piece.links for piece in pieces))),
            key=np.random.PCG64(0).random_raw(len(pieces)).view(np.int64),
        ),
        pairs=Pairs(indices(distinct), starts(origin_of, len(distinct)), indices(destinations)),
        demand_pair=moving,
        hierarchy=hierarchy,
        hub=hub,
        onward=_neighbours(tail, head, nodes),
        backward=_neighbours(head, tail, nodes),
        arc_of=arc_of,
    )


def _pieces(network: Network, arrival: Ints) -> list[Piece]:
    """One for each link that leads somewhere."""
    columns = network.columns
    congests = (columns.b > 0) & (columns.power > 0)
    links = np.flatnonzero(columns.tail != columns.head)
    fields = (
        np.arange(len(congests)),
        columns.tail,
        arrival[columns.head],
        columns.power,
        congests,
    )
    return [
        Piece(tail, head, [link], power if varies else None)
        for link, tail, head, power, varies in zip(
            *(f[links].tolist() for f in fields), strict=True
        )
    ]


def _neighbours(near: Ints, far: Ints, nodes: int) -> Neighbours:
    order = np.argsort(near, kind="stable")
    return Neighbours(starts(near, nodes), indices(order), indices(far[order]))
