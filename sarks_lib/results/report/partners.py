"""The part of a report that shows what changes the leading motifs' effects."""

from functools import partial

import numpy as np

from ...analysis.partners import Partner
from ...core.motif import Motif
from ..findings import Discovery
from .blocks import Block, Heading, Paragraph, Picture
from .motif_figures import draw_logos
from .panel import GREY, INK, VERMILION, Panel

_FIGURES = 6
_CELLS = ("Neither", "Motif alone", "Partner alone", "Both")
_HOW_TO_READ = (
    "A partner goes with the scores among the sequences that hold the motif, beyond what its effect"
    " in the others would give. The p-values allow for all candidates and motifs. Points are mean"
    " scores, adjusted for the covariates, with 95% intervals. The dashed line is the sum of the"
    " two single effects. The partner was chosen on these scores, so its effect is optimistic."
)


def partner_section(found: Discovery) -> list[Block]:
    """Each pair's logos, and the scores with neither, one and both. Nothing without a search."""
    if not found._partners:
        return []
    short = [motif.name.partition("_")[0] for motif in found.motifs]
    searched = ", ".join(short[number] for number, _ in found._partners)
    pairs = [(number, each) for number, own in found._partners for each in own]
    if not pairs:
        return [Heading("Partners"), Paragraph(f"No partner was found for {searched}.")]
    pictures, shown = list[Block](), set[tuple[int | None, int | None]]()
    for (number, partner), row in zip(pairs, found.partners.to_dict("records"), strict=True):
        if (partner.new, number) in shown:
            continue
        shown.add((number, partner.new))
        name = row["partner"] if partner.new is None else found.motifs[partner.new].name
        like = f", which looks like {row['best_match']}," if row["best_match"] else ""
        column = found.table["column"][number]
        scores = f"scores in {column}" if found.contrasts["column"].nunique() > 1 else "scores"
        caption = (
            f"Among sequences with {short[number]}, those with {name}{like} have"
            f" {'higher' if partner.z > 0 else 'lower'} {scores} than independent effects would"
            f" give (z = {partner.z:.1f}, p = {partner.p_value:.2g})."
        )
        pictures.append(Picture(partial(_draw, found.motifs[number], name, partner), 1.5, caption))
    more = f" The first {_FIGURES} pairs are shown; partners.tsv has all." * (
        len(pictures) > _FIGURES
    )
    text = f"Partners were sought for {searched}. {_HOW_TO_READ}{more}"
    return [Heading("Partners"), Paragraph(text), *pictures[:_FIGURES]]


def _draw(motif: Motif, name: str, partner: Partner, panel: Panel) -> None:
    rows = [(motif.name, 0, motif.probabilities, INK), (f"Partner: {name}", 0, partner.matrix, INK)]
    draw_logos(panel, rows, 2.9)
    counts, means, errors = partner.cells
    axes = panel.axes(3.7, 0.1, 3.3, 1.0, "", "Mean score")
    for at, colour in enumerate([GREY, INK, INK, VERMILION]):
        axes.errorbar(at, means[at], 1.96 * errors[at], fmt="o", color=colour, markersize=3.5)
    added = means[1] + means[2] - means[0]
    axes.plot([2.7, 3.3], [added, added], color=GREY, linestyle="--", linewidth=0.8)
    labels = [f"{cell}\nn = {count:,.0f}" for cell, count in zip(_CELLS, counts, strict=True)]
    axes.set_xticks(np.arange(4), labels)
    axes.set_xlim(-0.5, 3.5)
