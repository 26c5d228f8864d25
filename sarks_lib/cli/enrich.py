"""Say which known factors go with the scores, in one contrast or many."""

import argparse

from ..core.arguments import EnrichArguments
from . import flags

OUTPUTS = ["enrichment.tsv", "known_targets.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_common(parser)
    flags.add_inputs(parser, several=True)
    flags.add_known(parser)
    flags.add_options(flags.add_significance(parser), "direction", "keep_shared")


def activity_output(arguments: argparse.Namespace) -> list[str]:
    """activity.tsv is written with counts, or if --files names it."""
    return ["activity.tsv"] if arguments.counts or arguments.files else []


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    flags.options_from(arguments)
    from ..api import enrich
    from ..formats.table.writing import format_table
    from ..results.advice import known_summary
    from ..results.files import activity_files, table_files
    from ..results.verdict import Verdict, blind_spot, is_replicated
    from .job import Job

    job = Job(arguments, [*OUTPUTS, *activity_output(arguments)])
    inputs = job.inputs(several=True)
    known = job.known(rna=inputs._loaded.sequences.rna)
    with job.working():
        found = enrich(inputs, known=known, **flags.given(arguments, EnrichArguments))
    loaded, from_table = inputs._scored, bool(arguments.scores)
    report = job.report(
        lambda documents: documents.enrichment_report(found, loaded, job.log, from_table=from_table)
    )
    activity = activity_files(found, loaded, asked=bool(arguments.files))
    tables = {"enrichment.tsv": format_table(found.table), **table_files(found, "known_targets")}
    job.write(tables | activity | report, found._options)
    if is_replicated(loaded):
        job.console.summary(*Verdict.of(found, loaded).summary())
    else:
        job.console.summary(*known_summary(found), *blind_spot(loaded, from_table=from_table))
    job.point_to(*OUTPUTS, *activity)
