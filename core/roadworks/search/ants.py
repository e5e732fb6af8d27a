"""The MAX-MIN ant system (Stützle and Hoos, 2000): good choices leave a trail for later ones."""

import numpy as np
from numpy.random import Generator

from roadworks.search.space import Choice, Options, Space
from roadworks.search.stopping import Leader

_EVAPORATION = 0.15
_LEADER_EVERY = 3


def ant_colony(
    space: Space, start: Choice, rng: Generator, *, ants: int = 16, patience: int = 80
) -> Choice:
    """It ends after `patience` rounds without a new best."""
    trails = [np.ones(size) for size in space.sizes]
    leader, rounds = Leader([start], space.scores([start])), 0

    def follow(variable: int, options: Options) -> int:
        running = trails[variable][options].cumsum()
        return int(options[running.searchsorted(rng.random() * running[-1])])

    while leader.stalled < patience:
        rounds += 1
        choices = [space.build(follow, rng) for _ in range(ants)]
        scores = space.scores(choices)
        leader.see(choices, scores)
        marked = Leader(choices, scores) if rounds % _LEADER_EVERY else leader
        for trail, option in zip(trails, marked.choice, strict=True):
            trail *= 1 - _EVAPORATION
            trail[option] += _EVAPORATION
            # Even on a settled trail, an ant strays at about one variable.
            np.maximum(trail, 1 / (trail.size * len(trails)), out=trail)
    return leader.choice
