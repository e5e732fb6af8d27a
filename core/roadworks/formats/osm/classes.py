"""The roads that are kept, and what is assumed where the map is silent.

No standard gives these figures. They are our assumptions, and docs/cities.md lists them.
"""

from typing import NamedTuple


class RoadClass(NamedTuple):
    speed_kmh: float
    """The limit where none is mapped."""
    one_way_lanes: int
    """Where lanes are not mapped. A two-way road then has one lane each way."""
    lane_capacity: float
    """Vehicles per hour, allowing for the junctions usual on such a road."""
    pace: float
    """The speed on an empty road as a share of the limit: junctions and parking slow drivers."""


ROAD_CLASSES = {
    "motorway": RoadClass(100, 2, 2000, 1.0),
    "motorway_link": RoadClass(60, 1, 1500, 0.9),
    "trunk": RoadClass(80, 2, 1800, 0.95),
    "trunk_link": RoadClass(50, 1, 1400, 0.9),
    "primary": RoadClass(50, 2, 1200, 0.9),
    "primary_link": RoadClass(40, 1, 1200, 0.85),
    "secondary": RoadClass(50, 1, 1000, 0.85),
    "secondary_link": RoadClass(40, 1, 1000, 0.8),
    "tertiary": RoadClass(40, 1, 800, 0.8),
    "tertiary_link": RoadClass(30, 1, 800, 0.8),
    "unclassified": RoadClass(40, 1, 600, 0.75),
    "residential": RoadClass(30, 1, 600, 0.7),
    "living_street": RoadClass(10, 1, 300, 0.7),
}
