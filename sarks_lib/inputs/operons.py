"""Operons: tell a prokaryote by its annotation, and join its genes into transcription units.

Genes of one unit lie much closer together than others on their strand (Salgado et al. 2000,
doi:10.1073/pnas.110147297).
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..core.locus import Locus
from ..core.tally import grouped
from ..formats.annotation.model import Gene, Span

MAX_GAP = 60
"""A wider gap has room for a promoter."""
_WIDEST_NAMED_GAP = 10_000
"""Genes that lie further apart only share their operon's name, as a genome's rrn operons may."""
_FEWEST_GENES, _LEAST_COVERED, _MOST_SPLICED, _LEAST_COUPLED = 200, 0.6, 0.02, 0.1
_COUPLED = 20
"""Genes that start so near the end of another are translated from the same RNA."""
_MOST_BASES_A_GENE = 5000
_UNSTATED = -1


class Units(NamedTuple):
    """What is analysed once: a transcription unit, or else each item by itself."""

    firsts: dict[int, str]
    """The id of the item that gives each unit its sequence and its name."""
    members: dict[str, list[str]]
    """The given ids in each unit, as they are transcribed."""

    @classmethod
    def of(cls, ids: Mapping[int, str]) -> "Units":
        """Each item by itself."""
        return cls(dict(ids), {name: [name] for name in ids.values()})

    @property
    def by_member(self) -> dict[str, str]:
        """The unit of each given id."""
        return {name: unit for unit, names in self.members.items() for name in names}

    def scores(self, of_members: Mapping[str, float]) -> dict[str, float]:
        """Each unit has the score of its gene that lies furthest from the median of all genes.

        A mean would hide a long operon, whose response fades towards its end.
        """
        centre = float(np.median(list(of_members.values()) or [0]))
        found = {
            unit: [of_members[name] for name in names if name in of_members]
            for unit, names in self.members.items()
        }
        return {unit: max(own, key=lambda x: abs(x - centre)) for unit, own in found.items() if own}


def is_prokaryotic(genes: Sequence[Gene], bases: int) -> bool:
    """Whether unspliced genes fill a genome of so many bases, and often follow closely.

    Yeast is nearly as dense, but each of its genes has room for a promoter. A partial annotation
    fails too, since the gaps in it say nothing.
    """
    coding = [gene for gene in genes if gene.coding] or list(genes)
    if len(coding) < _FEWEST_GENES or len(coding) * _MOST_BASES_A_GENE < bases:
        return False
    spliced = np.mean([len(gene.main.exons) > 1 for gene in coding])
    covered, gaps = 0, []
    for numbers in _by_strand(coding).values():
        spans = sorted(_body(coding[k]) for k in numbers)
        reach = spans[0][0]
        for start, end in spans:
            covered, reach = covered + max(end - max(start, reach), 0), max(end, reach)
        gaps += [b[0] - a[1] for a, b in pairwise(spans)]
    coupled = np.sum(np.abs(gaps) <= _COUPLED) / len(coding)
    return bool(
        covered >= _LEAST_COVERED * bases and spliced <= _MOST_SPLICED and coupled >= _LEAST_COUPLED
    )


def transcription_units(
    genes: Sequence[Gene], stated: Iterable[Locus] = ()
) -> tuple[list[list[int]], int]:
    """The genes' numbers in each unit, as they are transcribed; and how many units were stated.

    A gene belongs to the operon that it names, or else to the longest `stated` one that holds it.
    The other genes are joined by their distance.
    """
    operons = grouped(
        ((each.chromosome, each.minus), each)
        for each in sorted(stated, key=lambda each: (each.start - each.end, each.start))
    )
    units: list[list[int]] = []
    count = 0
    for (contig, minus), numbers in _by_strand(genes).items():
        bodies = np.array([_body(genes[k]) for k in numbers])
        holders, middles = np.full(len(numbers), _UNSTATED), bodies.mean(axis=1)
        for rank, each in enumerate(operons.get((contig, minus), ())):
            holders[(holders == _UNSTATED) & (each.start <= middles) & (middles < each.end)] = rank
        along = -bodies[:, ::-1] if minus else bodies
        latest: dict[str | int, tuple[list[int], float]] = {}
        for at in np.lexsort([-along[:, 1], along[:, 0]]).tolist():
            number, (start, end) = numbers[at], along[at]
            key = genes[number].operon or int(holders[at])
            if key != _UNSTATED:
                latest.pop(_UNSTATED, None)
            unit, reach = latest.get(key, ([], start))
            widest = np.inf if holders[at] != _UNSTATED else MAX_GAP
            widest = _WIDEST_NAMED_GAP if genes[number].operon else widest
            if not unit or start - reach > widest:
                units.append(unit := [])
                count += key != _UNSTATED
            unit.append(number)
            latest[key] = unit, max(reach, end)
    return units, count


def operon_name(symbols: Sequence[str]) -> str:
    """A unit as bacteriologists write it: argCBH, or with hyphens where the stems differ."""
    text = symbols[0]
    for before, symbol in pairwise(symbols):
        alike = len(before) == len(symbol) == 4 and before[:3] == symbol[:3]
        text += symbol[3] if alike and symbol[3].isupper() else f"-{symbol}"
    return text


def _by_strand(genes: Sequence[Gene]) -> Mapping[tuple[str, bool], list[int]]:
    return grouped(
        ((gene.transcripts[0].contig, gene.transcripts[0].minus), number)
        for number, gene in enumerate(genes)
    )


def _body(gene: Gene) -> Span:
    """The coding span, since only some annotations add the untranslated ends."""
    main = gene.main
    return (main.coding_start, main.coding_end) if main.coding_end else main.span
