"""Tab-separated tables in which text stays text."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...core.dna import Array

_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029\ufffe\uffff\ud800-\udfff]")
_SPECIAL = re.compile(rf'{_CONTROL.pattern}|"|~[\s=+@-]')
_CELLS = 2_000_000
# These are read back, so they keep every digit.
_EXACT = ("threshold", "maximum", "min_gini")
_DIGITS = {"score_ref": 12, "score_alt": 12}


def printable(text: str) -> str:
    """Replace the characters that would end a cell or a line, or that XML forbids."""
    return _CONTROL.sub("_", text)


def text_cell(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    text = printable(text)
    if len(text) > 1 and text.lstrip()[:1] in tuple("=+-@"):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _cell(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return (
        text_cell(value)
        if isinstance(value, str)
        else f"{value:.7g}"
        if isinstance(value, float)
        else str(value)
    )


def _column(values: "pd.Series[Any]", end: str) -> Array:
    """A row of bytes for each cell, padded with zeros. Each distinct value is formatted once."""
    codes, distinct = pd.factorize(values)
    items, kind = distinct.tolist(), values.dtype.kind
    if kind == "f":
        form = "%r" if values.name in _EXACT else f"%.{_DIGITS.get(values.name, 7)}g"
    else:
        form = "%s"
        plain = kind in "iu" or (
            set(map(type, items)) == {str} and not _SPECIAL.search("~" + "~".join(items))
        )
        items = items if plain else list(map(_cell, items))
    text = f"{form}{end}\1" * len(items) % tuple(items) + f"NA{end}"  # One call formats them all.
    return np.array(text.encode().split(b"\1"))[codes].view(np.uint8).reshape(len(codes), -1)


def format_table(table: pd.DataFrame) -> Iterator[str]:
    """The table's text, in pieces. Missing values are NA."""
    return format_parts(list(table.columns), [table])


def format_parts(titles: list[str], tables: Iterable[pd.DataFrame]) -> Iterator[str]:
    """The text of a table that comes in parts."""
    yield "\t".join(text_cell(str(title)) for title in titles) + "\n"
    step, ends = _CELLS // len(titles) + 1, "\t" * (len(titles) - 1) + "\n"
    for table in tables:
        for start in range(0, len(table), step):
            part = table.iloc[start : start + step]
            cells = np.hstack(
                [_column(part.iloc[:, number], end) for number, end in enumerate(ends)]
            )
            yield cells.tobytes().translate(None, b"\0").decode()
