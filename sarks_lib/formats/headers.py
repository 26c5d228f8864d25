"""Genome coordinates in FASTA headers and in the names of regions."""

import re
from collections import Counter
from collections.abc import Sequence

from ..core.locus import SPACER, Locus

_RANGE = r"(?P<chromosome>[^\s:|=]+):(?P<start>\d[\d,]*)(?:-|\.\.)(?P<end>\d[\d,]*)"
_FORMS = [
    re.compile(form)
    for form in (
        rf"::{_RANGE}",  # bedtools, whose name before that may be a locus too.
        r"(?:chromosome|scaffold|primary_assembly):[^:\s]*:"
        r"(?P<chromosome>[^:\s]+):(?P<start>\d+):(?P<end>\d+)",  # Ensembl
        r"^[^_\s]+_(?P<build>\S+)_(?P<start>\d+)_(?P<end>\d+)(?=_[+.-](?:\s|$))",  # Galaxy
        r"^[^\s;,~|]+([;,~|])(?P<chromosome>[^\s;,~|]+)\1(?P<start>\d+)\1(?P<end>\d+)(?=\1[+.-])",
        r"location: (?P<chromosome>\S+) (?P<start>\d+) (?P<end>\d+)",  # RSAT
        rf"(?<![^\s:|=]){_RANGE}",
    )
]
_REGION = re.compile(
    r"(\S+?)[:_-]([0-9][0-9,]{0,17})(?:[:_-]|\.\.)([0-9][0-9,]{0,17})(?:\([+.-]\))?"
)
_MINUS = "-1?|\u2212|minus|rev(?:erse)?(?:[ _-]?comp(?:lement)?)?|rc|antisense|complement|crick"
_PLUS = r"\+1?|1|\.|plus|forward|fwd|sense|watson"
_NEXT = re.compile(rf"(?:\s?\(|[\s:_;,~|/]+)?(?:({_MINUS}|r|c)|{_PLUS}|[fdw])(?![\w.'-])", re.I)
_NAMED = re.compile(rf"\b(?:strand|orientation)\s?[=:]\s?(?:({_MINUS})|{_PLUS})(?![\w.])", re.I)
_SUFFIX = re.compile(r"^\S+_up_\d+_\S+_(?:(r)|f)\b")
_DOUBT = re.compile(r"strand|orient|reverse\b|complement\b|antisense\W*$", re.IGNORECASE)
_CONTIG = re.compile(r"(?:^|_)((?:chr|scaffold|contig|N[CTWZ]_).*)", re.IGNORECASE)
_OPEN = re.compile(r"\sopen_regions=(\S+):(\d{1,15}-\d{1,15}(?:,\d{1,15}-\d{1,15})*)(?!\S)")

SCORED = "scores=analysed.tsv"
"""Ends the headers of sequences that were written with their scores."""


def format_place(locus: Locus) -> str:
    """Where a sequence lies, for its header. Open regions are listed, to be read again."""
    if locus.spacer:
        return f"open_regions={locus.chromosome}:" + ",".join(f"{a}-{b}" for a, b in locus.blocks)
    return "{}:{}-{}({})".format(*locus[:3], locus.strand)


def parse_open_regions(header: str) -> Locus | None:
    """The open regions that `format_place` has listed."""
    if not (found := _OPEN.search(header)):
        return None
    edges = [int(edge) for edge in re.split("[,-]", found[2])]
    blocks = tuple(zip(edges[::2], edges[1::2], strict=True))
    return Locus(found[1], edges[0], edges[-1], False, blocks, SPACER)


def parse_region(name: str) -> Locus | None:
    """A name such as chr1:100-200 or chr1-100-200, as it stands."""
    if not (found := _REGION.fullmatch(name[:200])):
        return None
    return Locus(found[1], int(found[2].replace(",", "")), int(found[3].replace(",", "")), False)


def parse_loci(headers: Sequence[str], lengths: Sequence[int]) -> tuple[list[Locus | None], str]:
    """Each header's coordinates, and any word that may tell a strand in a way that we do not know.

    A header that names no strand is on the plus strand. But where a word stands in many such
    headers and not in all, it may well mark the other one, so none of them is placed.
    """
    found = [_parse(header[:1000], length) for header, length in zip(headers, lengths, strict=True)]
    unstated = [each[1] for each in found if each and each[1] is not None]
    words = Counter(w for rest in unstated for w in set(re.findall(r"\b[A-Za-z]+\b", rest)))
    marks = [w for w, count in words.items() if max(2, len(unstated) / 5) <= count < len(unstated)]
    marks += [doubt[0] for rest in unstated if (doubt := _DOUBT.search(rest))]
    loci = [each[0] if each and (each[1] is None or not marks) else None for each in found]
    return loci, min(marks, default="")


def _parse(header: str, length: int) -> tuple[Locus, str | None] | None:
    """The locus, and the rest of the header if it states no strand.

    The sequence's length tells whether the coordinates start at 0 or 1.
    """
    for form in _FORMS[: 1 if _FORMS[0].search(header) else None]:
        for found in form.finditer(header):
            start, end = (int(found[name].replace(",", "")[:18]) for name in ("start", "end"))
            if end - start in (length, length - 1) and end >= length:
                strand = _NAMED.search(header) or _SUFFIX.search(header)
                strand = strand or _NEXT.match(header, found.end())
                chromosome = found.groupdict().get("chromosome") or _without_build(found["build"])
                locus = Locus(chromosome, end - length, end, bool(strand and strand[1]))
                return locus, None if strand else header[found.end() :]
    return None


def _without_build(name: str) -> str:
    """Galaxy puts the build before the chromosome, and both may hold underscores."""
    if found := _CONTIG.search(name):
        return found[1]
    last = name.rpartition("_")[2]
    return last if re.fullmatch(r"\d{1,2}[LR]?|[IVX]+|[YZW]|MT?|Mito", last) else name
