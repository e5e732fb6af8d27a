"""What a released version saved opens whole in every later one. Never rewrite a fixture."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

import roadworks as rw
from roadworks.model import District
from roadworks.model.investment import Candidate, Investment, NewRoad
from roadworks.model.turn import Signal, Turn
from tests.app_cases import town
from tests.support import ROOT

VERSION_1 = ROOT / "tests" / "fixtures" / "version-1.roadworks"


def version_1_without_plans():
    june = rw.Season("June", date(2027, 6, 1), date(2027, 6, 30), 0.5)
    calendar = rw.Calendar(date(2027, 5, 3), date(2027, 6, 6), "week", 2.0, 0.0, (june,))
    works = [
        rw.Work("W1", ["N"], name="Sewer ä", start=date(2027, 5, 3), crew="pipes", cost=10.5),
        rw.Work("W2", ["M"], start=2, after=(rw.After("W1", 0, 3),), not_with=("W3",)),
        rw.Work(
            "W3", ["s"], rw.Closure.parse("1 lane"), 2, owner="=1+1", status="agreed", start=4,
            pinned=True, lane="1", speed_limit=30, capacity_after=Fraction(4, 3),
            open_weekends=True,
        ),
    ]  # fmt: skip
    embargo = rw.Embargo("Fair", date(2027, 5, 20), 3, ("S",))
    rules = rw.Rules(2, (rw.Crew("pipes", 1),), 100.0, (embargo,), date(2027, 4, 26), 1, 2)
    turns = (Turn(("N", "m")), Turn(("S", "s"), Signal(600, 60, 0.5)))
    network = replace(town().scenario.network, turns=turns)
    scenario = town(network=network, calendar=calendar, works=works, rules=rules).scenario
    road = Candidate("P1", "new", 1e6, road=NewRoad("A", "B", 5, 800))
    return rw.Project(
        "Town",
        scenario,
        search=rw.SearchSettings("tabu", 7, 30.0),
        credit="Made up",
        warnings=("A note",),
        districts=(District("North", ("N", "n")),),
        investment=Investment((road,)),
    )


def test_version_1_opens_whole():
    project = rw.load(VERSION_1)
    assert replace(project, plans=()) == version_1_without_plans()
    assert [plan.name for plan in project.plans] == ["As requested"]
    assert project.plan.starts["W2"] == date(2027, 5, 10)
    # Ten busy hours each of 37.5 and 22.5 vehicle-hours.
    assert project.plan.total_delay == pytest.approx(10 * 60 * (37.5 + 22.5))
    assert not project.is_stale(project.plan)
