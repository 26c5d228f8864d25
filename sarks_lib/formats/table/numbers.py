"""Read numbers as R, spreadsheets and people write them."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...core.dna import Array
from ...core.errors import SarksError, examples

UNCOMPUTED = "=uncomputed"
"""Stands for a formula without a stored value. It passes for a number until it is read."""
RECALCULATE = "open the workbook in a spreadsheet program, recalculate it, and save it"
ERRORS = frozenset([
    "#n/a", "#nv", "#na", "#n/d", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!",
    "#spill!", "#calc!", "#wert!", "#zahl!", "#bezug!", "#valeur!", "#nombre!", "#nom?",
])  # fmt: skip
"""What spreadsheets show where a formula fails."""
MISSING = ERRORS | frozenset(
    [
        "",
        "na",
        "nan",
        "-nan",
        "n/a",
        "<na>",
        "null",
        "none",
        "nd",
        "n.d.",
        "n.a.",
        ".",
        "-",
        "--",
        "\\n",
    ]
)

_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-") | {"∞": "inf"})
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．＋－", "0123456789.+-")
_POINT = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?)", re.ASCII)
_COMMA = re.compile(r"[+-]?\d*,\d+(?:e[+-]?\d+)?", re.ASCII)
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?", re.ASCII)
_POINT_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?", re.ASCII)
_UNUSUAL = re.compile(r"[^0-9.eE+\n-]")
_GROUP_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")


def _plain(cell: str) -> str:
    if cell.isascii() and " " not in cell and "'" not in cell:
        return cell.lower()
    return (
        _GROUP_SPACE.sub("", cell.translate(_SIGNS).translate(_FULL_WIDTH))
        .lower()
        .removeprefix("'")
    )


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return _plain(cell) in MISSING


def is_number(cell: str) -> bool:
    """Whether a cell is a number in any convention."""
    text = _plain(cell)
    forms = (_POINT, _COMMA, _COMMA_GROUPS, _POINT_GROUPS)
    return text == UNCOMPUTED or any(form.fullmatch(text) for form in forms)


def parse_column(
    cells: Sequence[str], lines: Sequence[int], title: str, *, semicolons: bool
) -> Array:
    """Read a column in one convention, with NaN where a value is missing."""
    if not _UNUSUAL.search("\n".join(cells).replace("NA", "")):
        with suppress(ValueError):  # Nearly every column is this plain, and is read at once.
            return np.array([math.nan if cell in ("NA", "") else float(cell) for cell in cells])
    if UNCOMPUTED in cells:
        raise SarksError(
            f"{title} has formulas with no stored value, from row"
            f" {lines[cells.index(UNCOMPUTED)]} on; {RECALCULATE}"
        )
    texts = [_plain(cell) for cell in cells]
    present = [(row, text) for row, text in enumerate(texts) if text not in MISSING]
    odd = [row for row, text in present if not _POINT.fullmatch(text)]
    if not odd:
        return np.array([math.nan if text in MISSING else float(text) for text in texts])

    def at(row: int) -> str:
        return f"line {lines[row]} has {examples([cells[row]])} in {title}"

    if wrong := [row for row in odd if not is_number(cells[row])]:
        raise SarksError(
            f"{at(wrong[0])}, which is not a number; correct it, write NA, or choose another column"
        )
    not_point = [row for row in odd if not _COMMA_GROUPS.fullmatch(texts[row])]
    not_comma = [
        row
        for row, text in present
        if "." in text and not _POINT_GROUPS.fullmatch(text) or text.count(",") > 1
    ]
    if not_point and not_comma:
        raise SarksError(
            f"{at(not_point[0])}, but {at(not_comma[0])}; use one decimal mark throughout"
        )
    grouped = [row for row, text in present if "." in text and "," not in text]
    if not not_point and not not_comma and not semicolons:
        raise SarksError(
            f"{at(odd[0])}, where the comma may mark decimals or thousands; "
            "write the numbers with a decimal point and no separators"
        )
    if not not_comma and grouped and not any("." in text and "," in text for _, text in present):
        raise SarksError(f"{at(odd[0])}, but {at(grouped[0])}; use one decimal mark throughout")
    marks = str.maketrans({",": None} if not_comma else {".": None, ",": "."})
    return np.array(
        [math.nan if text in MISSING else float(text.translate(marks)) for text in texts]
    )
