"""Say which known factors go with the scores, in one contrast or many."""

import argparse

from ..core.arguments import EnrichArguments
from . import flags

OUTPUTS = ["enrichment.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_common(parser)
    flags.add_inputs(parser, several=True)
    flags.add_known(parser)
    flags.add_options(flags.add_significance(parser), "direction", "keep_shared")


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    flags.options_from(arguments)
    from ..api import enrich
    from ..formats.table.writing import format_table
    from ..results.advice import known_summary
    from .job import Job

    job = Job(arguments, OUTPUTS)
    inputs = job.inputs(several=True)
    known = job.known(rna=inputs._loaded.sequences.rna)
    with job.working():
        found = enrich(inputs, known=known, **flags.given(arguments, EnrichArguments))
    report = job.report(
        lambda documents: documents.enrichment_report(found, inputs._scored, job.log)
    )
    job.write({"enrichment.tsv": format_table(found.table), **report}, found._options)
    job.console.summary(*known_summary(found))
    job.point_to(*OUTPUTS)
