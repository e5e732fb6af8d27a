"""Fills the arrays of a run from its roads and trips."""

from collections.abc import Sequence

import numpy as np

from roadworks.dynamics import world as w
from roadworks.dynamics.roads import UNLIMITED, Roads, Supply
from roadworks.dynamics.trips import Trips
from roadworks.model.arrays import Ints


def new_paths(roads: Roads, trips: Trips) -> tuple[w.Paths, Ints]:
    """The routes, and where each vehicle's own begins among them."""
    routes, rows = trips.routes, roads.turns.link_of.size
    ended = np.insert(routes.links.astype(np.int32), routes.offsets[1:], w.NONE)
    starts = np.append(routes.offsets[:-1] + np.arange(routes.pair.size), w.NONE)
    counters = np.zeros(1, dtype=w.COUNTERS)
    counters["used"] = ended.size
    paths = w.Paths(
        np.concatenate([ended, np.empty(4 * (rows + 1) + len(trips), dtype=np.int32)]),
        counters,
        roads.turns,
        *roads.lower_bounds(np.flatnonzero(np.bincount(trips.destination))),
        labels=np.zeros(rows, dtype=w.LABEL),
        frontier=np.zeros(roads.turns.links.size + 2, dtype=w.HEAP),
    )
    return paths, starts[trips.route]


def new_world(roads: Roads, trips: Trips, cursors: Ints, supplies: Sequence[Supply]) -> w.World:
    columns = roads.network.columns
    links = columns.tail.size
    queues = np.zeros(2 * links, dtype=w.QUEUE)
    for field in ("first", "wants", "first_waiter", "ticket_for"):
        queues[field] = w.NONE
    queues["end"] = np.concatenate([columns.head, columns.tail])
    queues["turns"] = np.concatenate([np.arange(links), links + columns.tail])
    queues["km"][:links] = roads.km
    queues["storage"], queues["full_at"] = UNLIMITED, -np.inf
    # A link remembers as many exits as it ever holds vehicles.
    sizes = np.ones(2 * links, dtype=np.int64)
    for supply in supplies:
        sizes[:links] = np.maximum(sizes[:links], supply.storage % UNLIMITED)
    sizes = 1 << np.ceil(np.log2(sizes)).astype(np.int64)
    queues["log"], queues["log_mask"] = np.cumsum(sizes) - sizes, sizes - 1

    vehicles = np.zeros(len(trips), dtype=w.VEHICLE)
    vehicles["node"], vehicles["destination"] = trips.origin, trips.destination
    vehicles["row"] = links + trips.origin
    vehicles["cursor"], vehicles["reroutes"] = cursors, trips.reroutes
    vehicles["next_check"] = np.where(trips.reroutes, 0, np.inf)
    return w.World(queues, vehicles, np.zeros(sizes.sum()), np.zeros(3 * links + 2, dtype=w.HEAP))


def apply_supply(world: w.World, supply: Supply) -> None:
    for field, values in supply._asdict().items():
        world.queues[field][: values.size] = values
