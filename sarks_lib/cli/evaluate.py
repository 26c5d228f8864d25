"""Cross-validate: how well do the motifs predict the scores of unseen sequences?"""

import argparse

from ..core.arguments import SearchArguments
from ..core.options import DEFAULT_FOLDS
from . import flags

OUTPUTS = ["folds.tsv", "predictions.tsv", "held_out.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_common(parser)
    folds = parser.add_argument_group("folds").add_mutually_exclusive_group()
    folds.add_argument(
        "--folds",
        type=int,
        default=DEFAULT_FOLDS,
        metavar="N",
        help="random folds (default: %(default)s)",
    )
    folds.add_argument("--fold-column", metavar="COLUMN", help="take the folds from the table")
    flags.add_inputs(parser)
    flags.add_search(parser)
    flags.add_known(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    flags.options_from(arguments)
    from ..api import evaluate
    from ..results.files import table_files
    from .job import Job

    job = Job(arguments, OUTPUTS)
    inputs = job.inputs([arguments.fold_column] if arguments.fold_column else [])
    known = job.known(rna=inputs._loaded.sequences.rna)
    with job.working(arguments.scores):
        found = evaluate(
            inputs, folds=arguments.folds, fold_column=arguments.fold_column, known=known,
            **flags.given(arguments, SearchArguments),
        )  # fmt: skip
    report = job.report(
        lambda documents: documents.evaluation_report(found, inputs._loaded, job.log)
    )
    job.write(table_files(found, "folds", "predictions", "held_out") | report, found._options)
    means = found.folds.mean(numeric_only=True)
    job.console.summary(
        f"Mean held-out r: {means['pearson_r']:.3f} from the motifs,"
        f" {means['baseline_r']:.3f} from composition alone, {means['combined_r']:.3f} from the"
        f" combined model, and {means['ridge_r']:.3f} from ridge regression on 5-mers and 6-mers.",
        table=found.folds,
    )
    job.point_to(*OUTPUTS)
