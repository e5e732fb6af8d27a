"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5 or € 1'234.50."""

import math
import re
from collections.abc import Iterable

from roadworks.formats.sheets import Cell

_NOTHING = {"", "-", "–", "—", "n/a", "n.a.", "na", "nan", "null", "none", "\\n"}
_MONEY = r"[$€£¥₹]|us\$|r\$|eur|euros?|usd|gbp|chf|cad|aud|sek|nok|dkk|pln|kr\.?|zł"
_CURRENCY = re.compile(rf"^(?:{_MONEY}) ?| ?(?:{_MONEY})$", re.IGNORECASE)
# The minus sign, and the full-width forms of East Asian keyboards.
_LOOKALIKES = {0x2212: ord("-")} | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_SIMPLE = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,2}|\.[0-9]{4,})?")
_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_WHOLE_PART = {
    mark: re.compile(
        rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:[{group}][0-9]{{2}})+[{group}][0-9]{{3}})"  # Lakhs: 12,34,567.
    )
    for mark, group in ((".", ","), (",", "."))
}


def is_blank(text: str) -> bool:
    return text.casefold() in _NOTHING


def readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that makes sense of the text. "1,234" has two."""
    if simple := _SIMPLE.fullmatch(text):  # Nearly every cell of a large file.
        return dict.fromkeys("." if simple[1] else ".,", float(text))
    words = text.translate(_LOOKALIKES).removeprefix("'").split()
    bare = _CURRENCY.sub("", " ".join(words))
    found = {}
    for mark, whole_part in _WHOLE_PART.items():
        whole, rest = re.fullmatch(rf"([^{mark}eE]*)(.*)", bare).groups()  # type: ignore[union-attr]
        if whole_part.fullmatch(whole) and (mark == "." or "." not in rest):
            plain = re.sub(r"[., '’]", "", whole) + rest.replace(mark, ".")
            if _PLAIN.fullmatch(plain) and math.isfinite(value := float(plain)):
                found[mark] = value
    return found


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell shows beyond doubt."""
    marks: set[str] = set()
    for text in {cell for cell in cells if isinstance(cell, str)}:
        if {".", ","} & set(text) and len(found := readings(text.rstrip("% "))) == 1:
            marks.update(found)
    return marks
