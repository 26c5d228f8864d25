"""Ordered probit regression, whose effects are the same however the scores are transformed."""

import math

import numpy as np
import scipy

from ..core.dna import Array

_DESIGN = np.array([[1, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 0]])


def probit_interaction(counts: Array) -> float:
    """Wald's z for the interaction of two motifs on the latent scale (McCullagh 1980).

    Args:
        counts: Sequences with both motifs, the first alone, the second alone and neither (rows),
            by ascending level of score (columns). No column is empty.
    """
    overall = counts.sum(axis=0) / counts.sum()
    counts = counts + overall  # One more sequence in each row keeps the estimates finite.
    sizes, cuts = counts.sum(axis=1, keepdims=True), len(overall) - 1
    design = np.concatenate(
        [np.tile(np.eye(cuts), (4, 1, 1)), -np.repeat(_DESIGN[:, None], cuts, axis=1)], axis=2
    )

    def chances(weights: Array) -> Array:
        return np.diff(scipy.special.ndtr(design @ weights), prepend=0, append=1)

    def likelihood(weights: Array) -> float:
        return float(np.sum(counts * np.log(np.maximum(chances(weights), 1e-300))))

    weights = np.concatenate([scipy.special.ndtri(overall.cumsum()[:-1]), np.zeros(3)])
    for _ in range(50):
        density = np.exp(-((design @ weights) ** 2) / 2) / math.sqrt(2 * math.pi)
        slopes = np.diff(density[..., None] * design, axis=1, prepend=0, append=0)
        fitted = np.maximum(chances(weights), 1e-12)
        covariance = np.linalg.pinv(np.einsum("rl,rli,rlj->ij", sizes / fitted, slopes, slopes))
        step = covariance @ np.einsum("rl,rli->i", counts / fitted, slopes)
        while likelihood(weights + step) < likelihood(weights):
            step /= 2
        weights = weights + step
        if np.abs(step).max() < 1e-5:
            break
    return float(weights[-1] / math.sqrt(covariance[-1, -1]))
