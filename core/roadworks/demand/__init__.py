"""Zones and estimated trips for networks that come without any."""
