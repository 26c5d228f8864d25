"""The report of `sarks variants`: the strongest gains and losses, and their composite logos."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...analysis.comparison import target_label
from ...core.dna import Array
from ...core.errors import first_few, plural
from ...core.log import Log
from ...core.motif import similarity
from ...variants.effects import VariantEffects
from . import methods
from .blocks import Block, Heading, Paragraph, Picture, Report, Table
from .motif_figures import number
from .panel import GREY, INK, Panel

_LABELS, _ROOM = 1.9, 5.1
_ROWS, _FIGURES, _ALIKE, _NAMED = 12, 4, 0.6, 4


class _Effect(NamedTuple):
    """What a variant does to one family of like motifs."""

    variant: int
    row: dict[Any, Any]
    matrix: Array
    others: list[str]

    @property
    def text(self) -> str:
        """In plain words."""
        row = self.row
        where = ""
        if not pd.isna(away := row["gene_distance"]):
            where = f" ({away:,} bases from {row['gene']})" if away else f" (in {row['gene']})"
        verb = "makes or strengthens" if row["change"] == "gain" else "breaks or weakens"
        return f"{row['variant']}{where} {verb} a site of {row['motif_name'] or row['motif']}"


def _strongest(effects: VariantEffects) -> list[_Effect]:
    matrices, found = {motif.name: motif.probabilities for motif in effects.motifs}, list[_Effect]()
    top = effects.summary.top[effects.summary.top["change"] != "none"]
    for variant, row in zip(top.index, top.to_dict("records"), strict=True):
        matrix = matrices[row["motif"]]
        for earlier in found:
            same = earlier.variant == variant and earlier.row["change"] == row["change"]
            if same and similarity(matrix, earlier.matrix, both_strands=True) >= _ALIKE:
                earlier.others.append(row["motif_name"] or row["motif"])
                break
        else:
            if len(found) < _ROWS:
                found.append(_Effect(variant, row, matrix, []))
    return found


def variant_report(effects: VariantEffects, log: Log) -> Report:
    """The strongest effects as a table, and each as the motif over both alleles."""
    summary, top, options = effects.summary, _strongest(effects), effects.options
    sure = [each for each in top if each.row["q_rank"] <= 0.05]
    opening = "".join(f"{each.text}. " for each in sure[:3]) + (
        f"Of {plural(summary.tests, 'pair')} of a variant and a motif, {summary.significant:,}"
        " change the match more than chance would, at a false discovery rate of 5%."
    )
    if top:
        opening += " The table has the strongest, significant or not. Each is only a prediction."
    rows = [
        [
            each.text,
            first_few(each.others, _NAMED),
            *(number(each.row[name]) for name in ("p_ref", "p_alt", "p_rank", "q_rank")),
        ]
        for each in top
    ]
    titles = [
        "What happens",
        "Like motifs",
        "Match p, reference",
        "Match p, alternative",
        "p of the change",
        "q-value",
    ]
    blocks: list[Block] = [Paragraph(opening)]
    if rows:
        blocks.append(Table(titles, [0.38, 0.21, 0.11, 0.11, 0.1, 0.09], rows))
    for each in top[: min(max(len(sure), 3), _FIGURES)]:
        blocks += [
            Heading(
                f"{each.row['variant']} and"
                f" {target_label(each.row['motif'], each.row['motif_name'])}"
            ),
            Picture(
                partial(_draw_composite, effects, each),
                1.5,
                "The motif at its best place on each allele. Lines mark the changed bases, with any"
                " repeat that they lie in. On the minus strand, the logo is reversed.",
            ),
        ]
    both = options.strand == "both" or (options.strand is None and effects.motifs.both_strands)
    strands = "both strands" if both else "each variant's own strand, where it was known,"
    text = (
        f"The effects of variants on {effects.motifs.source} were tested on {strands} by the method"
        " of atSNP (Zuo et al. 2015, doi:10.1093/bioinformatics/btv328), extended to indels, using"
        f" {methods.SOFTWARE}. The background was a first-order Markov model of the flanks."
        f" P-values came from enumeration or importance sampling (seed {options.seed}), and were"
        f" adjusted over all {summary.tests:,} tests by the method of Benjamini and Hochberg."
    )
    return methods.finished(
        "What variants do to motif sites", blocks, log, text, rna=effects.motifs.rna
    )


def _draw_composite(effects: VariantEffects, effect: _Effect, panel: Panel) -> None:
    """The shorter allele has a gap, so that both flanks stand one above the other."""
    row, flank = effect.row, len(effect.matrix) - 1
    longest = int(effects.variants.lengths[effect.variant].max())
    step = min(0.17, _ROOM / (2 * flank + longest))
    sides = [("ref", "Reference", 0.05, 0.55), ("alt", "Alternative", 0.98, 0.77)]
    for side, (allele, title, logo_top, letters_top) in enumerate(sides):
        letters = effects.variants.letters(effect.variant, side, flank)
        cut, gap = len(letters) - flank, 2 * flank + longest - len(letters)
        strand, start = row[f"strand_{allele}"], row[f"position_{allele}"] + flank
        matrix = effect.matrix if strand == "+" else effect.matrix[::-1, ::-1]
        if start < cut < start + len(matrix):
            matrix = np.insert(matrix, [cut - start] * gap, 0.25, axis=0)
        panel.logo(_LABELS + start * step, logo_top, step, 0.42, matrix)
        panel.letters(
            _LABELS, letters_top, step, 0.14, np.insert(np.eye(4)[letters], [cut] * gap, 0, axis=0)
        )
        panel.line(
            (_LABELS + cut * step, _LABELS + (cut + gap) * step), (letters_top + 0.07,) * 2, INK
        )
        panel.text(0, letters_top + 0.11, f"{title} allele")
        panel.text(
            0,
            logo_top + 0.25,
            f"Best match: {strand} strand, p = {number(row[f'p_{allele}'])}",
            color=GREY,
        )
    for edge in (flank, flank + longest):
        panel.line((_LABELS + edge * step,) * 2, (0.02, 1.45), INK)
