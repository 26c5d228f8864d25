"""Sharpen motifs by discriminative learning."""

import argparse

from ..core.arguments import RefineArguments
from ..core.errors import plural
from ..core.options import OBJECTIVES, Options, RefineOptions
from . import flags
from .console import in_brief

OUTPUTS = [
    "motifs.meme", "motifs.xml", "motifs.tsv", "matches.tsv", "sites.bed", "occurrence.tsv",
    "candidates.tsv", "pairs.tsv",
]  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    default = RefineOptions()
    flags.add_common(parser)
    flags.add_inputs(parser)
    group = parser.add_argument_group(
        "contrast (with -f alone, a dinucleotide shuffle of the sequences)"
    )
    group.add_argument(
        "--classes",
        type=int,
        metavar="N",
        help=f"classes to grade the scores into (default: {default.classes})",
    )
    seeds = parser.add_argument_group(
        "seeds (without them, SArKS finds some)"
    ).add_mutually_exclusive_group()
    flags.add_motifs(seeds, required=False)
    seeds.add_argument("--words", type=flags.comma_list(str), metavar="LIST", help="IUPAC words")
    group = parser.add_argument_group("learning")
    add = group.add_argument
    add("--objective", choices=OBJECTIVES, help=f"what to maximise (default: {default.objective})")
    add(
        "--inserts",
        type=flags.comma_list(int),
        metavar="LIST",
        help="positions of the seed that extra bases may follow",
    )
    add(
        "--held-out",
        type=float,
        metavar="SHARE",
        help=f"share of sequences kept out of training (default: {default.held_out})",
    )
    add(
        "--alpha",
        type=float,
        metavar="P",
        help=f"corrected p-value that a motif must reach (default: {Options().alpha})",
    )
    add(
        "--min-ratio",
        type=float,
        metavar="X",
        help=f"redundancy filter; lower keeps more motifs (default: {default.min_ratio:g})",
    )
    flags.add_seed(group)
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
