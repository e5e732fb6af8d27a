"""Zones and estimated trips."""

from roadworks.demand.estimate import demand_for_zones, estimate_demand, zones_at
from roadworks.demand.level import mean_load

__all__ = ["demand_for_zones", "estimate_demand", "mean_load", "zones_at"]
