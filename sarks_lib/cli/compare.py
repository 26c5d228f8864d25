"""Say which known motif each motif resembles."""

import argparse

from ..core.options import DEFAULT_TOP
from . import flags

OUTPUTS = ["matches.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_files(parser, "motifs", required=True)
    parser.add_argument(
        "--top",
        type=int,
        default=DEFAULT_TOP,
        metavar="N",
        help="matches to list for each motif (default: %(default)s)",
    )
    flags.add_common(parser)
    flags.add_known(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    from ..analysis.comparison import SIGNIFICANT_Q
    from ..api import compare
    from ..formats.table.writing import format_table
    from .job import Job

    job = Job(arguments, OUTPUTS)
    queries = job.motifs()
    known = job.known(rna=queries.rna)
    with job.working(arguments.motifs):
        matches = compare(queries, known, top=arguments.top)
    report = job.report(
        lambda documents: documents.comparison_report(queries, matches, known, job.log)
    )
    job.write({"matches.tsv": format_table(matches), **report})
    best = matches.drop_duplicates("motif")[["motif", "target", "target_name", "q_value"]]
    sure = (best["q_value"] <= SIGNIFICANT_Q).sum()
    job.console.summary(
        f"Compared with {known.source}. Significant matches: {sure:,} of {len(best):,} motifs."
        " The best matches:",
        table=best,
    )
    job.point_to(*OUTPUTS)
