"""The first half of a round: measure the gap, and give each pair its shortest path."""

from typing import NamedTuple

import numpy as np

from roadworks.model.arrays import Floats
from roadworks.traffic.kernels.costs import TOLL, Arcs, Traffic
from roadworks.traffic.kernels.jit import Indices, inner
from roadworks.traffic.kernels.paths import Paths, room_for
from roadworks.traffic.kernels.shortest import NONE, Hierarchy, Ways, customise, search, unpack

ORIGINS_AT_ONCE = 32
ROUNDING = 1e-12


class Pairs(NamedTuple):
    """Origin `o` has the pairs from `first[o]` up to `first[o + 1]`."""

    origin: Indices
    first: Indices
    destination: Indices


@inner
def add_tolls(terms: Floats, cost: Floats, tolled: Floats) -> float:
    """Charge more for an access-only link than any detour costs; returns that charge."""
    toll = 1.0
    for arc in range(len(cost)):
        if cost[arc] < np.inf:
            toll += 2 * cost[arc]
    for arc in range(len(cost)):
        tolled[arc] = cost[arc] + toll * terms[arc, TOLL]
    return toll


@inner
def extend(
    arcs: Arcs,
    hierarchy: Hierarchy,
    pairs: Pairs,
    traffic: Traffic,
    trips: Floats,
    old: Paths,
    filled: int,
    margin: float,
    totals: Floats,
) -> tuple[Paths, int, float]:
    """The new paths, how much of their `arcs` is filled, and the gap of the old ones.

    A path is added if it saves more than the share `margin`. Trips that had no path take the
    shortest, and make the gap infinite. `totals` receives each class's total cost.
    """
    pool, count, gap = old.arcs, 0, 0.0
    new = room_for(len(trips), old.first[-1] + len(trips), pool)
    size = 2 * len(hierarchy.upper)
    ways = Ways(np.empty(size, np.float64), np.empty(size, np.uint32), np.empty(size, np.uint32))
    distance = np.zeros((hierarchy.rows, ORIGINS_AT_ONCE))
    last_step = np.zeros((hierarchy.rows, ORIGINS_AT_ONCE), np.uint32)
    scratch = np.zeros((3, 2 * len(hierarchy.row)), np.uint32)
    tolled = np.empty(len(arcs.tail), np.float64)
    for class_ in range(len(totals)):
        cost = traffic.cost[class_]
        toll = add_tolls(traffic.terms, cost, tolled)
        customise(hierarchy, tolled, ways)
        total = excess = 0.0
        for index in range(len(pairs.origin)):
            column = index % ORIGINS_AT_ONCE
            if column == 0:
                origins = pairs.origin[index : index + ORIGINS_AT_ONCE]
                search(hierarchy, ways.cost, origins, distance, last_step)
            for pair in range(pairs.first[index], pairs.first[index + 1]):
                slot = class_ * len(pairs.destination) + np.int64(pair)
                row = hierarchy.row[pairs.destination[pair]]
                shortest = distance[row, column]
                if trips[slot] == 0 or shortest == np.inf:
                    new.first[slot + 1] = count
                    continue
                best, best_cost, placed, spent = count, np.inf, 0.0, 0.0
                for path in range(old.first[slot], old.first[slot + 1]):
                    path_cost = 0.0
                    for at in range(old.start[path], old.end[path]):
                        path_cost += cost[pool[np.uint64(at)]]
                    placed += old.flow[path]
                    spent += old.flow[path] * path_cost
                    if path_cost < best_cost:
                        best, best_cost = count, path_cost
                    elif old.flow[path] == 0:
                        continue
                    new.start[count], new.end[count] = old.start[path], old.end[path]
                    new.key[count], new.flow[count] = old.key[path], old.flow[path]
                    count += 1
                if shortest >= toll or shortest < best_cost * (1 - margin):
                    depth = 0
                    while last_step[row, column] != NONE:
                        scratch[0, depth] = hierarchy.step_way[last_step[row, column]]
                        row = hierarchy.step_tail[last_step[row, column]]
                        depth += 1
                    length = unpack(ways, arcs.head, pairs.origin[index], depth, scratch)
                    if filled + length > len(pool):
                        pool = _enlarged(pool, filled, 2 * (filled + length))
                    shortest, key = 0.0, 0  # Summed again, to leave the tolls out exactly.
                    for at in range(length):
                        arc = pool[filled + at] = scratch[1, at]
                        shortest += cost[arc]
                        key += arcs.key[arc]
                    if shortest < best_cost * (1 - margin):
                        new.start[count], new.end[count] = filled, filled + length
                        new.key[count], new.flow[count] = key, 0.0
                        best, count, filled = count, count + 1, filled + length
                if trips[slot] - placed > ROUNDING * trips[slot]:
                    new.flow[best] += trips[slot] - placed
                    gap = np.inf
                total += spent
                excess += spent - placed * shortest
                new.first[slot + 1] = count
        totals[class_] = total
        if excess > gap * total and total > 0:
            gap = excess / total
    return Paths(new.first, new.start, new.end, new.key, new.flow, pool), filled, gap


@inner
def _enlarged(pool: Indices, filled: int, size: int) -> Indices:
    larger = np.empty(size, np.uint32)
    for at in range(filled):
        larger[at] = pool[at]
    return larger
