"""One data set with its index and grid: the source of null distributions and of peaks."""

from dataclasses import replace
from functools import cached_property
from threading import Lock
from typing import NamedTuple
from urllib.parse import quote

import numpy as np

from ..core.dataset import Dataset
from ..core.dna import Array
from ..core.independent import Independent
from ..core.memory import require_memory
from ..core.options import Options
from ..core.progress import Progress, silent
from ..core.response import prepare_response
from .gapped import GappedSearch
from .grid import Setting, build_grid, by_window, check_grid, wide_shapes
from .index import SuffixIndex, build_index
from .null import SEARCH_VERSION, Null, Thresholds, shard_numbers
from .peaks import Findings, Landscape, Profile
from .permutations import Permutations, smoothing_maxima, spatial_maxima
from .statistic import Statistic
from .wide import WideSearch
from .windows import Windows, build_windows

NULL_STREAM, TEST_STREAM = 0, 1

_WEIGHT_BYTES = 600_000_000  # One pass serves many widths, but each needs 4 bytes a suffix.
_BYTES_A_SUFFIX, _BYTES_A_SPATIAL_SUFFIX = 36, 80


class Survey(NamedTuple):
    """What the real scores give."""

    findings: list[Findings]
    best: dict[Setting, float]
    """The strength of each setting's best window, whether or not it passes."""
    profiles: dict[Setting, Profile]


class Search:
    """Shares the index between the permutations and the real scores."""

    def __init__(
        self,
        data: Dataset,
        options: Options,
        progress: Progress = silent,
        grid: tuple[Setting, ...] | None = None,
        version: int = SEARCH_VERSION,
    ) -> None:
        if version < 2:
            options = replace(options, exact_only=True, keep_shared=True)
        self.options, self.progress, self.version = options, progress, version
        self.both_strands = options.searches_both_strands(rna=data.sequences.rna)
        self.independent = Independent.of(
            data, keep_shared=options.keep_shared, both_strands=self.both_strands
        )
        self.data, sequences = self.independent.data, self.independent.data.sequences
        indexed = int(sequences.base_counts.sum()) if options.standardise else len(sequences.codes)
        suffixes = indexed * (1 + self.both_strands)
        self.grid = grid or build_grid(options, suffixes)
        check_grid(self.grid, suffixes, int(sequences.lengths.max()))
        spatial = any(setting.spatial_length for setting in self.grid)
        require_memory(
            suffixes * (_BYTES_A_SUFFIX + spatial * _BYTES_A_SPATIAL_SUFFIX),
            "give less sequence"
            + " or -l 0" * spatial
            + " or --strand forward" * self.both_strands,
        )
        guarded = options.standardise and version >= 2
        self.response = prepare_response(self.data, options, tame=guarded)
        self.statistic = Statistic(self.response, options.standardise, options.direction, guarded)

    @cached_property
    def index(self) -> SuffixIndex:
        """The suffix array, built when it is first needed."""
        self.progress("Sorting suffixes", 0, 1)
        index = build_index(
            self.data.sequences,
            both_strands=self.both_strands,
            bases_only=self.options.standardise,
            k_max=self.options.k_max,
            threads=self.options.threads,
        )
        self.progress("Sorting suffixes", 1, 1)
        return index

    @property
    def origin(self) -> tuple[str, dict[str, str]]:
        """The checksum of the data, and the options that a null distribution depends on."""
        options = self.options
        smoothing = [setting for setting in self.grid if setting.suffixes]

        def listed(name: str) -> str:
            return ",".join(map(str, sorted({getattr(setting, name) for setting in smoothing})))

        newer = {
            "exact-only": "yes" if options.exact_only else "no",
            "keep-shared": "yes" if options.keep_shared else "no",
        }
        return self.independent.whole.checksum(options.adjust), {
            "preset": options.preset,
            "strand": "both" if self.both_strands else "forward",
            "direction": options.direction,
            "adjust": ",".join(quote(name) for name in sorted(options.adjust)) or "none",
            "clip": "none" if options.clip is None else str(float(options.clip)),
            "ranks": "yes" if options.ranks else "no",
            "half-window": listed("half_window"),
            "spatial-length": listed("spatial_length"),
            "min-gini": listed("min_gini"),
            "max-gap": str(options.max_gap) if options.gapped else "none",
        } | (newer if self.version >= 2 else {})

    def null(self, shard: tuple[int, int] = (1, 1)) -> Null:
        """Permute the scores, and keep each setting's maxima."""
        options = self.options
        numbers = shard_numbers(options.permutations, shard)
        maxima = self.maxima(options.seed, NULL_STREAM, numbers, "Permuting scores")
        return Null(
            self.grid,
            maxima,
            options.permutations,
            options.seed,
            *self.origin,
            shard,
            version=self.version,
        )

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
        steps, store, turn = iter(range(1, total + 1)), None, Lock()

        def advance() -> None:
            with turn:
                self.progress(stage, next(steps), total)

        if longest := max(setting.spatial_length for setting in self.grid):
            store = permutations.store(len(self.index.owners), longest)
        columns: dict[Setting, Array] = {}
        for settings in passes:
            first, lengths = settings[0], [setting.spatial_length for setting in settings]
            if first.half_site:
                found = self._gapped.maxima(
                    first, Permutations(self._gapped.statistic, draws), advance
                )
            elif first.shape:
                by_z = permutations if self.options.standardise else Permutations(self._by_z, draws)
                found = self._wide.maxima(first, by_z, advance)
            elif store is not None and any(lengths):
                found = spatial_maxima(self._windows(first), lengths, permutations, store, advance)
            else:
                found = smoothing_maxima(
                    self.index, map(self._windows, settings), len(settings), permutations, advance
                )
            columns.update(zip(settings, found.T, strict=True))
        return np.column_stack([columns[setting] for setting in self.grid])

    def _passes(self) -> list[list[Setting]]:
        """The settings that each pass over the permutations serves."""
        groups = by_window(self.grid)
        apart = [group for group in groups if not group[-1].suffixes or group[-1].spatial_length]
        plain = [group[0] for group in groups if group not in apart]
        step = max(4, _WEIGHT_BYTES // (4 * len(self.index.owners)))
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
                landscape = Landscape(self._windows(first), self.statistic, self.options.k_min)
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
        options = self.options
        return GappedSearch(
            self.data.sequences, self._by_z, self.both_strands, options.max_gap, options.threads
        )

    @cached_property
    def _wide(self) -> WideSearch:
        return WideSearch(self.data.sequences, self._by_z, self.both_strands, self.options.threads)

    def _windows(self, setting: Setting) -> Windows:
        return build_windows(self.index, self.statistic, setting.half_window, setting.min_gini)
