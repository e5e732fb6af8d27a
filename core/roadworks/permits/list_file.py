"""A permit list before it is placed: its table, and what its headings and words mean."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from roadworks.formats import dates, works_table
from roadworks.formats.feature_table import feature_sheet
from roadworks.formats.files import PathLike, read_bytes, read_text, split_choice
from roadworks.formats.headings import Layout, heading_key
from roadworks.formats.numerals import is_blank
from roadworks.formats.sheets import Sheet, cell_text
from roadworks.formats.table import Table, choose_sheet, header_row, table_in
from roadworks.model import InputError
from roadworks.model.checks import check_limit
from roadworks.model.errors import some
from roadworks.model.register import Meanings, Pairs
from roadworks.permits.places import is_shape
from roadworks.permits.vocabulary import COLUMNS, EITHER, known_closure

MAX_ROWS = 20_000
_LAYOUT = Layout(
    COLUMNS,
    advice="Say which heading it is in the preview, or in a --mapping file.",
    most_rows=MAX_ROWS,
)
_POINT = re.compile(r'"point"|^(?:srid=\d+;)?point', re.IGNORECASE)
_WHERE = ("links", "street", "geometry", "point", "lat")


@dataclass(frozen=True)
class Word:
    """A value of a column, and what it stands for if that is known."""

    text: str
    rows: int
    first_row: int
    meaning: str | None


@dataclass(frozen=True, eq=False)
class ListFile:
    sheet: Sheet
    """From its header on."""
    warnings: tuple[str, ...] = ()

    @cached_property
    def values(self) -> dict[str, list[str]]:
        """The cells under each heading that are not blank."""
        header, *rows = self.sheet.rows
        return {
            cell_text(heading): [
                text
                for row in rows
                for cell in row.cells[at : at + 1]
                if not is_blank(text := cell_text(cell))
            ]
            for at, heading in enumerate(header.cells)
            if heading != ""
        }

    def fits(self, meanings: Meanings) -> bool:
        """Whether these are answers about an export of the same system."""
        ours = {heading_key(heading) for heading in self.values}
        theirs = {heading_key(heading) for heading, _ in meanings.columns}
        return len(ours & theirs) >= 0.75 * len(ours | theirs)

    def understood(self, *answers: Meanings) -> Meanings:
        """Our guess for every heading, corrected by each of the answers in turn."""
        columns, day_first = self._guess(), None
        closures: dict[str, str] = {}
        statuses: dict[str, str] = {}
        by_key = {heading_key(heading): heading for heading in self.values}
        for given in answers:
            ours = (
                (h if h in columns else by_key.get(heading_key(h)), c) for h, c in given.columns
            )
            chosen = {heading: column for heading, column in ours if heading}
            columns = {h: "" if c in chosen.values() else c for h, c in columns.items()} | chosen
            closures |= given.closures
            statuses |= given.statuses
            day_first = day_first if given.day_first is None else given.day_first
        pairs = (tuple(found.items()) for found in (columns, closures, statuses))
        return Meanings(next(pairs), next(pairs), next(pairs), day_first)

    def table(self, meanings: Meanings) -> Table:
        chosen = {heading: column or None for heading, column in meanings.columns}
        where = [column for column in _WHERE if column in chosen.values()]
        if not where:
            raise InputError(
                f'{self.sheet.source} has no column "links", "street", "geometry" or "lat" and '
                f'"lon" to say where the works are. Its headings are: {some(self.values, 15)}. '
                f"{_LAYOUT.advice}"
            )
        needed = ("id", "lon") if "lat" in where else ("id", where[0])
        table = table_in(self.sheet, replace(_LAYOUT, chosen=chosen, required=needed))
        table.warnings[:0] = self.warnings
        return table

    def _guess(self) -> dict[str, str]:
        values = self.values
        headings = [h for h in values if not any("://" in text for text in values[h][:1])]
        plain = works_table.LAYOUT.positions(headings)
        if "links" in plain and not self._needs_locating(headings[plain["links"][0]]):
            found = {headings[at]: column for column, ats in plain.items() for at in ats}
        else:
            found = _guess_located({heading: values[heading] for heading in headings})
        return {heading: found.get(heading, "") for heading in values}

    def _needs_locating(self, links: str) -> bool:
        """Whether a row has a place but no links. If none has, this is a plain works table."""
        header, *rows = ([cell_text(cell) for cell in row.cells] for row in self.sheet.rows)
        columns = _LAYOUT.positions(header)
        places = [at for column in _WHERE[1:] for at in columns.get(column, ())]
        at_links = header.index(links)
        return any(
            not any(cells[at_links : at_links + 1]) and any(cells[at : at + 1])
            for cells in rows
            for at in places
        )


def _guess_located(values: Mapping[str, list[str]]) -> dict[str, str]:
    claims: dict[str, list[tuple[float, str]]] = {}
    for heading, texts in values.items():
        if claim := _claim(heading, texts):
            claims.setdefault(claim[0], []).append((claim[1], heading))
    if "id" in claims:  # A permit number that is often "TBD" is a poor id.
        most = max(len(set(values[heading])) for _, heading in claims["id"])
        claims["id"] = [c for c in claims["id"] if c[0] == 0 or len(set(values[c[1]])) == most]
    # Rivals of one rank both stay, so that the user is asked which it is.
    return {h: column for column, c in claims.items() for rank, h in c if rank == min(c)[0]}


def _claim(heading: str, texts: list[str]) -> tuple[str, float] | None:
    """The column that a heading and its cells suggest, and a rank: the lowest is the surest."""
    if texts and is_shape(texts[0]):
        kind = "point" if all(map(_POINT.search, texts)) else "geometry"
        return kind, -1 - (heading == "geometry")
    if (key := heading_key(heading)) in EITHER and texts:
        is_dated = any(isinstance(when, date) for when in dates.when_readings(texts[0]).values())
        return EITHER[key][not is_dated], 99
    if match := _LAYOUT.match(heading):
        return match if texts or match[0] == "closure" else (match[0], match[1] + 100)
    if any(known_closure(text) == "full" and text.casefold() != "closed" for text in set(texts)):
        return "closure", 99 + len(set(texts))
    return None


def open_list(path: PathLike, headings: Pairs = ()) -> ListFile:
    """CSV, Excel, GeoJSON or WZDx, told apart by content. `headings` help to find the header."""
    file, _ = split_choice(path)
    start = read_bytes(file, 200).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    if start.startswith(b"{") or file.suffix.casefold() in (".json", ".geojson"):
        sheet, warnings = feature_sheet(read_text(file), file.name, MAX_ROWS)
    else:
        chosen = {heading: column or None for heading, column in headings}
        layout = replace(_LAYOUT, chosen=chosen, required=("id",))
        sheet, warnings = choose_sheet(path, layout, prefer="links")
        sheet = replace(sheet, rows=sheet.rows[header_row(sheet, layout) :])
        check_limit(len(sheet.rows) - 1, MAX_ROWS, f"rows in {sheet.source}")
    return ListFile(sheet, tuple(warnings))


def words_in(
    table: Table, column: str, answers: Pairs, known: Callable[[str], str | None]
) -> list[Word]:
    """The different values of a column, the commonest first. An absent column is all blank."""
    given = {word_key(word): meaning for word, meaning in answers}
    texts = table.texts(column)
    counts = Counter(map(word_key, texts))
    firsts = {word_key(texts[row]): row for row in reversed(range(len(texts)))}
    words = []
    for key, count in counts.most_common():
        text, number = texts[firsts[key]] if key else "", table.rows[firsts[key]].number
        words.append(Word(text, count, number, given.get(key, known(text))))
    return words


def word_key(text: str) -> str:
    """Letter case and spacing aside. "none" is a closure, and not a blank."""
    letters = unicodedata.normalize("NFKC", text).casefold()
    key = " ".join(letters.replace("_", " ").split()).removesuffix(".")
    return "" if is_blank(key) and key != "none" else key
