"""Find and count the sites of motifs or k-mers in any sequences."""

import argparse

from ..core.errors import OptionError, plural
from . import flags

OUTPUTS = ["sites.bed", "counts.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    queries = parser.add_mutually_exclusive_group(required=True)
    flags.add_files(queries, "motifs", "kmers")
    parser.add_argument(
        "--p-value",
        type=float,
        metavar="P",
        help="cut-off for a motif's matches (default: 1e-4, adapted to short and to sharp motifs)",
    )
    flags.add_common(parser, report=False)
    flags.add_fasta(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    if arguments.kmers and arguments.p_value is not None:
        raise OptionError("k-mers match exactly; leave out --p-value")

    from ..api import scan
    from ..formats.kmers import read_kmers
    from ..results.files import site_files, table_files
    from .job import Job

    job = Job(arguments, OUTPUTS)
    inputs = job.inputs()
    wanted = (
        job.motifs() if arguments.motifs else read_kmers(arguments.kmers, job.log)["kmer"].tolist()
    )
    with job.working(arguments.motifs or arguments.kmers):
        found = scan(
            wanted,
            inputs,
            strand=arguments.strand,
            p_value=arguments.p_value,
            threads=arguments.threads,
        )
    job.write(site_files(found.sites, inputs._loaded.loci) | table_files(found, "counts"))
    queries = plural(found.counts.shape[1] - 1, "motif" if arguments.motifs else "k-mer")
    job.console.summary(f"Found {plural(len(found.sites), 'site')} of {queries}.")
    job.point_to(*OUTPUTS)
