"""OpenStreetMap's binary format, through pyosmium."""

from pathlib import Path

import osmium

from roadworks.formats.osm import tags as read
from roadworks.formats.osm.streets import MapData, Member, Restriction, Way, is_restriction
from roadworks.model import Monitor
from roadworks.model.checks import MAX_LINKS, check_limit
from roadworks.model.network import Point


def read_pbf(path: Path, monitor: Monitor) -> MapData:
    # From memory, because osmium takes some file names for addresses and others for formats.
    source = osmium.io.FileBuffer(path.read_bytes(), "pbf")
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    # Nodes get a pass of their own, since a file may list them after the ways.
    with osmium.io.Reader(source, osmium.osm.NODE) as reader:
        osmium.apply(reader, locations)

    ways: list[Way] = []
    positions: dict[int, Point] = {}
    roads = 0
    highways = osmium.FileProcessor(source, osmium.osm.WAY)
    for way in highways.with_filter(osmium.filter.KeyFilter("highway")).with_filter(locations):
        assert isinstance(way, osmium.osm.Way)
        monitor.raise_if_stopped()
        tags = dict(way.tags)
        nodes = list(way.nodes) if read.road_class(tags) else []
        positions.update((n.ref, (n.lon, n.lat)) for n in nodes if n.location.valid())
        ways.append(Way(way.id, [node.ref for node in nodes], tags))
        roads += bool(nodes)
        check_limit(roads, MAX_LINKS, f"or more roads in {path.name}")
    if any(node < 0 for way in ways for node in way.nodes):
        positions |= _drawn_nodes(source)
    return MapData(ways, positions, _restrictions(source))


def _restrictions(source: osmium.io.FileBuffer) -> list[Restriction]:
    return [
        Restriction(found.id, [Member(m.type, m.ref, m.role) for m in found.members], tags)
        for found in osmium.FileProcessor(source, osmium.osm.RELATION)
        if isinstance(found, osmium.osm.Relation) and is_restriction(tags := dict(found.tags))
    ]


def _drawn_nodes(source: osmium.io.FileBuffer) -> dict[int, Point]:
    """Editors give new nodes negative ids, which osmium's index does not hold."""
    return {
        node.id: (node.lon, node.lat)
        for node in osmium.FileProcessor(source, osmium.osm.NODE)
        if isinstance(node, osmium.osm.Node) and node.id < 0 and node.location.valid()
    }
