"""False discovery rates. scipy.stats has them too, but takes 0.6 s to import."""

import numpy as np

from ..core.dna import Array


def benjamini_hochberg(p_values: Array) -> Array:
    """The least false discovery rate at which each p-value is accepted."""
    order = np.argsort(p_values)
    scaled = p_values[order] * len(order) / np.arange(1, len(order) + 1)
    q_values = np.empty(len(order))
    q_values[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return q_values
