"""Predict the scores of unseen sequences from their motifs."""

import numpy as np

from ..core.dna import Array


def ridge_predict(features: Array, target: Array, unseen: Array) -> Array:
    """Ridge regression on standardised features, tuned by generalised cross-validation."""
    mean, spread = features.mean(axis=0), features.std(axis=0)
    varying = spread > 1e-9 * np.abs(mean)
    if not varying.any():
        return np.full(len(unseen), target.mean())
    design, unseen = (
        ((table - mean)[:, varying] / spread[varying]) for table in (features, unseen)
    )
    centred, count = target - target.mean(), len(target)
    variances, axes = np.linalg.eigh(design.T @ design)
    along = axes.T @ (design.T @ centred)
    penalties = count * np.logspace(-4, 3, 57)[:, None]
    inverse = 1 / (np.maximum(variances, 0) + penalties)
    errors = centred @ centred - (along**2 * inverse * (1 + penalties * inverse)).sum(axis=1)
    freedom = np.maximum(count - 1 - (variances * inverse).sum(axis=1), 1e-9)
    best = np.argmin(errors / freedom**2)
    return np.asarray(target.mean() + unseen @ (axes @ (along * inverse[best])))


def pearson(predicted: Array, actual: Array) -> float:
    """Pearson's r, or 0 if either side does not vary."""
    return (
        float(np.corrcoef(predicted, actual)[0, 1]) if np.ptp(predicted) and np.ptp(actual) else 0.0
    )
