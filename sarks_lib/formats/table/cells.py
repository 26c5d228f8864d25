"""Split a delimited file or a workbook into rows of cells."""

import csv
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from ...core.errors import examples, plural
from ...core.log import InputError, Log
from ...core.tally import most
from ..text import ZIP, decode_text, read_bytes
from .numbers import ERRORS, is_missing, is_number

MAX_ROWS = 5_000_000
SAMPLE = 300
"""The rows from which a table's form is told."""

_WORD = re.compile(r'"(?:[^"]|"")*"|\S+')
_INVISIBLE = "\u200b\u200e\u200f\u2060"
_SPLIT_DECIMAL = re.compile(r"\S+\s+[-+\u2212]?\d+,\d+(\s|$)")


class Row(NamedTuple):
    """A line's number and cells. A comment may still be the header, as in "#id score"."""

    line: int
    cells: list[str]
    comment: bool = False
    ended: bool = True
    """Whether a line end follows it."""


def read_rows(
    path: str | Path,
    log: Log,
    sheet: str | None = None,
    *,
    hidden_rows: bool = False,
    numeric: bool = True,
) -> tuple[list[Row], str]:
    """The rows that are not blank, and what separates their cells.

    The rows that a workbook hides are left out, unless `hidden_rows` are wanted. Unless the
    table is `numeric`, a separator is not preferred for cutting numbers out of its cells.
    """
    data = read_bytes(path, log)
    if data.startswith(ZIP):
        rows, delimiter = _workbook_rows(data, path, sheet, log, hidden_rows), "\t"
    else:
        rows, delimiter = _text_rows(decode_text(data, path, log), path, numeric)
    if data.startswith(ZIP) or b"#" in data:
        _name_errors(rows, path, log)
    return rows, delimiter


def _text_rows(text: str, path: str | Path, numeric: bool) -> tuple[list[Row], str]:
    if text.count("\n") > MAX_ROWS:
        raise InputError(path, f"more than {MAX_ROWS:,} lines; give one row for each gene or peak")
    if re.match(r"\s*>.*\n\s*[A-Za-z]{8,}\s*(\n|$)", text):
        raise InputError(path, "this is FASTA, not a table; were -f and -s swapped?")
    if re.match(r"\s*(<!doctype|<html|<\?xml|[\[{]\s*[\"{])", text, re.IGNORECASE):
        raise InputError(path, "this is HTML, XML or JSON; save the table as tab-separated text")
    lines = text.split("\n")
    content = [line for line in lines if line.strip() and not _is_comment(line)]
    delimiter = _choose_delimiter(content[:SAMPLE], numeric)
    return _split(lines, delimiter, path), delimiter


def _is_comment(line: str) -> bool:
    start = line.lstrip(' "')
    if re.match(r"track +\w+=|browser +(position|hide|pack|dense|full)", start):  # In BED.
        return True
    return start.startswith("#") and not is_missing(re.split(r'[\t,;" ]', start, maxsplit=1)[0])


def _fields(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [
            word[1:-1].replace('""', '"') if word[0] == word[-1] == '"' else word
            for word in _WORD.findall(line)
        ]
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def _choose_delimiter(lines: list[str], numeric: bool) -> str:
    """The first separator that cuts most lines alike, preferably into cells with numbers."""
    candidates = []
    for delimiter in "\t;,| ":
        rows = [_fields(line, delimiter) for line in lines]
        width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
        split = sum(len(row) > 1 for row in rows)
        if width < 2 or (count < len(rows) / 2 and split < 0.9 * len(rows)):
            continue
        if delimiter == "," and most(map(_SPLIT_DECIMAL.match, lines)):
            continue
        if not numeric:
            return delimiter
        if sum(any(is_number(_clean(cell)) for cell in row) for row in rows) >= 0.3 * len(rows):
            return delimiter
        candidates.append(delimiter)
    return candidates[0] if candidates else "\t"


def _split(lines: list[str], delimiter: str, path: str | Path) -> list[Row]:
    rows = []
    opening = re.compile(rf'(?:^|{re.escape(delimiter)})"(?:[^"]|"")*$')
    number = 0
    while number < len(lines):
        first, line = number + 1, lines[number]
        comment = _is_comment(line)
        number += 1
        # A quoted cell may hold line breaks, but a quote that never closes must not swallow rows.
        while not comment and line.count('"') % 2 and opening.search(line):
            swallowed = number < len(lines) and _is_data(lines[number], delimiter)
            if number == len(lines) or number - first > 20 or swallowed:
                raise InputError(
                    path, f'line {first} opens a quote (") and does not close it; mend it'
                )
            line += " " + lines[number]
            number += 1
        cells = [
            _clean(cell) for cell in _fields(line.lstrip("# ") if comment else line, delimiter)
        ]
        if any(cells):
            rows.append(Row(first, cells, comment, ended=number < len(lines)))
    return rows


def _is_data(line: str, delimiter: str) -> bool:
    """Whether a line is a row of its own, and not the rest of a quoted cell."""
    before = line.partition('"')[0]
    return any(is_number(cell.strip()) for cell in before.split(delimiter)[1:])


def _clean(cell: str) -> str:
    """Trim a cell, and undo the ways in which text is kept from becoming a formula or a date."""
    cell = cell.strip().strip(_INVISIBLE)
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    if len(cell) > 2 and cell[0] + cell[-1] in ("''", "“”"):
        return cell[1:-1]
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell


def _workbook_rows(
    data: bytes, path: str | Path, sheet: str | None, log: Log, hidden_rows: bool
) -> list[Row]:
    from .sheets import read_sheet  # openpyxl is slow to import.

    rows = []
    for line, texts in read_sheet(data, path, sheet, log, hidden_rows=hidden_rows).items():
        if any(cells := [_clean(text) for text in texts]):
            if comment := _is_comment(cells[0]):
                cells[0] = cells[0].lstrip("# ")
            rows.append(Row(line, cells, comment))
    return rows


def _name_errors(rows: list[Row], path: str | Path, log: Log) -> None:
    errors = [
        (row.line, c) for row in rows for c in row.cells if c[:1] == "#" and c.lower() in ERRORS
    ]
    if errors:
        kinds = examples(dict.fromkeys(cell for _, cell in errors))
        log.warnings.append(
            f"{path}: a spreadsheet's errors ({kinds}) count as missing values"
            f" in {plural(len(errors), 'cell')}, from line {errors[0][0]} on."
        )
