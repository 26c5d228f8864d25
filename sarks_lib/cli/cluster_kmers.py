"""Group k-mers into motifs."""

import argparse

from ..core.errors import OptionError, plural
from . import flags
from .console import in_brief

OUTPUTS = ["clusters.tsv", "motifs.meme", "motifs.xml", "motifs.tsv", "matches.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_files(parser, "kmers", required=True)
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
    flags.add_scores(parser)
    flags.add_options(parser, "keep_shared")
    flags.add_known(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    flags.options_from(arguments)
    if arguments.scores and not arguments.fasta:
        raise OptionError("-s is of use only with the sequences; add -f")

    from ..api import cluster_kmers
    from ..formats.kmers import read_kmers
    from ..results.files import motif_files, table_files
    from .job import Job

    job = Job(arguments, OUTPUTS)
    kmers, inputs = read_kmers(arguments.kmers, job.log), job.inputs() if arguments.fasta else None
    loaded = inputs._loaded if inputs else None
    known = job.known(rna=bool(arguments.rna or (loaded and loaded.sequences.rna)))
    names = (
        "clusters",
        "max_edits",
        "strand",
        "adjust",
        "threads",
        "keep_shared",
        "clip",
        "ranks",
        "rna",
    )
    with job.working(arguments.kmers):
        found = cluster_kmers(
            kmers, inputs, known=known, **{k: getattr(arguments, k) for k in names}
        )
    files = motif_files(found, loaded)
    files |= job.report(lambda documents: documents.cluster_report(found, loaded, known, job.log))
    job.write(files | table_files(found, "clusters"))
    job.console.summary(
        f"Grouped {plural(len(found.clusters), 'k-mer')} into"
        f" {plural(len(found.motifs), 'motif')}.",
        table=in_brief(found.table),
    )
    job.point_to("clusters.tsv", "motifs.meme")
