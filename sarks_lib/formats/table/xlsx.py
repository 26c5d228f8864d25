"""Read the sheets of an .xlsx workbook (ECMA-376), with what they hide or have not computed.

openpyxl tells those things only of a workbook that it holds whole, in memory without a bound.
"""

import io
import lzma
import posixpath
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from ...core.log import InputError
from .numbers import UNCOMPUTED, is_missing

MAX_UNPACKED = 500_000_000
MAX_CELLS = 10_000_000
UNREADABLE = (
    OSError, EOFError, ValueError, RuntimeError, LookupError, TypeError, OverflowError, zlib.error,
    lzma.LZMAError, zipfile.BadZipFile, expat.ExpatError,
)  # fmt: skip

_CHUNK = 1 << 20
_DEEPEST = 100
_WIDEST = 16_384
_MOST_SETTINGS = 1_000_000
_TRUE = ("1", "true")

_Element = tuple[str, str, dict[str, str], str]
"""The name of an element's parent, and its own name, attributes and text."""


@dataclass
class Sheet:
    """The text of each row that has any. Rows and columns are numbered from 1."""

    rows: dict[int, list[str]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[str] = field(default_factory=list)
    """The ranges that span rows, each of which now holds the range's value."""


class Workbook:
    """Sheets are read when they are asked for. Damage raises one of `UNREADABLE`."""

    def __init__(self, data: bytes, path: str | Path) -> None:
        self._archive, self._path = zipfile.ZipFile(io.BytesIO(data)), path
        self._unpacked = self._cells = 0
        main = next(part for kind, part in self._links("").values() if kind == "officeDocument")
        links = self._links(main)
        self._parts: dict[str, str] = {}
        self.hidden: list[str] = []
        self._epoch, self._recalculates = WINDOWS_EPOCH, False
        for _, tag, attributes, _ in self._elements(main):
            if tag == "sheet":
                kind, part = links[next(v for k, v in attributes.items() if k.endswith(":id"))]
                if kind == "worksheet":
                    self._parts[attributes["name"]] = part
                    if attributes.get("state", "visible") != "visible":
                        self.hidden.append(attributes["name"])
            elif tag == "workbookPr" and attributes.get("date1904") in _TRUE:
                self._epoch = MAC_EPOCH
            elif tag == "calcPr":
                self._recalculates = attributes.get("fullCalcOnLoad") in _TRUE
        self.names = list(self._parts)
        if not self.names:
            raise ValueError("no sheets")
        parts = dict(links.values())
        self._strings = self._read_strings(parts.get("sharedStrings"))
        self._dates = self._date_styles(parts.get("styles"))

    def sheet(self, name: str) -> Sheet:
        """Read one of `names`."""
        self._refuse_quickly(self._parts[name])
        sheet, line, value, inline, formula = Sheet(), 0, None, "", False
        cells: list[str] = []
        column, formulas = 0, defaultdict(list)
        for parent, tag, attributes, text in self._elements(self._parts[name], 4 * MAX_CELLS):
            if tag == "v":
                value = text
            elif tag == "t" and parent != "rPh":
                inline += text
            elif tag == "f":
                formula = True
            elif tag == "c":
                value = inline or value
                letters = attributes.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if column > _WIDEST:
                    raise ValueError("too many columns")
                if formula and not (value or (value == "" and attributes.get("t") == "str")):
                    _put(cells, column, UNCOMPUTED)
                elif value:
                    _put(cells, column, self._text(value, attributes))
                    if formula:
                        formulas[column].append(cells)
                value, inline, formula = None, "", False
            elif tag == "row":
                line = int(attributes.get("r", line + 1))
                self._count(len(cells) or 1)
                if cells:
                    sheet.rows[line] = cells
                    if attributes.get("hidden") in _TRUE:
                        sheet.hidden_rows.add(line)
                cells, column = [], 0
            elif tag == "col" and attributes.get("hidden") in _TRUE:
                sheet.hidden_columns.append(
                    range(int(attributes["min"]), int(attributes["max"]) + 1)
                )
            elif tag == "mergeCell":
                self._fill_down(sheet, attributes["ref"])
        for column, rows in formulas.items():  # XlsxWriter stores 0 for every formula.
            if self._recalculates and all(row[column - 1] == "0" for row in rows):
                for row in rows:
                    row[column - 1] = UNCOMPUTED
        width = max(map(len, sheet.rows.values()), default=0)
        self._count(sum(width - len(row) for row in sheet.rows.values()))
        for row in sheet.rows.values():
            row += [""] * (width - len(row))
        return sheet

    def _refuse_quickly(self, part: str) -> None:
        """To count a sheet's cells is far quicker than to parse them."""
        if self._archive.getinfo(part).file_size <= MAX_UNPACKED:
            with self._archive.open(part) as file:
                cells = sum(chunk.count(b"</c>") for chunk in iter(lambda: file.read(_CHUNK), b""))
            if self._cells + cells > MAX_CELLS:
                self._count(cells)

    def _fill_down(self, sheet: Sheet, span: str) -> None:
        column, top, _, bottom = (int(end or 1) for end in range_boundaries(span))
        self._count(max(bottom - top, 1))
        if bottom > top and any(first := sheet.rows.get(top, [])[column - 1 : column]):
            sheet.merged.append(span)
            for line in filter(sheet.rows.__contains__, range(top + 1, bottom + 1)):
                self._count(max(column - len(sheet.rows[line]), 0))
                _put(sheet.rows[line], column, first[0])

    def _text(self, value: str, attributes: dict[str, str]) -> str:
        kind = attributes.get("t", "n")
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return str(value in _TRUE)
        if kind == "e" and not is_missing(value):
            return "#N/A"
        if kind != "n":
            return value
        number = float(value)
        if attributes.get("s", "0") in self._dates and 1 <= number < 2_000_000:
            return f"{from_excel(number, self._epoch):%Y-%m-%d}"
        return str(int(number) if number.is_integer() and abs(number) < 1e15 else number)

    def _read_strings(self, part: str | None) -> list[str]:
        strings, runs = [], []
        for parent, tag, _, text in self._elements(part, MAX_CELLS) if part else ():
            if tag == "t" and parent != "rPh":  # That is a phonetic reading.
                runs.append(text)
            elif tag == "si":
                strings.append("".join(runs))
                runs = []
        return strings

    def _date_styles(self, part: str | None) -> set[str]:
        formats, styles = dict(BUILTIN_FORMATS), []
        for parent, tag, attributes, _ in self._elements(part) if part else ():
            if (parent, tag) == ("numFmts", "numFmt"):
                formats[int(attributes["numFmtId"])] = attributes["formatCode"]
            elif (parent, tag) == ("cellXfs", "xf"):
                styles.append(int(attributes.get("numFmtId", 0)))
        dates = {number for number, code in formats.items() if is_date_format(code)}
        return {str(style) for style, number in enumerate(styles) if number in dates}

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to."""
        folder, name = posixpath.split(part)
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, tag, link, _ in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    def _elements(self, part: str, most: int = _MOST_SETTINGS) -> Iterator[_Element]:
        """Each element of a part as it ends. No tree is kept."""
        self._unpacked += self._archive.getinfo(part).file_size
        if self._unpacked > MAX_UNPACKED:
            raise self._too_large(f"unpacks to more than {MAX_UNPACKED:,} bytes")
        ended: list[_Element] = []
        texts: list[str] = []
        stack: list[tuple[str, dict[str, str]]] = [("", {})]

        def start(name: str, attributes: dict[str, str]) -> None:
            stack.append((name.rpartition(":")[2], attributes))
            texts.clear()

        def end(_: str) -> None:
            tag, attributes = stack.pop()
            ended.append((stack[-1][0], tag, attributes, "".join(texts)))
            texts.clear()

        def refuse(*_: object) -> None:
            raise ValueError("a workbook declares no entities")

        parser, left = expat.ParserCreate(), most
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.EntityDeclHandler = texts.append, refuse
        with self._archive.open(part) as file:
            while chunk := file.read(_CHUNK):
                parser.Parse(chunk, len(chunk) < _CHUNK)
                if len(stack) > _DEEPEST or (len(chunk) == _CHUNK and not ended):
                    raise ValueError("an element is longer or deeper than any cell")
                if (left := left - len(ended)) < 0:
                    raise self._too_large(f"has more than {most:,} entries in {part}")
                yield from ended
                ended.clear()
        if stack[1:]:
            raise ValueError("cut short")

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MAX_CELLS:
            raise self._too_large(f"spans more than {MAX_CELLS:,} cells")

    def _too_large(self, cause: str) -> InputError:
        return InputError(
            self._path,
            f"the workbook {cause}; name one sheet with --sheet, or save the table as text",
        )


def _put(cells: list[str], column: int, text: str) -> None:
    cells += [""] * (column - len(cells))
    cells[column - 1] = text
