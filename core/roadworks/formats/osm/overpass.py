"""Replies of the Overpass service in JSON, saved or just downloaded."""

from collections.abc import Iterable
from typing import Any

from roadworks.formats.osm.streets import (
    MapData,
    Member,
    Restriction,
    Way,
    is_restriction,
    position,
)
from roadworks.model import InputError
from roadworks.model.network import Point


def read_overpass(replies: Iterable[dict[str, Any]]) -> MapData:
    ways: list[Way] = []
    restrictions: list[Restriction] = []
    positions: dict[int, Point] = {}
    for reply in replies:
        check_remark(str(reply.get("remark", "")))
        for element in reply["elements"]:
            if element.keys() >= {"lat", "lon"}:
                positions[int(element["id"])] = position(element["lon"], element["lat"])
            elif "nodes" in element and "highway" in (element.get("tags") or {}):
                nodes = [int(node) for node in element["nodes"]]
                ways.append(Way(int(element["id"]), nodes, _tags(element)))
                # `out geom` puts the positions inside the way, with null for those cut off.
                for node, point in zip(nodes, element.get("geometry", ()), strict=False):
                    if point:
                        positions[node] = position(point["lon"], point["lat"])
            elif "members" in element and is_restriction(tags := _tags(element)):
                members = [
                    Member(member["type"][:1], int(member["ref"]), member.get("role", ""))
                    for member in element["members"]
                ]
                restrictions.append(Restriction(int(element["id"]), members, tags))
    return MapData(ways, positions, restrictions)


def _tags(element: dict[str, Any]) -> dict[str, str]:
    return {key: str(value) for key, value in (element.get("tags") or {}).items() if value}


def check_remark(remark: str) -> None:
    """Overpass reports a time-out in a remark, after whatever it had found by then."""
    if "error" in remark:
        raise InputError(
            f"The map server gave up before it had sent every road ({remark.strip()[:200]}). "
            "Download a smaller area, or try again later."
        )
