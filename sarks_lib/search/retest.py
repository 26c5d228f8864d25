"""Measure significant k-mers again on other scores, against the null that the search used."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..core.dna import Array
from .box_alignment import Box
from .null import Null, Thresholds
from .statistic import Statistic


@dataclass(frozen=True, eq=False)
class Retest:
    """The window or word behind each k-mer. Its weight stays, so only its sum can change.

    A k-mer's `share` is the part of its sum that is left under the other scores.
    """

    kmers: pd.DataFrame
    """The rows of `kmer_table`, by k-mer."""
    windows: Mapping[str, Array]
    """The sequences of the suffixes in each k-mer's window, if it has one."""
    statistic: Statistic
    thresholds: Thresholds
    null: Null | None
    boxes: Mapping[str, Box] = field(default_factory=dict)
    """The alignments that some of the k-mers stand for."""

    def covers(self, kmer: str) -> bool:
        """Whether it passed alone. One from a spatial window has only its domain's strength."""
        return not self.kmers.at[kmer, "setting"].spatial_length

    def window_sums(self, kmers: list[str], values: Array) -> Array:
        """The sum of per-sequence values over each k-mer's suffix window, or NaN if it has none."""
        windows = self.windows
        return np.array([values.take(windows[k]).sum() if k in windows else np.nan for k in kmers])

    def least_share(self, kmer: str) -> float:
        """The share at which a k-mer just reaches its setting's threshold."""
        row = self.kmers.loc[kmer]
        chance = self._chance(row)
        return min((self.thresholds[row["setting"]] - chance) / (row["strength"] - chance), 1.0)

    def p_values(self, kmer: str, share: float) -> tuple[float, float]:
        """The family-wise p-value at this share, and the same with a fitted tail."""
        if self.null is None:
            return np.nan, np.nan
        row = self.kmers.loc[kmer]
        strength = row["strength"] - (1 - share) * (row["strength"] - self._chance(row))
        standard = self.null.standardise(row["setting"], np.array([strength]))
        return self.null.p_values(standard)[0], self.null.tail_p_values(standard)[0]

    def _chance(self, row: "pd.Series[object]") -> float:
        """The strength of a window of average scores."""
        if not row["setting"].suffixes:
            return 0.0
        sign = 1 if row["direction"] == "high" else -1
        return float(self.statistic.strength(self.statistic.values(np.zeros(1)), sign)[0])
