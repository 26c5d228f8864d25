"""Group k-mers into motifs."""

import argparse

from ..core.errors import OptionError, plural
from . import flags

OUTPUTS = ["clusters.tsv", "motifs.meme", "motifs.xml", "motifs.tsv", "matches.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_kmers(parser, required=True)
    flags.add_common(parser)
    how = parser.add_argument_group("grouping").add_mutually_exclusive_group()
    how.add_argument(
        "-n", "--clusters", type=int, metavar="N", help="number of groups (default: automatic)"
    )
    how.add_argument(
        "--max-edits",
        type=int,
        metavar="D",
        help="instead group by edit distance: within D edits of a stronger k-mer",
    )
    flags.add_fasta(parser, required=False)
    flags.add_scores(parser, required=False)
    flags.add_keep_shared(parser)
    flags.add_known(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    options = flags.options_from(arguments)
    if arguments.scores and not arguments.fasta:
        raise OptionError("-s is of use only with the sequences; add -f")

    from ..api.discovery import guide_for
    from ..formats.kmers import read_kmers
    from ..formats.table.writing import format_table
    from ..motifs.clustering import build_motifs
    from ..motifs.evidence import ranked_kmers
    from ..results.files import motif_files
    from .job import Job

    job = Job(arguments, OUTPUTS)
    kmers, known = read_kmers(arguments.kmers, job.log), job.known()
    scored = job.scored(options) if arguments.scores else None
    loaded = scored or (job.sequences() if arguments.fasta else None)
    sequences = loaded.sequences if loaded else None
    with job.working(arguments.scores):
        guide = guide_for(scored.data, options) if scored else None
    with job.working(arguments.kmers):
        found = build_motifs(
            ranked_kmers(kmers),
            sequences,
            guide,
            both_strands=options.searches_both_strands(rna=bool(sequences and sequences.rna)),
            clusters=arguments.clusters,
            max_edits=arguments.max_edits,
            threads=arguments.threads,
        )
    found = found.compared_with(known.motifs)
    files = motif_files(found, sequences, loaded.loci if loaded else {})
    files |= job.report(lambda documents: documents.cluster_report(found, loaded, known, job.log))
    job.write(files | {"clusters.tsv": format_table(found.clusters)})
    job.console.summary(
        f"Grouped {plural(len(found.clusters), 'k-mer')} into"
        f" {plural(len(found.motifs), 'motif')}.",
        table=found.table,
    )
    job.point_to("clusters.tsv", "motifs.meme")
