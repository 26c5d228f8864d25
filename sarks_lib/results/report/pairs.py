"""The part of a report that shows motifs which work together."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from ...analysis.pairs import findings
from ...analysis.spacing import GAPS, Spacing
from .blocks import Block, Heading, Paragraph, Picture, Table
from .motif_figures import number
from .panel import INK, PALE, VERMILION, Panel

_ROWS, _FIGURES = 15, 6
_WORDS = {
    "a_then_b": "{0} and then {1} on one strand",
    "b_then_a": "{1} and then {0} on one strand",
    "convergent": "pointing at each other",
    "divergent": "pointing away from each other",
}
_HOW_TO_READ = (
    "A pair is listed if any of its three tests reaches 0.05 / 3. The expected number with both"
    " allows for composition, and for two motifs that merely go with the same scores. A score"
    " beyond the sum is significant only if independent effects, whether they add or saturate,"
    " cannot give it."
)
_COUNTED = (
    "Bars count the sequences with that orientation, and the line shows what nearby gaps and the"
    " other orientations suggest."
)
_SCORED = (
    "The two act most strongly at this distance. Bars show how far the scores of the sequences with"
    " each gap lie from those with the other gaps, weak sites included."
)


def pair_section(pairs: pd.DataFrame, spacings: list[Spacing], column: str = "") -> list[Block]:
    """The pairs that pass any of the three tests, and a plot of each significant spacing.

    Of several columns of scores, they were tested in this `column`.
    """
    passed = findings(pairs)
    shown = pairs[passed.any(axis=1)].sort_values("spacing_p_value", kind="stable")
    rows, pictures = [], []
    for at in shown.index[:_ROWS]:
        row = pairs.loc[at]
        names = [name.partition("_")[0] for name in (row["motif_a"], row["motif_b"])]
        title, spacing = " and ".join(names), "no preferred gap"
        if passed.loc[at, "spacing_p_value"]:
            gaps = " to ".join(map(str, sorted({row["spacing_from"], row["spacing_to"]})))
            way = _WORDS[row["orientation"]].format(*names)
            if names[0] == names[1] and "_then_" in row["orientation"]:
                way = "on one strand"
            spacing = f"{gaps} bases, {way}"
            caption = f"{title}: {spacing} (p = {row['spacing_p_value']:.2g}). "
            caption += _SCORED if spacings[at].by_scores else _COUNTED
            pictures.append(Picture(partial(_draw, spacings[at]), 1.45, caption))
        both = f"{row['both']:,}" + (
            "" if pd.isna(row["expected"]) else f" ({row['expected']:,.0f})"
        )
        figures = (
            number(row["together_q_value"]),
            number(row["interaction"], "+.2g"),
            number(row["interaction_q_value"]),
        )
        rows.append([title, both, *figures, spacing, number(row["spacing_p_value"])])
    titles = [
        "Pair",
        "With both (expected)",
        "q-value",
        "Score beyond the sum",
        "q-value",
        "Gap",
        "p-value",
    ]
    body: list[Block] = [
        Table(titles, [0.13, 0.14, 0.09, 0.14, 0.09, 0.32, 0.09], rows),
        Paragraph(_HOW_TO_READ + (column and f" The scores are those of {column}.")),
        *pictures[:_FIGURES],
    ]
    none = "No two of the new motifs occur together, interact or keep a distance beyond chance."
    if not rows and (pairs["motif_a"] == pairs["motif_b"]).all():
        return []
    return [Heading("Pairs of motifs"), *(body if rows else [Paragraph(none)])]


def _draw(spacing: Spacing, panel: Panel) -> None:
    label = "z of the scores" if spacing.by_scores else "Sequences"
    axes = panel.axes(0.6, 0.1, 6.35, 0.95, "Bases between the two sites", label)
    counts, edges = spacing.observed[spacing.orientation], np.arange(GAPS + 1) - 0.5
    axes.stairs(counts, edges, fill=True, color=PALE)
    axes.bar(spacing.gaps, counts[spacing.gaps], 1, color=VERMILION)
    axes.stairs(
        spacing.expected[spacing.orientation], edges, baseline=None, color=INK, linewidth=0.8
    )
    axes.set_xlim(edges[0], edges[-1])
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
