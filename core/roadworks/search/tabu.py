"""Tabu search (Glover, 1989): take the best move at hand, and do not undo it for a while."""

from numpy.random import Generator

from roadworks.search.space import Choice, Space
from roadworks.search.stopping import Leader


def tabu_search(
    space: Space, start: Choice, rng: Generator, *, neighbours: int = 24, patience: int = 100
) -> Choice:
    """It ends after `patience` moves without a new best."""
    choice, leader, move = start, Leader([start], space.scores([start])), 0
    barred_until: dict[tuple[int, int], int] = {}
    tenure = 2 + len(start) // 4
    while leader.stalled < patience:
        move += 1
        trials = [space.neighbour(choice, rng) for _ in range(neighbours)]
        scores = space.scores(trials)
        for score, trial in sorted(zip(scores, trials, strict=True)):
            changed = [
                variable for variable in range(len(start)) if trial[variable] != choice[variable]
            ]
            barred = any(barred_until.get((v, trial[v]), 0) >= move for v in changed)
            if (
                changed
                and score.broken <= leader.score.broken
                and (not barred or score < leader.score)
            ):
                until = move + int(rng.integers(1, tenure + 1))
                barred_until.update({(v, choice[v]): until for v in changed})
                choice = trial
                break
        leader.see(trials, scores)
    return leader.choice
