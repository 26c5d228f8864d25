"""Peaks as a source of sequences."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..core.choices import PEAK_WIDTH, ReadOptions
from ..core.errors import plural
from ..core.locus import Locus
from ..core.log import Log
from ..formats.fasta import Record
from ..formats.genome import Genome
from ..formats.peaks import Peaks, read_peaks
from .loaded import Origin
from .matching import Matching, match_ids
from .placing import contigs_on, cut_regions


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
        """Their own names if those are distinct, and otherwise their coordinates."""
        return self.peaks.names

    def suited_to(self, columns: Iterable[Sequence[str]]) -> "PeakSource":
        """There is only one form."""
        return self

    def own_id(self, number: int) -> str:
        """The peak's name."""
        return self.names[number]

    def match(self, ids: Sequence[str], *, quickly: bool = False) -> Matching:
        """By name."""
        return match_ids(self.names[:: len(self.names) // 2000 + 1 if quickly else 1], ids)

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
        if (width := self._width) is None:
            return Origin("each whole peak")
        centre = "summit" if (self.peaks.summits >= 0).any() else "middle"
        return Origin(f"{width:,} bases around each peak's {centre}", centre, width // 2)

    def cut(self, ids: Mapping[int, str], log: Log) -> dict[str, Record]:
        """A window on each peak. Only for RNA does its strand count."""
        peaks, starts, ends = self.peaks, self.peaks.starts, self.peaks.ends
        centres = np.where(peaks.summits >= 0, peaks.summits, (starts + ends) // 2)
        if width := self._width:
            starts, ends = centres - width // 2, centres - width // 2 + width
        minus = peaks.minus & self.options.rna
        regions = {
            name: (
                Locus(peaks.contigs[k], int(starts[k]), int(ends[k]), bool(minus[k])),
                int(centres[k]) + 1,
            )
            for k, name in ids.items()
        }
        if repeated := len(ids) - len(regions):
            log.notes.append(f"{self.path}: passed over {plural(repeated, 'repeated peak')}.")
        records = cut_regions(
            regions,
            self.genome,
            self.contigs,
            self.path,
            log,
            mask_lowercase=self.options.mask_lowercase,
        )
        log.notes.append(f"Took {self.origin.text}: {plural(len(records), 'region')}.")
        return records
