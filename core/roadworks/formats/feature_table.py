"""A GeoJSON file or a WZDx feed as a table: a row for each feature, a column for each property."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from roadworks.formats.files import reporting_damage
from roadworks.formats.sheets import Cell, Row, Sheet
from roadworks.model import InputError
from roadworks.model.checks import check_limit

Json = dict[str, Any]
_DEEPEST = 3
_WZDX_FIELDS = {
    "start": "start_date", "end": "end_date", "from_street": "beginning_cross_street",
    "to_street": "ending_cross_street", "speed_limit": "reduced_speed_limit_kph",
    "owner": "owner", "hours": "hours",
}  # fmt: skip


def feature_sheet(text: str, source: str, most: int | None = None) -> tuple[Sheet, list[str]]:
    """The table, in which the header is row 0 and the first feature row 1, and warnings."""
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is not valid JSON: {error}.") from error
    with reporting_damage(f"{source} is not a GeoJSON feature collection, or it is damaged."):
        features = [content] if content["type"] == "Feature" else content["features"]
        is_wzdx = any("core_details" in (f.get("properties") or {}) for f in features)
        records, warnings = _wzdx(content, features) if is_wzdx else (_plain(features), [])
        if most is not None:
            check_limit(len(records), most, f"features in {source}")
        if not is_wzdx:
            _move_to_degrees(records.values(), content)
        flat = {number: dict(_flattened(record)) for number, record in records.items()}
    if not flat:
        raise InputError(f"{source} holds no features.")
    headings = list(dict.fromkeys(key for record in flat.values() for key in record))
    rows = [Row(n, [record.get(key, "") for key in headings]) for n, record in flat.items()]
    return Sheet(source, [Row(0, list(headings)), *rows]), warnings


def _plain(features: list[Json]) -> dict[int, Json]:
    records = {}
    for number, feature in enumerate(features, start=1):
        record = dict(feature.get("properties") or {})
        if record.get("detour_of"):  # Our own export has the detours beside the works.
            continue
        if "id" in feature:
            record["feature id"] = feature["id"]
        records[number] = record | {"geometry": feature.get("geometry")}
    return records


def _move_to_degrees(records: Iterable[Json], content: Json) -> None:
    """GeoJSON of before 2016, which GIS programs still write, may be in a national grid."""
    crs = ((content.get("crs") or {}).get("properties") or {}).get("name")
    if not crs or crs.endswith(("CRS84", ":4326")):
        return
    import shapely
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transform = Transformer.from_crs(crs, 4326, always_xy=True).transform
    except ProjError:
        raise InputError(
            f'The coordinate system "{crs:.60}" is not known. '
            "Export the list in WGS 84 (EPSG:4326)."
        ) from None
    for record in records:
        if record["geometry"]:
            shape = shapely.geometry.shape(record["geometry"])
            moved = shapely.transform(shape, transform, interleaved=False)
            record["geometry"] = dict(moved.__geo_interface__)


def _flattened(record: Json, prefix: str = "", depth: int = 0) -> Iterator[tuple[str, Cell]]:
    for key, value in record.items():
        if isinstance(value, dict) and not {"coordinates", "geometries"} & value.keys():
            if depth < _DEEPEST:
                yield from _flattened(value, f"{prefix}{key}.", depth + 1)
        else:
            yield f"{prefix}{key}".strip(), _cell(value)


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and value % 1 > 0:
        return value
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return " / ".join(value)
    if isinstance(value, dict | list):
        return json.dumps(value)
    return "" if value is None else str(value).strip().removesuffix(".0" * isinstance(value, float))


def _wzdx(feed: Json, features: list[Json]) -> tuple[dict[int, Json], list[str]]:
    info = feed.get("feed_info") or feed.get("road_event_feed_info") or {}
    owners = {
        s.get("data_source_id"): s.get("organization_name") for s in info.get("data_sources", ())
    }
    records: dict[int, Json] = {}
    by_work: dict[str, Json] = {}
    skipped = 0
    for number, feature in enumerate(features, start=1):
        event, shape = feature["properties"], feature.get("geometry")
        core = event["core_details"]
        if "detour" in str(core.get("event_type")).casefold():
            skipped += 1
        elif (event.get("closure"), event.get("vehicle_impact")) == ("one-way", "all-lanes-closed"):
            continue  # A one-way work is given by the direction that stays open.
        elif record := by_work.get(event.get("work_id")):
            # A work of our own feed has an event for each directed stretch.
            record["geometry"] = {"type": "GeometryCollection", "geometries": record["parts"]}
            record["parts"].append(shape)
            record["street"] = list(dict.fromkeys(record["street"] + core.get("road_names", [])))
        else:
            records[number] = record = {
                "id": event.get("work_id") or feature.get("id"),
                "name": core.get("name") or core.get("description"),
                "street": core.get("road_names", []),
                # WZDx gives the signed direction; its coordinates run the way that traffic does.
                "direction": "" if core.get("direction") == "unknown" else "forward",
                "closure": _impact(event),
                **{column: event.get(field) for column, field in _WZDX_FIELDS.items()},
                "geometry": shape,
                "parts": [shape],
            }
            record["owner"] = event.get("owner", owners.get(core.get("data_source_id")))
            if event.get("work_id"):
                by_work[event["work_id"]] = record
    for record in records.values():
        del record["parts"]
    note = f"Detours are not works: {skipped} of the feed's {len(features)} events were left out."
    return records, [note] if skipped else []


def _impact(event: Json) -> str:
    """The closure in our words where the event counts its lanes, else in those of WZDx."""
    impact = str(event.get("vehicle_impact") or "")
    if event.get("closure"):
        return str(event["closure"])
    lanes = [lane.get("status") for lane in event.get("lanes", ()) if lane.get("type") == "general"]
    closed = sum(status in ("closed", "merge-left", "merge-right") for status in lanes)
    if impact.startswith("some-lanes-closed") and 0 < closed < len(lanes):
        return f"{len(lanes) - closed} lanes open"
    return impact
