"""What an arc costs. A new kind of cost function is a branch in `price` and a row of terms."""

from typing import NamedTuple

import numpy as np

from roadworks.jit import inner
from roadworks.model.arrays import Flags, Floats, Indices

# Kinds of cost. The first two are quick cases of the third: free + rise * (flow / scale) ** power.
CONSTANT, QUARTIC, POWER = range(3)
# Columns of the table of terms. A closed arc's FREE is infinite. TOLL counts access-only links.
KIND, FREE, RISE, PER_VEHICLE, EXPONENT, TOLL = range(6)
# Keeps sums finite however overloaded a link is.
MAX_CONGESTION = 1e200


class Arcs(NamedTuple):
    """Arc `a` is made of `links[first[a] : first[a + 1]]`, in driving order; there may be none."""

    tail: Indices
    head: Indices
    first: Indices
    links: Indices
    key: np.ndarray[tuple[int, ...], np.dtype[np.int64]]
    """A fixed random number, summed along routes to recognise equal differences."""


class LinkTerms(NamedTuple):
    """The links in one state."""

    t0: Floats
    capacity: Floats
    b: Floats
    power: Floats
    access_only: Flags


class Traffic(NamedTuple):
    """Flows on the arcs, and for each class of vehicles their costs and the costs' slopes."""

    terms: Floats
    marginal: Flags
    """Whether a class counts the delay that it causes to others."""
    flow: Floats
    cost: Floats
    slope: Floats


@inner
def arc_terms(arcs: Arcs, links: LinkTerms) -> Floats:
    """Add up each arc's links. Those that congest share one power, so the sum is exact."""
    terms = np.zeros((len(arcs.tail), 6))
    for arc in range(len(arcs.tail)):
        scale, rise = np.inf, 0.0
        for at in range(arcs.first[arc], arcs.first[arc + 1]):
            link = arcs.links[at]
            t0, capacity, power = links.t0[link], links.capacity[link], links.power[link]
            added = t0 * links.b[link]
            terms[arc, FREE] += t0 if capacity > 0 else np.inf
            terms[arc, TOLL] += links.access_only[link]
            if power == 0:
                terms[arc, FREE] += added
            elif added > 0 and capacity > 0:
                # Scaling by the narrowest link avoids overflow.
                if capacity < scale:
                    rise = added + (rise * (capacity / scale) ** power if rise else 0.0)
                    scale = capacity
                else:
                    rise += added * (scale / capacity) ** power
                terms[arc, KIND] = QUARTIC if power == 4 else POWER
                terms[arc, EXPONENT] = power
        terms[arc, RISE] = rise
        terms[arc, PER_VEHICLE] = 1 / scale
    return terms


@inner
def price(terms: Floats, arc: int, flow: float, marginal: bool) -> tuple[float, float]:
    """The arc's time, or its marginal time, and the slope of that; 0 where it is undefined."""
    if terms[arc, KIND] == CONSTANT or flow <= 0:
        return terms[arc, FREE], 0.0
    load, power = flow * terms[arc, PER_VEHICLE], terms[arc, EXPONENT]
    growth = (load * load) * (load * load) if terms[arc, KIND] == QUARTIC else load**power
    congestion = terms[arc, RISE] * (growth if growth < MAX_CONGESTION else MAX_CONGESTION)
    if marginal:
        congestion *= power + 1
    return terms[arc, FREE] + congestion, congestion * power / flow
