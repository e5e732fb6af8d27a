"""The state of the network while some works are active and others finished.

The cost of any stretch of time depends on nothing else, so a `State` is the key under which
answers are remembered. It holds link parameters, not work ids.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from roadworks.model.arrays import Floats
from roadworks.model.errors import InputError
from roadworks.model.network import Link, Network
from roadworks.model.work import Work

# The Highway Capacity Manual's street formula below, for a lane of 10 feet in place of 12.
NARROWED_LOSS = Fraction(15, 100)
# Half of the time each way, less the time to clear the shared lane. Our assumption.
ALTERNATING_LANE_SHARE = Fraction(40, 100)
# Highway Capacity Manual 2000, short-term freeway work zone, vehicles per open lane and hour.
MOTORWAY_WORK_LANE_CAPACITY = 1600


class LinkChange(NamedTuple):
    link: int
    """The link's position in the network."""
    capacity: float
    """Vehicles per hour; 0 when closed."""
    t0: float
    access_only: bool = False
    """Only trips that have no other way may use the link."""


@dataclass(frozen=True, slots=True)
class State:
    changes: tuple[LinkChange, ...] = ()
    """The links that differ from normal, in the network's order."""
    demand_factor: float = 1.0
    signal_capacities: tuple[tuple[int, float], ...] = ()
    """Improved signals: a position in the network's turns and its vehicles per hour, in order."""

    @property
    def closed_to_through_traffic(self) -> list[int]:
        """The positions of the links that it shuts, or leaves open for local access only."""
        return [change.link for change in self.changes if change.access_only or not change.capacity]

    def capacity(self, network: Network) -> Floats:
        values = network.columns.capacity.copy()
        for change in self.changes:
            values[change.link] = change.capacity
        return values

    def t0(self, network: Network) -> Floats:
        values = network.columns.t0.copy()
        for change in self.changes:
            values[change.link] = change.t0
        return values


def state_of(
    network: Network,
    active: Iterable[Work] = (),
    finished: Iterable[Work] = (),
    demand_factor: float = 1.0,
) -> State:
    """Combine works into what the traffic meets. Their order does not matter."""
    on_link: defaultdict[int, list[Work]] = defaultdict(list)
    gains: defaultdict[int, Fraction] = defaultdict(Fraction)
    for work in active:
        for position in restricted_links(network, work):
            on_link[position].append(work)
    for work in finished:
        if work.capacity_after != 1:
            for link_id in work.links:
                gains[network.link_index[link_id]] += work.capacity_after - 1
    changes = []
    for position in sorted(on_link.keys() | gains.keys()):
        change = _combine(network, position, on_link[position], gains[position])
        link = network.links[position]
        if change != (position, link.capacity, link.t0, False):
            changes.append(change)
    return State(tuple(changes), demand_factor)


def restricted_links(network: Network, work: Work) -> dict[int, bool]:
    """The links that an active work affects, and for each whether its closure applies there.

    `alternating` takes both directions of a road. `one-way` leaves the direction listed first
    open, under the work's speed limit, and closes the opposite one.
    """
    listed = [network.link_index[link_id] for link_id in work.links]
    if work.closure.kind not in ("alternating", "one-way"):
        return dict.fromkeys(listed, True)
    affected: dict[int, bool] = {}
    for position in listed:
        affected.setdefault(position, work.closure.kind == "alternating")
        if (opposite := network.opposite(position)) is not None:
            affected.setdefault(opposite, True)
    return affected


def check_lanes(network: Network, work: Work) -> None:
    if not work.closure.needs_lanes:
        return
    for position in restricted_links(network, work):
        if network.links[position].lanes is None:
            raise InputError(
                f'Work {work.label} has the closure "{work.closure}", but the number of lanes '
                f"on {network.describe(position)} is not known. "
                "Give the share of capacity lost instead, such as 50%."
            )


def _combine(network: Network, position: int, works: list[Work], gain: Fraction) -> LinkChange:
    link = network.links[position]
    closing = [
        work for work in works
        if work.closure.kind != "one-way" or restricted_links(network, work)[position]
    ]  # fmt: skip
    lost = _lost_together(link, closing)
    left = 1 - lost + gain
    if lost >= 1 or left <= 0:
        return LinkChange(position, 0.0, link.t0)
    share = float(left)
    if network.real_lanes:
        by_lane = _lost_together(link, [w for w in closing if w.closure.kind.startswith("lanes")])
        if by_lane:
            share = min(share, float(1 - by_lane + gain) * _open_lane_efficiency(link, by_lane))
    limits = [work.speed_limit for work in works if work.speed_limit is not None]
    return LinkChange(
        position,
        link.capacity * share,
        _slowed(link, min(limits)) if limits else link.t0,
        any(work.closure.kind == "local access" for work in works),
    )


def _lost_together(link: Link, works: list[Work]) -> Fraction:
    """Two permits often cover one hole, so the largest share counts; different lanes add up."""
    by_lane: defaultdict[str, Fraction] = defaultdict(Fraction)
    for work in works:
        lane = work.lane.casefold()
        by_lane[lane] = max(by_lane[lane], _lost(link, work))
    no_lane_named = by_lane.pop("", Fraction(0))
    return max(no_lane_named, sum(by_lane.values(), Fraction(0)))


def _lost(link: Link, work: Work) -> Fraction:
    amount, lanes = work.closure.amount, link.lanes or 1
    match work.closure.kind:
        case "full" | "one-way":
            return Fraction(1)
        case "share":
            return amount
        case "lanes":
            return amount / lanes
        case "lanes open":
            return max(1 - amount / lanes, Fraction(0))
        case "narrowed":
            return NARROWED_LOSS
        case "alternating":
            return 1 - ALTERNATING_LANE_SHARE / lanes
        case "local access" | "none":
            return Fraction(0)


def _open_lane_efficiency(link: Link, lost: Fraction) -> float:
    """What a lane beside a work zone carries, as a share of normal."""
    lanes = link.lanes or 1
    if link.road_class == "motorway" and link.capacity:
        return min(1.0, MOTORWAY_WORK_LANE_CAPACITY * lanes / link.capacity)
    # Highway Capacity Manual, equations 31-89 to 31-91, with lanes of 12 feet.
    closed = float(lost * lanes)
    extra_feet = min(12 * (lanes - closed - 1), 48)
    return min(1.0, 0.858 / ((1 - 0.0057 * extra_feet) * (1 + 0.0402 * closed)))


def _slowed(link: Link, limit_kmh: float) -> float:
    """The free-flow time under a work-zone limit. Time lost at junctions stays as it was."""
    at_limit = 60 * link.length_km / limit_kmh
    if link.speed_kmh is None:
        return max(link.t0, at_limit)
    return link.t0 + max(0.0, at_limit - 60 * link.length_km / link.speed_kmh)
