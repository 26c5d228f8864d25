"""Lay a report out on A4 pages."""

import io
from collections.abc import Sequence
from itertools import zip_longest

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from .blocks import (
    WIDTH,
    Alert,
    Block,
    Cell,
    Heading,
    Paragraph,
    Picture,
    Report,
    SummaryEnd,
    Table,
)
from .panel import GREY, INK, Panel, wrap

_PAGE = (8.27, 11.69)
_MARGIN, _BOTTOM = 0.6, 11.0
_OPENING, _TEXT, _SMALL = 12.0, 9.0, 7.5
_ALARM = "#B3261E"
_LEADING = 1.4 / 72
_SUMMARY_SIZES = (13.0, 12.5, 12.0, 11.5, 11.0, 10.0)
"""Galaxy opens a PDF at about half its size."""
LOGO_HEIGHT, LOGO_STEP = 0.3, 0.13


class _Pages:
    """A cursor that moves down the page, and on to the next when a block does not fit."""

    def __init__(self, file: PdfPages, rna: bool) -> None:
        self.file, self.number, self.rna = file, 0, rna
        self._open()

    def _open(self) -> None:
        self.number += 1
        self.page, self.y = Panel(Figure(_PAGE), _MARGIN, rna=self.rna), _MARGIN
        self.page.text(WIDTH, 11.3, str(self.number), color=GREY, ha="right")

    def close(self) -> None:
        self.file.savefig(self.page.figure)

    def need(self, height: float) -> bool:
        """Start a new page unless this much is left, and say if it did."""
        if full := self.y + height > _BOTTOM:
            self.close()
            self._open()
        return full

    def lines(self, text: str, size: float, colour: str = INK) -> None:
        lines = wrap(text, WIDTH, size)
        self.need(len(lines) * size * _LEADING)
        for line in lines:
            self.y += size * _LEADING
            self.page.text(0, self.y, line, size=size, color=colour)
        self.y += 0.1

    def title(self, text: str, size: float) -> None:
        self.y += 2.2 * size / 72
        self.page.text(0, self.y, text, room=WIDTH, size=size, weight="bold")
        self.y += 0.1

    def table(self, table: Table, size: float) -> None:
        self.need(0.8)
        self._row(table, table.titles, size, GREY)
        for cells, note in zip_longest(table.rows, table.notes, fillvalue=""):
            if self.need(_row_height(table, cells, size) + _note_height(table, note, size)):
                self._row(table, table.titles, size, GREY)
            self._row(table, cells, size, INK, note)
        self.y += 0.12

    def _row(
        self, table: Table, cells: Sequence[Cell], size: float, colour: str, note: str = ""
    ) -> None:
        x, height, zoom = 0.0, _row_height(table, cells, size), size / _SMALL
        for cell, share in zip(cells, table.widths, strict=True):
            room = WIDTH * share - 0.1
            if isinstance(cell, str):
                lines = wrap(cell, room, size)
                for number, line in enumerate(lines):
                    y = self.y + height / 2 + (number + 0.75 - len(lines) / 2) * size * _LEADING
                    self.page.text(x, y, line, size=size, color=colour)
            else:
                top = self.y + (height - LOGO_HEIGHT * zoom) / 2 - 0.01
                step = min(LOGO_STEP * zoom, room / len(cell))
                self.page.logo(x, top, step, LOGO_HEIGHT * zoom, cell)
            x += WIDTH * share
        self.y += height
        for number, line in enumerate(_note_lines(table, note, size)):
            y = self.y + (number + 0.8) * size * _LEADING
            self.page.text(WIDTH * table.widths[0], y, line, size=size)
        self.y += _note_height(table, note, size)
        self.page.line((0, WIDTH), (self.y, self.y))


def _row_height(table: Table, cells: Sequence[Cell], size: float) -> float:
    return 0.1 + max(
        len(wrap(cell, WIDTH * share - 0.1, size)) * size * _LEADING
        if isinstance(cell, str)
        else LOGO_HEIGHT * size / _SMALL
        for cell, share in zip(cells, table.widths, strict=True)
    )


def _note_lines(table: Table, note: str, size: float) -> list[str]:
    return wrap(note, WIDTH * (1 - table.widths[0]), size) if note else []


def _note_height(table: Table, note: str, size: float) -> float:
    return len(_note_lines(table, note, size)) * size * _LEADING + 0.05 * bool(note)


def _table_size(size: float) -> float:
    return size - _TEXT + _SMALL


def _height(block: Block, size: float) -> float:
    """The room that a block of a summary takes, with running text of this size."""
    if isinstance(block, Table):
        small = _table_size(size)
        rows = sum(_row_height(block, cells, small) for cells in [block.titles, *block.rows])
        return rows + sum(_note_height(block, note, small) for note in block.notes) + 0.12
    if isinstance(block, Paragraph):
        return len(wrap(block.text, WIDTH, size)) * size * _LEADING + 0.1
    return 2.2 * (size + 2) / 72 + 0.1


def _opening_size(blocks: Sequence[Block], room: float) -> float:
    """The largest type in which the summary fits its page; or that of the opening paragraphs."""
    if SummaryEnd() not in blocks:
        return _OPENING
    summary = blocks[: blocks.index(SummaryEnd())]
    fitting = (s for s in _SUMMARY_SIZES if sum(_height(block, s) for block in summary) <= room)
    return next(fitting, _TEXT)


def _first_part(block: Block | None) -> float:
    """How much of a block must stay on one page, and so with its heading."""
    if isinstance(block, Picture):
        return block.height + len(wrap(block.caption, WIDTH, _SMALL)) * _SMALL * _LEADING
    return (
        len(wrap(block.text, WIDTH, _TEXT)) * _TEXT * _LEADING
        if isinstance(block, Paragraph)
        else 0.8
    )


def render_pdf(report: Report) -> bytes:
    """The report as a PDF. It holds no date, so equal results give equal files."""
    data = io.BytesIO()
    with PdfPages(data, metadata={"Title": report.title, "CreationDate": None}) as file:
        pages = _Pages(file, report.rna)
        pages.title(report.title, 16)
        size = _opening_size(report.blocks, _BOTTOM - pages.y)
        summarised = SummaryEnd() in report.blocks
        for block, following in zip(report.blocks, [*report.blocks[1:], None], strict=True):
            if not (summarised or isinstance(block, Paragraph)):
                size = _TEXT
            if isinstance(block, Heading):
                pages.need(0.45 + _first_part(following))
                pages.title(block.text, size + 2)
            elif isinstance(block, Paragraph):
                pages.lines(block.text, size, _ALARM if isinstance(block, Alert) else INK)
            elif isinstance(block, Table):
                pages.table(block, _table_size(size))
            elif isinstance(block, SummaryEnd):
                pages.need(_BOTTOM if pages.number == 1 else 0)
                size = _TEXT
            else:
                pages.need(_first_part(block))
                block.draw(pages.page.at(0, pages.y))
                pages.y += block.height
                if block.caption:
                    pages.lines(block.caption, _SMALL, GREY)
        pages.close()
    return data.getvalue()
