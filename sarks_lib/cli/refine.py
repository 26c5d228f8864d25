"""Sharpen motifs by discriminative learning."""

import argparse

from ..core.arguments import RefineArguments
from ..core.errors import plural
from ..core.log import InputError
from ..core.options import RefineOptions
from . import flags
from .console import in_brief

OUTPUTS = [
    "motifs.meme", "motifs.xml", "motifs.tsv", "matches.tsv", "sites.bed", "occurrence.tsv",
    "candidates.tsv", "pairs.tsv",
]  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_common(parser)
    flags.add_inputs(parser)
    group = parser.add_argument_group(
        "contrast (with -f alone, a dinucleotide shuffle of the sequences)"
    )
    flags.add_options(group, "classes")
    seeds = parser.add_argument_group(
        "seeds (without them, SArKS finds some)"
    ).add_mutually_exclusive_group()
    flags.add_files(seeds, "motifs")
    seeds.add_argument("--words", type=flags.comma_list(str), metavar="LIST", help="IUPAC words")
    group = parser.add_argument_group("learning")
    flags.add_options(group, "objective", "inserts", "held_out", "alpha", "min_ratio", "seed")
    flags.add_known(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    options = flags.options_from(arguments)
    choices = RefineOptions.create(vars(arguments))
    from ..api import refine
    from ..results.files import motif_files, table_files
    from .job import Job

    job = Job(arguments, OUTPUTS)
    seeds, inputs = job.motifs() if arguments.motifs else arguments.words, job.inputs()
    if inputs.scores is None:
        if inputs._loaded.origin.scored:
            raise InputError(
                arguments.fasta,
                "these sequences came with scores, and without them would only be set against"
                " shuffles; add -s with the scores as analysed (analysed.tsv)",
            )
        job.log.warnings.append(
            "There are no scores and no control, so the sequences are set against their shuffles."
            " If they have scores, add -s."
        )
    known, loaded = job.known(rna=inputs._loaded.sequences.rna), inputs._loaded.own
    with job.working():
        found = refine(inputs, seeds=seeds, known=known, **flags.given(arguments, RefineArguments))
    files = motif_files(found, loaded)
    files |= table_files(found, "occurrence", "candidates", "pairs")
    files |= job.report(
        lambda documents: documents.refinement_report(found, loaded, options, known, job.log)
    )
    vars(arguments).update(vars(choices), seed=options.seed, alpha=options.alpha)
    job.write(files)
    job.console.summary(
        f"Accepted {len(found.motifs):,} of {plural(len(found.candidates), 'refined motif')}.",
        table=in_brief(found.table),
    )
    job.point_to("motifs.meme", "occurrence.tsv", "candidates.tsv")
