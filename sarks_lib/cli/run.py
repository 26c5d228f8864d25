"""Find the motifs that go with high or low scores."""

import argparse

from ..core.arguments import SearchArguments
from ..core.errors import plural
from . import flags
from .console import in_brief

OUTPUTS = [
    "motifs.meme", "motifs.xml", "motifs.tsv", "sites.bed", "domains.bed", "kmers.tsv",
    "clusters.tsv", "peaks.tsv", "merged_peaks.tsv", "thresholds.tsv", "matches.tsv",
    "shared.tsv", "targets.tsv", "enrichment.tsv", "pairs.tsv",
]  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_common(parser)
    flags.add_inputs(parser)
    flags.add_search(parser)
    flags.add_known(parser)
    parser.add_argument(
        "--no-enrich", action="store_true", help="do not test the known motifs themselves"
    )
    stored = parser.add_argument_group("instead of permuting").add_mutually_exclusive_group()
    flags.add_null(stored)
    flags.add_files(stored, "thresholds")


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    flags.options_from(arguments)
    from ..api import discover
    from ..results.advice import known_summary, nothing_found
    from ..results.files import discovery_files
    from .job import Job

    job = Job(arguments, OUTPUTS)
    null, inputs = job.null(), job.inputs()
    known = job.known(rna=inputs._loaded.sequences.rna)
    with job.working():
        found = discover(
            inputs, null=null, thresholds=arguments.thresholds, known=known,
            enrich=False if arguments.no_enrich else None,
            **flags.given(arguments, SearchArguments),
        )  # fmt: skip
    loaded = inputs._scored
    report = job.report(lambda documents: documents.run_report(found, loaded, known, job.log))
    job.write(discovery_files(found, loaded) | report, found.options)
    if found.motifs:
        job.console.summary(
            f"Found {plural(len(found.motifs), 'motif')} in {len(loaded.own.sequences):,}"
            " sequences.",
            table=in_brief(found.table),
        )
        job.console.summary(
            "'explained' is the share of the scores' variance that is lost without the motif.",
            "The effects are measured on the data that found the motifs, so they are optimistic.",
        )
    else:
        job.console.summary(*nothing_found(found))
    if len(found.enrichment):
        job.console.summary(*known_summary(found._enrichment))
    job.point_to("motifs.tsv", "motifs.meme", "sites.bed")
