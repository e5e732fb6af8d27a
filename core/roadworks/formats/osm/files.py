"""Opens an OpenStreetMap file of any kind, going by its content and not its name."""

import bz2
import codecs
import gc
import gzip
import json
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from io import BufferedIOBase
from itertools import chain
from pathlib import Path
from typing import cast
from xml.etree.ElementTree import Element, ParseError, XMLPullParser, fromstringlist

from shapely.errors import ShapelyError

from roadworks.formats.files import PathLike, most_unpacked, read_bytes
from roadworks.formats.imported import Imported
from roadworks.formats.osm.graphml import read_graphml
from roadworks.formats.osm.links import build_network
from roadworks.formats.osm.notes import Notes
from roadworks.formats.osm.osm_xml import read_osm_xml
from roadworks.formats.osm.overpass import read_overpass
from roadworks.formats.osm.pbf import read_pbf
from roadworks.formats.osm.services import find_services
from roadworks.formats.osm.streets import MapData, Street, split_at_junctions
from roadworks.model import InputError, Monitor, Network
from roadworks.model.checks import MAX_UNPACKED_BYTES
from roadworks.model.services import Services

_CHUNK_BYTES = 1 << 20
_SAMPLE_BYTES = 20_000_000
"""How much is unpacked before the size of the whole is estimated."""
# What the parsers and decompressors raise on bad bytes. osmium's is RuntimeError.
DAMAGE = (
    ParseError, ValueError, LookupError, TypeError, AttributeError, OverflowError, EOFError,
    OSError, RuntimeError, zlib.error, ShapelyError,
)  # fmt: skip


def read_osm(path: PathLike, monitor: Monitor | None = None) -> Imported:
    """Read OSM XML, Overpass JSON or osmnx GraphML (plain, gzip or bzip2), or PBF."""
    path, monitor, notes = Path(path), monitor or Monitor(), Notes()
    name = re.sub(r"(?i)(\.(osm|xml|pbf|json|graphml|gz|bz2))+$", "", path.name) or path.name
    with _no_garbage_collection():
        found = _read(path, notes, monitor)
        monitor.raise_if_stopped()
        if isinstance(found, MapData):
            return import_map(name, found, monitor)
        return build_network(name, found, notes)


def read_osm_services(path: Path, network: Network, monitor: Monitor) -> Services:
    """The routes and places of a file, on a network that need not have come from it."""
    with _no_garbage_collection():
        found = _read(path, Notes(), monitor)
        return find_services(found, network, monitor) if isinstance(found, MapData) else Services()


def import_map(name: str, data: MapData, monitor: Monitor) -> Imported:
    monitor.report("Joining the streets")
    notes = Notes()
    imported = build_network(name, split_at_junctions(data, notes), notes, data.restrictions)
    return replace(imported, services=find_services(data, imported.network, monitor))


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """A city is millions of small objects and no cycles, which Python would search many times."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _read(path: Path, notes: Notes, monitor: Monitor) -> MapData | list[Street]:
    monitor.report(f"Reading {path.name}")
    head = read_bytes(path, 16)
    try:
        return _parsed(path, head, notes, monitor)
    except InputError:
        raise
    except DAMAGE as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(
            f"{path.name} is damaged or incomplete ({cause[:200]}). Download or export it again."
        ) from error


def _parsed(path: Path, head: bytes, notes: Notes, monitor: Monitor) -> MapData | list[Street]:
    if head[6:15] == b"OSMHeader":
        return read_pbf(path, monitor)
    rest = _decoded(_unpacked(path, head, monitor))
    start = next((text.lstrip() for text in rest if text.strip()), "")
    text = chain([start], rest)
    if not start:
        raise InputError(f"{path.name} is empty. Download or export it again.")
    if start.startswith("{") and "elements" in (reply := json.loads("".join(text))):
        return read_overpass([reply])
    if start.startswith("<") and "<!ENTITY" not in start:
        if re.search(r"<graphml[\s>]", start):
            return read_graphml(fromstringlist(list(text)), notes)
        if re.search(r"<osm[\s/>]", start):
            return read_osm_xml(_children(text))
    raise InputError(
        f"{path.name} is not OpenStreetMap data. Roadworks reads .osm, .osm.gz, .osm.bz2 and "
        ".pbf files, Overpass replies in JSON, and GraphML saved by osmnx."
    )


def _unpacked(path: Path, head: bytes, monitor: Monitor) -> Iterator[bytes]:
    size, total = path.stat().st_size, 0
    limit = most_unpacked(size)
    with path.open("rb") as raw:
        stream: BufferedIOBase = raw
        if head.startswith(b"\x1f\x8b"):
            stream = gzip.GzipFile(fileobj=raw)
        elif head.startswith(b"BZh"):
            stream = bz2.BZ2File(raw)
        while chunk := stream.read(_CHUNK_BYTES):
            total += len(chunk)
            # Parsing up to the limit takes minutes, so a file that is plainly past it stops early.
            foretold = total * size / raw.tell() if total > _SAMPLE_BYTES else 0
            if total > limit or foretold > 1.5 * MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{path.name} unpacks to more than {limit / 1e6:,.0f} MB, which is too much. "
                    "Cut out the city first, or download it by name."
                )
            monitor.raise_if_stopped()
            monitor.report(f"Reading {path.name}", raw.tell() / size)
            yield chunk


def _decoded(chunks: Iterator[bytes]) -> Iterator[str]:
    """Editors change a file's encoding and leave its declaration, so the bytes come first."""
    first = next(chunks, b"")
    encoding = _encoding(first)
    b" ".decode(encoding, "ignore")  # Raises for a codec that gives no text, such as "hex".
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    return (decoder.decode(chunk) for chunk in chain([first], chunks))


def _encoding(start: bytes) -> str:
    if (unicode := json.detect_encoding(start)) != "utf-8":
        return unicode
    declared = re.match(rb"\s*<\?xml[^>]*encoding=.(?!utf|UTF)([\w-]+)", start)
    if declared and start.isascii():
        return declared[1].decode()
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return declared[1].decode() if declared else "cp1252"
    return "utf-8"


def _children(text: Iterable[str]) -> Iterator[Element]:
    """The root's children one by one, without holding a large file in memory."""
    parser: XMLPullParser[Element] = XMLPullParser(["start", "end"])
    open_elements: list[Element] = []
    for chunk in text:
        parser.feed(chunk)
        for event, element in cast(Iterator[tuple[str, Element]], parser.read_events()):
            if event == "start":
                open_elements.append(element)
                continue
            open_elements.pop()
            if len(open_elements) == 1:
                yield element
                open_elements[0].clear()
    parser.close()
