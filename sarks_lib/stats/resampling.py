"""Null distributions by resampling, and the family-wise p-values that follow from them."""

import numpy as np

from ..core.dna import Array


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
