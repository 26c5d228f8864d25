"""Flags that several commands share."""

import argparse
import os
from collections.abc import Callable
from typing import Any

from ..core.choices import AUTO, NONE, OTHER_TAXA, RELEASES, TAXA
from ..core.errors import in_words
from ..core.meanings import ALLOWED, MEANINGS
from ..core.options import OPTION_NAMES, Options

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


_SHORT = {
    "half_window": "-w", "spatial_length": "-l", "min_gini": "-g", "permutations": "-r",
    "seed": "-e", "fasta": "-f", "scores": "-s", "motifs": "-m", "kmers": "-k",
}  # fmt: skip
_FILES = {
    "fasta": "DNA or RNA sequences",
    "scores": "table with an id and a score for each gene or sequence",
    "samples": "the sample sheet: a row for each sample, with its name and condition",
    "genome": "the genome, as FASTA or 2bit",
    "annotation": "its genes: GTF, GFF3, BED12 or refFlat; with --peaks, to name the nearest",
    "genes": "a list of genes, to set against the others",
    "background_genes": "the genes to set them against instead",
    "peaks": "peaks, to set against like windows of the genome",
    "control": "control sequences, peaks to set against --peaks, or 'shuffle' for shuffles",
    "accessible": "peaks of open chromatin: use those near each gene instead of its promoter",
    "motifs": "motifs: MEME text or XML, JASPAR, CIS-BP, TRANSFAC or HOMER",
    "kmers": "table with a kmer column, or a plain list of IUPAC words",
    "database": "motifs or miRNAs to use instead of JASPAR",
    "thresholds": "thresholds with their settings; gives no p-values",
}
_FORMS: list[tuple[str, dict[str, Any]]] = [
    ("signed_p mask_lowercase keep_filtered no_operons", {"action": "store_true"}),
    ("rna ranks gapped exact_only keep_shared", {"action": "store_true", "default": None}),
    ("id_column score_column sign_column condition", {"metavar": "COLUMN"}),
    ("block", {"metavar": "COLUMNS", "action": "append"}),
    ("contrast", {"metavar": "A,B"}),
    ("group sheet", {"metavar": "NAME"}),
    ("upstream downstream width max_gap permutations seed classes", {"type": int, "metavar": "N"}),
    ("reach", {"type": int, "metavar": "N"}),
    ("pseudocount", {"type": float, "metavar": "N"}),
    ("k_min k_max", {"type": int, "metavar": "K"}),
    ("alpha p_value", {"type": float, "metavar": "P"}),
    ("clip min_ratio", {"type": float, "metavar": "X"}),
    ("held_out", {"type": float, "metavar": "SHARE"}),
    ("half_window spatial_length inserts", {"type": comma_list(int), "metavar": "LIST"}),
    ("min_gini", {"type": comma_list(float), "metavar": "LIST"}),
    ("adjust", {"type": comma_list(str), "metavar": "LIST"}),
]
_FORM = {name: form for names, form in _FORMS for name in names.split()}


def add_options(group: Any, *names: str) -> None:
    """The flags of these keyword arguments of the public functions."""
    for name in names:
        form = {"choices": ALLOWED[name]} if name in ALLOWED else _FORM[name]
        group.add_argument(*_spellings(name), help=MEANINGS[name], **form)


def add_files(group: Any, *names: str, required: bool = False) -> None:
    """The flags of these input files."""
    for name in names:
        group.add_argument(*_spellings(name), required=required, metavar="FILE", help=_FILES[name])


def _spellings(name: str) -> list[str]:
    flag = "--" + name.replace("_", "-")
    return [_SHORT[name], flag] if name in _SHORT else [flag]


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
    add_files(group, "database")
    group.add_argument(
        "--species", metavar="PREFIX", help="of a file of miRNAs, only those such as hsa"
    )
    group.add_argument("--dna-factors", action="store_true", help="use JASPAR for RNA too")


def add_jaspar(group: Any) -> None:
    """Which part of JASPAR CORE to use."""
    group.add_argument(
        "--taxon",
        choices=(AUTO, *TAXA, *OTHER_TAXA, NONE),
        help=f"kind of organism, which chooses JASPAR's collection; {in_words(OTHER_TAXA)} have"
        f" none (default: {AUTO}, which tells it from the inputs)",
    )
    group.add_argument(
        "--release", choices=RELEASES, help=f"release of JASPAR (default: {RELEASES[0]})"
    )


def add_fasta(parser: Parser, *, required: bool = True) -> None:
    """The sequences, and how to read them."""
    group = parser.add_argument_group("sequences")
    add_files(group, "fasta", required=required)
    add_options(group, "strand", "rna", "mask_lowercase", "repeated_sequences")


def add_inputs(parser: Parser, *, several: bool = False) -> None:
    """Sequences and a contrast, from whatever the user has."""
    group = parser.add_argument_group(
        "genes and peaks",
        "Instead of -f, give --genome with --annotation (and -s or --genes), or with --peaks.",
    )
    add_files(group, "genome", "annotation", "genes", "background_genes", "peaks", "control")
    add_options(group, "region", "upstream", "downstream", "no_operons", "width")
    add_files(group, "accessible")
    add_options(group, "reach")
    group.add_argument(
        "--write-inputs",
        action="store_true",
        help="also write the sequences and scores as analysed",
    )
    add_fasta(parser, required=False)
    add_scores(parser, several=several)
    if several:
        add_counts(parser)


def add_counts(parser: Parser) -> None:
    """Read counts, and the design of the experiment."""
    group = parser.add_argument_group("counts", "Instead of -s, give --counts with --samples.")
    group.add_argument(
        "--counts", nargs="+", action="extend", metavar="FILE",
        help="read counts of genes or peaks: one table, or a file for each sample",
    )  # fmt: skip
    add_files(group, "samples")
    add_options(group, "condition", "block", "contrast")


def add_scores(parser: Parser, *, several: bool = False) -> None:
    """The score table, how to read it, and how to prepare the scores."""
    group = parser.add_argument_group("scores")
    add_files(group, "scores")
    add_options(group, "id_column")
    if several:
        group.add_argument(
            "--score-column", metavar="COLUMN", action="append",
            help=MEANINGS["score_column"] + "; or several with commas, patterns like 'logFC*', or"
            " 'all'",
        )  # fmt: skip
    else:
        add_options(group, "score_column")
    add_options(group, "group", "sheet", "signed_p", "sign_column", "infinite", "repeated_scores")
    add_options(group, "adjust", "clip", "ranks")


def add_search(parser: Parser) -> None:
    """The options of the smoothing and of its permutation test."""
    group = parser.add_argument_group("search")
    add_options(group, "preset", "direction", "half_window", "spatial_length", "min_gini")
    add_options(group, "k_min", "k_max", "gapped", "max_gap", "exact_only", "keep_shared")
    add_significance(parser).add_argument("-z", type=float, metavar="Z", help=MEANINGS["z"])


def add_significance(parser: Parser) -> Any:
    """The permutation test."""
    group = parser.add_argument_group("significance")
    add_options(group, "alpha", "permutations", "seed")
    return group


def add_null(group: Any) -> None:
    """A stored null distribution."""
    group.add_argument(
        "--null",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="null.tsv from `sarks permute`, or all its shards",
    )


def options_from(arguments: argparse.Namespace) -> Options:
    """The search options among a command's flags."""
    return Options.create(**{name: getattr(arguments, name, None) for name in OPTION_NAMES})


def given(arguments: argparse.Namespace, kind: type) -> dict[str, Any]:
    """The flags that were given, among the keyword arguments of a public function."""
    values = {name: getattr(arguments, name, None) for name in kind.__annotations__}
    return {name: value for name, value in values.items() if value is not None}
