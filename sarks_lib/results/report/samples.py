"""The parts of a report that show samples: their principal components, and motifs' activities."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ...core.dna import Array
from ...core.replicates import Replicates
from ...formats.table.writing import printable
from ..samples import Ordination, condition_order, condition_values
from ..verdict import Side, shown_p
from .blocks import WIDTH, Block, Heading, Paragraph, Picture
from .panel import BLUE, BOLD, GREEN, GREY, INK, ORANGE, VERMILION, Panel, shorten, text_width, wrap

_COLOURS = (BLUE, VERMILION, GREEN, ORANGE, "#CC79A7", "#56B4E9", INK)
_MARKERS = "os^Dv"
_LEGEND_ROWS, _LEGEND_COLUMNS = 14, 2
_SPACED = 12
"""Up to so many numeric conditions stand at even steps; more lie on an axis of numbers."""
_LINE, _PLOT, _LABEL = 0.14, 0.95, 1.0

_Title = list[tuple[str, bool]]
"""Lines of text, and whether each is bold."""


class _Conditions:
    """The conditions in order, each with its place, colour and marker."""

    def __init__(self, samples: pd.DataFrame) -> None:
        self.samples, self.names = samples, condition_order(samples["condition"])
        self.numbers = pd.Index(self.names).get_indexer(pd.Index(samples["condition"]))
        self.numeric = condition_values(samples["condition"]) is not None and len(self.names) > 2
        self.continuous = self.numeric and len(self.names) > _SPACED
        self.places = np.array(self.names if self.continuous else range(len(self.names)), float)
        self.across = 3 if len(self.names) <= 4 else 2 if len(self.names) <= _SPACED else 1
        self.across = 2 if self.continuous else self.across
        self.width = WIDTH / self.across - 0.75
        self.room = self.width + 0.6
        self.dot = 4.0 if len(samples) <= 24 else 2.8

    def style(self, number: int) -> dict[str, Any]:
        """How a condition's samples are drawn."""
        if self.numeric:
            shade = matplotlib.colormaps["viridis"](0.9 * number / (len(self.names) - 1))
            colour: Any = shade
            marker = "o"
        else:
            colour = _COLOURS[number % len(_COLOURS)]
            marker = _MARKERS[number // len(_COLOURS) % len(_MARKERS)]
        return {"color": colour, "marker": marker, "linestyle": "", "markeredgewidth": 0}

    def plot(self, axes: Axes, x: Array, y: Array, size: float) -> None:
        """A point for each sample."""
        for number in range(len(self.names)):
            own = self.numbers == number
            axes.plot(x[own], y[own], markersize=size, alpha=0.85, **self.style(number))

    @property
    def label_height(self) -> float:
        """The room for the names under a plot, if they must stand upright; or else 0."""
        widest = max(text_width(name, 7) for name in self.names)
        fits = self.continuous or widest + 0.05 < self.width / len(self.names)
        return 0 if fits else min(widest, _LABEL)

    def spread(self) -> Array:
        """Each sample's place, side by side with the others of its condition."""
        if self.continuous:
            return np.asarray(self.places[self.numbers])
        groups = pd.Series(self.numbers).groupby(self.numbers)
        counts = np.bincount(self.numbers)[self.numbers]
        steps = np.minimum(0.12, 0.6 / counts)
        return np.asarray(self.numbers + steps * (groups.cumcount().to_numpy() - (counts - 1) / 2))


def sample_section(replicates: Replicates | None) -> list[Block]:
    """How the counts became scores, and whether the samples cluster by condition."""
    if replicates is None:
        return []
    placed, reads = Ordination.of(replicates), replicates.samples["reads"]
    caption = (
        f"Principal components of the log2 normalised counts, over the {placed.rows:,} rows that"
        " vary most. The nearest sample is judged by Euclidean distance over the same rows. The"
        f" {len(reads):,} samples have {reads.min():,.0f} to {reads.max():,.0f} reads."
    )
    return [
        Heading("The samples"),
        Paragraph(f"{placed.sentence()} {replicates.methods}"),
        Picture(partial(_draw_components, placed), 2.65, caption),
    ]


def _draw_components(placed: Ordination, panel: Panel) -> None:
    conditions = _Conditions(placed.samples)
    titles = [f"PC{k + 1} ({share:.0%} of the variance)" for k, share in enumerate(placed.shares)]
    axes = panel.axes(0.6, 0.1, 3.3, 2.15, *titles)
    conditions.plot(axes, placed.components[:, 0], placed.components[:, 1], conditions.dot + 1.5)
    axes.set_aspect("equal", adjustable="datalim")
    count, room = len(conditions.names), _LEGEND_ROWS * _LEGEND_COLUMNS
    listed = np.arange(min(count, room))
    if conditions.continuous:
        listed = np.linspace(0, count - 1, _SPACED).round().astype(int)
    key = panel.axes(4.15, 0.1, 2.9, 2.15, "", "")
    key.set(xlim=(0, 2.9), ylim=(2.15, 0))
    key.set_axis_off()
    for at, number in enumerate(listed.tolist()):
        x, y = 1.45 * (at // _LEGEND_ROWS), 0.08 + 0.15 * (at % _LEGEND_ROWS)
        key.plot(x + 0.05, y, markersize=5, **conditions.style(number))
        width = 2.7 if len(listed) <= _LEGEND_ROWS else 1.25
        panel.text(4.3 + x, y + 0.135, conditions.names[number], room=width)
    if count > room and not conditions.continuous:
        panel.text(4.3, 2.45, f"and {count - room:,} more conditions", color=GREY)


def activity_figures(
    side: Side, activity: pd.DataFrame, replicates: Replicates, alpha: float, rows: int
) -> list[Block]:
    """A plot for each of the first motifs, in at most so many `rows` of plots."""
    conditions = _Conditions(replicates.samples)
    plots = []
    for name, row in side.named():
        own = activity[activity["motif"] == row["motif"]].set_index("sample")["activity"]
        if len(own):
            note = f"z = {row['z']:+.1f}"
            if replicates.freedom:
                note = f"p_replicates = {shown_p(row['p_replicates'], alpha)}"
            if len(replicates.contrasts) > 1:
                note += f" in {row['column']}"
            title = [(line, True) for line in wrap(name, conditions.room / BOLD, 7)]
            title += [(line, False) for line in wrap(note, conditions.room, 7)]
            plots.append((title, own[replicates.samples["sample"]].to_numpy(float)))
    shown = plots[: max(rows * conditions.across, 2 * rows)]
    caption = (
        "A point for each sample. Activity is the log2 change from the mean sample that goes with a"
        " site."
    )
    if not conditions.continuous:
        caption += " Dashes are means."
    if replicates.samples["block"].nunique() > 1:
        caption += " The blocks' effects are taken out."
    if len(shown) < len(plots):
        caption += f" These are the first {len(shown)} of {len(plots):,}; activity.tsv has all."
    head = 0.08 + _LINE * max((len(title) for title, _ in shown), default=0)
    height = head + _PLOT + 0.25 + conditions.label_height
    firsts = range(0, len(shown), conditions.across)
    return [
        Picture(
            partial(_draw_activities, conditions, head, shown[first : first + conditions.across]),
            height,
            caption if first == firsts[-1] else "",
        )
        for first in firsts
    ]


def _draw_activities(
    conditions: _Conditions, head: float, plots: Sequence[tuple[_Title, Array]], panel: Panel
) -> None:
    x, places, count = conditions.spread(), conditions.places, len(conditions.names)
    for at, (title, values) in enumerate(plots):
        cell = panel.at(at * WIDTH / conditions.across, 0)
        for number, (line, bold) in enumerate(title):
            style: dict[str, Any] = {"weight": "bold"} if bold else {"color": GREY}
            cell.text(0.1, 0.12 + _LINE * number, line, **style)
        axes = cell.axes(0.6, head, conditions.width, _PLOT, "", "Activity")
        conditions.plot(axes, x, values, conditions.dot)
        axes.margins(y=0.1)
        if conditions.continuous:
            continue
        means = np.bincount(conditions.numbers, values) / np.bincount(conditions.numbers)
        axes.hlines(means, places - 0.33, places + 0.33, color=INK, linewidth=0.8, zorder=1)
        step = int(count * 0.11 / conditions.width) + 1
        upright = conditions.label_height > 0
        names = [printable(name) for name in conditions.names[::step]]
        labels = [shorten(name, _LABEL, 7) for name in names] if upright else names
        axes.set_xticks(places[::step], labels, rotation=90 if upright else 0)
        axes.set_xlim(-0.6, count - 0.4)
