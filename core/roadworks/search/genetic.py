"""The genetic algorithm of Peng (2017), with children mended to keep the rules."""

from collections.abc import Sequence
from math import ceil

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from roadworks.search.space import Choice, Options, Score, Space
from roadworks.search.stopping import Leader

_FIRST_MUTATION, _LAST_MUTATION = 0.2, 0.1
_GENES_PER_CROSSING = 4


def evolve(
    space: Space,
    starts: Sequence[Choice],
    rng: Generator,
    *,
    population: int = 20,
    generations: int = 150,
    patience: int = 30,
) -> Choice:
    """The first generation is `starts`, filled up at random. The best member always survives."""
    members = list(starts)
    while len(members) < population:
        members.append(space.build(lambda _, options: int(rng.choice(options)), rng))
    scores = space.scores(members)
    leader = Leader(members, scores)
    for generation in range(generations):
        rate = _FIRST_MUTATION + (_LAST_MUTATION - _FIRST_MUTATION) * generation / generations
        couples = rng.choice(np.array(members), (population - 1, 2), p=_roulette(scores))
        members = [leader.choice, *(_child(space, couple, rate, rng) for couple in couples)]
        scores = space.scores(members)
        leader.see(members, scores)
        if leader.stalled >= patience:
            break
    return leader.choice


def _roulette(scores: Sequence[Score]) -> NDArray[np.float64]:
    """Fitness is the lead over the worst member. Those that break rules get next to none."""
    kept = np.array([not score.broken for score in scores])
    values = np.array([score.value if kept.any() else score.broken for score in scores])
    counted = kept if kept.any() else ~kept
    lead = np.where(counted, values[counted].max() - values, 0.0)
    fitness: NDArray[np.float64] = lead + 0.01 * (lead.max() or 1.0)
    return fitness / float(fitness.sum())


def _child(space: Space, parents: Options, rate: float, rng: Generator) -> Choice:
    count = len(space.sizes)
    crossings = np.zeros(count, dtype=np.int64)
    crossings[rng.choice(count, max(count // _GENES_PER_CROSSING, 1), replace=False)] = 1
    genes = parents[crossings.cumsum() % 2, np.arange(count)]
    for variable in rng.choice(count, ceil(rate * count), replace=False):
        genes[variable] = rng.integers(space.sizes[variable])
    return space.build(lambda v, options: int(options[np.abs(options - genes[v]).argmin()]), rng)
