"""Peng's (2017) two Sioux Falls programmes: python benchmarks/peng_programmes.py [SEEDS]

Reads ../shared/data. Lane jobs in 21 days, with 10 % of vehicles routed centrally. Figures are
total travel time in millions of vehicle-minutes; each run starts with a cold cache.
"""

import csv
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from roadworks.formats.sources import read_network
from roadworks.model import Scenario, SearchSettings, TrafficSettings, Work, lane_by_lane
from roadworks.schedule import optimise

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
SECONDS = 30
# The share of links repaired, the target for auto, and the range of Peng's genetic algorithm.
PROGRAMMES = ((10, 171.4, "173.51 to 174.24"), (20, 205.0, "224.49 to 232.50"))


def programme(percent: int) -> Scenario:
    source = read_network(DATA / "tntp" / "SiouxFalls" / "SiouxFalls_net.tntp")
    assert source.demand
    with (DATA / "papers/peng/sioux_falls_work_zones.csv").open(encoding="utf-8") as file:
        rows = list(zip(source.network.links, csv.DictReader(file), strict=True))
    links = tuple(replace(link, lanes=int(row["lanes"])) for link, row in rows)
    network = replace(source.network, links=links)
    roads = [
        Work(link.id, (link.id,), duration=int(row["days_per_lane"]), capacity_after=Fraction(6, 5))
        for link, row in rows
        if row[f"repair_{percent}"] == "1"
    ]
    jobs = tuple(job for road in roads for job in lane_by_lane(road, network))
    return Scenario(network, source.demand, jobs, 21, traffic=TrafficSettings("mixed", 0.1))


def main(seeds: int) -> None:
    optimise(programme(10), SearchSettings(max_solves=200))  # Compiles the kernels.
    for percent, target, published in PROGRAMMES:
        scenario = programme(percent)
        print(f"{len(scenario.works)} jobs. Target for auto: {target}. Peng: {published}.")
        for name, seed in [*(("auto", seed) for seed in range(seeds)), ("genetic", 0)]:
            plan = optimise(scenario, SearchSettings(name, seed, time_limit=SECONDS))
            found = plan.history[-1]
            print(
                f"  {name:8} seed {seed}: {plan.total_travel_time / 1e6:.3f}, found after "
                f"{found.seconds:.1f} s; {plan.stopped_by} after {plan.solve_seconds:.1f} s "
                f"and {plan.solves:,} solves",
                flush=True,
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 2)
