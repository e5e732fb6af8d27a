"""What commands print: the answer on standard output, all else on standard error."""

import io
import json
import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from roadworks.model import Monitor, Progress

_SECONDS_BETWEEN_REPORTS = 2.0


@dataclass(frozen=True)
class Answer:
    fields: Mapping[str, object]
    """For `--json`."""
    lines: Sequence[str]
    """For people."""
    warnings: Sequence[str] = ()


def prepare_streams() -> None:
    """An old Windows console cannot show every street name, which is no reason to fail."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def show(answer: Answer, as_json: bool) -> None:
    for warning in answer.warnings:
        print(f"Note: {warning}", file=sys.stderr)
    if as_json:
        _print_json({**answer.fields, "warnings": list(answer.warnings)})
    else:
        print("\n".join(answer.lines))


def show_error(message: str, as_json: bool, details: Mapping[str, object] | None = None) -> None:
    print(message, file=sys.stderr)
    if as_json:
        _print_json({"error": message, **(details or {})})


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> list[str]:
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def reporting_monitor() -> Monitor:
    """Prints progress now and then, and nothing for a job that is quick."""
    last_report = time.monotonic()

    def report(progress: Progress) -> None:
        nonlocal last_report
        if time.monotonic() - last_report < _SECONDS_BETWEEN_REPORTS:
            return
        last_report = time.monotonic()
        parts = [progress.message.rstrip(".")]
        if progress.solves is not None:
            parts.append(f"{progress.solves:,} solves")
        if progress.best is not None:
            parts.append(f"best so far {progress.best / 60:,.1f} vehicle-hours")
        print(", ".join(parts), file=sys.stderr, flush=True)

    return Monitor(report)


@contextmanager
def stoppable_monitor() -> Iterator[Monitor]:
    """The first Ctrl+C asks the job to stop and keep its best result. The second one aborts."""
    monitor = reporting_monitor()
    if threading.current_thread() is not threading.main_thread():
        yield monitor
        return

    def stop(*_: object) -> None:
        monitor.stop.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, stop)
    try:
        yield monitor
    finally:
        signal.signal(signal.SIGINT, previous)


def _print_json(fields: Mapping[str, object]) -> None:
    print(json.dumps(fields, indent=2, allow_nan=False))
