"""Say which known motif each motif resembles."""

import argparse

from . import flags

OUTPUTS = ["matches.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_motifs(parser, required=True)
    parser.add_argument(
        "--top",
        type=int,
        default=50,
        metavar="N",
        help="matches to list for each motif (default: 50)",
    )
    flags.add_common(parser)
    flags.add_known(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    from ..formats.motifs.reading import read_motifs
    from ..formats.table.writing import format_table
    from ..motifs.comparison import compare_motifs
    from .job import Job

    job = Job(arguments, OUTPUTS)
    queries, known = read_motifs(arguments.motifs, job.log), job.known()
    with job.working(arguments.motifs):
        matches = compare_motifs(queries, known.motifs, top=arguments.top)
    report = job.report(
        lambda documents: documents.comparison_report(queries, matches, known, job.log)
    )
    job.write({"matches.tsv": format_table(matches), **report})
    best = matches.drop_duplicates("motif")[["motif", "target", "target_name", "q_value"]]
    job.console.summary(f"Compared with {known.title}. The best matches:", table=best)
    job.point_to(*OUTPUTS)
