"""User equilibrium, system optimum, and a mix of the two."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from roadworks.model import Demand, InputError, Network, State, TrafficSettings
from roadworks.model.arrays import Floats, Ints, digest
from roadworks.traffic.base import Assignment, Routes
from roadworks.traffic.compiled import compile_network
from roadworks.traffic.kernels.costs import MAX_CONGESTION, LinkTerms
from roadworks.traffic.kernels.paths import Paths, room_for
from roadworks.traffic.kernels.phrases import Phrases, find_phrases
from roadworks.traffic.kernels.solve import Accuracy, equilibrate
from roadworks.traffic.memo import Memo
from roadworks.traffic.signals import Signals

# Every delay is measured against the untouched network, so that is solved at least this tightly.
BASE_GAP = 1e-10
# A state whose delay is small beside its total may be solved to this share of the gap asked for.
FINEST_SHARE = 0.01
BASE_CACHE_BYTES = 400_000_000
STRANDED_CACHE_BYTES = 30_000_000


@dataclass(frozen=True)
class _Solution:
    flow: Floats
    """For the links and then the turns, as is `time`."""
    time: Floats
    total: float
    gap: float
    paths: Paths

    def bytes(self) -> int:
        return sum(array.nbytes for array in (self.flow, self.time, *self.paths)) + 2000


class _Start(NamedTuple):
    """The paths that a solve sets out from."""

    paths: Paths
    phrases: Phrases

    def bytes(self) -> int:
        return sum(array.nbytes for array in (*self.paths, *self.phrases)) + 2000


@dataclass(frozen=True)
class _Cut:
    """The trips without a route, at a demand factor of 1."""

    stranded_pairs: Ints
    stranded_trips: float
    unserved_trips: float


class Equilibrium:
    """The models `ue`, `so` and `mixed`.

    Each solve starts from the untouched network's equilibrium at the same demand factor, so an
    answer is the same to the last bit whatever was solved before it or beside it.
    """

    def __init__(
        self,
        network: Network,
        demand: Demand,
        settings: TrafficSettings,
        *,
        base_gap: float = BASE_GAP,
        shrunk: bool = True,
    ) -> None:
        """Loosen `base_gap` only where no delay is to be read off the answers."""
        routed = {"ue": 0.0, "so": 1.0, "mixed": settings.so_share}.get(settings.model)
        if routed is None:
            raise InputError(f'This needs the model ue, so or mixed, not "{settings.model}".')
        self.network, self.demand, self.settings = network, demand, settings
        base_gap = float(min(settings.gap, base_gap))
        self._base_accuracy = Accuracy(base_gap, base_gap)
        self._accuracy = Accuracy(float(settings.gap), max(FINEST_SHARE * settings.gap, base_gap))
        self._compiled = compile_network(network, demand, shrunk=shrunk)
        # Copied because numba would compile again for arrays that differ in being read-only.
        self._curves = network.columns.b.copy(), network.columns.power.copy()
        self._signals = Signals(network)
        self._pair_trips = demand.trips[self._compiled.demand_pair]
        shares = np.array([1 - routed, routed], np.float64)
        self._marginal = np.array([False, True])[shares > 0]
        self._trips = np.outer(shares[shares > 0], self._pair_trips).ravel()
        self._normally_cut = self._compiled.without_route(network.columns.capacity == 0)
        self._bases: Memo[_Solution] = Memo(BASE_CACHE_BYTES, _Solution.bytes)
        self._starts: Memo[_Start] = Memo(BASE_CACHE_BYTES, _Start.bytes)
        self._served_bases: Memo[tuple[float, float]] = Memo(1000)
        self._cuts: Memo[_Cut] = Memo(
            STRANDED_CACHE_BYTES, lambda cut: cut.stranded_pairs.nbytes + 1000
        )

    def solve(self, state: State) -> Assignment:
        factor, cut = state.demand_factor, self._cut(state)
        solution, (base_total, base_gap) = self._solution(state), self._served_base(state)
        links = len(self.network.links)
        return Assignment(
            flow=solution.flow[:links],
            time=solution.time[:links],
            turn_flow=solution.flow[links:],
            turn_delay=solution.time[links:],
            total_travel_time=solution.total,
            base_travel_time=base_total,
            unserved_trips=factor * cut.unserved_trips,
            stranded_trips=factor * cut.stranded_trips,
            relative_gap=solution.gap,
            converged=max(solution.gap, base_gap) <= self.settings.gap,
        )

    def stranded_pairs(self, state: State) -> Ints:
        """The demand pairs that the state cuts off, sorted. Far cheaper than a solve."""
        return self._cut(state).stranded_pairs

    def routes(self, state: State) -> Routes:
        """The routes in use, sorted by pair. Trips that stay at one junction have none."""
        return self._routes(self._solution(state, keep_paths=True).paths)

    def pair_times(self, state: State) -> Floats:
        """Mean minutes for each demand pair; infinite where there is no route."""
        if state.demand_factor == 0:
            return self._empty_road_times(state)
        solution = self._solution(state, keep_paths=True)
        return self._mean_times(solution.paths, solution.time)

    def _empty_road_times(self, state: State) -> Floats:
        """What a first driver would meet: the times when nothing congests."""
        links = self._links(state)
        turns = 0, len(links.signals)
        time = self._times(links, np.zeros(len(links.t0) + len(links.signals)))
        # Signals become links of constant time too.
        is_open, zeros = np.isfinite(time), np.zeros(len(time))
        constant = LinkTerms(
            np.where(is_open, time, 0.0), is_open.astype(np.float64), zeros, zeros,
            np.pad(links.access_only, turns), np.zeros((0, 3)),
        )  # fmt: skip
        solution = self._run(constant, self._trips, self._no_paths(), self._base_accuracy, True)
        return self._mean_times(solution.paths, time)

    def _mean_times(self, paths: Paths, link_time: Floats) -> Floats:
        compiled = self._compiled
        times = np.zeros(len(self.demand.trips))
        times[compiled.demand_pair] = np.inf
        if count := paths.first[-1]:
            arc_time = np.bincount(
                compiled.arc_of, link_time[compiled.arcs.links], len(compiled.arcs.tail)
            )
            path_time = np.add.reduceat(arc_time[paths.arcs], paths.start[:count])
            pair, flow = self._path_pairs(paths), paths.flow[:count]
            spent, served = np.bincount(pair, flow * path_time), np.bincount(pair, flow)
            times[pair] = spent[pair] / served[pair]
        return times

    def _path_pairs(self, paths: Paths) -> Ints:
        slot_pairs = np.tile(self._compiled.demand_pair, len(self._marginal))
        return np.repeat(slot_pairs, np.diff(paths.first))

    def _routes(self, paths: Paths) -> Routes:
        pair = self._path_pairs(paths)
        order = np.argsort(pair, kind="stable")
        places, first_arc = _runs(paths.start[order], paths.end[order])
        arcs, first = paths.arcs[places], self._compiled.arcs.first.astype(np.int64)
        places, first_link = _runs(first[arcs], first[1:][arcs])
        links = self._compiled.arcs.links[places].astype(np.int64)
        offsets = first_link[first_arc]
        if self.network.turns:
            is_link = links < len(self.network.links)
            offsets, links = np.concatenate([[0], np.cumsum(is_link)])[offsets], links[is_link]
        return Routes(pair[order], paths.flow[order], offsets, links)

    def _cut(self, state: State) -> _Cut:
        normal = self.network.links
        toggled = tuple(
            change.link
            for change in state.changes
            if (change.capacity > 0) != (normal[change.link].capacity > 0)
        )
        return self._cuts.get(toggled, lambda: self._find_cut(state))

    def _find_cut(self, state: State) -> _Cut:
        cut = self._compiled.without_route(state.capacity(self.network) == 0)
        pairs = np.sort(self._compiled.demand_pair[cut & ~self._normally_cut])
        pairs.flags.writeable = False
        return _Cut(
            pairs, float(self.demand.trips[pairs].sum()), float(self._pair_trips[cut].sum())
        )

    def _base(self, factor: float) -> _Solution:
        def solve() -> _Solution:
            links, trips = self._links(State()), self._trips * factor
            return self._run(links, trips, self._no_paths(), self._base_accuracy, True)

        return self._bases.get(factor, solve)

    def _start(self, factor: float) -> _Start:
        def find() -> _Start:
            paths, hierarchy = self._base(factor).paths, self._compiled.hierarchy
            start, end = (ends[: paths.first[-1]] for ends in (paths.start, paths.end))
            phrases, whole = find_phrases(hierarchy, start, end, paths.arcs)
            return _Start(paths._replace(phrase=whole), phrases)

        return self._starts.get(factor, find)

    def _served_base(self, state: State) -> tuple[float, float]:
        """The total and the gap of the untouched network, without the trips that are cut off."""
        factor, stranded = state.demand_factor, self._cut(state).stranded_pairs
        if not len(stranded):
            base = self._base(factor)
            return base.total, base.gap

        def solve() -> tuple[float, float]:
            served = np.tile(~np.isin(self._compiled.demand_pair, stranded), len(self._marginal))
            links, trips = self._links(State()), self._trips * factor * served
            solution = self._run(links, trips, self._start(factor), self._base_accuracy, False)
            return solution.total, solution.gap

        return self._served_bases.get((factor, digest(stranded)), solve)

    def _solution(self, state: State, *, keep_paths: bool = False) -> _Solution:
        base = self._base(state.demand_factor)
        if not (state.changes or state.signal_capacities):
            return base
        links = self._links(state)
        if self._moves_nobody(state, base):
            return replace(base, time=self._times(links, base.flow))
        trips = self._trips * state.demand_factor
        accuracy = self._accuracy._replace(base_total=self._served_base(state)[0])
        return self._run(links, trips, self._start(state.demand_factor), accuracy, keep_paths)

    def _moves_nobody(self, state: State, base: _Solution) -> bool:
        """Whether only empty links change, and none of them opens or gets quicker."""
        normal = self.network.links
        return not state.signal_capacities and all(
            base.flow[link] == 0
            and (capacity == 0 or (normal[link].capacity > 0 and t0 >= normal[link].t0))
            for link, capacity, t0, _ in state.changes
        )

    def _links(self, state: State) -> LinkTerms:
        network = self.network
        access_only = np.zeros(len(network.links), np.bool_)
        for change in state.changes:
            access_only[change.link] = change.access_only
        t0, capacity = state.t0(network), state.capacity(network)
        return LinkTerms(t0, capacity, *self._curves, access_only, self._signals.terms(state))

    def _times(self, links: LinkTerms, flow: Floats) -> Floats:
        time = _link_times(links, flow[: len(links.t0)])
        if len(links.signals):
            time = np.append(time, self._signals.minutes(links.signals, flow[len(links.t0) :]))
        time.flags.writeable = False
        return time

    def _no_paths(self) -> _Start:
        none = np.empty(0, np.uint32)
        return _Start(room_for(len(self._trips), 0, none), Phrases(none, none))

    def _run(
        self, links: LinkTerms, trips: Floats, start: _Start, accuracy: Accuracy, keep_paths: bool
    ) -> _Solution:
        graph = self._compiled
        flow, reached, paths = equilibrate(
            graph.arcs, graph.hierarchy, graph.pairs, links, self._marginal,
            trips, *start, accuracy, keep_paths,
        )  # fmt: skip
        time, used = self._times(links, flow), flow > 0
        flow.flags.writeable = False
        return _Solution(flow, time, float((flow[used] * time[used]).sum()), reached, paths)


def _link_times(links: LinkTerms, flow: Floats) -> Floats:
    with np.errstate(all="ignore"):
        growth = np.fmin((flow / links.capacity) ** links.power, MAX_CONGESTION)
        return np.where(links.capacity > 0, links.t0 * (1 + links.b * growth), np.inf)


def _runs(start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """The ranges from each start to its end, one after another, and where each begins."""
    first = np.concatenate([[0], np.cumsum(end - start)])
    return np.arange(first[-1]) + np.repeat(start - first[:-1], end - start), first
