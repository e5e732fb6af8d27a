"""Annealing from several starts, after Opalski and others (2024)."""

from collections.abc import Sequence
from math import exp
from statistics import median

from numpy.random import Generator

from roadworks.search.space import Choice, Score, Space
from roadworks.search.stopping import Leader

_WORSE_RATE = 0.001
_PROBES = 16
_FIRST_HEAT, _LAST_HEAT = 0.3, 0.002
"""Temperatures, as shares of a typical step."""


def anneal(
    space: Space, starts: Sequence[Choice], rng: Generator, *, steps: int, cooling: bool = False
) -> Choice:
    """A move that is no worse is kept. A worse one is kept rarely or, with `cooling`, ever less.

    The runs advance side by side, so that each step is one batch.
    """
    choices = list(starts)
    scores = space.scores(choices)
    leader = Leader(choices, scores)
    typical = _typical_step(space, leader, rng) if cooling else 0.0
    for step in range(steps):
        heat = typical * _FIRST_HEAT * (_LAST_HEAT / _FIRST_HEAT) ** (step / steps)
        trials = [space.neighbour(choice, rng) for choice in choices]
        results = space.scores(trials)
        leader.see(trials, results)
        for run, result in enumerate(results):
            if result <= scores[run] or rng.random() < _chance(scores[run], result, heat):
                choices[run], scores[run] = trials[run], result
    return leader.choice


def _chance(now: Score, worse: Score, heat: float) -> float:
    if worse.broken:
        return _WORSE_RATE if now.broken else 0.0
    return exp((now.value - worse.value) / heat) if heat else _WORSE_RATE


def _typical_step(space: Space, leader: Leader, rng: Generator) -> float:
    probes = space.scores([space.neighbour(leader.choice, rng) for _ in range(_PROBES)])
    changes = [abs(probe.value - leader.score.value) for probe in probes if not probe.broken]
    changes = [change for change in changes if change and not leader.score.broken]
    return median(changes) if changes else 0.0
