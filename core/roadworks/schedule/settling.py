"""Among plans that cost the same, goes back towards the requested dates."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from roadworks.schedule.run import Run
from roadworks.search import Choice

_MOST_PERIODS_TO_SWAP = 200


def settle(run: Run, *, solve: bool) -> None:
    """Without `solve`, only plans whose states are all known are tried."""
    problem, before = run.problem, None

    def consider(choice: Choice) -> None:
        if solve or not run.unsolved(stretch.situation for stretch in run.stretches(choice)):
            run.scores([choice])

    while run.best != before and problem.displacement(run.best):
        before = run.best
        consider(_periods_reordered(run))
        for index, unit in enumerate(problem.units):
            home = int(unit.displacement.argmin())
            if unit.displacement[home] < unit.displacement[run.best[index]]:
                consider((*run.best[:index], home, *run.best[index + 1 :]))
        if problem.displacement(run.best) >= problem.displacement(before):
            return


def _periods_reordered(run: Run) -> Choice:
    """The same works starting together, each group in the period that moves them least."""
    units, timeline = run.problem.units, run.scorer.timeline
    if timeline.periods > _MOST_PERIODS_TO_SWAP:
        return run.best
    periods = [[timeline.period_of(start) - 1 for start in unit.starts.tolist()] for unit in units]
    barred = 2.0 * len(run.scenario.works) + 1
    costs = np.zeros((timeline.periods, timeline.periods))
    for unit, own, option in zip(units, periods, run.best, strict=True):
        row = np.full(timeline.periods, barred)
        row[own] = unit.displacement
        costs[own[option]] += row
    target = linear_sum_assignment(costs)[1]
    return tuple(
        own.index(target[own[option]]) if target[own[option]] in own else option
        for own, option in zip(periods, run.best, strict=True)
    )
