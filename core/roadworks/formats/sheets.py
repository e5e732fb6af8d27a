"""A CSV or Excel file as rows of cells, before anything is known about its columns."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from roadworks.formats.csv_text import unguard
from roadworks.formats.encodings import encoding_of
from roadworks.formats.files import decode, open_zip, read_bytes, reporting_damage
from roadworks.model import InputError
from roadworks.model.checks import MAX_ZONES

Cell = str | float
"""Text, stripped. Only Excel's fractional numbers stay numbers, as their marks need no guessing."""

HEADER_SEARCH_ROWS = 50
_SEPARATORS = "\t;|,"
_EXCEL_ROWS = 1_048_576
_SPARE_ROWS = 1_000
"""For titles, repeated headers, totals and notes."""
_MAX_CELLS = 60_000_000
_MAX_COLUMNS = MAX_ZONES + 10
"""The widest table is a square one of trips, with its names and totals."""
_INVISIBLE = "\u200b\u200e\u200f\u202a\u202c\ufeff \t\n\u202f\u2009\u3000"
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    """Without the empty ones at the end."""


@dataclass(frozen=True)
class Sheet:
    source: str
    """How messages name it."""
    rows: list[Row]
    """Without the empty ones."""
    separator: str = ""
    title: str = ""
    warnings: tuple[str, ...] = ()
    refusal: str = ""
    """Why only its top was read. A long sheet beside the one that is wanted does no harm."""


HeaderScore = Callable[[list[Cell]], int]
"""How many of a row's cells are headings that the caller knows."""


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else format(Decimal(repr(cell)), "f")


def _tidy(text: str) -> str:
    return text.replace("\xa0", " ").strip(_INVISIBLE)


def read_sheets(path: Path, score: HeaderScore, most_rows: int | None = None) -> list[Sheet]:
    """The content decides how a file is read, as names ending in .xls or .csv often mislead."""
    data = read_bytes(path)
    if data.startswith(_OLD_EXCEL):
        raise InputError(
            f"{path.name} is an old Excel file (.xls), or it has a password. "
            "In Excel, save it as an .xlsx workbook without a password, or as CSV."
        )
    if not data.startswith(_ZIP):
        sheet = text_sheet(decode(data, path.name), path.name, score, most_rows)
        return [replace(sheet, warnings=_encoding_warnings(data, path.name))]
    problem = f"{path.name} is not an Excel workbook, or it is damaged. Save it as .xlsx or CSV."
    with reporting_damage(problem), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
        sheets = _excel_sheets(data, path.name, most_rows)
        return [_split_single_column(sheet, score) for sheet in sheets]


def sheet_titles(path: Path) -> list[str]:
    """Those of a workbook's sheets that hold something. Only the top of each is read."""
    is_workbook = read_bytes(path, 4) in (_ZIP, _OLD_EXCEL)
    return [sheet.title for sheet in read_sheets(path, len, 0) if sheet.rows] if is_workbook else []


def text_sheet(text: str, source: str, score: HeaderScore, most_rows: int | None = None) -> Sheet:
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared and declared[1] != '"':
        text, separator = text[declared.end() - 1 :], declared[1]
    else:
        separator = _separator(text[:200_000], score)
    if most_rows is not None:
        _check_length(text, separator, most_rows, source)
    try:
        rows = list(_rows(_records(text, separator, strict=True), source))
    except csv.Error as error:
        rows = list(_rows(_records(text, separator), source))
        if "unexpected end" in str(error):
            raise InputError(
                f'{source}, row {rows[-1].number if rows else 1}: a quotation mark (") is never '
                "closed. The file may be cut short."
            ) from error
    sheet = Sheet(source, rows, separator)
    return _split_single_column(sheet, score) if text.lstrip().startswith('"') else sheet


def _encoding_warnings(data: bytes, name: str) -> tuple[str, ...]:
    if not (word := encoding_of(data).doubt):
        return ()
    advice = 'If they are wrong, save it from Excel as "CSV UTF-8".'
    return (f'{name} is not in UTF-8, so its accents were guessed, as in "{word}". {advice}',)


def _check_length(text: str, separator: str, most: int, source: str) -> None:
    """Refuse what is plainly too long before its cells are read. Its reader counts exactly."""
    spare = most + _SPARE_ROWS
    if text.count("\n") > spare:
        lines = (line[0] for line in re.finditer(r".*\n?", text))
        filled = filter(any, csv.reader(lines, delimiter=separator, skipinitialspace=True))
        if next(islice(filled, spare, None), None):
            raise InputError(_too_long(source, most))


def _too_long(source: str, most: int) -> str:
    return f"{source} has over {most + _SPARE_ROWS:,} rows. Roadworks takes at most {most:,}."


def _records(text: str, separator: str, *, strict: bool = False) -> Iterator[list[Cell]]:
    if separator == " ":
        text = re.sub(r"(?m)^ +", "", text)
    for record in csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    ):
        yield [_tidy(unguard(cell)) for cell in record]


def _separator(sample: str, score: HeaderScore) -> str:
    """The one that reveals the header or, failing that, splits most rows alike."""

    def merit(separator: str) -> tuple[int, int]:
        records = list(islice(filter(any, _records(sample, separator)), HEADER_SEARCH_ROWS))
        widths = Counter(len(record) for record in records if len(record) > 1)
        known = max(map(score, records), default=0)
        return known if known > 1 else 0, max(widths.values(), default=0)

    best = max(_SEPARATORS, key=merit)
    only_spaces = merit(best) == (0, 0) and not sample.lstrip().startswith('"')
    return " " if only_spaces else best


def _split_single_column(sheet: Sheet, score: HeaderScore) -> Sheet:
    """Excel puts each line in one cell when it opens a CSV file of another country."""
    if not sheet.rows or any(len(row.cells) > 1 for row in sheet.rows):
        return sheet
    lines = [cell_text(row.cells[0]) for row in sheet.rows]
    separator = _separator("\n".join(lines[:HEADER_SEARCH_ROWS]), score)
    rows = [
        Row(row.number, split.cells)
        for row, line in zip(sheet.rows, lines, strict=True)
        for split in _rows(_records(line, separator), sheet.source)
    ]
    return replace(sheet, rows=rows, separator=separator)


def _rows(records: Iterable[list[Cell]], source: str) -> Iterator[Row]:
    count = 0
    for number, cells in enumerate(records, start=1):
        if (count := count + len(cells)) > _MAX_CELLS:
            raise InputError(f"{source} is too large: Roadworks takes {_MAX_CELLS:,} cells.")
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > _MAX_COLUMNS and len(cells) - cells.count("") > _MAX_COLUMNS:
            raise InputError(
                f"{source} has over {_MAX_COLUMNS:,} columns. "
                f"Roadworks takes at most {MAX_ZONES:,} zones, and no wider table."
            )
        if cells:
            yield Row(number, cells)


def _excel_sheets(data: bytes, name: str, most_rows: int | None) -> Iterator[Sheet]:
    from openpyxl import load_workbook  # Slow to load, and most files are CSV.

    archive = open_zip(data, name)
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    spare = _EXCEL_ROWS if most_rows is None else most_rows + _SPARE_ROWS
    for sheet in visible:
        source = f'{name}, sheet "{sheet.title}"' if len(visible) > 1 else name
        records = ([_cell(cell) for cell in row] for row in _excel_rows(sheet))
        rows = list(islice(_rows(records, source), spare + 1))
        if most_rows is not None and len(rows) > spare:
            yield Sheet(source, rows, title=sheet.title, refusal=_too_long(source, most_rows))
            continue
        xml = archive.read(sheet._worksheet_path)  # type: ignore[attr-defined]
        if re.search(rb"</f>(<v ?/>|<v></v>)?</c>", xml):
            formulas = load_workbook(io.BytesIO(data), read_only=True)[sheet.title]
            both = _with_uncalculated(_excel_rows(sheet), _excel_rows(formulas))
            rows = list(_rows(both, source))
        _fill_merged(rows, xml)
        yield Sheet(source, rows, title=sheet.title)


def _excel_rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs declare the wrong size.
    return islice(sheet.iter_rows(), _EXCEL_ROWS)


def _with_uncalculated(
    values: Iterable[tuple[Any, ...]], formulas: Iterable[tuple[Any, ...]]
) -> Iterator[list[Cell]]:
    """A formula that was never calculated shows as its text, so that it is not taken as blank."""
    for row, twins in zip(values, formulas, strict=True):
        yield [
            _cell(twin if cell.value is None and cell.data_type == "n" else cell)
            for cell, twin in zip(row, twins, strict=True)
        ]


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    if not isinstance(value, int | float):
        return _tidy(str(value).replace("_x000D_", ""))
    style = cell.number_format or ""
    if "%" in re.sub(r'"[^"]*"|\\.', "", style):
        return f"{(Decimal(repr(value)) * 100).normalize():f}%"
    if value % 1:
        return float(value)
    return str(int(value)).zfill(len(style) if set(style) == {"0"} else 0)


def _fill_merged(rows: list[Row], xml: bytes) -> None:
    """A cell merged over several rows holds its value for each of them."""
    from openpyxl.utils import column_index_from_string

    by_number = {row.number: row.cells for row in rows}
    for merged in re.finditer(rb'mergeCell ref="([A-Z]{1,2})(\d{1,7}):\1(\d{1,7})"', xml):
        column, first = column_index_from_string(merged[1].decode()) - 1, int(merged[2])
        value = by_number.get(first, [])[column : column + 1]
        below = first + 1
        while value and below <= int(merged[3]) and (cells := by_number.get(below)):
            cells.extend([""] * (column + 1 - len(cells)))
            cells[column] = value[0]
            below += 1
