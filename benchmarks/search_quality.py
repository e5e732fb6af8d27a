"""How close the optimizers come to the true optimum: python benchmarks/search_quality.py [DRAWS]

Reads Sioux Falls and Anaheim from ../shared/data/tntp. A true optimum takes every allowed set of
works to be solved, so the first run needs some minutes more; they are kept in the temp folder.
"""

import json
import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import mean

import numpy as np

from roadworks.formats.sources import read_network
from roadworks.model import Closure, Objective, Plan, Rules, Scenario, SearchSettings, State, Work
from roadworks.model.state import state_of
from roadworks.schedule import Evaluator, optimise

TNTP = Path(__file__).resolve().parents[2] / "shared" / "data" / "tntp"
OPTIMA = Path(tempfile.gettempdir()) / "roadworks-true-optima"
CITIES = ("SiouxFalls", "Anaheim")
SIZES = ((20, 4, 5), (24, 6, 4))
"""Works, periods, and the most works at once."""
OBJECTIVES = (Objective("total"), Objective("worst"))
NAMES = ("auto", "greedy", "anneal", "genetic", "tabu", "ants")
SOLVES = 800
SECONDS, TIMED_DRAWS = 1.0, 2


def draw(city: str, works: int, periods: int, at_once: int | None, seed: int) -> Scenario:
    """Made-up works on the busiest tenth of the links (at least 30): half closed, half halved."""
    source = read_network(TNTP / city / f"{city}_net.tntp")
    assert source.demand
    empty = Scenario(source.network, source.demand, (), periods, rules=Rules(at_once))
    network, evaluator = empty.network, Evaluator(empty.network, empty.demand, empty.traffic)
    busiest = np.argsort(-evaluator.assignment(State()).flow.round(3), kind="stable")
    closures = (Work(network.links[link].id, (network.links[link].id,)) for link in busiest)
    avoidable = [w for w in closures if not evaluator.stranded_pairs(state_of(network, [w]))]
    picks = np.random.default_rng(seed).permutation(max(len(busiest) // 10, 30))[:works]
    kinds = Closure(), Closure.parse("50%")
    chosen = [replace(avoidable[pick], closure=kinds[n % 2]) for n, pick in enumerate(picks)]
    return empty.replace(works=chosen)


def true_optimum(scenario: Scenario, evaluator: Evaluator) -> float:
    path = OPTIMA / f"{scenario.fingerprint}.json"
    if not path.exists():
        plan = optimise(scenario, SearchSettings("exact"), evaluator=evaluator)
        assert plan.proven_optimal
        OPTIMA.mkdir(exist_ok=True)
        path.write_text(json.dumps(value(scenario, plan)), encoding="utf-8")
    return float(json.loads(path.read_text(encoding="utf-8")))


def value(scenario: Scenario, plan: Plan) -> float:
    return scenario.objective.value(plan.period_delays)


def proof() -> None:
    plan = optimise(draw("Anaheim", 12, 4, None, 0), SearchSettings("exact"))
    print(
        f"Anaheim, 12 works in 4 periods: proven {plan.proven_optimal} after {plan.solves:,} "
        f"solves in {plan.solve_seconds:.1f} s (target: 30 s)"
    )


def excess(
    city: str, size: tuple[int, int, int], draws: int, searches: list[SearchSettings]
) -> None:
    """Print the mean % above the true optimum for each search, each with a cold cache."""
    found = defaultdict(list)
    for seed in range(draws):
        case = draw(city, *size, seed)
        every_set = Evaluator(case.network, case.demand, case.traffic)
        for objective in OBJECTIVES:
            scenario = case.replace(objective=objective)
            best = true_optimum(scenario, every_set)
            for search in searches:
                reached = value(scenario, optimise(scenario, search))
                found[objective, search].append(100 * (reached / best - 1))
    for objective in OBJECTIVES:
        name = f"{city}, {size[0]} in {size[1]}, {objective.kind}"
        cells = "".join(f"{mean(found[objective, search]):9.2f}" for search in searches)
        print(f"{name:28}{cells}", flush=True)


def table(title: str, draws: int, searches: list[SearchSettings]) -> None:
    print(f"\nMean % above the true optimum over {draws} draws, {title}")
    print(f"{'':28}" + "".join(f"{search.optimizer:>9}" for search in searches))
    for city, size in product(CITIES, SIZES):
        excess(city, size, draws, searches)


def main(draws: int) -> None:
    warm_up = draw("SiouxFalls", 8, 3, None, 0)
    for search in SearchSettings("exact"), SearchSettings("auto", max_solves=50):
        optimise(warm_up, search)
    proof()
    table(f"after {SOLVES} solves (target: 0.3)", draws, [SearchSettings(max_solves=SOLVES)])
    timed = [SearchSettings(name, time_limit=SECONDS) for name in NAMES]
    table(f"after {SECONDS} s (target: auto lowest)", min(draws, TIMED_DRAWS), timed)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
