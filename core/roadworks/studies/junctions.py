"""The traffic through one junction, movement by movement."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from roadworks.model import State
from roadworks.traffic import Equilibrium
from roadworks.traffic.signals import intersection_delay


@dataclass(frozen=True)
class JunctionTraffic:
    """Keyed by the ids of the approach and the exit."""

    flow: dict[tuple[str, ...], float]
    """Vehicles per hour. Without a signal it is read off the routes, and so is indicative."""
    delay_seconds: dict[tuple[str, ...], float]
    """For the movements with a signal."""
    mean_delay_seconds: float | None
    unserved_trips: float
    """In the whole city."""


def junction_traffic(model: Equilibrium, state: State, junction: str) -> JunctionTraffic:
    network, assignment, routes = model.network, model.solve(state), model.routes(state)
    arrives = network.columns.head[routes.links] == network.node_index[junction]
    arrives[routes.offsets[1:] - 1] = False
    at = np.flatnonzero(arrives)
    vehicles = routes.flow[np.searchsorted(routes.offsets, at, side="right") - 1]
    flow = defaultdict[tuple[str, ...], float](float)
    for approach, leaving, each in zip(
        routes.links[at], routes.links[at + 1], vehicles, strict=True
    ):
        flow[network.links[approach].id, network.links[leaving].id] += each
    turns = zip(network.turns, assignment.turn_delay.tolist(), strict=True)
    delays = {turn.links: 60 * minutes for turn, minutes in turns if turn.signal}
    mean = intersection_delay(network, assignment, junction)
    seconds = None if mean is None else 60 * mean
    return JunctionTraffic(dict(flow), delays, seconds, assignment.unserved_trips)
