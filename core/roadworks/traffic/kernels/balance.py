"""The second half of a round: move flow to the cheaper side of each fork."""

import numpy as np

from roadworks.model.arrays import Floats
from roadworks.traffic.kernels.costs import CONSTANT, KIND, Traffic, price
from roadworks.traffic.kernels.forks import Forks
from roadworks.traffic.kernels.jit import inner

MAX_SWEEPS = 200
MAX_TRIALS = 100
FULL_SWEEP_EVERY = 8


@inner
def balance(forks: Forks, traffic: Traffic, path_flow: Floats, totals: Floats, goal: float) -> None:
    """Sweep over the forks until their share of the gap is below `goal`."""
    classes, first_arc, arcs, first_choice, choices = forks
    cost, slope = traffic.cost, traffic.slope
    idle = np.zeros(len(classes), np.uint32)
    for sweep in range(MAX_SWEEPS):
        gap = 0.0
        for fork in range(len(classes)):
            if idle[fork] and sweep % FULL_SWEEP_EVERY:
                continue
            class_, difference, stiffness = classes[fork], 0.0, 0.0
            for at in range(first_arc[2 * fork], first_arc[2 * fork + 1]):
                difference += cost[class_, arcs[at]]
                stiffness += slope[class_, arcs[at]]
            for at in range(first_arc[2 * fork + 1], first_arc[2 * fork + 2]):
                difference -= cost[class_, arcs[at]]
                stiffness += slope[class_, arcs[at]]
            dear = 0 if difference > 0 else 1
            difference, movable = abs(difference), 0.0
            for choice in range(first_choice[fork], first_choice[fork + 1]):
                movable += path_flow[choices[choice, dear]]
            idle[fork] = movable == 0
            if movable * difference == 0:
                continue
            share_of_gap = movable * difference / totals[class_]
            gap += share_of_gap
            if share_of_gap * len(classes) < goal:
                continue
            share = (
                _shift(forks, traffic, 2 * fork + dear, difference, stiffness, movable) / movable
            )
            for choice in range(first_choice[fork], first_choice[fork + 1]):
                moved = share * path_flow[choices[choice, dear]]
                path_flow[choices[choice, dear]] -= moved
                path_flow[choices[choice, 1 - dear]] += moved
        if gap < goal:
            break


@inner
def _shift(
    forks: Forks, traffic: Traffic, dear: int, difference: float, stiffness: float, movable: float
) -> float:
    """Take vehicles off the side `dear`, and return how many.

    Newton's step is nearly always good. Where costs are stiff, it is kept inside a bracket and
    repeated until it has at least halved the difference.
    """
    terms, marginal, flow, cost, slope = traffic
    fork, class_ = dear // 2, forks.class_[dear // 2]
    low, high, step, left = 0.0, np.inf, 0.0, difference
    for _ in range(MAX_TRIALS):
        step += left / stiffness
        if step > movable:
            step = movable
        if not low < step < high:
            step = np.sqrt(low * high) if low > 0 else high / 64
        left = stiffness = 0.0
        for side in range(2 * fork, 2 * fork + 2):
            sign = 1.0 if side == dear else -1.0
            for at in range(forks.first_arc[side], forks.first_arc[side + 1]):
                arc = forks.arcs[at]
                if terms[arc, KIND] != CONSTANT:
                    cost[class_, arc], slope[class_, arc] = price(
                        terms, arc, flow[arc] - sign * step, marginal[class_]
                    )
                left += sign * cost[class_, arc]
                stiffness += slope[class_, arc]
        if abs(left) <= difference / 2 + 1e-14 * stiffness * step or (left > 0 and step == movable):
            break
        low, high = (step, high) if left > 0 else (low, step)
        if high - low <= 1e-3 * low:
            break
    for side in range(2 * fork, 2 * fork + 2):
        for at in range(forks.first_arc[side], forks.first_arc[side + 1]):
            arc = forks.arcs[at]
            flow[arc] += -step if side == dear else step
            if len(marginal) > 1:
                cost[1 - class_, arc], slope[1 - class_, arc] = price(
                    terms, arc, flow[arc], marginal[1 - class_]
                )
    return step
