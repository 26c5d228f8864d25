"""Peaks as a source of sequences."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..core.choices import PEAK_WIDTH, ReadOptions
from ..core.errors import examples, plural
from ..core.locus import Locus
from ..core.log import Log
from ..formats.annotation.model import length
from ..formats.fasta import Record
from ..formats.genome import Genome
from ..formats.peaks import Blocks, Peaks, read_peaks
from .loaded import Origin
from .matching import Matching, match_ids
from .operons import Units
from .placing import OVERHANG, contigs_on, cut_regions


@dataclass(frozen=True, eq=False)
class PeakSource:
    """The peaks of a file, on a genome."""

    path: str | Path
    peaks: Peaks
    genome: Genome
    contigs: Mapping[str, str]
    options: ReadOptions
    noun: str = "peak"

    @classmethod
    def read(cls, path: str | Path, genome: Genome, options: ReadOptions, log: Log) -> "PeakSource":
        """Read the file."""
        peaks = read_peaks(path, log, options.sheet)
        contigs = contigs_on(genome, dict.fromkeys(peaks.contigs, ()), path, log)
        return cls(path, peaks, genome, contigs, options)

    @property
    def names(self) -> Sequence[str]:
        """Their own names where those are distinct, and otherwise their coordinates."""
        return self.peaks.names

    def suited_to(self, columns: Iterable[Sequence[str]]) -> "PeakSource":
        """There is only one form."""
        return self

    def own_id(self, number: int) -> str:
        """The peak's name."""
        return self.names[number]

    def match(self, ids: Sequence[str], *, quickly: bool = False) -> Matching:
        """By name."""
        return match_ids(self.names, ids, quickly=quickly)

    def places(self) -> Sequence[Locus]:
        """The whole peaks."""
        peaks = self.peaks
        spans = zip(peaks.contigs, peaks.starts.tolist(), peaks.ends.tolist(), strict=True)
        return [Locus(*span, False) for span in spans]

    @property
    def _width(self) -> int | None:
        """Without summits or a stated width, peaks keep their own."""
        return self.options.width or (PEAK_WIDTH if (self.peaks.summits >= 0).any() else None)

    @property
    def origin(self) -> Origin:
        """What was cut, and where positions count from."""
        stranded = self._reads_strands and bool(self.peaks.strands.any())
        if (width := self._width) is None:
            return Origin("each whole peak", stranded=stranded)
        centre = "summit" if (self.peaks.summits >= 0).any() else "middle"
        return Origin(f"{width:,} bases around each peak's {centre}", centre, width // 2, stranded)

    @property
    def _reads_strands(self) -> bool:
        return bool(self.options.rna or self.options.strand == "forward")

    def units(self, ids: Mapping[int, str], log: Log) -> Units:
        """Each counts by itself."""
        return Units.of(ids)

    def cut(self, ids: Mapping[int, str], log: Log) -> dict[str, Record]:
        """A window on each peak. Its strand counts if one is read, and its blocks for RNA."""
        peaks, strands, blocks = self.peaks, self._strands(log), self._blocks(log)
        regions = {}
        for row, name in ids.items():
            pieces, summit, minus = blocks[row], int(peaks.summits[row]), strands[row] < 0
            centre = summit if summit >= 0 else _middle(pieces)
            if width := self._width:
                pieces = _window(pieces, centre, width // 2, width - width // 2)
            spliced = pieces if len(pieces) > 1 else ()
            locus = Locus(peaks.contigs[row], pieces[0][0], pieces[-1][1], minus, spliced)
            regions[name] = locus, max(centre + 1, int(peaks.ends[row]) - OVERHANG)
        if repeated := len(ids) - len(regions):
            log.notes.append(f"{self.path}: passed over {plural(repeated, 'repeated peak')}.")
        records = cut_regions(regions, self.genome, self.contigs, self.path, self.options, log)
        log.notes.append(f"Took {self.origin.text}: {plural(len(records), 'region')}.")
        return records

    def _strands(self, log: Log) -> list[int]:
        strands = self.peaks.strands.tolist()
        if not self._reads_strands:
            if -1 in strands:
                log.notes.append(
                    f"{self.path}: its strands are not used; --rna or --strand forward reads each"
                    " peak on its own."
                )
            return [0] * len(strands)
        if unstated := strands.count(0):
            log.warnings.append(
                f"{self.path}: it states no strand for {plural(unstated, 'peak')}, so the genome's"
                " plus strand is read there. Write + or - in the column of strands (BED's sixth)."
            )
        return list(strands)

    def _blocks(self, log: Log) -> list[Blocks]:
        """In DNA, what lies between a peak's blocks is part of it."""
        whole: list[Blocks] = [((place.start, place.end),) for place in self.places()]
        if not self.options.rna:
            return whole
        stated = self.peaks.blocks()
        if odd := [name for name, blocks in zip(self.names, stated, strict=True) if not blocks]:
            log.warnings.append(
                f"{self.path}: the blocks of {examples(odd)} do not fit their peaks, which are read"
                " whole, with any introns. Mend blockSizes and blockStarts there."
            )
        if spliced := sum(len(blocks or ()) > 1 for blocks in stated):
            log.notes.append(f"Left out the introns of {plural(spliced, 'spliced peak')}.")
        return [blocks or span for blocks, span in zip(stated, whole, strict=True)]


def _middle(blocks: Blocks) -> int:
    """Where the middle of the joined blocks lies."""
    left = length(blocks) // 2
    for start, end in blocks[:-1]:
        if left < end - start:
            return start + left
        left -= end - start
    return blocks[-1][0] + left


def _window(blocks: Blocks, centre: int, before: int, after: int) -> Blocks:
    """So many bases around a position, along the blocks and then on beyond the outer ones."""
    edges = [edge for block in blocks for edge in block]
    edges[0], edges[-1] = min(edges[0], centre) - before, max(edges[-1], centre) + after
    blocks = tuple(zip(edges[::2], edges[1::2], strict=True))
    skip = sum(max(min(end, centre) - start, 0) for start, end in blocks) - before
    window = []
    for start, end in blocks:
        first, last = max(start + skip, start), min(start + skip + before + after, end)
        if first < last:
            window.append((first, last))
        skip -= end - start
    return tuple(window)
