"""Measure significant k-mers again on other scores, against the null that the search used."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..core.compiled import kernel
from ..core.dna import Array
from .null import Null, Thresholds
from .statistic import Statistic


@dataclass(frozen=True, eq=False)
class Retest:
    """The window or word behind each k-mer. Its weight stays, so only its sum can change.

    A k-mer's `share` is the part of its sum that is left under the other scores.
    """

    kmers: pd.DataFrame
    """The rows of `kmer_table`, by k-mer."""
    owners: Array
    """The sequence of each sorted suffix."""
    statistic: Statistic
    thresholds: Thresholds
    null: Null | None

    def covers(self, kmer: str) -> bool:
        """Whether it passed alone. One from a spatial window has only its domain's strength."""
        return not self.kmers.at[kmer, "setting"].spatial_length

    def window_sums(self, kmers: list[str], values: Array) -> Array:
        """The sum of per-sequence values over each k-mer's suffix window, or NaN if it has none."""
        rows = self.kmers.loc[kmers]
        sums = np.full(len(rows), np.nan)
        firsts, widths = rows["window"].to_numpy(np.int64), rows["width"].to_numpy(np.int64)
        _window_sums(values, self.owners, firsts.copy(), widths.copy(), sums)
        return sums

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


@kernel
def _window_sums(values: Array, owners: Array, firsts: Array, widths: Array, out: Array) -> None:
    for k in range(len(out)):
        if firsts[k] >= 0:
            total = 0.0
            for at in range(firsts[k], firsts[k] + widths[k]):
                total += values[np.uint64(owners[np.uint64(at)])]
            out[k] = total
