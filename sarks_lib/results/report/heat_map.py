"""A heat map of motifs in contrasts."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap

from ...core.dna import Array
from .blocks import WIDTH, Picture
from .panel import BLUE, GREY, INK, VERMILION, Panel, text_width, wrap

MAPPED = 24
"""So many rows fit on a page."""
_ROW, _LEFT, _LABEL = 0.27, 2.45, 1.5

Row = tuple[str, Array]
"""A motif's label and matrix."""


def heat_maps(
    rows: Sequence[Row], z: pd.DataFrame, dots: Array, what: str, dot: str
) -> list[Picture]:
    """Pictures of `z` on one scale. The caption says `what` a row is, and what a `dot` marks."""
    size = min(7, 72 * (WIDTH - _LEFT) / z.shape[1] / 1.15)
    top = min(max(text_width(title, size) for title in z.columns), 2.2) + 0.15
    limit = float(np.clip(np.ceil(np.nanquantile(np.abs(z), 0.98)), 5, 15))
    caption = (
        f"The z of {what} in each column: red for high scores, blue for low, at full strength from"
        f" {limit:.0f}. A dot marks {dot}."
    )
    parts = [slice(first, first + MAPPED) for first in range(0, len(rows), MAPPED)]
    return [
        Picture(
            partial(_draw, rows[part], z.iloc[part], dots[part], limit, size, top),
            top + _ROW * len(rows[part]) + 0.1,
            caption,
        )
        for part in parts
    ]


def _draw(
    rows: Sequence[Row], z: pd.DataFrame, dots: Array, limit: float, size: float, top: float,
    panel: Panel,
) -> None:  # fmt: skip
    step = min(0.4, (WIDTH - _LEFT) / z.shape[1])
    axes = panel.axes(_LEFT, top, step * z.shape[1], _ROW * len(z), "", "")
    colours = LinearSegmentedColormap.from_list("z", [BLUE, "#F7F7F7", VERMILION])
    axes.pcolormesh(z.to_numpy(), cmap=colours, vmin=-limit, vmax=limit)
    ys, xs = np.nonzero(dots)
    axes.plot(xs + 0.5, ys + 0.5, ".", color=INK, markersize=min(5, 30 * step), markeredgewidth=0)
    axes.set(xlim=(0, z.shape[1]), ylim=(len(z), 0))
    axes.set_axis_off()
    for column, title in enumerate(z.columns):
        panel.text(
            _LEFT + (column + 0.5) * step, top - 0.05, title, room=2.2, size=size, color=GREY,
            rotation=90, rotation_mode="anchor", va="center",
        )  # fmt: skip
    for row, (label, matrix) in enumerate(rows):
        y = top + row * _ROW
        first, *rest = wrap(label, _LABEL - 0.05, 7)
        panel.text(0, y + (0.11 if rest else 0.17), first)
        if rest:
            panel.text(0, y + 0.22, " ".join(rest).replace("/ ", "/"), room=_LABEL - 0.05)
        panel.logo(
            _LABEL, y + 0.02, min(0.1, (_LEFT - _LABEL - 0.05) / len(matrix)), _ROW - 0.06, matrix
        )
