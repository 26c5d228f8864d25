"""Lay a report out on A4 pages."""

import io
from collections.abc import Sequence

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from .blocks import WIDTH, Alert, Block, Cell, Heading, Paragraph, Picture, Report, Table
from .panel import GREY, INK, Panel, wrap

_PAGE = (8.27, 11.69)
_MARGIN, _BOTTOM = 0.6, 11.0
_TEXT, _SMALL = 9.0, 7.5
_ALARM = "#B3261E"
_LEADING = 1.4 / 72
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

    def table(self, table: Table) -> None:
        self.need(0.8)
        self._row(table, table.titles, bold=True)
        for cells in table.rows:
            if self.need(self._row_height(table, cells)):
                self._row(table, table.titles, bold=True)
            self._row(table, cells, bold=False)
        self.y += 0.12

    def _row_height(self, table: Table, cells: Sequence[Cell]) -> float:
        return 0.1 + max(
            len(wrap(cell, WIDTH * share - 0.1, _SMALL)) * _SMALL * _LEADING
            if isinstance(cell, str)
            else LOGO_HEIGHT
            for cell, share in zip(cells, table.widths, strict=True)
        )

    def _row(self, table: Table, cells: Sequence[Cell], *, bold: bool) -> None:
        x, height = 0.0, self._row_height(table, cells)
        for cell, share in zip(cells, table.widths, strict=True):
            room = WIDTH * share - 0.1
            if isinstance(cell, str):
                lines = wrap(cell, room, _SMALL)
                for number, line in enumerate(lines):
                    y = self.y + height / 2 + (number + 0.75 - len(lines) / 2) * _SMALL * _LEADING
                    self.page.text(x, y, line, size=_SMALL, color=GREY if bold else INK)
            else:
                top = self.y + (height - LOGO_HEIGHT) / 2 - 0.01
                self.page.logo(x, top, min(LOGO_STEP, room / len(cell)), LOGO_HEIGHT, cell)
            x += WIDTH * share
        self.y += height
        self.page.line((0, WIDTH), (self.y, self.y))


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
        for block, following in zip(report.blocks, [*report.blocks[1:], None], strict=True):
            if isinstance(block, Heading):
                pages.need(0.45 + _first_part(following))
                pages.title(block.text, 11)
            elif isinstance(block, Paragraph):
                pages.lines(block.text, _TEXT, _ALARM if isinstance(block, Alert) else INK)
            elif isinstance(block, Table):
                pages.table(block)
            else:
                pages.need(_first_part(block))
                block.draw(pages.page.at(0, pages.y))
                pages.y += block.height
                if block.caption:
                    pages.lines(block.caption, _SMALL, GREY)
        pages.close()
    return data.getvalue()
