"""Street networks from OpenStreetMap: from a file, by place name or by map area."""

from roadworks.formats.osm.download import MAX_AREA_KM2, download_area, download_place
from roadworks.formats.osm.files import read_osm

__all__ = ["MAX_AREA_KM2", "download_area", "download_place", "read_osm"]
