"""The parts of a report that show known motifs: their groups, and a heat map."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap

from ...core.errors import first_few, plural
from ...core.log import Log
from ...inputs.loaded import Scored
from ..advice import known_summary
from ..confounding import composition_paragraph
from ..findings import Enrichment
from . import methods
from .blocks import WIDTH, Block, Cell, Heading, Paragraph, Picture, Report, Table
from .motif_figures import number
from .panel import BLUE, GREY, INK, VERMILION, Panel, text_width

_GROUPS, _MEMBERS, _MAPPED = 20, 8, 24
_ROW, _LEFT, _LABEL = 0.27, 2.45, 1.5


def enrichment_report(found: Enrichment, loaded: Scored, log: Log) -> Report:
    """The answer, the heat map if there are several columns, and the groups."""
    blocks: list[Block] = [Paragraph(known_sentence(found))]
    if found.table["column"].nunique() > 1 and len(found.representatives):
        blocks += [_heat_map(found), Heading("The groups")]
    text = methods.input_methods(loaded) + methods.enrichment_methods(found)
    text += f" {methods.COMPOSITION_METHODS}"
    blocks += [
        *known_table(found, {}),
        Paragraph(_HOW_TO_READ),
        Heading("Composition"),
        Paragraph(composition_paragraph(found._data, found._columns, found._options)),
    ]
    return methods.finished(
        "Known motifs that go with the scores", blocks, log, text, rna=found._known.rna
    )


_HOW_TO_READ = (
    "The p-value is the chance that shuffled scores make any known motif as strong, in any column."
    " Joint z is what a motif adds to composition and to the stronger motifs. A motif that adds"
    " nothing is listed with the group that accounts for it."
    " Related factors share a motif, so read a row as a family. The number after a name is the"
    " score of that factor's own gene, which often tells which member is at work."
)


def known_sentence(found: Enrichment) -> str:
    """How many groups there are, and the strongest at either end."""
    groups, source = found.representatives, found._known.source
    if groups.empty:
        return known_summary(found)[0]
    significant = found.table["motif"][found.table["p_value"] <= found._options.alpha]
    ends = [
        f"{row.factors} with {row.direction} scores"
        for row in groups.drop_duplicates("direction").itertuples()
    ]
    return (
        f"Of {len(found._known):,} known motifs{f' in {source}' if source else ''},"
        f" {significant.nunique():,} go with the scores. Counting each signal once leaves"
        f" {plural(len(groups), 'group')}. The strongest: {', and '.join(ends)}."
    )


def known_table(found: Enrichment, new: dict[int, str], limit: int = _GROUPS) -> list[Block]:
    """A row for each group. `new` names the new motifs that correspond to a group."""
    groups, several = found.representatives, found.table["column"].nunique() > 1
    matrices, rows = {motif.name: motif.probabilities for motif in found._known}, list[list[Cell]]()
    for row in groups[:limit].to_dict("records"):
        members = found.table[
            (found.table["group"] == row["group"]) & (found.table["column"] == row["column"])
        ]
        others = members[members["name"].str.upper() != row["name"].upper()].drop_duplicates("name")
        rows.append(
            [
                ", ".join(filter(None, [_with_score(row), row["family"]])),
                matrices[row["motif"]],
                f"{row['direction']} scores" + (f" in {row['column']}" if several else ""),
                number(row["z"], "+.1f"),
                number(row["joint_z"], "+.1f"),
                number(row["p_value"]),
                first_few([_with_score(each) for each in others.to_dict("records")], _MEMBERS),
            ]
        )
        if new:
            rows[-1].append(new.get(row["group"], "–"))
    titles = ["Factor", "Logo", "Goes with", "z", "Joint z", "p-value", "Others in its group"]
    widths = [0.19, 0.19, 0.12, 0.065, 0.075, 0.08, 0.28]
    if new:
        titles, widths = [*titles, "New motif"], [*widths[:-1], 0.195, 0.085]
    blocks: list[Block] = [Table(titles, widths, rows)] if rows else []
    if len(groups) > limit:
        blocks.append(Paragraph(f"enrichment.tsv has all {len(groups):,} groups."))
    return blocks


def _with_score(row: dict[Any, Any]) -> str:
    return row["name"] if np.isnan(score := row["gene_score"]) else f"{row['name']} ({score:+.1f})"


def _heat_map(found: Enrichment) -> Picture:
    groups = found.representatives[:_MAPPED]
    z, p = (
        found.table.pivot(index="motif", columns="column", values=name).loc[
            groups["motif"], list(found._columns)
        ]
        for name in ("z", "p_value")
    )
    size = min(7, 72 * (WIDTH - _LEFT) / z.shape[1] / 1.15)
    top = min(max(text_width(title, size) for title in z.columns), 2.2) + 0.15
    caption = (
        "The z of each group's representative in each column: red for high scores, blue for low, at"
        f" full strength from {_limit(z):.0f}. A dot marks p ≤ {found._options.alpha:g}."
    )
    return Picture(
        partial(_draw_map, found, groups, z, p, size, top), top + _ROW * len(z) + 0.1, caption
    )


def _limit(z: pd.DataFrame) -> float:
    return float(np.clip(np.ceil(np.quantile(np.abs(z), 0.98)), 5, 15))


def _draw_map(
    found: Enrichment,
    groups: pd.DataFrame,
    z: pd.DataFrame,
    p: pd.DataFrame,
    size: float,
    top: float,
    panel: Panel,
) -> None:
    matrices = {motif.name: motif.probabilities for motif in found._known}
    step = min(0.4, (WIDTH - _LEFT) / z.shape[1])
    axes = panel.axes(_LEFT, top, step * z.shape[1], _ROW * len(z), "", "")
    colours = LinearSegmentedColormap.from_list("z", [BLUE, "#F7F7F7", VERMILION])
    axes.pcolormesh(z.to_numpy(), cmap=colours, vmin=-_limit(z), vmax=_limit(z))
    rows, columns = np.nonzero(p.to_numpy() <= found._options.alpha)
    axes.plot(
        columns + 0.5, rows + 0.5, ".", color=INK, markersize=min(3, 30 * step), markeredgewidth=0
    )
    axes.set(xlim=(0, z.shape[1]), ylim=(len(z), 0))
    axes.set_axis_off()
    for column, title in enumerate(z.columns):
        panel.text(
            _LEFT + (column + 0.5) * step, top - 0.05, title, room=2.2, size=size, color=GREY,
            rotation=90, rotation_mode="anchor", va="center",
        )  # fmt: skip
    for row, (motif, names) in enumerate(groups[["motif", "factors"]].to_numpy()):
        y, matrix = top + row * _ROW, matrices[motif]
        panel.text(0, y + 0.17, names, room=_LABEL - 0.05)
        panel.logo(
            _LABEL, y + 0.02, min(0.1, (_LEFT - _LABEL - 0.05) / len(matrix)), _ROW - 0.06, matrix
        )
