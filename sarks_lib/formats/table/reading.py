"""Find the header and the body of a table, and look its columns up."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import mode

from ...core.dna import Array
from ...core.errors import examples, plural
from ...core.log import InputError, Log, blaming
from ...core.tally import most
from .cells import SAMPLE, Row, read_rows
from .numbers import is_missing, is_number, parse_column

ID_TITLE = re.compile(
    r"(.*[\W_])?(genes?|ids?|names?|symbols?|seq(uence)?s?|orf|entrez|ensembl|transcripts?|peaks?)"
    r"(id|name)?",
    re.IGNORECASE,
)
_NUMBER_TITLE = re.compile(r"log|mean|stat$|score|fold|expr|pct|^[tbfz]$|lfc|^lr$", re.IGNORECASE)
_CHANCE_TITLE = re.compile(r"^(adj\W?)?[pq]\W?_?(val|adj)|^fdr$", re.IGNORECASE)
_DIGITS = re.compile(r"[-+\u2212<>(]?[.,]?\d|.*\s-?\d+([.,]\d+)?$")
_UNIT = re.compile(r"[(\[](?![\d.,]+[)\]]).*[)\]]|-?")


@dataclass(frozen=True, eq=False)
class Table:
    """Cells as text. Without a header, the titles are empty."""

    path: str | Path
    titles: list[str]
    rows: list[list[str]]
    lines: list[int]
    delimiter: str
    log: Log
    _parsed: dict[int, Array] = field(default_factory=dict, init=False)

    def cells(self, column: int) -> list[str]:
        """A column's text."""
        return [row[column] for row in self.rows]

    def numbers(self, column: int) -> Array:
        """A column's numbers, with NaN for missing values."""
        if column not in self._parsed:
            with blaming(self.path):
                self._parsed[column] = parse_column(
                    self.cells(column),
                    self.lines,
                    self.label(column),
                    semicolons=self.delimiter == ";",
                )
        return self._parsed[column].copy()

    def is_numeric(self, column: int) -> bool:
        """Whether most of a column's values are numbers."""
        step = len(self.rows) // SAMPLE + 1
        present = [row[column] for row in self.rows[::step] if row[column] not in ("", "NA")]
        present = present or [cell for cell in self.cells(column) if cell not in ("", "NA")]
        return most(is_number(cell) for cell in present if not is_missing(cell))

    def some(self, rows: Sequence[int]) -> "Table":
        """The table with only these rows."""
        return replace(self, rows=[self.rows[k] for k in rows], lines=[self.lines[k] for k in rows])

    def only(self, columns: Sequence[int]) -> "Table":
        """The table with only these columns."""
        rows = [[row[k] for k in columns] for row in self.rows]
        return replace(self, titles=[self.titles[k] for k in columns], rows=rows)

    def label(self, column: int) -> str:
        """How messages name a column."""
        title = self.titles[column]
        return f"column {column + 1}" + (f" ({title[:40]})" if title else "")

    def title(self, column: int) -> str:
        """A column's title if that is its own, and otherwise its label."""
        title = self.titles[column]
        return title if title and self.titles.count(title) == 1 else self.label(column)

    def listing(self, among: Sequence[int] = ()) -> str:
        """Some or all columns, for a user who must choose one."""
        first = self.rows[0] if self.rows else self.titles
        names = [
            f"{number} {examples([title]) if title else f'(e.g. {examples([cell])})'}"
            for number, (title, cell) in enumerate(zip(self.titles, first, strict=True), 1)
            if not among or number - 1 in among
        ]
        return ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")

    def find(self, *names: str) -> int | None:
        """The column of the first of these titles that is there, ignoring case and punctuation."""
        titles = [_simple(title) for title in self.titles]
        return next(
            (titles.index(_simple(name)) for name in names if _simple(name) in titles), None
        )

    def column(self, given: str | int, flag: str, among: Sequence[int] = ()) -> int:
        """The column that a user named, by its title or its number from 1. #3 is a number."""
        text = str(given)
        matches = [k for k, title in enumerate(self.titles) if title == given]
        digits = text.removeprefix("#")
        if digits.isdecimal() and len(digits) < 9 and 1 <= int(digits) <= len(self.titles):
            if not matches:
                return int(digits) - 1
            if matches != [int(digits) - 1]:
                self.log.warnings.append(
                    f"{self.path}: {flag} {text} is taken as the title of {self.label(matches[0])}."
                    f" For {self.label(int(digits) - 1)}, write '#{digits}'."
                )
        matches = matches or [
            column
            for column, title in enumerate(self.titles)
            if title and title.lower() == text.lower()
        ]
        if len(matches) != 1:
            cause = "several columns are called" if matches else "there is no column"
            raise InputError(
                self.path,
                f"{cause} {text!r}; give {flag} one of these names or numbers:"
                f" {self.listing(among)}",
            )
        return matches[0]


def _simple(title: str) -> str:
    return re.sub(r"[\W_]", "", title).lower()


def read_table(
    path: str | Path,
    log: Log,
    *,
    sheet: str | None = None,
    known_titles: tuple[str, ...] = (),
    hidden_rows: bool = False,
) -> Table:
    """Read a table. Its header is the row with a known title, or else the one above the numbers."""
    everything, delimiter = read_rows(path, log, sheet, hidden_rows=hidden_rows)
    everything = [_unless_units(row) for row in everything[:10]] + everything[10:]
    rows = [row for row in everything if not row.comment]
    known = {_simple(title) for title in known_titles}
    header = next((row for row in everything[:50] if known & set(map(_simple, row.cells))), None)
    if not rows and not header:
        raise InputError(path, "holds only comments or blank cells; check the step that made it")
    start = header.line + 1 if header else _first_data_line(rows)
    body = [row for row in rows if row.line >= start]
    usual = _usual_width(body)
    width = max((_filled(row.cells) for row in body), default=0)
    if delimiter in ", " and body:  # Here a long row is a split cell, not a full one.
        width = min(width, usual)
    header = header or _header([row for row in everything if row.line < start], width)
    titles = _titles(header, body, width, delimiter, path)
    if header:
        titles = _with_contrasts(titles, [row for row in everything[:50] if row.line < header.line])
    body = [row for row in body if not header or row.cells != header.cells]
    _check_end(body, path, log)
    for row in body:
        long = _filled(row.cells) > (
            len(titles) if header or usual < 2 else min(usual, len(titles))
        )
        short = 1 < len(row.cells) < min(usual, len(titles)) and delimiter != "\t" and sheet is None
        if long or short:
            raise InputError(
                path,
                f"line {row.line} has {len(row.cells)} cells where {min(usual, len(titles))} are"
                " expected; mend it, or save the table with tabs between the cells",
            )
    if skipped := len(everything) - len(body) - bool(header):
        log.notes.append(f"{path}: passed over {plural(skipped, 'line')} of titles or comments.")
    padding = [""] * len(titles)
    cells = [(row.cells + padding)[: len(titles)] for row in body]
    return Table(path, titles, cells, [row.line for row in body], delimiter, log)


def _check_end(body: list[Row], path: str | Path, log: Log) -> None:
    """A download or a full disk cuts a file in its last row, which then has no line end."""
    if len(body) < 3:
        return
    last, others = body[-1], [row.cells for row in body[-SAMPLE:-1]]
    width = min(map(len, others))
    footer = len(last.cells) == 1 and (last.ended or " " in last.cells[0])
    if len(last.cells) < width and not footer:
        cause = f"its last line, {last.line}, has {len(last.cells)} of {width} cells"
        if not last.ended:
            raise InputError(
                path, f"{cause}, so the file is cut short; copy it again, or mend that line"
            )
        log.warnings.append(f"{path}: {cause}. If the file is cut short, copy it again.")
    elif not last.ended and len(last.cells) == width and len(others) >= 20:
        lengths = sorted(len(row[width - 1]) for row in others)
        if len(last.cells[-1]) < lengths[len(lengths) // 10]:
            log.warnings.append(
                f"{path}: it ends with {examples(last.cells[-1:])} and no line end. If the file is"
                " cut short, copy it again."
            )


def _with_contrasts(titles: list[str], above: list[Row]) -> list[str]:
    """Titles that repeat are told apart by the row above, where a name may span its columns."""
    named = [title for title in titles if title]
    if len(set(named)) == len(named) or not above or above[-1].comment:
        return titles
    joined, span = [], ""
    for title, name in zip(titles, above[-1].cells + [""] * len(titles), strict=False):
        span = name or span
        joined.append(title and f"{span} {title}".strip())
    return joined if len(set(joined)) > len(set(titles)) else titles


def _unless_units(row: Row) -> Row:
    """A row of units under the header, such as "(log2)", counts as a comment."""
    return Row(row.line, [], comment=True) if all(map(_UNIT.fullmatch, row.cells)) else row


def _usual_width(rows: list[Row]) -> int:
    return mode(len(row.cells) for row in rows) if rows else 0


def _filled(cells: list[str]) -> int:
    """The number of cells, less the empty ones at the end."""
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return count


def _first_data_line(rows: list[Row]) -> int:
    """The first row that has numbers where the body of the table has them."""
    sample = rows[:SAMPLE]
    tally = Counter(k for row in sample for k, cell in enumerate(row.cells) if is_number(cell))
    numeric = [column for column, count in tally.items() if count >= 0.3 * len(sample)]
    usual = _usual_width(sample)
    named = most(row.cells[0] for row in sample)

    def figures(row: Row) -> list[str]:
        return [row.cells[column] for column in numeric if column < len(row.cells)]

    def is_header(row: Row) -> bool:
        full = sum(map(bool, row.cells)) >= min(usual, max(numeric, default=0) + 1)
        return full and not any(is_missing(cell) or _DIGITS.match(cell) for cell in figures(row))

    for number, row in enumerate(sample):
        cells = figures(row)
        if _filled(row.cells) < usual and numeric and any(map(is_header, sample[number + 1 : 5])):
            continue  # A title that holds a number.
        if number and is_header(sample[number - 1]) and any(map(_DIGITS.match, cells)):
            return row.line  # Data, even if mistyped.
        values = [is_number(cell) or is_missing(cell) for cell in cells]
        alike = any(cells) and (all(values) or 2 * sum(map(is_number, cells)) > len(numeric))
        if alike and 2 * len(row.cells) > usual and (row.cells[0] or not named):
            return row.line
    return rows[0].line


def _header(above: list[Row], width: int) -> Row | None:
    """The fullest row above the body that is wide enough; of equals, the nearest."""
    fitting = [
        row
        for row in above
        if sum(map(bool, row.cells)) >= min(width - 1, 2)
        and (_filled(row.cells) == width or not row.comment)
    ]
    return max(
        reversed(fitting),
        key=lambda row: (
            not row.comment,
            min(sum(map(bool, row.cells)), width - 1),
            _filled(row.cells) <= width,
        ),
        default=None,
    )


def _titles(
    header: Row | None, body: list[Row], width: int, delimiter: str, path: str | Path
) -> list[str]:
    if header is None:
        return [""] * width
    titles = header.cells[: max(_filled(header.cells), width)]
    usual = _usual_width(body)
    if (
        len(titles) < min(width, usual)
        and delimiter == ","
        and all(_looks_split(row.cells) for row in body)
    ):
        raise InputError(
            path,
            f"line {body[0].line} has more cells than the header, as if decimal commas had split "
            "its numbers; save the table with tabs or semicolons between the cells",
        )
    named = titles[: _filled(titles)]
    short = len(titles) == min(width, usual) - 1 or (len(titles) == usual - 1 == width - 1)
    if short or (titles[:1] != [""] and len(named) == width - 1 > 0):
        # R writes no title over its row names, and a spreadsheet pads that header at its end.
        shifted, unmoved = (_fit(each, body) for each in (["", *named], [*named, ""]))
        if shifted > unmoved or (shifted == unmoved and (short or _fit(["id"], body) > 0)):
            return ["", *named] + [""] * (width - 1 - len(named))
        return named + [""] * (width - len(named))
    if len(titles) < min(width, usual):
        raise InputError(
            path,
            f"the header on line {header.line} has {len(titles)} cells, but the rows have {usual}; "
            "give each column a title, or save the table with tabs between the cells",
        )
    if delimiter == " " and body and len(titles) > usual:
        return [""] * width  # A title line, or titles with spaces that cannot be told apart.
    return titles


def _fit(titles: list[str], body: list[Row]) -> int:
    """How many titles suit what their columns hold, less those that do not."""
    fit = 0
    for column, title in enumerate(titles):
        cells = [row.cells[column] for row in body[:SAMPLE] if column < len(row.cells)]
        cells = [cell for cell in cells if not is_missing(cell)]
        numeric = most(map(is_number, cells))
        if _CHANCE_TITLE.search(title):
            suits = numeric and all(re.match(r"0|1([.,]0*)?$|[.,]|\S+[eE]-", c) for c in cells)
        elif _NUMBER_TITLE.search(title):
            suits = numeric
        elif ID_TITLE.fullmatch(title):
            if numeric and all(map(str.isdecimal, cells)):
                continue  # Entrez ids or row numbers.
            suits = not numeric
        else:
            continue
        fit += 1 if suits else -1
    return fit


def _looks_split(cells: list[str]) -> bool:
    return len(cells) < 3 or (cells[-1].isdecimal() and cells[-2].lstrip("+-").isdecimal())
