"""The ways in which trips may be wrong, and what that does to the traffic on links.

The logarithm of each pair's trips is taken to be off by a sum of normal errors: one for the whole
city, for each area, zone and direction, for long trips against short ones, and for the pair alone.
A count then says something about every street, and not only about its own.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from roadworks.demand.streets import Streets
from roadworks.model import Demand, Network, State, TrafficSettings
from roadworks.model.arrays import Floats
from roadworks.traffic import Equilibrium
from roadworks.traffic.registry import with_routes

# Standard deviations. Our assumptions; docs/counts.md lists them.
_SPREADS = {
    "level": (0.7, 0.2),
    "length": (0.3, 0.1),
    "area": (0.25, 0.05),
    "zone": (0.35, 0.1),
    "direction": (0.2, 0.1),
    "pair": (0.5, 0.3),
}
"""For estimated trips, and for given ones."""
_AREAS = 16
_ROUGH_GAP = 1e-6


@dataclass(frozen=True)
class Loading:
    """Some trips at equilibrium on the untouched network."""

    flow: Floats
    shares: csr_array
    """For each link and pair, the share of the pair's trips that use the link."""

    @classmethod
    def of(cls, model: Equilibrium, state: State | None = None) -> Self:
        state = state or State()
        routes, trips = model.routes(state), model.demand.trips * state.demand_factor
        count, links = len(routes.pair), len(model.network.links)
        uses = csr_array((np.ones(len(routes.links)), routes.links, routes.offsets), (count, links))
        weights = routes.flow / trips[routes.pair]
        split = csr_array((weights, (routes.pair, np.arange(count))), (len(trips), count))
        return cls(model.solve(state).flow, csr_array((split @ uses).T))


def equilibrium(
    network: Network, demand: Demand, traffic: TrafficSettings, gap: float = _ROUGH_GAP
) -> Equilibrium:
    settings = with_routes(TrafficSettings(traffic.model, traffic.so_share, gap))
    return Equilibrium(network, demand, settings, base_gap=gap)


def error_patterns(network: Network, demand: Demand, loading: Loading) -> list[csr_array]:
    """For each kind of error, a row for each pair and a column for each independent error."""
    pairs, zones = len(demand.trips), len(demand.zones)
    ones, rows = np.ones(pairs), np.arange(pairs)
    leaving = csr_array((ones, (rows, demand.origins)), (pairs, zones))
    arriving = csr_array((ones, (rows, demand.destinations)), (pairs, zones))
    minutes = loading.shares.T @ network.columns.t0
    patterns = {
        "level": ones[:, None],
        "length": _standard(minutes, demand.trips)[:, None],
        "area": (leaving + arriving) @ _areas(network, demand),
        "zone": leaving + arriving,
        "direction": hstack([leaving, arriving]),
        "pair": eye_array(pairs),
    }
    given = demand.evidence == "given" and demand.provenance != "typed"
    return [csr_array(patterns[kind]) * spread[given] for kind, spread in _SPREADS.items()]


def _standard(values: Floats, weights: Floats) -> Floats:
    centred = values - np.average(values, weights=weights)
    spread = np.sqrt(np.average(centred**2, weights=weights))
    return np.clip(centred / spread, -3, 3) if spread > 1e-9 else np.zeros(len(values))


def _areas(network: Network, demand: Demand) -> Floats:
    """Smooth patterns over the zones, so that neighbours are wrong in the same way."""
    plane = Streets(network).plane
    if plane is None:
        return np.zeros((len(demand.zones), 1))
    points = plane[demand.zone_nodes(network)]
    reach = points.var(axis=0).sum() / 4 or 1.0
    anchors = [int(points.sum(axis=1).argmin())]
    while True:
        squares = np.square(points[:, None] - points[anchors]).sum(axis=2)
        if len(anchors) == _AREAS:
            break
        anchors.append(int(squares.min(axis=1).argmax()))
    bumps = np.exp(-(squares - squares.min(axis=1, keepdims=True)) / reach)
    return np.asarray(bumps / np.linalg.norm(bumps, axis=1, keepdims=True))
