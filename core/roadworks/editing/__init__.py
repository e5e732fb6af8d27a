"""Edits to a city. Each takes a scenario and returns a changed copy, or says why it cannot."""

from roadworks.editing.effects import side_effects, trips_without_route
from roadworks.editing.junctions import add_junction, delete_junctions, move_junction
from roadworks.editing.placement import placed
from roadworks.editing.roads import (
    add_road,
    both_directions,
    change_links,
    delete_links,
    make_one_way,
    make_two_way,
    one_per_road,
    reverse,
)
from roadworks.editing.street import street_between
from roadworks.editing.templates import add_grid, add_rings, blank_scenario
from roadworks.editing.zones import add_zone, remove_zones, set_trips, trips_from

__all__ = [
    "add_grid", "add_junction", "add_rings", "add_road", "add_zone", "blank_scenario",
    "both_directions", "change_links", "delete_junctions", "delete_links", "make_one_way",
    "make_two_way", "move_junction", "one_per_road", "placed", "remove_zones", "reverse",
    "set_trips", "side_effects", "street_between", "trips_from", "trips_without_route",
]  # fmt: skip
