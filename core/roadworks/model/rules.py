"""Rules for the whole programme. Those for a single work are on `Work`."""

from dataclasses import dataclass

from roadworks.model.checks import MAX_DAYS, check_count, check_number, check_unique, text_ids
from roadworks.model.errors import InputError
from roadworks.model.work import When, is_reversed


@dataclass(frozen=True)
class Crew:
    """How many crews of a kind there are. A kind that is not listed has no limit."""

    name: str
    count: int

    def __post_init__(self) -> None:
        check_count(self.count, f'The number of "{self.name}" crews')


@dataclass(frozen=True)
class Embargo:
    """No work from `first` to `last` on these link ids, or on any road if there are none."""

    name: str
    first: When
    last: When
    links: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "links", text_ids(self.links, "Each link id of an embargo"))
        if is_reversed(self.first, self.last):
            raise InputError(f'The embargo "{self.name}" ends before it starts.')


@dataclass(frozen=True)
class Rules:
    max_at_once: int | None = None
    crews: tuple[Crew, ...] = ()
    budget: float | None = None
    """The most that may be spent in any one period."""
    embargoes: tuple[Embargo, ...] = ()
    today: When | None = None
    """Works that started before it are fixed."""
    notice: int = 0
    """Periods after `today` in which no start may be changed."""
    max_moves: int | None = None
    """The most works that may leave their requested start."""

    def __post_init__(self) -> None:
        check_unique((crew.name.casefold() for crew in self.crews), "kind of crew")
        check_count(self.notice, "The notice period", 0, MAX_DAYS)
        if self.max_at_once is not None:
            check_count(self.max_at_once, "The most works at once", 1)
        if self.budget is not None:
            check_number(self.budget, "The budget for a period")
        if self.max_moves is not None:
            check_count(self.max_moves, "The most works to move")

    @property
    def times(self) -> tuple[When, ...]:
        """Every period or date that the rules mention."""
        edges = [edge for embargo in self.embargoes for edge in (embargo.first, embargo.last)]
        return (*edges, *([] if self.today is None else [self.today]))
