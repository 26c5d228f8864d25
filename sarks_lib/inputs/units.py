"""Whether ids name genes, transcripts, or the loci of an assembler."""

from collections.abc import Iterable, Sequence

from ..formats.annotation.model import Gene
from .matching import GeneIndex
from .rules import without_suffix


def units_named(genes: Sequence[Gene], columns: Iterable[Sequence[str]]) -> tuple[list[Gene], str]:
    """What is to get a region, and its noun. A single column may mix genes and transcripts."""
    cells = [set(column) for column in columns]
    units = _loci_or_parts(genes, cells)
    index = GeneIndex(units)
    unknown = [column - index.stated(column) for column in cells]
    if not any(unknown):
        return units, "gene"
    stated = {
        name for gene in genes for each in gene.transcripts for name in (each.name, *each.ids)
    }
    stated.discard("")
    plain = set(map(without_suffix, stated))
    of_genes, of_transcripts = [], []
    for column, rest in zip(cells, unknown, strict=True):
        near = {name for name in rest - stated if without_suffix(name) in plain}
        of_transcripts.append((rest & stated) | (near - index.match(near).known if near else near))
        of_genes.append(column - rest)
    named = max(of_transcripts, key=len)
    if len(named) > max(map(len, of_genes)):
        found = _transcripts(genes)
        return found + (_named(units, of_genes[0], found) if len(cells) == 1 else []), "transcript"
    if named and len(cells) == 1:
        units += _named(_transcripts(genes), named, units)
    return units, "gene"


def _loci_or_parts(genes: Sequence[Gene], cells: list[set[str]]) -> list[Gene]:
    """A locus gives way to the known genes in it, unless it is named itself."""
    if not any(gene.parts for gene in genes):
        return list(genes)
    names = {form for column in cells for name in column for form in (name, without_suffix(name))}
    units: dict[str, Gene] = {}
    for gene in genes:
        if whole := not gene.parts or gene.name in names:
            units.setdefault(gene.name, gene)
        for part in gene.parts:
            if not whole or {part.name, without_suffix(part.name), part.symbol} & names - {""}:
                units.setdefault(part.name, part)
    return list(units.values())


def _transcripts(genes: Sequence[Gene]) -> list[Gene]:
    found: dict[str, Gene] = {}
    for gene in genes:
        for whole in (*gene.parts, gene):
            for each in whole.transcripts:
                if each.name not in found:
                    found[each.name] = Gene(
                        each.name, whole.symbol, transcripts=[each], ids=each.ids,
                        kind="transcript", whole=whole,
                    )  # fmt: skip
    return list(found.values())


def _named(units: list[Gene], names: set[str], present: list[Gene]) -> list[Gene]:
    taken = {unit.name for unit in present}
    numbers = sorted(GeneIndex(units).match(sorted(names)).ids) if names else []
    return [units[number] for number in numbers if units[number].name not in taken]
