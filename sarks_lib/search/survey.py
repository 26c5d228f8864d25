"""One data set with its index and grid: the source of null distributions and of peaks."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..core.dna import Array, Sequences
from ..core.memory import require_memory
from ..core.options import Options
from ..core.progress import Progress, counting, estimating, silent
from .boxes import BoxSearch
from .gapped import GappedSearch
from .grid import BOXES, Setting, by_window, check_grid, wide_shapes
from .index import SuffixIndex, build_index
from .null import Thresholds
from .peaks import Findings, Landscape, Profile
from .permutations import Permutations, smoothing_maxima, spatial_maxima
from .spatial import Spatial, spatial_windows
from .statistic import Statistic
from .wide import WideSearch
from .windows import Windows, build_windows, stride_for

NULL_STREAM, TEST_STREAM = 0, 1

_KEPT_BYTES = 250_000_000
"""Windows are built once if they fit into this, or are strided. It also bounds one pass."""
_SORTING_SECONDS = 1.5e-7
_BYTES_A_SUFFIX, _BYTES_A_WINDOW, _BYTES_A_SPATIAL_SUFFIX, _BYTES_A_SPATIAL_WINDOW = 14, 20, 24, 64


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
    statistics: Sequence[Statistic]
    """One for each contrast."""
    grid: tuple[Setting, ...]
    both_strands: bool
    version: int
    """That of the format of its null distribution. Before 3, no window is left out."""
    options: Options
    boxes: BoxSearch
    progress: Progress = silent
    _kept: dict[Setting, tuple[Windows, Spatial | None]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        suffixes = count_suffixes(self.sequences, self.both_strands, self.statistic.standardised)
        check_grid(self.grid, suffixes, int(self.sequences.lengths.max()))
        narrowest = min((each.half_window for each in self.grid if each.suffixes), default=1)
        size = _BYTES_A_SUFFIX + _BYTES_A_WINDOW / self._stride(narrowest)
        remedy = "give less sequence"
        if any(setting.spatial_length for setting in self.grid):
            size += _BYTES_A_SPATIAL_SUFFIX + _BYTES_A_SPATIAL_WINDOW / stride_for(narrowest)
            remedy += " or -l 0"
        if self.both_strands:
            remedy += " or --strand forward"
        require_memory(int(suffixes * size), remedy)

    @property
    def strided(self) -> bool:
        """Whether windows are tested at a stride. The published method tests them all."""
        return self.version >= 3 and self.statistic.standardised

    @cached_property
    def statistic(self) -> Statistic:
        """The contrasts share their windows, which are weighted for the most skewed of them."""
        return max(self.statistics, key=lambda each: each.skew_reach)

    @cached_property
    def index(self) -> SuffixIndex:
        """The suffix array, built when it is first needed."""
        seconds = _SORTING_SECONDS * len(self.sequences.codes) * (1 + self.both_strands)
        with estimating(self.progress, "Sorting suffixes", seconds):
            return build_index(
                self.sequences,
                both_strands=self.both_strands,
                bases_only=self.statistic.standardised,
                k_max=self.options.k_max,
                threads=self.options.threads,
            )

    def maxima(self, seed: int, stream: int, numbers: range, stage: str) -> Array:
        """The strongest window of each setting (columns) in any contrast, by permutation."""
        if not numbers:
            return np.empty((0, len(self.grid)))
        draws = [(seed, stream, number) for number in numbers]
        permutations = Permutations(self.statistics, draws)
        by_z = permutations if self.statistic.standardised else Permutations(self._by_z, draws)
        batches, columns = len(permutations.starts), dict[Setting, Array]()
        if BOXES in self.grid:
            advance = counting(self.progress, f"{stage}: boxes", len(draws))
            columns[BOXES] = self.boxes.maxima(draws, advance)
        # Words go first, so that their tables and the index are not in memory together.
        if words := [setting for setting in self.grid if not setting.suffixes and setting != BOXES]:
            steps = sum(batches * len(wide_shapes(s.shape)) if s.shape else 1 for s in words)
            advance = counting(self.progress, f"{stage}: words", steps)
            for setting in words:
                columns[setting] = self._words(setting).maxima(setting, by_z, advance)[:, 0]
        plain = [s for s in self.grid if s.suffixes and not s.spatial_length]
        together = len(plain) if self.strided else _KEPT_BYTES // (8 * len(self.index.owners))
        passes = [plain[at : at + max(together, 1)] for at in range(0, len(plain), together or 1)]
        spatial = by_window(setting for setting in self.grid if setting.spatial_length)
        self.index  # noqa: B018  It shows its own progress.
        advance = counting(self.progress, stage, batches * (len(passes) + len(spatial)))
        for settings in passes:
            found = smoothing_maxima([self._windows(s)[0] for s in settings], permutations, advance)
            columns.update(zip(settings, found.T, strict=True))
        for settings in spatial:
            windows, along = self._windows(settings[0])
            assert along is not None
            stride = stride_for(windows.half_window) if self.version >= 3 else 1
            found = spatial_maxima(windows, along, stride, permutations, advance)
            columns.update(zip(settings, found.T, strict=True))
        maxima = np.column_stack([columns[setting] for setting in self.grid])
        return np.asarray(maxima.reshape(len(numbers), -1, len(self.grid)).max(axis=1))

    def survey(self, thresholds: Thresholds) -> Survey:
        """Smooth the real scores in every setting, and find what passes the thresholds."""
        survey, groups = Survey([], {}, {}), by_window(self.grid)
        advance = counting(self.progress, "Finding peaks", len(groups) * len(self.statistics))
        for group in groups:
            first = group[0]
            windows = self._windows(first, keep=False) if first.suffixes else None
            for contrast, statistic in enumerate(self.statistics):
                if windows:
                    landscape = Landscape(windows[0], statistic, self.options.k_min)
                    findings, best = landscape.search(group, thresholds, windows[1])
                    if best[first] >= survey.best.get(first, -np.inf):
                        level = None if first.spatial_length else thresholds[first]
                        survey.profiles[first] = landscape.profile(level)
                    del landscape
                else:
                    search = self.boxes if first == BOXES else self._words(first)
                    findings, top = search.search(first, thresholds[first], contrast)
                    best = {first: top}
                survey.best.update({s: max(best[s], survey.best.get(s, -np.inf)) for s in best})
                survey.findings.extend(replace(each, contrast=contrast) for each in findings)
                advance()
            del windows
        return survey

    @cached_property
    def _by_z(self) -> list[Statistic]:
        """Words differ in their number of sites, so every preset judges them by z."""
        return [replace(each, standardised=True) for each in self.statistics]

    @cached_property
    def _gapped(self) -> GappedSearch:
        options, statistic = self.options, replace(self.statistic, standardised=True)
        return GappedSearch(
            self.sequences, statistic, self._by_z, self.both_strands, options.max_gap,
            options.threads,
        )  # fmt: skip

    @cached_property
    def _wide(self) -> WideSearch:
        statistic, threads = replace(self.statistic, standardised=True), self.options.threads
        return WideSearch(self.sequences, statistic, self._by_z, self.both_strands, threads)

    def _words(self, setting: Setting) -> GappedSearch | WideSearch:
        return self._gapped if setting.half_site else self._wide

    def _stride(self, half_window: int) -> int:
        return stride_for(half_window) if self.strided else 1

    def _windows(self, setting: Setting, keep: bool = True) -> tuple[Windows, Spatial | None]:
        """A setting's windows, and the spatial ones of each length that goes with them."""
        key, half = setting._replace(spatial_length=0), setting.half_window
        if not (found := self._kept.pop(key, None)):
            windows = build_windows(
                self.index, self.statistic, half, setting.min_gini, self._stride(half)
            )
            lengths = [s.spatial_length for s in self.grid if s.spatial_length and s[:3] == key[:3]]
            found = windows, spatial_windows(windows, lengths) if lengths else None
        fits = (len(self._kept) + 1) * 8 * len(self.index.text) < _KEPT_BYTES
        if keep and (self.strided or fits):
            self._kept[key] = found
        return found
