"""`roadworks app`: open the planner in the browser."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from planner_app.cli.options import Commands, add_source, load
from roadworks import api
from roadworks.model import InputError
from roadworks.model.checks import check_count


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("app", help="open the planner in the browser")
    parser.set_defaults(run=run, rules=None)
    add_source(parser, optional=True)
    add = parser.add_argument
    add("--works", metavar="FILE", help="a works table, CSV or Excel")
    add("--port", type=int, help="default: 8501, or the next free one")
    add("--no-browser", action="store_true", help="start the server and open nothing")
    add("--offline", action="store_true", help="no basemap and no downloads")


def run(options: argparse.Namespace) -> int:
    from planner_app import launch  # Streamlit is slow to import, and only this command needs it

    if options.port is not None:
        check_count(options.port, "--port", 1, 65535)
    if options.source is None and (options.demand or options.works):
        raise InputError("--demand and --works need a SOURCE: the city that they belong to.")
    with TemporaryDirectory(prefix="roadworks-") as folder:
        source = None
        if options.source:
            # Read here, so that a bad source gets its message before a browser opens.
            source = str(Path(folder, f"source{api.PROJECT_SUFFIX}"))
            api.save(load(options), source)
        return launch.run(
            source, port=options.port, browser=not options.no_browser, offline=options.offline
        )
