"""Corrections for the long tail that a sum of few skewed scores has."""

import numpy as np

from ..core.dna import Array

_FAR_Z = 6
CORNISH_FISHER = (_FAR_Z**2 - 1) / 6 / _FAR_Z
"""The share by which a unit of skewness moves the quantile of a genome-wide threshold."""


def deskewed(z: Array | float, skewness: Array | float, least: float = 1e-6) -> Array:
    """The normal z that is as rare as each: the signed root deviance of a Poisson count.

    The count has this skewness. Its relative excess is kept above `least`, against cancellation.
    """
    excess = np.maximum(skewness * z, least)
    return np.asarray(z * np.sqrt(2 * ((1 + excess) * np.log1p(excess) - excess)) / excess)


def skew_weights(
    weights: Array, leverages: Array, reach: float, usual: float | None = None
) -> Array:
    """Lessen the weights of sums whose tail is longer than usual.

    This is `deskewed` to first order, at a fixed z. The search cannot let it vary with z: its
    kernels and its stored nulls take a window's statistic as its sum times one fixed weight.

    Args:
        weights: One over each sum's standard deviation.
        leverages: Σc³ / Σc², where c is what each sequence adds to the sum.
        reach: `CORNISH_FISHER` times the size of the scores' skewness.
        usual: The leverage that needs no correction. The default is the median tail.
    """
    steps = reach * weights
    stretch = 1 + steps * leverages
    plain = np.median(stretch if len(stretch) else 1) if usual is None else 1 + steps * usual
    return np.asarray(weights * np.minimum(plain / stretch, 1))
