"""Genes whose sequence is the open chromatin near their start."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..core.choices import MOST_OPEN_BASES, REACH
from ..core.errors import examples, plural
from ..core.locus import SPACER, Locus
from ..core.log import InputError, Log
from ..core.tally import grouped
from ..formats.annotation.model import Span, Transcript
from .account import MUCH_LOST
from .genes import GeneSource
from .loaded import Origin
from .peaks import PeakSource

_SHORTEST = 6


@dataclass(frozen=True, eq=False, kw_only=True)
class AccessibleSource(GeneSource):
    """Each open region belongs to the gene that starts nearest to it, of those that are cut."""

    open_path: str | Path
    open_regions: Mapping[str, Sequence[Span]]
    """On each of the genome's contigs: in ascending order, and apart."""

    @classmethod
    def of(cls, genes: GeneSource, path: str | Path, log: Log) -> "AccessibleSource":
        """Read the peaks, cut them as any peaks are cut, and merge those that touch."""
        peaks = PeakSource.read(path, genes.genome, replace(genes.options, sheet=None), log)
        records = peaks.cut(dict(enumerate(peaks.names)), log)
        spans = grouped((r.locus.chromosome, r.locus[1:3]) for r in records.values() if r.locus)
        merged = {contig: _merged(own) for contig, own in spans.items()}
        return cls(**vars(genes), open_path=path, open_regions=merged)

    @property
    def _reach(self) -> int:
        return self.options.reach or REACH

    @property
    def origin(self) -> Origin:
        """What was cut."""
        return Origin.of_open_regions(
            f"the open regions within {self._reach:,} bases of each {self.noun}'s start, each given"
            f" to the nearest {self.noun} only, up to {MOST_OPEN_BASES:,} bases a {self.noun}"
        )

    def _regions(self, mains: Mapping[str, Transcript], log: Log) -> dict[str, tuple[Locus, int]]:
        starts = grouped(
            (self.contigs[each.contig], (each.span[1] - 1 if each.minus else each.span[0], name))
            for name, each in mains.items()
            if each.contig in self.contigs
        )
        near: dict[str, list[Span]] = {}
        blocks: dict[str, list[Span]] = {}
        for contig, own in starts.items():
            near |= _nearest(self.open_regions.get(contig, ()), own, self._reach)
            blocks |= {name: _bounded(near[name], at) for at, name in own if name in near}
        self._tell(near, blocks, [name for own in starts.values() for _, name in own], log)
        regions = {}
        for name, each in mains.items():
            if spans := tuple(sorted(blocks.get(name, ()))):
                locus = Locus(each.contig, spans[0][0], spans[-1][1], False, spans, SPACER)
                regions[name] = self._around_origin(locus, each)
            elif each.contig not in self.contigs:  # It is reported with its true cause when cut.
                regions[name] = Locus(each.contig, *each.span, False), 0
        return regions

    def _tell(
        self,
        near: Mapping[str, list[Span]],
        kept: Mapping[str, list[Span]],
        names: Sequence[str],
        log: Log,
    ) -> None:
        path, noun, within = self.open_path, self.noun, f"within {self._reach:,} bases"
        if not kept:
            raise InputError(
                path,
                f"none of its regions lies {within} of a {noun}'s start; give all the peaks, of"
                " the genome's build, or a larger --reach",
            )
        count, used = sum(map(len, self.open_regions.values())), sum(map(len, kept.values()))
        log.counts |= {"open_regions": count, "open_regions_used": used}
        log.notes.append(
            f"{path}: its peaks make {plural(count, 'separate open region')}, of which {used:,}"
            f" went to {plural(len(kept), noun)}."
        )
        if full := [name for name in kept if kept[name] != near[name]]:
            log.notes.append(
                f"Kept only the nearest {MOST_OPEN_BASES:,} open bases of {plural(len(full), noun)}"
                f" ({examples(full)}). A smaller --width makes room for more regions."
            )
        if lacking := [name for name in names if name not in kept]:
            log.drop(lacking, f"it has no open region of its own {within}")
            (log.warn_first if len(lacking) > MUCH_LOST * len(names) else log.notes.append)(
                f"{path}: left out {len(lacking):,} of {plural(len(names), noun)}"
                f" ({examples(lacking)}), since no open region lies {within} of their start and"
                f" nearer to it than to another {noun}'s."
            )


def _merged(spans: Sequence[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _nearest(
    spans: Sequence[Span], starts: Sequence[tuple[int, str]], reach: int
) -> dict[str, list[Span]]:
    """The regions of each gene, the nearest first. A tie goes by place and then by name."""
    if not spans:
        return {}
    named = dict(sorted(starts, reverse=True))
    places = np.array(sorted(named))
    firsts, lasts = (np.array(spans) - (0, 1)).T
    owners = places[np.searchsorted(places[:-1] + places[1:], firsts + lasts)]
    distances = np.maximum(firsts - owners, owners - lasts)
    order = np.argsort(distances, kind="stable")
    return grouped((named[owners[k]], spans[k]) for k in order[distances[order] <= reach])


def _bounded(spans: Sequence[Span], gene_start: int) -> list[Span]:
    """The first regions that fit, and of the next one the part nearest to the gene's start."""
    kept, room = [], MOST_OPEN_BASES
    for start, end in spans:
        size = min(end - start, room)
        first = min(max(gene_start - size // 2, start), end - size)
        kept.append((first, first + size))
        if (room := room - size) < _SHORTEST:
            break
    return kept
