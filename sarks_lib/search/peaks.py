"""Peaks of the smoothed score, multi-motif domains, and the k-mers at both."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..core.compiled import kernel
from ..core.dna import Array
from .box_alignment import Box
from .grid import Setting
from .kmers import extend, readable_lengths, spell, unnested
from .null import Thresholds
from .spatial import Spatial, along_text, spatial_means
from .statistic import Statistic
from .windows import Windows


@dataclass(frozen=True, eq=False)
class Findings:
    """What passes one setting's threshold in one direction."""

    setting: Setting
    sign: int
    peaks: pd.DataFrame
    """The paper's I (Equation 10), or with spatial smoothing J (Equation S12)."""
    merged: pd.DataFrame
    """The peaks after pruning and extension (Equation S9) or merging (Equation S16)."""
    domains: pd.DataFrame | None = None
    words: pd.DataFrame | None = None
    """Wide words, which have no peaks, since they need not occur as they are spelled."""
    contrast: int = 0
    box: Box | None = None
    """The alignment that the one wide word stands for, if it is a box's."""


@dataclass(frozen=True, eq=False)
class Profile:
    """The range of the accepted windows in each stretch of the suffix array, as in Figure 2."""

    half_window: int
    low: Array
    high: Array
    thresholds: dict[int, float]
    """The level that a window must pass in each direction."""


class Landscape:
    """The real scores, smoothed over windows of one width."""

    def __init__(self, windows: Windows, statistic: Statistic, k_min: int) -> None:
        self.windows = windows
        self.index = windows.index
        self.statistic = statistic
        self.k_min = k_min
        self.values, self.accepted = windows.sums(statistic.observed), windows.accepted
        self.ranges = _ranges(self.values, self.accepted)

    def profile(self, threshold: float | None) -> Profile:
        """The landscape in outline, with the threshold of smoothing alone if it has one."""
        statistic = self.statistic
        high, low = np.where(np.isfinite(self.ranges), statistic.strength(self.ranges, 1), np.nan)
        levels = {
            sign: sign * threshold for sign in statistic.signs if threshold and threshold < np.inf
        }
        return Profile(self.windows.half_window, low, high, levels)

    def search(
        self, settings: list[Setting], thresholds: Thresholds, spatial: Spatial | None
    ) -> tuple[list[Findings], dict[Setting, float]]:
        """What each setting finds, and the strength of its best window."""
        found, best = [], {}
        if spatial:
            along = along_text(self.values, self.windows)
            accepted = dict(zip(spatial.lengths.tolist(), spatial.accepted, strict=True))
        for setting in settings:
            if length := setting.spatial_length:
                means = spatial_means(along, length, self.index.threads)
                passing = accepted[length][: len(means)]
                ranges = _ranges(means, passing)
            else:
                means, ranges = self.values, self.ranges
            extremes = [ranges[0].max(), ranges[1].min()]
            best[setting] = float(self.statistic.strongest(np.array(extremes)))
            for sign in self.statistic.signs:
                cut = np.float64(self.statistic.cut(thresholds[setting], sign))
                if sign * extremes[(1 - sign) // 2] < cut:
                    continue
                above = means >= cut if sign > 0 else means <= -cut
                if length:
                    found.append(self._spatial(setting, sign, cut, along, means, above & passing))
                else:
                    found.append(self._plain(setting, sign, np.flatnonzero(above)))
        return found, best

    def _plain(self, setting: Setting, sign: int, above: Array) -> Findings:
        windows, half = self.windows, setting.half_window
        ranks = above * windows.stride + half
        if windows.stride == 1 and above[0] == 0:
            ranks = np.concatenate([np.arange(half), ranks])
        if windows.stride == 1 and above[-1] == len(self.values) - 1:
            ranks = np.concatenate([ranks, len(self.values) + half + np.arange(half)])
        ranks = ranks[np.argsort(self.index.positions[ranks])]
        positions, rows = self.index.positions[ranks], windows.around(ranks)
        # A neighbour that is higher than a suffix above the threshold is above it too.
        heights, adjacent = sign * self.values[rows], np.diff(positions) == 1
        keep = self.accepted[rows]
        keep[1:] &= ~(adjacent & (heights[:-1] > heights[1:]))
        keep[:-1] &= ~(adjacent & (heights[1:] > heights[:-1]))
        ranks = ranks[keep]
        peaks = self._table(ranks, self.statistic.strength(self.values[rows[keep]], sign))
        peaks = self._long_enough(peaks)
        merged = peaks[unnested(peaks["position"].to_numpy(), peaks["length"].to_numpy())]
        starts, lengths = extend(
            self.index.text, merged["position"].to_numpy(), merged["length"].to_numpy()
        )
        merged = merged.assign(position=starts, length=lengths)
        return Findings(setting, sign, self._placed(peaks), self._placed(merged))

    def _spatial(
        self, setting: Setting, sign: int, cut: np.float64, along: Array, means: Array, above: Array
    ) -> Findings:
        length, ranks = setting.spatial_length, self.index.ranks
        starts = np.flatnonzero(above)
        heights = sign * along
        before, after = heights[np.maximum(starts - 1, 0)], heights[starts + 1]
        starts = starts[(heights[starts] >= before) & (heights[starts] >= after)]
        strengths = self.statistic.strength(means[starts], sign)
        peaks = self._table(ranks[starts], strengths)

        # A domain is a run of overlapping spatial windows.
        opens = np.flatnonzero(np.diff(starts, prepend=-length - 1) > length)
        first = starts[opens]
        size = _run_maxima(starts, opens) + length - first
        best = _run_maxima(strengths, opens)
        domains = self._located(pd.DataFrame({"position": first, "length": size, "strength": best}))

        # Inside domains, k-mers that start side by side merge (Equations S14 and S15).
        inside = np.repeat(first - np.cumsum(size) + size, size) + np.arange(size.sum())
        high = heights[inside] >= cut
        parts = self._table(ranks[inside[high]], np.repeat(best, size)[high])
        at = parts["position"].to_numpy()
        opens = np.flatnonzero(np.diff(at, prepend=-2) > 1)
        ends = _run_maxima(at + np.floor(parts["k_hat"].to_numpy() + 0.5).astype(int), opens)
        merged = parts.iloc[opens].assign(
            length=readable_lengths(self.index.text, at[opens], ends - at[opens]),
            z=sign * _run_maxima(sign * parts["z"].to_numpy(), opens),
        )
        peaks, merged = (self._placed(self._long_enough(table)) for table in (peaks, merged))
        return Findings(setting, sign, peaks, merged, domains)

    def _table(self, ranks: Array, strengths: Array) -> pd.DataFrame:
        windows, rows = self.windows, self.windows.around(ranks)
        positions = self.index.positions[ranks].astype(np.int64)
        k_hat = self.index.k_hat(ranks, windows.half_window)
        values, width = self.values[rows], windows.width
        return pd.DataFrame(
            {
                "position": positions,
                "length": readable_lengths(self.index.text, positions, np.floor(k_hat + 0.5)),
                "k_hat": k_hat,
                "smoothed_score": self.statistic.smoothed_score(
                    values, windows.weights[rows], width
                ),
                "gini": windows.gini(rows),
                "z": self.statistic.z(values, windows.squares[rows], width),
                "strength": strengths,
                "window": (rows * windows.stride).astype(np.int32),
            }
        )

    def _long_enough(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table["length"] >= self.k_min]

    def _placed(self, table: pd.DataFrame) -> pd.DataFrame:
        kmers = spell(self.index.text, table["position"].to_numpy(), table["length"].to_numpy())
        return self._located(table.assign(kmer=kmers))

    def _located(self, table: pd.DataFrame) -> pd.DataFrame:
        owner, start, minus = self.index.locate(
            table["position"].to_numpy(), table["length"].to_numpy()
        )
        return table.drop(columns="position").assign(owner=owner, start=start, minus=minus)


def _ranges(values: Array, accepted: Array) -> Array:
    """The highest and the lowest accepted value in each of some hundred stretches."""
    ranges = np.empty((2, min(len(values), 500)))
    _fill_ranges(values, accepted, ranges)
    return ranges


@kernel
def _fill_ranges(values: Array, accepted: Array, out: Array) -> None:
    count = out.shape[1]
    for part in range(count):
        high, low = np.float32(-np.inf), np.float32(np.inf)
        for at in range(part * len(values) // count, (part + 1) * len(values) // count):
            value = values[np.uint64(at)]
            if (value > high or value < low) and accepted[np.uint64(at)]:
                high, low = max(high, value), min(low, value)
        out[0, part], out[1, part] = high, low


def _run_maxima(values: Array, opens: Array) -> Array:
    return np.asarray(np.maximum.reduceat(values, opens)) if len(opens) else values[:0]
