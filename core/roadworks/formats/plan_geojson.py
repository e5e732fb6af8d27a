"""A plan's works as GeoJSON lines, for a GIS."""

import json

import numpy as np

from roadworks.model import InputError, Network, Plan, Project, Slot, Work
from roadworks.model.state import restricted_links


def has_geojson(network: Network) -> bool:
    return network.coordinates == "geographic" and bool(np.isfinite(network.xy).all())


def geojson_bytes(project: Project, plan: Plan) -> bytes:
    scenario = project.scenario
    if not has_geojson(scenario.network):
        raise InputError("GeoJSON needs longitudes and latitudes, and this network has none.")
    collection = {
        "type": "FeatureCollection",
        "name": project.name,
        "attribution": project.credit,
        "features": [_feature(scenario.network, scenario.work(s.id), s) for s in plan.schedule],
    }
    return json.dumps(collection, ensure_ascii=False).encode()


def _feature(network: Network, work: Work, slot: Slot) -> dict[str, object]:
    links = [network.links[position] for position in restricted_links(network, work)]
    xy, index = network.xy, network.node_index
    lines = [
        [xy[index[link.from_node]].tolist(), *link.shape, xy[index[link.to_node]].tolist()]
        for link in links
    ]
    properties = {
        "id": work.id,
        "name": work.name,
        "owner": work.owner,
        "street": ", ".join(dict.fromkeys(link.name for link in links if link.name)),
        "closure": str(work.closure),
        "start": slot.start_date.isoformat() if slot.start_date else slot.start,
        "end": slot.end_date.isoformat() if slot.end_date else slot.end,
        "moved": slot.moved,
    }
    geometry = {"type": "MultiLineString", "coordinates": lines}
    return {"type": "Feature", "id": work.id, "geometry": geometry, "properties": properties}
