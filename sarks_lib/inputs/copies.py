"""Which genes are one gene: its isoforms, and its copies on other haplotypes."""

import re
from collections.abc import Hashable, Mapping, Sequence

from ..core.errors import examples, plural
from ..core.log import Log
from ..core.tally import grouped
from ..formats.annotation.model import Gene

_CHROMOSOME = re.compile(r"(chr(omosome)?_?)?(\d+[A-Z]?|[IVX]+|[ZW]|MT?)|(NC_|CM)\d+\.\d+", re.I)
_Y = re.compile(r"(chr)?Y|NC_0000(24|87)\.\d+", re.I)
_ALTERNATE = re.compile(r"(?:^|_)(alt|fix|hap\d*|patch|hschr\w+|mmchr\w+)(?:_|$)", re.I)


def _contig_rank(gene: Gene, contigs: Mapping[str, str]) -> int:
    """Lowest on a chromosome; then on Y, a scaffold, another haplotype, and off the genome."""
    own = gene.transcripts[0].contig
    if own not in contigs:
        return 4
    names = own, contigs[own]
    if any(map(_Y.fullmatch, names)):
        return 1
    if any(map(_CHROMOSOME.fullmatch, names)):
        return 0
    return 3 if any(map(_ALTERNATE.search, names)) else 2


def originals(numbers: list[int], genes: Sequence[Gene], contigs: Mapping[str, str]) -> list[int]:
    """Of genes with one name, those that are no copies. A coding gene goes before others."""
    ranks = [(_contig_rank(genes[k], contigs), not genes[k].coding) for k in numbers]
    best = min(ranks)
    return [number for number, rank in zip(numbers, ranks, strict=True) if rank == best]


def one_for_each_id(
    genes: Sequence[Gene], contigs: Mapping[str, str], path: object, log: Log
) -> list[Gene]:
    """An id that stands on several contigs counts on the main one, or else on the first."""
    places = grouped((gene.name, number) for number, gene in enumerate(genes))
    repeated = {
        name: originals(numbers, genes, contigs) for name, numbers in places.items() if numbers[1:]
    }
    if copied := [name for name, best in repeated.items() if len(best) == 1]:
        log.notes.append(
            f"{path}: passed over the copies of {plural(len(copied), 'gene')} on other contigs"
            f" ({examples(copied)})."
        )
    if tied := [name for name, best in repeated.items() if len(best) > 1]:
        log.warnings.append(
            f"{path}: took the first place of {plural(len(tied), 'id')} with genes on several"
            f" contigs ({examples(tied)}). If they are different genes, give each its own id."
        )
    return [genes[repeated.get(name, numbers)[0]] for name, numbers in places.items()]


def identity_keys(gene: Gene) -> set[Hashable]:
    """What a gene shares with its isoforms and copies, and with no other gene.

    Where a file knows only transcripts, those that share an exon's start or end are isoforms.
    """
    keys: set[Hashable] = {gene.name.removesuffix("_PAR_Y"), gene.symbol, gene.entrez}
    keys.update(part.name for part in gene.parts)
    first = gene.transcripts[0]
    if gene.whole:
        keys |= identity_keys(gene.whole)
    elif first.name == gene.name and not (gene.symbol or gene.transcripts[1:]):
        edges = first.pieces or first.span
        keys.update((first.contig, first.minus, k % 2, at) for k, at in enumerate(edges))
    return keys - {""}
