"""Lends osmnx to one download at a time, set up so that it cannot hang or leave traces."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from threading import Lock

import requests
from urllib3.exceptions import HTTPError

from roadworks.formats.osm.files import DAMAGE
from roadworks.model import InputError, Monitor
from roadworks.model.checks import MAX_FILE_BYTES

_LOCK = Lock()
_CONNECT_SECONDS = 10
_QUERY_SECONDS = 180
_INSTEAD = "or open an OpenStreetMap file instead"


@contextmanager
def osmnx_session(cache: Path, monitor: Monitor) -> Iterator[None]:
    """osmnx's settings are global, and every browser tab shares this process."""
    from osmnx import settings  # Takes seconds to load.

    with _LOCK:
        ours = {
            "cache_folder": cache,
            "use_cache": True,
            "doh_url_template": None,
            "http_user_agent": "Roadworks road-works planner, through OSMnx",
            "nominatim_url": os.environ.get("ROADWORKS_NOMINATIM_URL") or settings.nominatim_url,
            "overpass_url": os.environ.get("ROADWORKS_OVERPASS_URL") or settings.overpass_url,
            # Waiting for a free slot can take minutes, in silence.
            "overpass_rate_limit": False,
            "overpass_settings": f"[out:json][timeout:{_QUERY_SECONDS}]",
            "requests_timeout": (_CONNECT_SECONDS, _QUERY_SECONDS + 20),
            "requests_kwargs": {"hooks": {"response": lambda reply, **_: _receive(reply, monitor)}},
        }
        before = {name: getattr(settings, name) for name in ours}
        resolver = socket.getaddrinfo
        vars(settings).update(ours)
        try:
            yield
        except (requests.Timeout, requests.ConnectionError, HTTPError) as error:
            raise InputError(
                "OpenStreetMap cannot be reached. Check the internet connection and try again, "
                f"{_INSTEAD}."
            ) from error
        except InputError:
            raise
        except DAMAGE as error:
            raise InputError(
                "The reply from OpenStreetMap cannot be read. A sign-in page or a firewall may "
                f"be in the way. Try again, {_INSTEAD}."
            ) from error
        finally:
            vars(settings).update(before)
            socket.getaddrinfo = resolver  # osmnx replaces it for the whole process.


def _receive(reply: requests.Response, monitor: Monitor) -> None:
    """Sees each reply before osmnx does, which would retry a busy server for ever."""
    if reply.is_redirect:
        return
    body = BytesIO()
    with reply:
        _check_status(reply.status_code)
        for chunk in reply.raw.stream(1 << 18, decode_content=True):
            monitor.raise_if_stopped()
            body.write(chunk)
            if body.tell() > MAX_FILE_BYTES:
                raise InputError("The download is too large. Choose a smaller area.")
            monitor.report(f"Downloading from OpenStreetMap: {body.tell() / 1e6:.1f} MB so far")
    body.seek(0)
    reply.raw = body


def _check_status(status: int) -> None:
    if status == 429:
        raise InputError(
            "OpenStreetMap limits how often it may be asked, and that limit was reached. "
            f"Wait a few minutes and try again, {_INSTEAD}."
        )
    if status in (502, 503, 504):
        raise InputError(
            f"OpenStreetMap's server is too busy. Try again in a few minutes, {_INSTEAD}."
        )
    if status >= 400:
        raise InputError(
            f"OpenStreetMap's server refused the request (HTTP {status}). "
            f"Try again later, {_INSTEAD}."
        )
