"""What is smoothed, and how a window's value is held against a threshold."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.dna import Array
from ..core.options import SIGNS
from ..stats.adjustment import Response
from ..stats.skew import CORNISH_FISHER, skew_weights


@dataclass(frozen=True, eq=False)
class Statistic:
    """A window's z, or as in the paper its mean score ŷ (Equation 4)."""

    response: Response
    standardised: bool
    direction: str
    guarded: bool = False
    """Whether windows of high leverage are down-weighted when the scores are skewed."""

    @cached_property
    def skew_reach(self) -> float:
        """How far one sequence's worth of leverage moves a sum's far tail, in deviations."""
        return CORNISH_FISHER * abs(float(np.mean(self.observed**3))) if self.guarded else 0.0

    def weights(self, deviations: Array, leverages: Array) -> Array:
        """What turns sums of these deviations into z, corrected for skew."""
        return skew_weights(1 / deviations, leverages, self.skew_reach)

    @property
    def _centre(self) -> float:
        """One outlier moves the mean, and so would swamp the others' digits; not the median."""
        one_sided_mean = not self.standardised and self.direction != "both"
        return float(np.median(self.response.residuals)) if one_sided_mean else 0.0

    def values(self, residuals: Array) -> Array:
        """The numbers that windows add up, from real or permuted residuals."""
        if self.standardised:
            return residuals / self.response.deviation
        return residuals - self._centre

    @property
    def observed(self) -> Array:
        """`values` for the real scores."""
        return self.values(self.response.residuals)

    def strength(self, value: Array, sign: int | Array) -> Array:
        """A window's value on the thresholds' scale, seen from the high (1) or low (-1) side."""
        return np.asarray(sign * (value.astype(float) + self._offset))

    def cut(self, threshold: float, sign: int) -> float:
        """The least `sign * value` whose strength reaches a threshold."""
        return threshold - sign * self._offset

    @property
    def _offset(self) -> float:
        if self.standardised or self.direction == "both":
            return 0.0
        return self._centre + self.response.mean

    @property
    def signs(self) -> tuple[int, ...]:
        """The directions that are searched."""
        return SIGNS[self.direction]

    def strongest(self, extremes: Array) -> Array:
        """The greatest strength, from the highest and lowest value (Equations S22 and S23)."""
        return np.asarray(
            np.max([self.strength(extremes[(1 - sign) // 2], sign) for sign in self.signs], axis=0)
        )

    def smoothed_score(self, value: Array, weights: Array, width: int | Array) -> Array:
        """ŷ, the mean of the adjusted scores in a window."""
        if self.standardised:
            value = value / np.abs(weights) / width * self.response.deviation
        return np.asarray(value.astype(float) + self._centre + self.response.mean)

    def z(self, value: Array, squares: Array, width: int | Array) -> Array:
        """A window's sum in standard deviations of its null distribution (Equation S19)."""
        if self.standardised:
            return value.astype(float)
        variance = np.maximum(squares - width**2 / len(self.response.residuals), 1e-3 * squares)
        total = (value.astype(float) + self._centre) * width
        return np.asarray(total / np.sqrt(variance) / self.response.deviation)
