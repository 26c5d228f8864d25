"""The parts of a report that show known motifs: their groups, and a heat map."""

from typing import Any

import numpy as np
import pandas as pd

from ...analysis.naming import assumption, noted
from ...core.errors import first_few, plural
from ..advice import known_summary
from ..findings import Discovery, Enrichment
from ..verdict import shown_p
from .blocks import Block, Cell, Paragraph, Picture, Table
from .heat_map import MAPPED, heat_maps
from .motif_figures import goes_with, number

_GROUPS, _MEMBERS = 20, 8

HOW_TO_READ = (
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
    several = len(found._columns) > 1
    significant = found.table["motif"][found.table["p_value"] <= found._options.alpha]
    ends = [
        f"{row['factors']} with "
        + goes_with(row["direction"], row["column"] * several, found._loaded)
        for row in groups.drop_duplicates("direction").to_dict("records")
    ]
    strongest = noted("The strongest", assumption(found._known))
    return (
        f"Of {len(found._known):,} known motifs{f' in {source}' if source else ''},"
        f" {significant.nunique():,} go with the scores. Counting each signal once leaves"
        f" {plural(len(groups), 'group')}. {strongest}: {', and '.join(ends)}."
    )


def known_table(
    found: Enrichment,
    run: Discovery | None,
    limit: int = _GROUPS,
    judged: pd.DataFrame | None = None,
) -> list[Block]:
    """A row for each group, beside the new motifs of a `run` that correspond to it.

    Given the rows that were `judged` against replicates, it shows those, with their p_replicates.
    """
    groups = found.representatives if judged is None else judged
    several, new = found.table["column"].nunique() > 1, {}
    listed = _MEMBERS // 2 if run and judged is not None else _MEMBERS
    if run and run.motifs:
        names = run.table["motif"].str.partition("_")[0]
        new = names.groupby(run.table["group"]).agg(", ".join).to_dict()
    matrices, rows = {motif.name: motif.probabilities for motif in found._known}, list[list[Cell]]()
    for row in groups[:limit].to_dict("records"):
        members = found.table[
            (found.table["group"] == row["group"]) & (found.table["column"] == row["column"])
        ]
        others = members[members["name"].str.upper() != row["name"].upper()].drop_duplicates("name")
        rows.append(
            [
                ", ".join(
                    filter(None, [_with_score(row), row["family"], assumption(found._known)])
                ),
                matrices[row["motif"]],
                goes_with(row["direction"], row["column"] * several, found._loaded),
                number(row["z"], "+.1f"),
                number(row["joint_z"], "+.1f"),
                number(row["p_value"]),
                first_few([_with_score(each) for each in others.to_dict("records")], listed),
            ]
        )
        if new:
            rows[-1].append(new.get(row["group"], "–"))
        if judged is not None:
            rows[-1].insert(3, shown_p(row["p_replicates"], found._options.alpha))
    titles = ["Factor", "Logo", "Goes with", "z", "Joint z", "p-value", "Others in its group"]
    widths = [0.19, 0.19, 0.12, 0.065, 0.075, 0.08, 0.28]
    if new:
        titles, widths = [*titles, "New motif"], [*widths[:-1], 0.195, 0.085]
    if judged is not None:
        titles.insert(3, "p_replicates")
        widths[:2], widths[6] = [0.16, 0.16], widths[6] - 0.045
        widths.insert(3, 0.105)
    if several:  # Titles of contrasts are long.
        widths[:3] = [widths[0] - 0.03, widths[1] - 0.04, widths[2] + 0.07]
    blocks: list[Block] = [Table(titles, widths, rows)] if rows else []
    if len(groups) > limit:
        blocks.append(Paragraph(f"enrichment.tsv has all {len(groups):,} groups."))
    return blocks


def _with_score(row: dict[Any, Any]) -> str:
    return row["name"] if np.isnan(score := row["gene_score"]) else f"{row['name']} ({score:+.1f})"


def known_map(found: Enrichment, *, replicated: bool) -> list[Picture]:
    """The first groups in every column, if there are several."""
    groups, alpha = found.representatives[:MAPPED], found._options.alpha
    if len(found._columns) < 2 or groups.empty:
        return []
    z, p = (
        found.table.pivot(index="motif", columns="column", values=name).loc[
            groups["motif"], list(found._columns)
        ]
        for name in ("z", "p_replicates" if replicated else "p_value")
    )
    matrices = {motif.name: motif.probabilities for motif in found._known}
    rows = [(names, matrices[motif]) for motif, names in groups[["motif", "factors"]].to_numpy()]
    dot = f"{'p_replicates' if replicated else 'p'} ≤ {alpha:g}"
    return heat_maps(rows, z, p.to_numpy() <= alpha, "each group's representative", dot)
