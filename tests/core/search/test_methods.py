from itertools import permutations
from threading import Event

import numpy as np
import pytest

from roadworks.search import Halt, Limits, Score, anneal, ant_colony, evolve, tabu_search

LENGTHS, WEIGHTS = (5, 2, 7, 3, 4, 6), (2, 9, 4, 1, 8, 5)
START = (0, 1, 2, 3, 4, 5)


def waiting(places):
    """The weighted finishing times of six jobs, done in the order of their places."""
    order = np.argsort(places)
    return float(np.cumsum(np.take(LENGTHS, order)) @ np.take(WEIGHTS, order))


class Queue:
    sizes = (6,) * 6

    def __init__(self, limits=None):
        self.limits, self.seen = limits or Limits(), []

    def scores(self, choices):
        self.limits.check(len(self.seen) + len(choices))
        self.seen += choices
        return [Score(0, waiting(choice)) for choice in choices]

    def neighbour(self, choice, rng):
        places, (one, other) = list(choice), rng.choice(6, 2, replace=False)
        places[one], places[other] = places[other], places[one]
        return tuple(places)

    def build(self, pick, rng):
        places = {}
        for job in rng.permutation(6).tolist():
            places[job] = pick(job, np.array([p for p in range(6) if p not in places.values()]))
        return tuple(places[job] for job in range(6))


METHODS = {
    "anneal": lambda space, rng: anneal(space, [START, START], rng, steps=200),
    "cooling": lambda space, rng: anneal(space, [START], rng, steps=400, cooling=True),
    "genetic": lambda space, rng: evolve(space, [START], rng),
    "tabu": lambda space, rng: tabu_search(space, START, rng, patience=10),
    "ants": lambda space, rng: ant_colony(space, START, rng, patience=30),
}


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_each_finds_the_best_order_and_repeats_itself(method):
    spaces = Queue(), Queue()
    found = [method(space, np.random.default_rng(1)) for space in spaces]
    assert found[0] == min(permutations(range(6)), key=waiting)
    assert spaces[0].seen == spaces[1].seen


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_limit_unwinds_each(method):
    with pytest.raises(Halt, match="max_solves"):
        method(Queue(Limits(max_solves=50)), np.random.default_rng(1))


def test_limits_say_why_they_end_a_search():
    stop = Event()
    limits = Limits(stop, max_solves=10, enough=5)
    assert [limits.reason(solves) for solves in (5, 6, 11)] == [None, "finished", "max_solves"]
    assert (limits.left(3), limits.used(4)) == (2, 0.8)
    assert Limits(time_limit=1, began=-9.0).reason() == "time_limit"
    stop.set()
    assert limits.reason() == "user"
