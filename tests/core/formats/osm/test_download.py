import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import osmnx
import pytest

from roadworks.formats.osm import download_area, download_place, servers
from roadworks.model import InputError, Monitor, StoppedError
from tests.osm_mock import grid_town, overpass_json, place, serving_osm

BOX = (24.9, 60.1, 24.93, 60.12)
GRID_LINKS = 2 * 2 * 8 * 7


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.setenv("ROADWORKS_HOME", str(tmp_path))
    # osmnx waits a second before each look-up, as the public service asks.
    monkeypatch.setattr(osmnx._nominatim, "time", type("NoWait", (), {"sleep": lambda _: None}))
    with serving_osm() as mock:
        for name, value in mock.environment.items():
            monkeypatch.setenv(name, value)
        yield mock


def services(server):
    return [service for service, _ in server.requests]


def test_a_place_is_downloaded_with_progress_and_then_cached(server, tmp_path):
    progress = []
    found = download_place(" Gridville ", Monitor(progress.append))
    assert (found.name, len(found.network.links)) == ("Gridville", GRID_LINKS)
    assert "Gridville, Testland" in found.warnings[0]
    assert "OpenStreetMap" in found.credit
    assert any("MB so far" in step.message for step in progress)
    assert download_place("Gridville") == found
    assert services(server) == ["search", "interpreter"]
    assert len(list((tmp_path / "cache").rglob("*.json"))) == 2


def test_tags_that_osmnx_drops_by_default_are_kept(server):
    nodes, ways = grid_town(2)
    ways[100][1].update({"lanes:forward": "3", "maxspeed:backward": "20"})
    server.roads = overpass_json(nodes, ways)
    forward, backward = download_area(*BOX).network.links[:2]
    assert (forward.lanes, backward.speed_kmh) == (3, 20)
    assert "60.120000 24.930000" in server.requests[0][1]


def test_a_place_without_a_boundary_gets_the_streets_around_it(server):
    server.places["hamlet"] = [place("Hamlet", 0)]
    assert "2 km around" in download_place("Hamlet").warnings[0]


def test_a_boundary_listed_after_its_point_is_used(server):
    server.places["town"] = [place("Town hall", 0.0001), place("Town", 0.05)]
    assert download_place("Town").warnings[0] == "The place found is Town, Testland."


def test_no_match(server):
    with pytest.raises(InputError, match='no place called "Atlantis"'):
        download_place("Atlantis")


def test_too_large_is_refused_before_the_download(server):
    with pytest.raises(InputError, match="at most 2,500 km²"):
        download_place("Wideland")
    for box in [(24, 60, 26, 61), (-180, -90, 180, 90), (-179.9, 0, 179.9, 1)]:
        with pytest.raises(InputError, match="at most 2,500 km²"):
            download_area(*box)
    assert services(server) == ["search"]


@pytest.mark.parametrize("box", [(25, 60, 24, 61), (24, 95, 25, 96), (24, 60, float("nan"), 61)])
def test_an_impossible_area_is_refused(server, box):
    with pytest.raises(InputError, match="edge"):
        download_area(*box)
    assert not server.requests


@pytest.mark.parametrize("service", ["search", "interpreter"])
@pytest.mark.parametrize(
    ("failure", "message"),
    [
        ((429, "slow down"), "limits how often"),
        ((504, "timeout"), "too busy"),
        ((403, "{}"), "HTTP 403"),
        ((200, "<html>Sign in</html>"), "cannot be read"),
        ((200, '{"unexpected": 1}'), "cannot be read"),
    ],
)
def test_a_failure_is_reported_at_once_and_not_remembered(server, service, failure, message):
    server.failures[service] = failure
    with pytest.raises(InputError, match=message):
        download_place("Gridville")
    assert services(server).count(service) == 1
    server.failures.clear()
    assert len(download_place("Gridville").network.links) == GRID_LINKS


def test_half_an_answer_is_not_taken_for_the_city(server):
    server.roads["remark"] = "runtime error: Query timed out"
    with pytest.raises(InputError, match="gave up"):
        download_area(*BOX)


def test_an_area_without_roads(server):
    server.roads = {"elements": []}
    with pytest.raises(InputError, match="no public roads"):
        download_area(*BOX)


def test_an_endless_reply_is_cut_off(server, monkeypatch):
    monkeypatch.setattr(servers, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        download_area(*BOX)


def test_no_network_but_the_cache_still_answers(server):
    found = download_area(*BOX)
    server.shutdown()
    server.server_close()
    assert download_area(*BOX) == found
    with pytest.raises(InputError, match="internet connection"):
        download_place("Gridville")


def test_stop_does_not_wait_for_the_server(server):
    server.answering.clear()
    monitor = Monitor(lambda _: threading.Timer(0.2, monitor.stop.set).start())
    with pytest.raises(StoppedError):
        download_area(*BOX, monitor)
    server.answering.set()
    assert len(download_area(*BOX).network.links) == GRID_LINKS


def test_downloads_at_once_leave_osmnx_and_the_resolver_as_they_were(server):
    before, resolver = dict(vars(osmnx.settings)), socket.getaddrinfo
    during = []
    monitor = Monitor(lambda step: during.append((step.message, osmnx.settings.doh_url_template)))
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda _: download_area(*BOX, monitor), range(3)))
    assert found[0] == found[1] == found[2]
    assert services(server) == ["interpreter"]
    assert {doh for message, doh in during if message.startswith("Waiting")} == {None}
    assert vars(osmnx.settings) == before
    assert socket.getaddrinfo is resolver
