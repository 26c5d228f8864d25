"""The report of `sarks variants`: the composite logos of the strongest effects."""

from functools import partial
from typing import Any

import numpy as np

from ...core.errors import plural
from ...core.log import Log
from ...motifs.comparison import target_label
from ...variants.effects import VariantEffects
from . import methods
from .blocks import Block, Heading, Paragraph, Picture, Report, Table
from .motif_figures import number
from .panel import GREY, INK, Panel

_LABELS, _ROOM = 1.9, 5.1


def variant_report(effects: VariantEffects, source: str, log: Log) -> Report:
    """The strongest effects as a table, and each as the motif over both alleles."""
    summary = effects.summary
    top = list(zip(summary.top.index, summary.top.to_dict("records"), strict=True))
    blocks: list[Block] = [
        Paragraph(
            f"Tested {plural(summary.tests, 'pair')} of a SNP and a motif. At a false discovery"
            f" rate of 5%, the match changes more than chance would in {summary.significant:,}."
            + " These are the strongest, significant or not."
            * bool(top)
        )
    ]
    rows = [
        [
            row["variant"],
            target_label(row["motif"], row["motif_name"]),
            row["change"],
            *(number(row[name]) for name in ("p_ref", "p_alt", "p_rank", "q_rank")),
        ]
        for _, row in top
    ]
    if rows:
        titles = ["Variant", "Motif", "Site", "p_ref", "p_alt", "p_rank", "q_rank"]
        blocks.append(Table(titles, [0.26, 0.26, 0.08, 0.1, 0.1, 0.1, 0.1], rows))
    for snp, row in top[: max(summary.significant, 3)]:
        label = target_label(row["motif"], row["motif_name"])
        blocks += [
            Heading(f"{row['variant']} and {label}"),
            Picture(
                partial(_draw_composite, effects, snp, row),
                1.5,
                "The motif at its best place on each allele. Lines mark the SNP. On the minus"
                " strand, the logo is reversed.",
            ),
        ]
    strands = "the given strand" if effects.options.strand == "forward" else "both strands"
    text = (
        f"The effects of SNPs on {source} were tested on {strands} by the method of atSNP (Zuo et"
        f" al. 2015, doi:10.1093/bioinformatics/btv328), using {methods.SOFTWARE}. The background"
        " was a first-order Markov model of the flanks. P-values came from enumeration or"
        f" importance sampling (seed {effects.options.seed}), and were adjusted over all"
        f" {summary.tests:,} tests by the method of Benjamini and Hochberg."
    )
    return methods.finished("What variants do to motif sites", blocks, log, text)


def _draw_composite(effects: VariantEffects, snp: int, row: dict[Any, Any], panel: Panel) -> None:
    matrix = next(motif.probabilities for motif in effects.motifs if motif.name == row["motif"])
    width = len(matrix)
    step = min(0.17, _ROOM / (2 * width - 1))
    letters = effects.snps.around(np.array([snp]), width - 1)[0]
    for allele, title, logo_top, letters_top in (
        ("ref", "Reference", 0.05, 0.55),
        ("alt", "Alternative", 0.98, 0.77),
    ):
        strand, start = row[f"strand_{allele}"], row[f"position_{allele}"] + width - 1
        panel.logo(
            _LABELS + start * step,
            logo_top,
            step,
            0.42,
            matrix if strand == "+" else matrix[::-1, ::-1],
        )
        panel.letters(_LABELS, letters_top, step, 0.14, np.eye(4)[letters])
        panel.text(0, letters_top + 0.11, f"{title} allele")
        panel.text(
            0,
            logo_top + 0.25,
            f"Best match: {strand} strand, p = {number(row[f'p_{allele}'])}",
            color=GREY,
        )
        letters = np.where(
            np.arange(len(letters)) == width - 1, effects.snps.alternatives[snp], letters
        )
    for edge in (width - 1, width):
        panel.line((_LABELS + edge * step,) * 2, (0.02, 1.45), INK)
