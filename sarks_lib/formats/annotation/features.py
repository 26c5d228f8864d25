"""The nine columns that GTF and GFF3 share."""

from collections.abc import Iterable, Iterator

from ...core.errors import SarksError

CODING = {"CDS", "start_codon", "stop_codon"}
PARTS = CODING | {
    "exon", "pseudogenic_exon", "UTR", "5UTR", "3UTR", "five_prime_UTR", "three_prime_UTR",
    "five_prime_utr", "three_prime_utr",
}  # fmt: skip
WHOLE = ("chromosome", "region", "scaffold")
OPERONS = ("operon", "transcription_unit")

Feature = tuple[str, str, int, int, bool, str]


def is_data(line: str) -> bool:
    """Whether a line is neither blank, a comment, nor a browser's setting."""
    return bool(line.strip()) and not line.startswith(("#", "track", "browser"))


def features(lines: Iterable[str]) -> Iterator[Feature]:
    """Contig, type, start, end, whether on the minus strand, and attributes."""
    for number, line in enumerate(lines, 1):
        try:
            contig, _, kind, first, last, _, strand, _, attributes = line.split("\t", 8)
            start, end = int(first) - 1, int(last)
            if not 0 <= start <= end < 10**12:
                raise ValueError
        except ValueError:
            if line.startswith(("##FASTA", ">")):
                return
            if is_data(line):
                raise SarksError(
                    f"line {number} has not nine columns with a start and an end; download it again"
                ) from None
        else:
            if contig[:1] != "#" and (strand in "+-" or kind in WHOLE):
                yield contig, kind, start, end, strand == "-", attributes.rstrip()
