"""Genes and transcripts. Positions are 0-based and half-open."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from ...core.locus import Locus

Span = tuple[int, int]
_MARKS = ("MANE_Select", "MANE Select", "Ensembl_canonical", "RefSeq Select", "appris_principal")


@dataclass(slots=True, eq=False)
class Transcript:
    """One transcript's exons and coding span."""

    name: str
    contig: str
    minus: bool
    start: int
    end: int
    pieces: list[int] = field(default_factory=list)
    """The starts and ends of exons, CDS and UTRs, in any order and perhaps overlapping."""
    coding_start: int = 0
    coding_end: int = 0
    mark: int = len(_MARKS)
    """Lower for a transcript that the file marks as its gene's main one."""
    ids: tuple[str, ...] = ()
    """Its other names."""

    def add(self, start: int, end: int, *, coding: bool) -> None:
        """Take in an exon or a part of one."""
        self.pieces += (start, end)
        if coding:
            first = min(self.coding_start, start) if self.coding_end else start
            self.coding_start, self.coding_end = first, max(self.coding_end, end)

    @property
    def exons(self) -> list[Span]:
        """In ascending order."""
        merged: list[Span] = []
        for start, end in sorted(zip(self.pieces[::2], self.pieces[1::2], strict=True)):
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        return merged or [(self.start, self.end)]

    @property
    def span(self) -> Span:
        """From the first base to the last."""
        return min([self.start, *self.pieces]), max([self.end, *self.pieces])

    def utr(self, *, five_prime: bool) -> list[Span]:
        """The exons' parts before or after the coding span, which includes the stop codon."""
        if not self.coding_end:
            return []
        if five_prime != self.minus:
            return clipped(self.exons, 0, self.coding_start)
        return clipped(self.exons, self.coding_end, self.span[1])


@dataclass(slots=True, eq=False)
class Gene:
    """A gene, and what else it is called."""

    name: str
    symbol: str = ""
    entrez: str = ""
    tag: str = ""
    transcripts: list[Transcript] = field(default_factory=list)
    ids: tuple[str, ...] = ()
    """Its other names of today."""
    aliases: tuple[str, ...] = ()
    """Synonyms, former names and cross-references."""
    kind: Literal["gene", "locus", "transcript"] = "gene"
    parts: tuple["Gene", ...] = ()
    """The known genes in a locus that an assembler made."""
    whole: "Gene | None" = None
    """The gene of a transcript that stands by itself."""
    operon: str = ""
    """The operon that the file puts it in."""

    @property
    def main(self) -> Transcript:
        """The marked transcript, or else that with the longest CDS, or else the longest."""

        def rank(each: Transcript) -> tuple[int, int, int, str]:
            exons = each.exons
            coding = clipped(exons, each.coding_start, each.coding_end)
            return each.mark, -length(coding), -length(exons), each.name

        return min(self.transcripts, key=rank) if self.transcripts[1:] else self.transcripts[0]

    @property
    def coding(self) -> bool:
        """Whether any transcript has a CDS."""
        return any(each.coding_end for each in self.transcripts)


@dataclass(frozen=True, eq=False)
class Annotation:
    """A file's genes, and the other names that it states for its contigs."""

    genes: list[Gene]
    aliases: dict[str, list[str]]
    circular: frozenset[str] = frozenset()
    operons: tuple[Locus, ...] = ()
    """The transcription units that it states as features."""


def mark_of(attributes: str) -> int:
    """The rank of the best tag that marks a transcript as canonical."""
    for rank, tag in enumerate(_MARKS):
        if tag in attributes:
            return rank
    return len(_MARKS)


def clipped(spans: Iterable[Span], start: int, end: int) -> list[Span]:
    """The spans' parts within a range."""
    return [(max(a, start), min(b, end)) for a, b in spans if max(a, start) < min(b, end)]


def length(spans: Iterable[Span]) -> int:
    """The bases that spans cover."""
    return sum(end - start for start, end in spans)
