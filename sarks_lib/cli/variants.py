"""Test what SNPs and indels do to motif sites."""

import argparse
from dataclasses import replace

from ..core.arguments import VariantArguments
from ..core.choices import AUTO, NONE
from ..core.errors import OptionError, plural
from ..core.options import VariantOptions
from . import flags

OUTPUTS = ["effects.tsv", "skipped.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    add = parser.add_argument
    add(
        "--variants",
        required=True,
        metavar="FILE",
        help="VCF, or a table of positions or of flanking sequences",
    )
    flags.add_files(parser, "genome", "annotation")
    add("-f", "--fasta", metavar="FILE", help="the same as --genome")
    flags.add_options(parser, "keep_filtered", "sheet")
    flags.add_common(parser)
    group = parser.add_argument_group("motifs (without -m, JASPAR CORE)")
    flags.add_files(group, "motifs")
    flags.add_jaspar(group)
    group.add_argument(
        "--select",
        type=flags.comma_list(str),
        metavar="LIST",
        help="only the motifs with these ids or names",
    )
    group = parser.add_argument_group("tests")
    flags.add_options(group, "strand", "pseudocount", "p_value", "seed")


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    VariantOptions.create(vars(arguments))
    if arguments.fasta and arguments.genome:
        raise OptionError("-f and --genome both name the genome; give only one")
    from ..api import variant_effects
    from ..formats.table.writing import format_parts, format_table
    from ..inputs.known import read_known, select_motifs
    from ..inputs.taxon import small_genome_clues
    from ..variants.effects import EFFECT_COLUMNS
    from .job import Job

    job = Job(arguments, OUTPUTS)
    if arguments.motifs and arguments.taxon in (None, AUTO) and not arguments.release:
        motifs = job.motifs()
    else:
        job.find_clues()
        if not job.log.clues:
            job.log.clues += small_genome_clues(arguments.genome or arguments.fasta)
        motifs = read_known(arguments.motifs, arguments.taxon, arguments.release, job.log)
        if not motifs:
            cause = "--taxon none takes no motifs from JASPAR"
            if arguments.taxon != NONE:
                cause = f"the inputs are those of {motifs.taxon}, for which JASPAR has no motifs"
            raise OptionError(f"{cause}; give some with --motifs")
    motifs = select_motifs(motifs, arguments.select, arguments.motifs or motifs.source)
    with job.working(arguments.variants):
        effects = variant_effects(
            motifs, arguments.variants, arguments.genome or arguments.fasta,
            annotation=arguments.annotation, sheet=arguments.sheet,
            **flags.given(arguments, VariantArguments),
        )  # fmt: skip
    summary = effects.summary
    job.log.counts |= {
        "tests": summary.tests,
        "background_transitions": effects.background.transitions.tolist(),
    }
    report = job.report(lambda documents: documents.variant_report(effects, job.log))
    used = replace(
        effects.options, strand=arguments.strand or ("both" if motifs.both_strands else None)
    )
    job.write(
        {
            "effects.tsv": format_parts(EFFECT_COLUMNS, effects),
            "skipped.tsv": format_table(effects.skipped),
            **report,
        },
        used,
    )
    job.console.summary(
        f"Tested {plural(summary.tests, 'pair')} of a variant and a motif; q_rank is 0.05 or less"
        f" for {summary.significant:,}.",
        table=summary.top[["variant", "motif", "motif_name", "change", "p_rank", "q_rank"]][:5],
    )
    job.point_to(*OUTPUTS)
