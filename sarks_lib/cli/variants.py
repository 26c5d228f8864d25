"""Test what SNPs do to motif sites."""

import argparse
from dataclasses import fields

from ..core.errors import plural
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
    add("-f", "--fasta", metavar="FILE", help="the genome, unless the table holds the sequences")
    flags.add_sheet(parser)
    flags.add_common(parser)
    group = parser.add_argument_group("motifs (without -m, JASPAR CORE)")
    flags.add_motifs(group, required=False)
    flags.add_jaspar(group)
    group.add_argument(
        "--select",
        type=flags.comma_list(str),
        metavar="LIST",
        help="only the motifs with these ids or names",
    )
    group = parser.add_argument_group("tests")
    flags.add_strand(group)
    group.add_argument(
        "--pseudocount",
        type=float,
        metavar="N",
        help="sites to add to each matrix, spread over the bases (default: 0)",
    )
    group.add_argument(
        "--p-value",
        type=float,
        metavar="P",
        help="write only the rows with p_rank of at most P (default: all)",
    )
    flags.add_seed(group)


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    given = {field.name: getattr(arguments, field.name) for field in fields(VariantOptions)}

    from ..formats.motifs.reading import read_motifs
    from ..formats.table.writing import format_parts, format_table
    from ..inputs.known import read_known, select_motifs
    from ..inputs.variants import load_snps
    from ..variants.effects import EFFECT_COLUMNS, Effects
    from .job import Job

    job = Job(arguments, OUTPUTS)
    if arguments.motifs and not (arguments.taxon or arguments.release):
        motifs, source = read_motifs(arguments.motifs, job.log), "the given motifs"
    else:
        known = read_known(arguments.motifs, arguments.taxon, arguments.release, job.log)
        motifs, source = known.motifs, known.title
    motifs = select_motifs(motifs, arguments.select, arguments.motifs or source)
    given["strand"] = given["strand"] or ("both" if motifs.both_strands else "forward")
    options = VariantOptions(**{name: value for name, value in given.items() if value is not None})
    snps, skipped = load_snps(arguments.variants, arguments.fasta, motifs, job.log, arguments.sheet)
    with job.working(arguments.variants):
        effects = Effects(snps, motifs, options).compute(job.console.progress)
    summary = effects.summary
    job.log.counts |= {
        "tests": summary.tests,
        "background_transitions": effects.background.transitions.tolist(),
    }
    report = job.report(lambda documents: documents.variant_report(effects, source, job.log))
    job.write(
        {
            "effects.tsv": format_parts(EFFECT_COLUMNS, effects.rows()),
            "skipped.tsv": format_table(skipped),
            **report,
        },
        options,
    )
    job.console.summary(
        f"Tested {plural(summary.tests, 'pair')} of a SNP and a motif; q_rank is 0.05 or less for"
        f" {summary.significant:,}.",
        table=summary.top[["variant", "motif", "motif_name", "change", "p_rank", "q_rank"]][:5],
    )
    job.point_to(*OUTPUTS)
