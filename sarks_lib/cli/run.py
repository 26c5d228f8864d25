"""Find the motifs that go with high or low scores."""

import argparse
from typing import TYPE_CHECKING

from ..core.arguments import SearchArguments
from . import flags
from .console import Console, in_brief
from .enrich import activity_output

if TYPE_CHECKING:
    from ..inputs.loaded import Scored
    from ..results.findings import Discovery

OUTPUTS = [
    "motifs.meme", "motifs.xml", "motifs.tsv", "sites.bed", "domains.bed", "kmers.tsv",
    "clusters.tsv", "peaks.tsv", "merged_peaks.tsv", "thresholds.tsv", "matches.tsv",
    "shared.tsv", "targets.tsv", "enrichment.tsv", "pairs.tsv", "contrasts.tsv", "partners.tsv",
    "known_targets.tsv",
]  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_common(parser)
    flags.add_inputs(parser, several=True)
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
    from ..results.files import activity_files, discovery_files
    from .job import Job

    job = Job(arguments, [*OUTPUTS, *activity_output(arguments)])
    null, inputs = job.null(), job.inputs(several=True)
    known = job.known(rna=inputs._loaded.sequences.rna)
    with job.working():
        found = discover(
            inputs, null=null, thresholds=arguments.thresholds, known=known,
            enrich=False if arguments.no_enrich else None,
            **flags.given(arguments, SearchArguments),
        )  # fmt: skip
    loaded, from_table = inputs._scored, bool(arguments.scores)
    report = job.report(
        lambda documents: documents.run_report(found, loaded, known, job.log, from_table=from_table)
    )
    activity = activity_files(found, loaded, asked=bool(arguments.files))
    job.write(discovery_files(found, loaded) | activity | report, found.options)
    _summarise(job.console, found, loaded, from_table=from_table)
    partners = ["partners.tsv"] if len(found.partners) else []
    job.point_to("motifs.tsv", "motifs.meme", "sites.bed", "targets.tsv", *activity, *partners)


def _summarise(console: Console, found: "Discovery", loaded: "Scored", *, from_table: bool) -> None:
    from ..results.advice import found_count, known_summary, nothing_found, only_repeats
    from ..results.contrasts import has_several
    from ..results.verdict import Verdict, blind_spot, is_replicated

    advice = only_repeats(found, loaded) if found.motifs else nothing_found(found, loaded)
    if is_replicated(loaded):
        console.summary(*Verdict.of(found, loaded).summary(), *advice)
        return
    if found.motifs:
        table = in_brief(found.table, several=has_several(loaded))
        console.summary(found_count(found, loaded), table=table)
        console.summary(
            "'explained' is the share of the scores' variance that is lost without the motif.",
            "The effects are measured on the data that found the motifs, so they are optimistic.",
            *advice,
        )
    else:
        console.summary(*advice)
    if len(found.enrichment):
        console.summary(*known_summary(found._enrichment))
    for line in blind_spot(loaded, from_table=from_table):
        console.summary(line)
