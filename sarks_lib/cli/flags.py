"""Flags that several commands share."""

import argparse
import os
from collections.abc import Callable
from typing import Any

from ..core.choices import PEAK_WIDTH, RELEASES, RULES, TAXA
from ..core.options import CHOICES, OPTION_NAMES, Options

Parser = argparse.ArgumentParser


def comma_list(kind: Callable[[str], Any]) -> Callable[[str], tuple[Any, ...]]:
    """A parser of values like 250,500."""

    def parse(text: str) -> tuple[Any, ...]:
        try:
            if values := tuple(kind(part.strip()) for part in text.split(",") if part.strip()):
                return values
        except ValueError:
            pass
        what = {int: "whole numbers", float: "numbers", str: "names"}[kind]  # type: ignore[index]
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of {what} with commas between")

    return parse


def _threads(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 1024:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 1024")
    return int(text)


def add_common(parser: Parser, *, report: bool = True) -> None:
    """Where to write, and with how many threads."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser.add_argument(
        "-o", "--output", required=True, metavar="DIR", help="folder for the results"
    )
    parser.add_argument(
        "-t", "--threads", type=_threads, default=min(cores or 1, 8), metavar="N",
        help="threads to use; results do not depend on it (default: all cores, up to 8)",
    )  # fmt: skip
    parser.add_argument("-q", "--quiet", action="store_true", help="print only warnings and errors")

    parser.add_argument(
        "--files",
        type=comma_list(str),
        metavar="LIST",
        help="write only these files (default: all)",
    )
    if report:
        parser.add_argument(
            "--no-report", action="store_true", help="skip report.pdf and report.html"
        )


def add_known(parser: Parser) -> None:
    """The known motifs to compare with."""
    group = parser.add_argument_group("known motifs")
    add_jaspar(group)
    group.add_argument(
        "--database", metavar="FILE", help="motifs or miRNAs to use instead of JASPAR"
    )
    group.add_argument(
        "--species", metavar="PREFIX", help="of a file of miRNAs, only those such as hsa"
    )
    group.add_argument("--dna-factors", action="store_true", help="use JASPAR for RNA too")


def add_jaspar(group: Any) -> None:
    """Which part of JASPAR CORE to use."""
    group.add_argument("--taxon", choices=TAXA, help=f"taxon in JASPAR CORE (default: {TAXA[0]})")
    group.add_argument(
        "--release", choices=RELEASES, help=f"release of JASPAR (default: {RELEASES[0]})"
    )


def add_fasta(parser: Parser, *, required: bool = True) -> None:
    """The sequences, and how to read them."""
    group = parser.add_argument_group("sequences")
    group.add_argument(
        "-f", "--fasta", required=required, metavar="FILE", help="DNA or RNA sequences"
    )
    add_strand(group)
    group.add_argument(
        "--rna", action="store_true", default=None, help="read one strand, and write U"
    )
    group.add_argument("--mask-lowercase", action="store_true", help="treat lower-case bases as N")
    group.add_argument(
        "--repeated-sequences", choices=RULES["repeated_sequences"],
        help="which sequence to keep when an id has several (default: stop)",
    )  # fmt: skip


def add_inputs(parser: Parser, *, several: bool = False) -> None:
    """Sequences and a contrast, from whatever the user has."""
    group = parser.add_argument_group(
        "genes and peaks",
        "Instead of -f, give --genome with --annotation (and -s or --genes), or with --peaks.",
    )
    add_genome(group)
    add = group.add_argument
    add("--genes", metavar="FILE", help="a list of genes, to set against the others")
    add("--background-genes", metavar="FILE", help="the genes to set them against instead")
    add("--peaks", metavar="FILE", help="peaks, to set against like windows of the genome")
    add("--control", metavar="FILE", help="control sequences, or 'shuffle' for shuffles of yours")
    add("--region", choices=RULES["region"], help="the part of each gene (default: promoter)")
    for side in ("upstream", "downstream"):
        add(
            f"--{side}",
            type=int,
            metavar="N",
            help=f"bases {side} of the start (default: by the genome's size)",
        )
    add(
        "--width",
        type=int,
        metavar="N",
        help=f"bases around each peak (default: {PEAK_WIDTH} at a summit, else the whole peak)",
    )
    add(
        "--write-inputs",
        action="store_true",
        help="also write the sequences and scores as analysed",
    )
    add_fasta(parser, required=False)
    add_scores(parser, several=several)


def add_genome(group: Any) -> None:
    """A genome and its genes."""
    group.add_argument("--genome", metavar="FILE", help="the genome, as FASTA or 2bit")
    group.add_argument(
        "--annotation", metavar="FILE", help="its genes: GTF, GFF3, BED12 or refFlat"
    )


def add_scores(parser: Parser, *, several: bool = False) -> None:
    """The score table, how to read it, and how to prepare the scores."""
    group = parser.add_argument_group("scores")
    add = group.add_argument
    add(
        "-s",
        "--scores",
        metavar="FILE",
        help="table with an id and a score for each gene or sequence",
    )
    add(
        "--id-column",
        metavar="COLUMN",
        help="name or 1-based number (default: the one that matches)",
    )
    add(
        "--score-column",
        metavar="COLUMN",
        action="append" if several else "store",
        help="name or 1-based number"
        + "; or several with commas, patterns like 'logFC*', or 'all'" * several
        + " (default: the signed statistic or fold change)",
    )
    add(
        "--group", metavar="NAME", help="the cluster or contrast to use, if the table holds several"
    )
    add_sheet(group)
    add(
        "--signed-p",
        action="store_true",
        help="the scores are p-values: use -log10 p with the fold change's sign",
    )
    add(
        "--sign-column",
        metavar="COLUMN",
        help="the fold change for --signed-p, if it is not recognised",
    )
    add(
        "--infinite",
        choices=RULES["infinite"],
        help="clip infinite scores to the finite range, or drop them (default: stop)",
    )
    add(
        "--repeated-scores",
        choices=RULES["repeated_scores"],
        help="which score to use when an id has several (default: stop)",
    )
    add(
        "--adjust",
        type=comma_list(str),
        metavar="LIST",
        help=(
            "what to regress out of the scores: gc, cpg, dinucleotides, length, columns of the"
            " table, or none (default: gc,cpg,dinucleotides,length)"
        ),
    )
    add("--clip", type=float, metavar="X", help="limit scores to between -X and X")
    add("--ranks", action="store_true", default=None, help="use the ranks of the scores")


def add_search(parser: Parser) -> None:
    """The options of the smoothing and of its permutation test."""
    default = Options()
    group = parser.add_argument_group("search")
    add = group.add_argument
    add(
        "--preset",
        choices=CHOICES["preset"],
        help="paper is the published method; flags beside it win",
    )
    add_direction(group)
    add(
        "-w",
        "--half-window",
        type=comma_list(int),
        metavar="LIST",
        help="suffixes on each side of a window (default: from the data)",
    )
    add(
        "-l",
        "--spatial-length",
        type=comma_list(int),
        metavar="LIST",
        help="also smooth over this many bases, to find domains; 0 is none (default: 0)",
    )
    add(
        "-g",
        "--min-gini",
        type=comma_list(float),
        metavar="LIST",
        help=(
            "repeat filter: 1 + gamma, or under 1 the least Gini impurity (default:"
            f" {default.min_gini[0]})"
        ),
    )
    add(
        "--k-min",
        type=int,
        metavar="K",
        help=f"shortest k-mer to report (default: {default.k_min})",
    )
    add(
        "--k-max",
        type=int,
        metavar="K",
        help=f"longest prefix that suffixes are compared over (default: {default.k_max})",
    )
    add(
        "--gapped",
        action="store_true",
        default=None,
        help="also search for motifs with a head, a gap and a tail",
    )
    add("--max-gap", type=int, metavar="N", help=f"longest gap (default: {default.max_gap})")
    add(
        "--exact-only",
        action="store_true",
        default=None,
        help="do not search for words with mismatches or in two parts",
    )
    add_keep_shared(group)
    add = add_significance(parser).add_argument
    add(
        "-z",
        type=float,
        metavar="Z",
        help="instead set thresholds Z standard deviations above the mean null maximum",
    )


def add_significance(parser: Parser) -> Any:
    """The permutation test."""
    default = Options()
    group = parser.add_argument_group("significance")
    add = group.add_argument
    add(
        "--alpha",
        type=float,
        metavar="P",
        help=f"family-wise error rate (default: {default.alpha})",
    )
    add(
        "-r",
        "--permutations",
        type=int,
        metavar="N",
        help=f"permutations of the scores (default: {default.permutations})",
    )
    add_seed(group)
    return group


def add_direction(group: Any) -> None:
    """Which end of the scores is of interest."""
    group.add_argument(
        "--direction",
        choices=CHOICES["direction"],
        help="motifs of high scores, low scores or both (default: both; high for lists and peaks)",
    )


def add_keep_shared(group: Any) -> None:
    """Whether shared sequence counts in every record."""
    group.add_argument(
        "--keep-shared",
        action="store_true",
        default=None,
        help="count sequence that records share in each of them, as a designed library needs",
    )


def add_motifs(group: Any, *, required: bool) -> None:
    """A file of motifs."""
    group.add_argument(
        "-m",
        "--motifs",
        required=required,
        metavar="FILE",
        help="motifs: MEME text or XML, JASPAR, CIS-BP, TRANSFAC or HOMER",
    )


def add_kmers(group: Any, *, required: bool) -> None:
    """A file of k-mers."""
    group.add_argument(
        "-k",
        "--kmers",
        required=required,
        metavar="FILE",
        help="table with a kmer column, or a plain list of IUPAC words",
    )


def add_null(group: Any) -> None:
    """A stored null distribution."""
    group.add_argument(
        "--null",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="null.tsv from `sarks permute`, or all its shards",
    )


def add_strand(group: Any) -> None:
    """Which strands to read."""
    group.add_argument(
        "--strand",
        choices=CHOICES["strand"],
        help="strands to read (default: both, but forward for RNA)",
    )


def add_sheet(group: Any) -> None:
    """Which sheet of a workbook to read."""
    group.add_argument("--sheet", metavar="NAME", help="sheet of a workbook that has several")


def add_seed(group: Any) -> None:
    """The seed of all random choices."""
    group.add_argument(
        "-e", "--seed", type=int, metavar="N", help=f"random seed (default: {Options().seed})"
    )


def options_from(arguments: argparse.Namespace) -> Options:
    """The search options among a command's flags."""
    return Options.create(**{name: getattr(arguments, name, None) for name in OPTION_NAMES})


def given(arguments: argparse.Namespace, kind: type) -> dict[str, Any]:
    """The flags that were given, among the keyword arguments of a public function."""
    values = {name: getattr(arguments, name, None) for name in kind.__annotations__}
    return {name: value for name, value in values.items() if value is not None}
