"""Start the app's server on this computer."""

import socket
import threading
import time
import webbrowser
from pathlib import Path

from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import cli

from planner_app import startup
from roadworks import api
from roadworks.model import InputError, Project
from roadworks.model.checks import MAX_FILE_BYTES, check_count

HOST = "127.0.0.1"
DEFAULT_PORT = 8501
_SCRIPT = Path(__file__).with_name("app.py")


def run(
    source: str | Project | None,
    *,
    port: int | None = None,
    browser: bool = True,
    offline: bool = False,
) -> int:
    """Serve the app until it is interrupted. Bad input is refused before the server starts."""
    startup.options.source = api.load(source) if isinstance(source, str) else source
    startup.options.offline = offline
    port = choose_port(port)
    flags = [
        f"--server.address={HOST}",
        f"--server.port={port}",
        f"--server.allowedHosts={HOST}",
        "--server.allowedHosts=localhost",
        "--server.headless=true",
        f"--server.maxUploadSize={MAX_FILE_BYTES // 1_000_000}",
        "--browser.gatherUsageStats=false",
    ]
    # Otherwise a first visit to /works would run pages/works.py without the entry script.
    PagesManager.uses_pages_directory = False
    threading.Thread(target=_announce, args=(port, browser), daemon=True).start()
    cli.main(["run", str(_SCRIPT), *flags], standalone_mode=False)
    return 0


def choose_port(wanted: int | None) -> int:
    """The port asked for; else the default or, if that is busy, any free one."""
    if wanted is not None:
        check_count(wanted, "The port", 0, 65535)
    for candidate in (DEFAULT_PORT, 0) if wanted is None else (wanted,):
        try:
            with socket.create_server((HOST, candidate)) as probe:
                return int(probe.getsockname()[1])
        except OSError:
            continue
    raise InputError(f"Port {wanted} is in use. Choose another, or leave out --port.")


def _announce(port: int, browser: bool) -> None:
    while True:
        try:
            socket.create_connection((HOST, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    url = f"http://{HOST}:{port}"
    print(f"Roadworks is running at {url}\nKeep this window open. Ctrl+C stops it.", flush=True)
    if browser:
        webbrowser.open(url)
