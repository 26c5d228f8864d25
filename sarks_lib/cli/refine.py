"""Sharpen motifs by discriminative learning."""

import argparse
from dataclasses import fields

from ..core.errors import OptionError, plural
from ..core.options import OBJECTIVES, RefineOptions
from . import flags

OUTPUTS = [
    "motifs.meme", "motifs.xml", "motifs.tsv", "matches.tsv", "sites.bed", "occurrence.tsv",
    "candidates.tsv", "pairs.tsv",
]  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    default = RefineOptions()
    flags.add_common(parser)
    flags.add_fasta(parser)
    group = parser.add_argument_group(
        "contrast (without -s or --control, a dinucleotide shuffle of the sequences)"
    )
    group.add_argument("--control", metavar="FILE", help="control sequences")
    group.add_argument(
        "--classes",
        type=int,
        metavar="N",
        help=f"classes to grade the scores into (default: {default.classes})",
    )
    flags.add_scores(parser, required=False)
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
        help="corrected p-value that a motif must reach (default: 0.05)",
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
    given = {field.name: getattr(arguments, field.name) for field in fields(RefineOptions)}
    refine = RefineOptions(**{name: value for name, value in given.items() if value is not None})
    if arguments.scores and arguments.control:
        raise OptionError("-s and --control are two contrasts; give only one")

    from ..core.motif import word_motifs
    from ..formats.motifs.reading import read_motifs
    from ..formats.table.writing import format_table
    from ..inputs.loading import load_control
    from ..motifs.evidence import clean_words
    from ..refinement.contrast import control_contrast, score_contrast
    from ..refinement.refinement import refine_motifs
    from ..results.files import motif_files
    from .job import Job

    job = Job(arguments, OUTPUTS)
    seeds = word_motifs(clean_words(arguments.words)) if arguments.words else None
    seeds, known = (
        read_motifs(arguments.motifs, job.log) if arguments.motifs else seeds,
        job.known(),
    )
    scored = job.scored(options) if arguments.scores else None
    loaded = scored or job.sequences()
    control = (
        load_control(arguments.control, loaded, flags.read_options_from(arguments), job.log)
        if arguments.control
        else None
    )
    with job.working(arguments.fasta):
        contrast = (
            score_contrast(scored.data, options, refine.classes)
            if scored
            else control_contrast(loaded.sequences, control, options.seed)
        )
        found = refine_motifs(contrast, seeds, options, refine, job.console.progress)
    found = found.compared_with(known.motifs)
    files = motif_files(found, loaded.sequences, loaded.loci)
    files |= {
        f"{name}.tsv": format_table(getattr(found, name))
        for name in ("occurrence", "candidates", "pairs")
    }
    files |= job.report(
        lambda documents: documents.refinement_report(
            found, loaded, contrast, options, refine, known, job.log
        )
    )
    vars(arguments).update(vars(refine), seed=options.seed, alpha=options.alpha)
    job.write(files)
    job.console.summary(
        f"Accepted {len(found.motifs):,} of {plural(len(found.candidates), 'refined motif')}.",
        table=found.table,
    )
    job.point_to("motifs.meme", "occurrence.tsv", "candidates.tsv")
