"""Peng (2017): lane jobs on Sioux Falls in 21 days, with 10 % of vehicles routed centrally."""

import pytest

from benchmarks.peng_programmes import programme
from roadworks.model import SearchSettings
from roadworks.schedule import evaluate, optimise
from tests.support import shared


@pytest.fixture(autouse=True)
def data():
    shared("papers/peng/sioux_falls_work_zones.csv")


@pytest.mark.parametrize(
    ("percent", "starts", "total"),
    [
        (10, [1, 11, 1, 9, 10, 9, 12, 15, 3, 7, 2, 7, 16, 12, 2, 17], 172_469_057),
        (20, [8, 3, 11, 14, 13, 14, 6, 10, 12, 13, 9, 2, 4, 5, 13, 1, 17, 3, 12, 4, 2, 12, 2, 5, 4],
         221_166_758),
    ],
)  # fmt: skip
def test_two_schedules_cost_what_another_solver_found(percent, starts, total):
    scenario = programme(percent)
    plan = evaluate(scenario, dict(zip(scenario.work_index, starts, strict=True)))
    assert plan.total_travel_time == pytest.approx(total, rel=1e-5)
    assert not plan.violations


def test_starting_everything_on_the_first_day_cuts_trips_off():
    scenario = programme(20)
    plan = evaluate(scenario, dict.fromkeys(scenario.work_index, 1))
    assert {violation.rule for violation in plan.violations} == {"stranding"}


def test_auto_beats_the_best_published_run_in_a_few_hundred_solves():
    plan = optimise(programme(10), SearchSettings(max_solves=300))
    assert plan.total_travel_time < 173.51e6
