"""Shortest paths from all origins, on a customizable contraction hierarchy.

Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies" (2016), searched for many
origins at once as in Delling, Goldberg and Werneck, "Faster Batched Shortest Paths in Road
Networks" (2011).
"""

from typing import NamedTuple

import numpy as np

from roadworks.jit import inner
from roadworks.model.arrays import Floats, Indices

NONE = 2**32 - 1


class Hierarchy(NamedTuple):
    """Nodes are ranked. Edge `e` has two ways: `2e` leads up the ranks and `2e + 1` down."""

    first_edge: Indices
    """For each rank, where its edges to higher ranks start. They are sorted by `upper`."""
    lower: Indices
    upper: Indices
    from_below: Indices
    """The edges whose lower node can be bypassed, sorted by `upper`."""
    arc_way: Indices
    row: Indices
    """For each node that a search can visit, its row in the table of distances."""
    step_tail: Indices
    step_head: Indices
    step_way: Indices
    """A search is a fixed list of steps between rows: up, across the core, then down."""
    first_core_step: int
    first_down_step: int
    rows: int


class Ways(NamedTuple):
    """What each way costs now, and the two ways it is made of, or its arc and NONE."""

    cost: Floats
    first_half: Indices
    second_half: Indices


@inner
def customise(hierarchy: Hierarchy, arc_cost: Floats, ways: Ways) -> None:
    cost, first_half, second_half = ways
    first_edge, upper = hierarchy.first_edge, hierarchy.upper
    for way in range(len(cost)):
        cost[way] = np.inf
    for arc in range(len(arc_cost)):
        way = hierarchy.arc_way[arc]
        if arc_cost[arc] < cost[way]:
            cost[way], first_half[way], second_half[way] = arc_cost[arc], arc, NONE
    edge_to = np.empty(len(first_edge), np.uint32)
    middle = NONE
    for near in hierarchy.from_below:
        if upper[near] != middle:
            middle = upper[near]
            for edge in range(first_edge[middle], first_edge[middle + 1]):
                edge_to[upper[edge]] = edge
        up, down = cost[2 * near], cost[2 * near + 1]
        for far in range(near + 1, first_edge[hierarchy.lower[near] + 1]):
            way = 2 * edge_to[upper[far]]
            if down + cost[2 * far] < cost[way]:
                cost[way] = down + cost[2 * far]
                first_half[way], second_half[way] = 2 * near + 1, 2 * far
            if cost[2 * far + 1] + up < cost[way + 1]:
                cost[way + 1] = cost[2 * far + 1] + up
                first_half[way + 1], second_half[way + 1] = 2 * far + 1, 2 * near


@inner
def search(
    hierarchy: Hierarchy, way_cost: Floats, origins: Indices, distance: Floats, last_step: Indices
) -> None:
    """Fill one column of `distance` and of `last_step` for each origin."""
    reached = np.zeros(hierarchy.rows, np.uint32)
    for row in range(hierarchy.rows):
        for column in range(distance.shape[1]):
            distance[row, column] = np.inf
    for column in range(len(origins)):
        row = hierarchy.row[origins[column]]
        distance[row, column], last_step[row, column], reached[row] = 0.0, NONE, 1
    step, improved = 0, False
    while step < len(hierarchy.step_way):
        tail, head = hierarchy.step_tail[step], hierarchy.step_head[step]
        cost = way_cost[hierarchy.step_way[step]]
        if reached[tail] and cost < np.inf:
            reached[head] = 1
            if hierarchy.first_core_step <= step < hierarchy.first_down_step:
                for column in range(len(origins)):
                    improved |= distance[tail, column] + cost < distance[head, column]
            # Free of branches, so that the processor takes several origins at once.
            for column in range(distance.shape[1]):
                new, old = distance[tail, column] + cost, distance[head, column]
                before = last_step[head, column]
                distance[head, column] = new if new < old else old
                last_step[head, column] = np.uint32(step) if new < old else before
        step += 1
        if step == hierarchy.first_down_step and improved:
            step, improved = hierarchy.first_core_step, False
