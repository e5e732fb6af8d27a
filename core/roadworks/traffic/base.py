"""The one question that every traffic model answers: what does this state cost?"""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from roadworks.model import State
from roadworks.model.arrays import Floats, Ints


@dataclass(frozen=True)
class Assignment:
    """Traffic in one state, for one modelled hour. Arrays follow the network's links."""

    flow: Floats
    """Vehicles per hour."""
    time: Floats
    """Minutes; infinite on a closed link."""
    total_travel_time: float
    """Vehicle-minutes of the trips that are served."""
    base_travel_time: float
    """The same trips on the untouched network, so that cutting trips off is never a gain."""
    unserved_trips: float = 0.0
    """All trips without a route."""
    stranded_trips: float = 0.0
    """Those of them that have a route on the untouched network."""
    relative_gap: float | None = None
    converged: bool = True
    """False when the solve stopped short of the gap that was asked for."""
    turn_flow: Floats = field(default_factory=lambda: np.zeros(0))
    """Vehicles per hour on each of the network's turns. Empty if the model ignores turns."""
    turn_delay: Floats = field(default_factory=lambda: np.zeros(0))
    """Minutes at the signal, which the totals include and `time` does not; infinite if banned."""


@dataclass(frozen=True)
class Routes:
    """The routes in use. Equilibrium fixes link flows but not these, so they are indicative."""

    pair: Ints
    """For each route, its position in the demand's arrays."""
    flow: Floats
    offsets: Ints
    """Route `r` runs over `links[offsets[r] : offsets[r + 1]]`, in driving order."""
    links: Ints


class TrafficModel(Protocol):
    """Built once for a network and its demand, then called from many threads.

    An answer depends on the state alone, never on what was solved before or beside it.
    """

    def solve(self, state: State) -> Assignment: ...

    def stranded_pairs(self, state: State) -> Ints:
        """The demand pairs that the state cuts off, sorted. Far cheaper than a solve."""
        ...
