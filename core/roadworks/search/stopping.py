"""When a search ends: on Stop, on a limit, or when it no longer improves."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event
from time import perf_counter
from typing import Literal

from roadworks.search.space import Choice, Score

Reason = Literal["finished", "time_limit", "max_solves", "user"]


class Halt(Exception):  # noqa: N818 - not an error
    """Unwinds a search from wherever it is. Whoever scores the choices keeps the best."""

    def __init__(self, reason: Reason) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass
class Limits:
    """The clock starts when it is made. A solve is whatever the caller finds costly and counts."""

    stop: Event = field(default_factory=Event)
    time_limit: float | None = None
    max_solves: int | None = None
    enough: int | None = None
    """The solves after which the search counts as finished."""
    began: float = field(default_factory=perf_counter)

    @property
    def seconds(self) -> float:
        return perf_counter() - self.began

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock, such as for compiling on first use."""
        before = perf_counter()
        yield
        self.began += perf_counter() - before

    def reason(self, solves: int = 0) -> Reason | None:
        """Why the search may not go on to this many solves."""
        if self.stop.is_set():
            return "user"
        if self.max_solves is not None and solves > self.max_solves:
            return "max_solves"
        if self.enough is not None and solves > self.enough:
            return "finished"
        if self.time_limit is not None and self.seconds > self.time_limit:
            return "time_limit"
        return None

    def check(self, solves: int = 0) -> None:
        if reason := self.reason(solves):
            raise Halt(reason)

    def left(self, solves: int) -> int | None:
        caps = [cap for cap in (self.max_solves, self.enough) if cap is not None]
        return max(min(caps) - solves, 0) if caps else None

    def used(self, solves: int) -> float:
        """The share that is spent of the limit that is nearest."""
        spent = [(self.seconds, self.time_limit), (solves, self.max_solves), (solves, self.enough)]
        return max((part / whole for part, whole in spent if whole), default=0.0)


class Leader:
    """The best choice so far, and for how many rounds nothing has beaten it."""

    def __init__(self, choices: Sequence[Choice], scores: Sequence[Score]) -> None:
        self.score, self.choice = min(zip(scores, choices, strict=True))
        self.stalled = 0

    def see(self, choices: Sequence[Choice], scores: Sequence[Score]) -> None:
        score, choice = min(zip(scores, choices, strict=True))
        if score < self.score:
            self.score, self.choice, self.stalled = score, choice, 0
        else:
            self.stalled += 1
