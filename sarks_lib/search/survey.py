"""One data set with its index and grid: the source of null distributions and of peaks."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ..core.dna import Array, Sequences
from ..core.memory import require_memory
from ..core.progress import Progress, counting, silent
from .gapped import GappedSearch
from .grid import Setting, by_window, check_grid, wide_shapes
from .index import SuffixIndex, build_index
from .null import Thresholds
from .peaks import Findings, Landscape, Profile
from .permutations import Permutations, smoothing_maxima, spatial_maxima
from .statistic import Statistic
from .wide import WideSearch
from .windows import Windows, build_windows

NULL_STREAM, TEST_STREAM = 0, 1

_WEIGHT_BYTES = 600_000_000  # One pass serves many widths, but each needs 4 bytes a suffix.
_BYTES_A_SUFFIX, _BYTES_A_SPATIAL_SUFFIX = 36, 40


def count_suffixes(sequences: Sequences, both_strands: bool, bases_only: bool) -> int:
    """How many suffixes the index will hold."""
    indexed = int(sequences.base_counts.sum()) if bases_only else len(sequences.codes)
    return indexed * (1 + both_strands)


class Survey(NamedTuple):
    """What the real scores give."""

    findings: list[Findings]
    best: dict[Setting, float]
    """The strength of each setting's best window, whether or not it passes."""
    profiles: dict[Setting, Profile]


@dataclass(frozen=True, eq=False, kw_only=True)
class Search:
    """Shares the index between the permutations and the real scores."""

    sequences: Sequences
    statistic: Statistic
    grid: tuple[Setting, ...]
    both_strands: bool
    k_min: int
    k_max: int
    max_gap: int
    threads: int
    progress: Progress = silent

    def __post_init__(self) -> None:
        suffixes = count_suffixes(self.sequences, self.both_strands, self.statistic.standardised)
        check_grid(self.grid, suffixes, int(self.sequences.lengths.max()))
        spatial = any(setting.spatial_length for setting in self.grid)
        require_memory(
            suffixes * (_BYTES_A_SUFFIX + spatial * _BYTES_A_SPATIAL_SUFFIX),
            "give less sequence"
            + " or -l 0" * spatial
            + " or --strand forward" * self.both_strands,
        )

    @cached_property
    def index(self) -> SuffixIndex:
        """The suffix array, built when it is first needed."""
        self.progress("Sorting suffixes", 0, 1)
        index = build_index(
            self.sequences,
            both_strands=self.both_strands,
            bases_only=self.statistic.standardised,
            k_max=self.k_max,
            threads=self.threads,
        )
        self.progress("Sorting suffixes", 1, 1)
        return index

    def maxima(self, seed: int, stream: int, numbers: range, stage: str) -> Array:
        """The strongest window of each setting (columns) under these permutations (rows)."""
        if not numbers:
            return np.empty((0, len(self.grid)))
        draws = [(seed, stream, number) for number in numbers]
        permutations = Permutations(self.statistic, draws)
        passes = self._passes()
        tables = [len(wide_shapes(each[0].shape)) if each[0].shape else 1 for each in passes]
        total = sum(
            1 if each[0].half_site else count * len(permutations.starts)
            for each, count in zip(passes, tables, strict=True)
        )
        advance, store = counting(self.progress, stage, total), None
        if longest := max(setting.spatial_length for setting in self.grid):
            store = permutations.store(len(self.index.text), longest)
        columns: dict[Setting, Array] = {}
        for settings in passes:
            first, lengths = settings[0], [setting.spatial_length for setting in settings]
            if first.half_site:
                found = self._gapped.maxima(
                    first, Permutations(self._gapped.statistic, draws), advance
                )
            elif first.shape:
                by_z = (
                    permutations if self.statistic.standardised else Permutations(self._by_z, draws)
                )
                found = self._wide.maxima(first, by_z, advance)
            elif store is not None and any(lengths):
                found = spatial_maxima(self._windows(first), lengths, permutations, store, advance)
            else:
                builders = [partial(self._windows, setting) for setting in settings]
                found = smoothing_maxima(self.index, builders, permutations, advance)
            columns.update(zip(settings, found.T, strict=True))
        return np.column_stack([columns[setting] for setting in self.grid])

    def _passes(self) -> list[list[Setting]]:
        """The settings that each pass over the permutations serves."""
        groups = by_window(self.grid)
        apart = [group for group in groups if not group[-1].suffixes or group[-1].spatial_length]
        plain = [group[0] for group in groups if group not in apart]
        step = max(2, _WEIGHT_BYTES // (4 * len(self.index.owners)))
        return [plain[at : at + step] for at in range(0, len(plain), step)] + apart

    def survey(self, thresholds: Thresholds) -> Survey:
        """Smooth the real scores in every setting, and find what passes the thresholds."""
        survey = Survey([], {}, {})
        groups = by_window(self.grid)
        for done, group in enumerate(groups, 1):
            first = group[0]
            if first.half_site:
                findings, survey.best[first] = self._gapped.search(first, thresholds[first])
            elif first.shape:
                findings, survey.best[first] = self._wide.search(first, thresholds[first])
            else:
                landscape = Landscape(self._windows(first), self.statistic, self.k_min)
                findings, best = landscape.search(group, thresholds)
                survey.best.update(best)
                survey.profiles[first] = landscape.profile(
                    None if first.spatial_length else thresholds[first]
                )
                del landscape
            survey.findings.extend(findings)
            self.progress("Finding peaks", done, len(groups))
        return survey

    @cached_property
    def _by_z(self) -> Statistic:
        """Words differ in their number of sites, so every preset judges them by z."""
        return replace(self.statistic, standardised=True)

    @cached_property
    def _gapped(self) -> GappedSearch:
        return GappedSearch(
            self.sequences, self._by_z, self.both_strands, self.max_gap, self.threads
        )

    @cached_property
    def _wide(self) -> WideSearch:
        return WideSearch(self.sequences, self._by_z, self.both_strands, self.threads)

    def _windows(self, setting: Setting, out: Array | None = None) -> Windows:
        return build_windows(self.index, self.statistic, setting.half_window, setting.min_gini, out)
