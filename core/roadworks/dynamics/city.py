"""A scenario's network and trips, ready to be simulated in any state."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from roadworks.dynamics.result import Simulation
from roadworks.dynamics.roads import Roads
from roadworks.dynamics.run import Run, simulate
from roadworks.dynamics.settings import SimulationSettings
from roadworks.dynamics.sweep import full_level, sweep
from roadworks.dynamics.trips import NO_ROUTES, Trips, check_size, draw_trips
from roadworks.model import Demand, Link, Monitor, Network, Node, Scenario, State
from roadworks.model.arrays import Flags, Floats, digest
from roadworks.traffic import Equilibrium, Routes
from roadworks.traffic.memo import Memo
from roadworks.traffic.registry import with_routes

_ROUTE_GAP = 1e-5
"""Ample for a first route, which queues will change anyway."""
_MEMO_BYTES = 300_000_000


class City:
    """Safe to share between threads. Drivers set off on the routes of each state's equilibrium."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.traffic = replace(with_routes(scenario.traffic), gap=_ROUTE_GAP)
        self._equilibrium = Equilibrium(scenario.network, scenario.demand, self.traffic)
        self._routes: Memo[Routes] = Memo(_MEMO_BYTES, lambda routes: routes.links.nbytes + 1000)
        self._normal: Memo[Floats] = Memo(_MEMO_BYTES, lambda minutes: minutes.nbytes + 1000)

    @cached_property
    def roads(self) -> Roads:
        if self.scenario.demand.evidence == "given":
            return Roads(self.scenario.network)
        return Roads(self.scenario.network, self._equilibrium.solve(State()).flow)

    def routes(self, state: State) -> Routes:
        """Demand far past capacity has no useful equilibrium, and takes a full city's routes."""
        if state.demand_factor > 1:
            most = max(full_level(self.roads, self.routes(State()), 1.0), 1.0)
            state = replace(state, demand_factor=min(state.demand_factor, most))
        return self._routes.get(state, lambda: self._equilibrium.routes(state))

    def trips(self, state: State, settings: SimulationSettings) -> Trips:
        network, demand = self.scenario.network, self.scenario.demand
        check_size(demand.total * state.demand_factor * settings.minutes / 60)
        return draw_trips(network, demand, self.routes(state), [state.demand_factor], settings)

    def run(
        self,
        state: State,
        settings: SimulationSettings,
        *,
        only: Flags | None = None,
        control: Callable[[Run], None] | None = None,
        monitor: Monitor | None = None,
    ) -> Simulation:
        """Steady demand in one state, for all vehicles or `only` some of them."""
        trips = self.trips(state, settings)
        trips = trips if only is None else trips.only(only)
        return simulate(self.roads, trips, state, settings, control=control, monitor=monitor)

    def delay(
        self,
        state: State,
        run: Simulation,
        settings: SimulationSettings,
        monitor: Monitor | None = None,
    ) -> float:
        """Vehicle-minutes that a run loses against the same vehicles on the untouched network.

        As in the equilibrium, trips that are cut off leave both runs, and those that the works
        cut off are charged the scenario's penalty.
        """
        if not state.changes:
            return 0.0
        served, normal = ~run.cut_off, State((), state.demand_factor)

        def normal_minutes(only: Flags) -> Floats:
            def work() -> Floats:
                result = self.run(normal, settings, only=only, monitor=monitor)
                return np.where(result.cut_off, np.nan, result.trip_minutes)

            return self._normal.get((normal, settings, digest(only)), work)

        lost = np.nansum(run.trip_minutes[served] - normal_minutes(served))
        stranded = np.isfinite(normal_minutes(np.ones_like(served))[run.cut_off]).sum()
        return float(lost + stranded * self.scenario.objective.stranded_minutes)

    def sweep(
        self, state: State, settings: SimulationSettings, monitor: Monitor | None = None
    ) -> Simulation:
        """Every state meets the same climb in demand, so that their diagrams can be compared."""
        level = min(state.demand_factor, 1.0) or 1.0
        full = full_level(self.roads, self.routes(State((), level)), level)
        routes = self.routes(replace(state, demand_factor=level))
        return sweep(self.roads, self.scenario.demand, routes, state, full, settings, monitor)


def warm_up() -> None:
    """Compile the simulator, or load it, so that the next run can be timed."""
    network = Network((Node("a"), Node("b")), (Link("1", "a", "b", 1.0, 600.0),))
    settings = SimulationSettings(minutes=1)
    trips = draw_trips(network, Demand.from_pairs({("a", "b"): 60}), NO_ROUTES, [1], settings)
    simulate(Roads(network), trips, State(), settings)
