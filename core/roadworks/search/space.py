"""What a search method needs to know about a problem."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Choice = tuple[int, ...]
"""One option, counted from 0, for each variable."""

Options = NDArray[np.int64]
Pick = Callable[[int, Options], int]
"""Given a variable and the options still open to it, takes one."""


class Score(NamedTuple):
    """Lower is better, field by field."""

    broken: float
    """0 when every rule is kept."""
    value: float
    ties: tuple[float, ...] = ()


class Space(Protocol):
    @property
    def sizes(self) -> Sequence[int]:
        """How many options each variable has. Options with close numbers should be alike."""
        ...

    def scores(self, choices: Sequence[Choice]) -> list[Score]:
        """A batch, so that threads can share it. It may raise `Halt` to end the search."""
        ...

    def neighbour(self, choice: Choice, rng: Generator) -> Choice:
        """A small change, which should keep the rules where it can."""
        ...

    def build(self, pick: Pick, rng: Generator) -> Choice:
        """Set each variable in turn, offering `pick` the options that the earlier ones leave."""
        ...
