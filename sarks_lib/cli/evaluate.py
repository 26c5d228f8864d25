"""Cross-validate: how well do the motifs predict the scores of unseen sequences?"""

import argparse

from . import flags

OUTPUTS = ["folds.tsv", "predictions.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_common(parser)
    folds = parser.add_argument_group("folds").add_mutually_exclusive_group()
    folds.add_argument(
        "--folds", type=int, default=5, metavar="N", help="random folds (default: 5)"
    )
    folds.add_argument("--fold-column", metavar="COLUMN", help="take the folds from the table")
    flags.add_fasta(parser)
    flags.add_scores(parser)
    flags.add_search(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    options = flags.options_from(arguments)

    from ..api.evaluation import cross_validate
    from ..formats.table.writing import format_table
    from .job import Job

    job = Job(arguments, OUTPUTS)
    loaded = job.scored(options, [arguments.fold_column] if arguments.fold_column else [])
    with job.working(arguments.scores):
        found = cross_validate(
            loaded.data,
            options,
            folds=arguments.folds,
            fold_column=arguments.fold_column,
            progress=job.console.progress,
        )
    report = job.report(
        lambda documents: documents.evaluation_report(found, loaded, options, job.log)
    )
    job.write(
        {
            "folds.tsv": format_table(found.folds),
            "predictions.tsv": format_table(found.predictions),
            **report,
        },
        options,
    )
    job.console.summary(
        f"Mean held-out r: {found.folds['pearson_r'].mean():.3f} from the motifs, "
        f"{found.folds['baseline_r'].mean():.3f} from GC, CpG and length alone.",
        table=found.folds,
    )
    job.point_to(*OUTPUTS)
