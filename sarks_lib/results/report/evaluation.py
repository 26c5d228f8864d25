"""The report of `sarks evaluate`."""

import numpy as np

from ...core.log import Log
from ...inputs.loaded import Scored
from ..findings import Evaluation
from . import methods, run_figures
from .blocks import Block, Heading, Paragraph, Picture, Report, Table
from .panel import BLUE, GREY, Panel


def evaluation_report(found: Evaluation, loaded: Scored, log: Log) -> Report:
    """Held-out correlations, and the best candidates."""
    folds, predictions, options = found.folds, found.predictions, found._options

    def draw(panel: Panel) -> None:
        axes = panel.axes(0.6, 0.1, 2.75, 1.3, "", "Held-out r")
        for place, (column, colour) in enumerate(
            [("pearson_r", BLUE), ("baseline_r", GREY), ("combined_r", BLUE)]
        ):
            axes.plot(
                place + np.linspace(-0.15, 0.15, len(folds)),
                folds[column],
                "o",
                color=colour,
                markersize=3,
            )
            axes.hlines(folds[column].mean(), place - 0.3, place + 0.3, color=colour, linewidth=1)
        axes.axhline(0, color=GREY, linewidth=0.4)
        axes.set_xticks(range(3), ["Motifs", "Composition", "Both"])
        run_figures.draw_trend(
            panel.at(4.2, 0.1),
            predictions["predicted"].to_numpy(),
            predictions["score"].to_numpy(),
            "Predicted score",
        )

    rows = [
        [
            str(row["rank"]),
            loaded.label(row["sequence"]),
            f"{row['predicted']:.3g}",
            f"{row['score']:.3g}",
        ]
        for row in predictions[:15].to_dict("records")
    ]
    blocks: list[Block] = [
        Paragraph(
            "In sequences that the search had not seen, motifs predict the scores with r ="
            f" {folds['pearson_r'].mean():.3f}. Composition alone reaches r ="
            f" {folds['baseline_r'].mean():.3f}."
        ),
        Picture(
            draw,
            1.85,
            "Left: each fold's correlation, and their mean. Right: real against predicted scores,"
            " with the mean of each tenth.",
        ),
        Heading("Highest predicted scores"),
        Table(["Rank", "Gene", "Predicted", "Real score"], [0.1, 0.6, 0.15, 0.15], rows),
    ]
    text = (
        f"Sequences were split into {len(folds)} folds. For each, motifs were found in the"
        f" others by {methods.SARKS}, using {methods.SOFTWARE} with its {options.preset} preset"
        f" (seed {options.seed}). {methods.preparation(options)} Ridge regression on motif and"
        " k-mer counts, tuned by generalised cross-validation, then predicted the fold's"
        " scores."
    )
    return methods.finished("How well do the motifs predict unseen genes?", blocks, log, text)
