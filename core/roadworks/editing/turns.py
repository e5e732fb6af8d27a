"""Ban turns at a junction, and add, time or remove its signal."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from roadworks.editing.draft import positions_of
from roadworks.editing.geometry import index_of, line_of, to_plane
from roadworks.model import InputError, Link, Network, Scenario, Signal, Turn

SATURATION_FLOW = 1800.0
"""Vehicles that one lane discharges in an hour of green."""
_STRAIGHT_DEGREES = 35


@dataclass(frozen=True)
class Movement:
    links: tuple[str, str]
    """The approach and the exit."""
    direction: str
    """Left, straight, right or U-turn; empty where the junctions have no positions."""
    banned: bool
    signal: Signal | None


def movements_at(network: Network, junction: str) -> list[Movement]:
    """By approach, and from left to right."""
    if not network.through[index_of(network, junction)]:
        return []
    listed = {turn.links: turn.signal for turn in network.turns}
    exits = [link for link in network.links if link.from_node == junction != link.to_node]
    found = []
    for approach in (k for k in network.links if k.to_node == junction != k.from_node):
        angles = {leaving.id: _degrees_left(network, approach, leaving) for leaving in exits}
        for leaving in sorted(angles, key=lambda link: -angles[link]):
            links = approach.id, leaving
            signal = listed.get(links)
            banned = links in listed and not signal
            found.append(Movement(links, _direction(angles[leaving]), banned, signal))
    return found


def longer_bans_at(network: Network, junction: str) -> list[Turn]:
    """The bans that span several links and pass this junction."""
    arriving = {link.id for link in network.links if link.to_node == junction}
    return [t for t in network.turns if len(t.links) > 2 and arriving & set(t.links[:-1])]


def ban_turn(scenario: Scenario, links: tuple[str, ...]) -> Scenario:
    return _with(scenario, {links: Turn(links)})


def allow_turn(scenario: Scenario, links: tuple[str, ...]) -> Scenario:
    """At a junction with a signal, the turn then waits for it like the others."""
    network = scenario.network
    if Turn(links) not in network.turns:
        return scenario
    junction = network.links[positions_of(network, links)[0]].to_node
    if len(links) == 2 and (cycle := cycle_at(network, junction)):
        return _with(scenario, {links: _signalled(network, links, cycle)})
    return _with(scenario, {links: None})


def cycle_at(network: Network, junction: str) -> float | None:
    """Seconds; None where there is no signal."""
    return next((m.signal.cycle_seconds for m in movements_at(network, junction) if m.signal), None)


def set_signal(scenario: Scenario, junction: str, cycle_seconds: float = 90.0) -> Scenario:
    """Give a junction a signal, or change the cycle of the one that it has."""
    network = scenario.network
    allowed = [m for m in movements_at(network, junction) if not m.banned]
    if not allowed:
        raise InputError(f"No traffic may pass junction {junction}, so it cannot have a signal.")
    timed = {
        m.links: Turn(m.links, replace(m.signal, cycle_seconds=cycle_seconds))
        for m in allowed
        if m.signal
    }
    new = {m.links: _signalled(network, m.links, cycle_seconds) for m in allowed}
    return _with(scenario, {turn.links: turn for turn in (timed or new).values()})


def remove_signal(scenario: Scenario, junction: str) -> Scenario:
    movements = movements_at(scenario.network, junction)
    return _with(scenario, {m.links: None for m in movements if m.signal})


def time_movement(
    scenario: Scenario,
    links: tuple[str, ...],
    *,
    green_share: float | None = None,
    capacity: float | None = None,
) -> Scenario:
    """Set what is given. Capacity follows the green share, unless it is given too."""
    network = scenario.network
    turn = next((turn for turn in network.turns if turn.links == links), None)
    cycle = cycle_at(network, network.links[positions_of(network, links)[0]].to_node)
    if turn is None and cycle:
        turn = _signalled(network, links, cycle)
    if turn is None or turn.signal is None:
        raise InputError("Only a turn that is allowed, at a junction with a signal, has a green.")
    signal = turn.signal
    if green_share is not None:
        saturation = signal.capacity / signal.green_share
        signal = replace(signal, green_share=green_share)
        signal = replace(signal, capacity=saturation * green_share)
    if capacity is not None:
        signal = replace(signal, capacity=capacity)
    return _with(scenario, {links: Turn(links, signal)})


def _with(scenario: Scenario, changes: Mapping[tuple[str, ...], Turn | None]) -> Scenario:
    turns = {turn.links: turn for turn in scenario.network.turns} | dict(changes)
    network = replace(scenario.network, turns=tuple(filter(None, turns.values())))
    return scenario.replace(network=network)


def _signalled(network: Network, links: tuple[str, ...], cycle_seconds: float) -> Turn:
    """Sized by the narrower road: by its lanes or, where those are unknown, by its capacity."""
    signal = Signal(SATURATION_FLOW, cycle_seconds)
    one_lane = SATURATION_FLOW * signal.green_share
    roads = (network.links[at] for at in positions_of(network, links))
    capacity = min(k.lanes * one_lane if k.lanes else k.capacity or one_lane for k in roads)
    return Turn(links, replace(signal, capacity=capacity))


def _degrees_left(network: Network, approach: Link, leaving: Link) -> float:
    """From -180 to 180; minus infinity for a U-turn, and NaN without positions."""
    if leaving.to_node == approach.from_node and leaving.shape == approach.shape[::-1]:
        return -math.inf
    points = [*line_of(network, approach)[-2:], line_of(network, leaving)[1]]
    before, here, after = (complex(x, y) for x, y in to_plane(network, points))
    bend = (after - here) * (here - before).conjugate()
    return math.degrees(math.atan2(bend.imag, bend.real))


def _direction(degrees_left: float) -> str:
    if not math.isfinite(degrees_left):
        return "" if math.isnan(degrees_left) else "U-turn"
    if abs(degrees_left) <= _STRAIGHT_DEGREES:
        return "straight"
    return "left" if degrees_left > 0 else "right"
