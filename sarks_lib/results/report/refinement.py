"""The report of `sarks refine`."""

from functools import partial

import pandas as pd

from ...core.errors import plural
from ...core.log import Log
from ...core.motif import Motif, MotifSet
from ...core.options import Options
from ...inputs.loaded import Located
from ...refinement.refinement import Refinement
from . import methods
from .blocks import Block, Heading, Paragraph, Picture, Report, Table
from .motif_figures import MAX_FIGURES, MAX_ROWS, draw_logos, motif_sections, number, overview
from .pairs import pair_section
from .panel import BLUE, INK, ORANGE, Panel


def refinement_report(
    found: Refinement,
    loaded: Located,
    options: Options,
    known: MotifSet,
    log: Log,
) -> Report:
    """The accepted motifs before and after, their pairs, and what became of each seed."""
    contrast, refine = found._contrast, found._choices
    blocks: list[Block] = [
        Paragraph(
            f"Accepted {len(found.motifs):,} of {plural(len(found.candidates), 'refined motif')}."
        ),
        *overview(found, loaded),
    ]
    if not found.motifs:
        blocks.append(
            Paragraph(
                "A refined motif must be significant among all possible matrices, which is a much"
                " stricter test than that of SArKS run. Try more sequences, or other seeds."
            )
        )
    for motif in found.motifs.motifs[:MAX_FIGURES]:
        rows = found.occurrence[found.occurrence["motif"] == motif.name]
        caption = (
            "Left: the seed above the refined motif. Right: the share of sequences expected to have"
            " a site."
        )
        if refine.held_out:
            caption += (
                f" In the held-out sequences alone, p = {number(rows['held_out_p_value'].iloc[0])}."
            )
        blocks += [
            Heading(f"{motif.name}, before and after"),
            Picture(partial(_draw_change, motif, *found._seeds[motif.name], rows), 1.75, caption),
        ]
    blocks += motif_sections(found, known, loaded, None)
    blocks += pair_section(found.pairs, found._spacings)
    if len(found.candidates):
        seeds = [
            [
                row["seed"],
                row["consensus"],
                row["verdict"],
                number(row["p_value"]),
                number(row["held_out_p_value"]),
            ]
            for row in found.candidates[:MAX_ROWS].to_dict("records")
        ]
        titles = ["Seed", "Refined", "Verdict", "Corrected p", "Held-out p"]
        blocks += [
            Heading("What became of each seed"),
            Table(titles, [0.28, 0.3, 0.16, 0.13, 0.13], seeds),
        ]
    prepared = methods.preparation(options, contrast.data.sequences)
    sides = (
        f"{len(contrast.names)} classes of scores. {prepared}"
        if contrast.graded
        else f"signal and {contrast.names[0]} sequences."
    )
    text = (
        "Motifs were refined by discriminative learning of binding-site hidden Markov models"
        f" (Maaskola and Rajewsky 2014, doi:10.1093/nar/gku1083), using {methods.SOFTWARE} with the"
        f" {refine.objective.upper()} objective, to tell apart {sides} {refine.held_out:.0%} of the"
        f" sequences were held out of training (seed {options.seed}). Motifs were accepted by"
        f" conditional mutual information, at p ≤ {options.alpha:g} after correction for the size"
        f" of the motif space.{methods.joint_methods(found)}"
    )
    if known:
        text += f" {methods.comparison_methods(known.source)}"
    text += methods.pair_methods(found.pairs)
    return methods.finished("Refined motifs", blocks, log, text, rna=found.motifs.rna)


def _draw_change(motif: Motif, seed: Motif, offset: int, rows: pd.DataFrame, panel: Panel) -> None:
    draw_logos(
        panel,
        [
            (f"Seed: {seed.name}", offset, seed.probabilities, INK),
            ("Refined", 0, motif.probabilities, INK),
        ],
        3.4,
    )
    named = rows["class"].str.contains("%").any()
    axes = panel.axes(
        4.2, 0.2, 2.75, 1.1, "Percentile of the score, up to" if named else "", "With a site (%)"
    )
    places = range(len(rows))
    for column, style, colour, label in (
        ("expected_share", "o-", BLUE, "All"),
        ("held_out_expected_share", "s--", ORANGE, "Held out"),
    ):
        axes.plot(
            places, 100 * rows[column], style, color=colour, markersize=3, linewidth=1, label=label
        )
    step = len(rows) // 7 + 1
    axes.set_xticks(places[::step], [title.rpartition(" ")[2] for title in rows["class"]][::step])
    axes.set(xlim=(-0.4, len(rows) - 0.6), ylim=(0, None))
    axes.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 0.96), borderaxespad=0)
