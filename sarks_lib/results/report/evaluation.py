"""The report of `sarks evaluate`."""

from functools import partial

import numpy as np
import pandas as pd

from ...core.errors import first_few, in_words, plural
from ...core.log import Log
from ...inputs.loaded import Scored
from ..findings import Evaluation
from ..held_out import RATE, held_motifs
from . import methods, run_figures
from .blocks import Block, Heading, Paragraph, Picture, Report, Table
from .motif_figures import MAX_ROWS, number
from .panel import BLUE, GREY, Panel

_MODELS = {
    "baseline_r": ("Composition", GREY),
    "pearson_r": ("New\nmotifs", BLUE),
    "combined_r": ("Combined", BLUE),
    "ridge_r": ("K-mer\nridge", GREY),
}
_NAMED, _CANDIDATES = 8, 15
_HOW_TO_READ = (
    "Each fold's motifs were found without it. A motif holds in a fold if it goes with the scores"
    f" there in the same direction, with p ≤ {RATE:g} after correction for that fold's motifs."
    " Motifs that are alike share a row. One fold is a small sample, so a weak motif can be real"
    " and still fail to hold. held_out.tsv has every z."
)


def evaluation_report(found: Evaluation, loaded: Scored, log: Log) -> Report:
    """Held-out correlations, the motifs that held, and the best candidates."""
    means = found.folds[list(_MODELS)].mean()
    rows = [
        [
            str(row["rank"]),
            loaded.label(row["sequence"]),
            *(f"{row[column]:.3g}" for column in ("predicted", "combined", "score")),
        ]
        for row in found.predictions[:_CANDIDATES].to_dict("records")
    ]
    blocks: list[Block] = [
        Paragraph(
            "In sequences that the search had not seen, motifs predict the scores with r ="
            f" {means['pearson_r']:.3f}. Composition alone reaches r = {means['baseline_r']:.3f}."
            " The combined model, which adds composition, any known motifs and short words to the"
            f" new motifs, reaches r = {means['combined_r']:.3f}. For comparison, ridge regression"
            f" on all 5-mers and 6-mers reaches r = {means['ridge_r']:.3f}."
        ),
        Picture(
            partial(_draw, found),
            1.85,
            "Left: each fold's correlation, and their mean. Right: real scores against those of the"
            " combined model, with the mean of each tenth.",
        ),
        Heading("Which motifs held"),
        *_held(found, rna=loaded.sequences.rna),
        Heading("Highest scores predicted from the new motifs"),
        Table(
            [
                "Rank",
                "Gene",
                "New motifs",
                "Combined",
                "Real rank" if found._options.ranks else "Real score",
            ],
            [0.08, 0.53, 0.13, 0.13, 0.13],
            rows,
        ),
    ]
    text = _methods(found, log.counts.get("known_motifs"))
    return methods.finished("How well do the motifs predict unseen genes?", blocks, log, text)


def _held(found: Evaluation, *, rna: bool) -> list[Block]:
    groups = held_motifs(found.held_out, both_strands=found._options.matches_both_strands(rna=rna))
    if not groups:
        return [Paragraph("No fold's search found a motif.")]
    folds = len(found.folds)
    sure = [_name(group) for group in groups if group["held"].sum() > folds / 2]
    opening = f"No motif held in more than half of the {folds} folds."
    if sure:
        names = in_words(sure) if len(sure) <= _NAMED else first_few(sure, _NAMED)
        opening = (
            f"{plural(len(sure), 'motif')} held in more than half of the {folds} folds: {names}."
        )
    if len(groups) > MAX_ROWS:
        opening += f" The table shows the first {MAX_ROWS} of {len(groups):,} motifs."
    rows = [
        [
            _name(group),
            f"{group['direction'].iloc[0]} scores",
            f"{len(group)} of {folds}",
            f"{group['held'].sum()} of {folds}",
            ", ".join(number(z, "+.1f") for z in group["z"]),
        ]
        for group in groups[:MAX_ROWS]
    ]
    titles = ["Motif", "Goes with", "Found in", "Held in", "z in each unseen fold"]
    return [
        Paragraph(opening),
        Table(titles, [0.28, 0.14, 0.11, 0.11, 0.36], rows),
        Paragraph(_HOW_TO_READ),
    ]


def _name(group: pd.DataFrame) -> str:
    """The consensus that most folds gave, or else the shortest."""
    words = group["consensus"].tolist()
    return str(max(words, key=lambda word: (words.count(word), -len(word))))


def _draw(found: Evaluation, panel: Panel) -> None:
    folds, predictions = found.folds, found.predictions
    axes = panel.axes(0.6, 0.1, 2.75, 1.3, "", "Held-out r")
    for place, (column, (_, colour)) in enumerate(_MODELS.items()):
        spread = place + np.linspace(-0.15, 0.15, len(folds))
        axes.plot(spread, folds[column], "o", color=colour, markersize=3)
        axes.hlines(folds[column].mean(), place - 0.3, place + 0.3, color=colour, linewidth=1)
    axes.axhline(0, color=GREY, linewidth=0.4)
    axes.set_xticks(range(len(_MODELS)), [label for label, _ in _MODELS.values()])
    run_figures.draw_trend(
        panel.at(4.2, 0.1),
        predictions["combined"].to_numpy(),
        predictions["score"].to_numpy(),
        "Predicted score",
    )


def _methods(found: Evaluation, known: object) -> str:
    options = found._options
    source = f" It drew on {known}." if known else ""
    return (
        f"Sequences were split into {len(found.folds)} folds. For each, motifs were found in the"
        f" others by {methods.SARKS}, using {methods.SOFTWARE} with its {options.preset} preset"
        f" (seed {options.seed}). {methods.preparation(options)} Ridge regression on the motifs'"
        " sites, by strand, position and pair, and on the significant k-mers, then predicted the"
        " fold's scores. The combined model is a weighted sum of ridge regressions on the motifs"
        f" with composition, on short words and on any known motifs.{source} Penalties and weights"
        " were chosen by cross-validation within the training folds."
        "\nA motif's held-out z is the correlation of its probability of"
        " a site with the fold's scores, beside any covariates, times √n. It was tested one-sided,"
        " with Bonferroni's correction for the fold's motifs."
    )
