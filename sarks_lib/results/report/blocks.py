"""What a report is made of. Sizes are in inches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ...core.dna import Array
from .panel import Panel

WIDTH = 7.1

Cell = str | Array
"""Text, or a matrix to show as a logo."""


@dataclass(frozen=True)
class Heading:
    """The title of a section."""

    text: str


@dataclass(frozen=True)
class Paragraph:
    """Running text."""

    text: str


@dataclass(frozen=True)
class Alert(Paragraph):
    """A warning, which must catch the eye."""


@dataclass(frozen=True)
class Table:
    """Rows of cells under titles. The widths are shares of the page's."""

    titles: Sequence[str]
    widths: Sequence[float]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    """If there are any: a text under each row, from the second column to the last."""


@dataclass(frozen=True)
class SummaryEnd:
    """What stands before it has the first page to itself, in type as large as fits."""


@dataclass(frozen=True)
class Picture:
    """A figure as wide as the page, with its caption."""

    draw: Callable[[Panel], None]
    height: float
    caption: str


Block = Heading | Paragraph | Table | Picture | SummaryEnd


@dataclass(frozen=True)
class Report:
    """A titled document."""

    title: str
    blocks: Sequence[Block]
    rna: bool = False
    """Whether its logos have U."""

    def reworded(self, change: Callable[[str], str]) -> "Report":
        """The same report, with a change to the text of each paragraph."""
        blocks = [
            replace(block, text=change(block.text)) if isinstance(block, Paragraph) else block
            for block in self.blocks
        ]
        return replace(self, blocks=blocks)
