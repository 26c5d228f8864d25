"""Null distributions by resampling, and the family-wise p-values that follow from them."""

import math

import numpy as np

from ..core.dna import Array
from ..core.errors import OptionError


def family_wise(sorted_maxima: Array, values: Array) -> Array:
    """Westfall and Young's single-step maxT p-values: (1 + maxima that reach the value) / (1 + R).

    For minP, negate the smallest p-values and the observed ones.

    Args:
        sorted_maxima: The largest statistic of each of R resamples, in ascending order.
        values: The observed statistics. A tie counts against them, so lower them by as much as
            rounding may have parted equal values.
    """
    reached = len(sorted_maxima) - np.searchsorted(sorted_maxima, values, side="left")
    return np.asarray((1 + reached) / (1 + len(sorted_maxima)))


def allowed_exceedances(alpha: float, permutations: int) -> int:
    """How many permutations may reach a value whose p-value is at most `alpha`."""
    allowed = math.floor(alpha * (permutations + 1) + 1e-9) - 1
    if allowed < 0:
        raise OptionError(
            f"{permutations} permutations cannot give a p-value as low as {alpha:g}; "
            f"use -r {math.ceil(1 / alpha) - 1} or more, or a larger --alpha"
        )
    return allowed
