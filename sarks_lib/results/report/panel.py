"""Drawing on a part of a figure, in inches from its top left corner."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.ft2font import LoadFlags
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import TextPath
from matplotlib.ticker import MaxNLocator

from ...core.dna import BASES, Array, spelled
from ...core.motif import information
from ...formats.table.writing import printable

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
GREEN, BLUE, ORANGE, VERMILION = "#009E73", "#0072B2", "#E69F00", "#D55E00"
INK, GREY, PALE = "#1A1A1A", "#666666", "#CCCCCC"
DIRECTION_COLOURS = {"high": VERMILION, "low": BLUE, "": GREY}
BOLD = 1.15
"""Bold type is so much wider."""
STYLE: Any = {
    "font.size": 7, "text.parse_math": False,
    "axes.spines.top": False, "axes.spines.right": False, "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False, "xtick.major.size": 2.5, "ytick.major.size": 2.5,
    "legend.frameon": False, "svg.fonttype": "none", "svg.hashsalt": "sarks",
}  # fmt: skip

_BASE_COLOURS = (GREEN, BLUE, ORANGE, VERMILION)


class _PlainText(Text):
    """Text that starts at its position, and so need not be measured before it is drawn."""

    def draw(self, renderer: Any) -> None:
        x, y = self.get_transform().transform(self.get_position())
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        context = renderer.new_gc()
        context.set_foreground(self.get_color())
        renderer.draw_text(context, x, y, self.get_text(), self.get_fontproperties(), 0, mtext=self)
        context.restore()


@dataclass(frozen=True)
class Panel:
    """A place on a figure."""

    figure: Figure
    left: float = 0
    top: float = 0
    rna: bool = False

    def at(self, left: float, top: float) -> "Panel":
        """A place further right and further down."""
        return Panel(self.figure, self.left + left, self.top + top, self.rna)

    def _point(self, x: float, y: float) -> tuple[float, float]:
        width, height = self.figure.get_size_inches()
        return (self.left + x) / width, 1 - (self.top + y) / height

    def text(
        self, x: float, y: float, text: str, *, room: float = 99, size: float = 7, **style: Any
    ) -> None:
        """Write on a baseline, shortened to fit the room."""
        room /= BOLD if style.get("weight") == "bold" else 1
        style.setdefault("color", INK)
        kind = Text if "ha" in style or "va" in style or "rotation" in style else _PlainText
        text = shorten(printable(text), room, size)
        self.figure.add_artist(kind(*self._point(x, y), text, size=size, **style))

    def line(self, xs: tuple[float, float], ys: tuple[float, float], colour: str = PALE) -> None:
        """Draw a thin straight line."""
        points = np.array([self._point(x, y) for x, y in zip(xs, ys, strict=True)])
        self.figure.add_artist(Line2D(*points.T, color=colour, linewidth=0.5))

    def axes(
        self, x: float, y: float, width: float, height: float, xlabel: str, ylabel: str
    ) -> Axes:
        """Add a plot. Its labels go outside the box, at fixed places, which is quick to draw."""
        (left, bottom), (right, top) = self._point(x, y + height), self._point(x + width, y)
        axes = self.figure.add_axes((left, bottom, right - left, top - bottom))
        axes.set_title("", y=1)
        axes.set_xlabel(xlabel)
        axes.set_ylabel(ylabel)
        axes.xaxis.set_label_coords(0.5, -0.22 / height)
        axes.yaxis.set_label_coords(-0.42 / width, 0.5)
        axes.xaxis.set_major_locator(MaxNLocator(max(3, int(1.5 * width))))
        axes.yaxis.set_major_locator(MaxNLocator(4))
        return axes

    def logo(self, x: float, y: float, step: float, height: float, probabilities: Array) -> None:
        """Draw a sequence logo, `step` wide for each position and two bits high."""
        heights = probabilities * information(probabilities, np.full(4, 0.25))[:, None] / 2
        self.letters(x, y, step, height, heights)
        self.line((x, x + step * len(probabilities)), (y + height + 0.01, y + height + 0.01))

    def letters(self, x: float, y: float, step: float, height: float, heights: Array) -> None:
        """Stack the bases at each position, the tallest on top."""
        origin = np.array(self._point(x, y + height))
        scale = np.array([step, height]) / self.figure.get_size_inches()
        order = np.argsort(heights, axis=1)
        tops = np.take_along_axis(heights, order, 1).cumsum(axis=1)
        floors = np.take_along_axis(tops, order.argsort(axis=1), 1) - heights
        paths = []
        for base, letter in enumerate(spelled(BASES, self.rna)):  # One path each is quick to draw.
            glyph, shown = _glyph(letter), np.flatnonzero(heights[:, base] > 0.01)
            sizes = np.column_stack([np.full(len(shown), 0.92), heights[shown, base]])
            corners = np.column_stack([shown + 0.04, floors[shown, base]])
            points = np.asarray(glyph.vertices) * sizes[:, None] + corners[:, None]
            codes = np.tile(np.asarray(glyph.codes), len(shown))
            paths.append(Path(origin + points.reshape(-1, 2) * scale, codes))
        shapes = PathCollection(paths, facecolors=_BASE_COLOURS, linewidths=0)
        shapes.set_transform(self.figure.transFigure)
        self.figure.add_artist(shapes)


@cache
def _glyph(letter: str) -> Path:
    """A letter's outline, stretched over the unit square."""
    path = TextPath(
        (0, 0), letter, prop=font_manager.FontProperties(family="DejaVu Sans", weight="bold")
    )
    box = path.get_extents()
    return Path((np.asarray(path.vertices) - box.p0) / box.size, path.codes)


@cache
def _advance(character: str) -> float:
    font = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
    if not font.get_char_index(ord(character)):
        return 1.2 / 72
    font.set_size(100, 72)
    return font.load_char(ord(character), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 7200


def text_width(text: str, size: float) -> float:
    """How many inches a text takes."""
    return size * sum(map(_advance, text))


def shorten(text: str, room: float, size: float) -> str:
    """Cut the middle out of a text that does not fit. Ids tend to differ at their ends."""
    keep, short = min(len(text), 200) // 2, text
    while keep and text_width(short, size) > room:
        keep -= 1
        short = text[:keep] + "…" + text[len(text) - keep :]
    return short


def wrap(text: str, room: float, size: float) -> list[str]:
    """Break a text into lines. A longer word is parted at its slashes, or else shortened."""
    lines = [""]
    for word in printable(text).split():
        parts = re.split("(?<=/)(?=.)", word) if text_width(word, size) > room else [word]
        for number, part in enumerate(parts):
            part = shorten(part, room, size)
            longer = f"{lines[-1]}{'' if number else ' '}{part}".lstrip()
            if lines[-1] and text_width(longer, size) > room:
                lines.append(part)
            else:
                lines[-1] = longer
    return lines
