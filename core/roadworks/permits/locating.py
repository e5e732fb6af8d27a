"""Where a row of a permit list is on the network, by its names and its geometry together."""

from dataclasses import replace

import numpy as np
import shapely

from roadworks.model.register import Permit, Place
from roadworks.permits import names
from roadworks.permits.by_name import GAP_KM, by_name, path
from roadworks.permits.by_shape import REACH, by_shape
from roadworks.permits.match import Match, ambiguous, placed
from roadworks.permits.streets import Shape, Streets

COMPASS = {"northbound": (0, 1), "eastbound": (1, 0), "southbound": (0, -1), "westbound": (-1, 0)}


def locate(streets: Streets, place: Place) -> Match:
    street, first, last = place.street, place.from_street, place.to_street
    if not (first or last):
        street, first, last = names.split_stretch(street)
    if place.geometry and streets.on_globe:
        shape = streets.in_metres(shapely.from_wkt(place.geometry))
        match, is_oriented = _with_shape(streets, shape, street, first, last, place.direction)
        if place.direction == "forward" and shapely.get_dimensions(shape) == 1:
            return match
    elif street:
        match, is_oriented = by_name(streets, street, first, last), bool(first and last)
    elif place.geometry:
        return Match("no match", "The network is not on the globe, so coordinates cannot place it.")
    else:
        return Match("no match", "The row does not say where it is.")
    if not match.links or not place.direction:
        return match
    return _one_direction(streets, match, place.direction, is_oriented)


def _with_shape(
    streets: Streets, shape: Shape, street: str, first: str, last: str, direction: str
) -> tuple[Match, bool]:
    """The match, and whether the row itself runs one way, as a line or two cross streets do."""
    texts = names.split_streets(street) or ([street] if street else [])
    dimension = shapely.get_dimensions(shape)
    match = by_shape(streets, shape, texts, forward=direction == "forward")
    if street and first and last and streets.near(shape, REACH) and not (dimension and match.links):
        named = by_name(streets, street, first, last)
        stretches = [named.links] if named.links else named.candidates
        here = [
            s for s in stretches if shapely.distance(streets.lines[list(s)], shape).min() < REACH
        ]
        if len(here) == 1 and (named.links or (len(stretches) > 1 and not match.links)):
            return placed(here[0], "By its street, its cross streets and its position."), True
        if named.links and match.links:
            note = "Its cross streets and its position are at different places."
            return ambiguous([named.links, match.links], note), False
    if match.links and direction and shape.geom_type == "MultiPoint" and len(shape.geoms) > 1:
        return _from_end_to_end(streets, shape, match), True
    return match, dimension == 1


def _from_end_to_end(streets: Streets, points: Shape, match: Match) -> Match:
    """WZDx may give a work zone as its first and last points only."""
    own = {k for name in {streets.name(k) for k in match.links} for k in streets.by_name[name]}
    near = [streets.near(points.geoms[end], REACH) for end in (0, -1)]
    firsts, lasts = ([k for k in links if k in own][:2] for links in near)
    heading = np.diff(shapely.get_coordinates(points)[[0, -1]], axis=0)[0]
    routes = []
    for first in firsts:
        for last in lasts:
            head, tail = streets.ends(first)[1], streets.ends(last)[0]
            between = path(streets, own, {head}, {tail}, GAP_KM)
            if first == last and streets.course(first) @ heading > 0:
                routes.append([first])
            elif first != last and (between or head == tail):
                routes.append([first, *between, last])
    routes = [r for r in routes if not any(streets.network.opposite(k) in r for k in r)]
    if not routes:
        return ambiguous([match.links], "No one stretch of street joins its two points.")
    route = min(routes, key=lambda links: float(shapely.length(streets.lines[links]).sum()))
    return placed(streets.both_ways(route), "By its street and its two ends.")


def _one_direction(streets: Streets, match: Match, direction: str, is_oriented: bool) -> Match:
    links = match.links
    if not streets.has_positions:
        return ambiguous([links], "The network has no positions, so its directions are not known.")
    ways = _two_ways(streets, links)
    if direction in COMPASS:
        ways.sort(key=lambda way: -_heading(streets, way, COMPASS[direction]))
        # A road is signed northbound even where it runs nearly east.
        chosen = ways[0] if _heading(streets, ways[0], COMPASS[direction]) > 0.2 else []
    else:
        chosen = ways[0] if is_oriented or not ways[1] else []
    if not chosen:
        return ambiguous(ways, f'The direction "{direction}" does not fit the street there.')
    return replace(match, links=tuple(chosen))


def _two_ways(streets: Streets, links: tuple[int, ...]) -> list[list[int]]:
    """The links that run as the first does, round any bends, and the others."""
    ahead, left = [links[0]], list(links[1:])
    for link in ahead:
        tail, head = streets.ends(link)
        for other in list(left):
            start, stop = streets.ends(other)
            turns_back = streets.course(other) @ streets.course(link) < -0.7 * np.prod(
                [np.linalg.norm(streets.course(k)) for k in (link, other)]
            )
            if (start == head or stop == tail) and not turns_back:
                ahead.append(other)
                left.remove(other)
    main = np.sum([streets.course(link) for link in ahead], axis=0)
    taken = set(streets.both_ways(ahead))
    ahead += [link for link in left if link not in taken and streets.course(link) @ main > 0]
    return [ahead, [link for link in links if link not in ahead]]


def _heading(streets: Streets, links: list[int], towards: tuple[int, int]) -> float:
    course = np.sum([streets.course(link) for link in links] or [np.zeros(2)], axis=0)
    return float(course @ towards / (np.linalg.norm(course) or 1))


def surroundings(streets: Streets, permit: Permit) -> list[int]:
    """The links to show a row among: its own, its candidates, or those nearest to its geometry."""
    index = streets.network.link_index
    ids = permit.links or [link for candidate in permit.candidates for link in candidate]
    if links := [index[link] for link in ids if link in index]:
        return links
    if not (permit.place.geometry and streets.on_globe):
        return []
    return list(streets.near(streets.in_metres(shapely.from_wkt(permit.place.geometry)), 300))[:8]
