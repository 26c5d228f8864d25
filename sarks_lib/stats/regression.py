"""Least squares, and logistic, ordered probit and ridge regression."""

import math

import numpy as np
import scipy

from ..core.dna import Array

_PRIOR_DEVIATION = 2.5
"""Of a standardised logistic coefficient. It keeps the fit finite where controls have no site."""
_DESIGN = np.array([[1, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 0]])


def orthonormal(vectors: list[Array], length: int, basis: Array | None = None) -> Array:
    """Add centred vectors to an orthonormal basis, passing over those that it already spans."""
    rows = np.empty((0, length)) if basis is None else basis
    for vector in vectors:
        centred = vector - vector.mean()
        rest = project_out(project_out(centred, rows), rows)
        norm = np.sqrt(np.sum(rest**2))
        if norm > 1e-7 * np.sqrt(np.sum(np.square(vector, dtype=float))):
            rows = np.vstack([rows, rest / norm])
    return rows


def project_out(values: Array, basis: Array) -> Array:
    """The residuals of a vector, or of each row of a table, on orthonormal rows."""
    if values.ndim == 1:  # BLAS would split these sums, and round differently, on more threads.
        return np.asarray(values - np.einsum("k,kn->n", np.einsum("kn,n", basis, values), basis))
    basis = basis.astype(values.dtype, copy=False)
    return np.asarray(values - values @ basis.T @ basis)


def regress_out(values: Array, basis: Array) -> Array:
    """The same with an intercept, for a basis of centred rows."""
    return project_out(values - values.mean(axis=-1, keepdims=True), basis)


def unit(values: Array) -> Array:
    """Centred values with a sum of squares of 1, or zeros if they do not vary."""
    centred = values - values.mean()
    return np.asarray(centred / np.sqrt(np.sum(centred**2)) if np.ptp(values) else 0 * centred)


def slope(predictor: Array, values: Array) -> float:
    """The slope of a straight line through the values, or 0 if the predictor does not vary."""
    centred = predictor - predictor.mean()
    return float(np.sum(centred * values) / np.sum(centred**2)) if centred.any() else 0.0


def f_test(values: Array, residuals: Array, terms: int) -> float:
    """The p-value of a fit of an intercept and so many terms, which left these residuals."""
    if not terms:
        return 1.0
    freedom = len(values) - terms - 1
    ratio = (values - residuals).var() / terms / max(residuals.var() / freedom, 1e-300)
    return float(scipy.special.fdtrc(terms, freedom, ratio))


def invert(matrix: Array) -> Array:
    """Invert a positive definite matrix by sweeps. From 100 rows, LAPACK rounds by its threads."""
    swept = matrix.copy()
    for k in range(len(swept)):
        pivot, row = swept[k, k], swept[k].copy()
        swept -= np.outer(row, row) / pivot
        swept[k] = swept[:, k] = row / pivot
        swept[k, k] = -1 / pivot
    return -swept


def logistic(has: Array, basis: Array) -> Array:
    """The fitted chances of a logistic regression. BLAS would round differently on more threads."""
    count = len(has)
    design = np.vstack([np.ones(count), basis * math.sqrt(count)])
    offset = scipy.special.logit((has.sum() + 0.5) / (count + 1))

    def loss(weights: Array) -> tuple[float, Array]:
        logits = offset + np.einsum("k,kn->n", weights, design)
        prior = weights / _PRIOR_DEVIATION**2
        value = np.sum(np.logaddexp(0, logits)) - logits[has].sum() + np.sum(weights * prior) / 2
        return value, np.einsum("kn,n->k", design, scipy.special.expit(logits) - has) + prior

    fit = scipy.optimize.minimize(loss, np.zeros(len(design)), jac=True, method="L-BFGS-B")
    chances = scipy.special.expit(offset + np.einsum("k,kn->n", fit.x, design))
    return np.asarray(np.clip(chances, 1e-9, 1 - 1e-9))


def probit_interaction(counts: Array) -> float:
    """Wald's z for the interaction of two motifs in an ordered probit model (McCullagh 1980).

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


def ridge_predict(features: Array, target: Array, unseen: Array) -> Array:
    """Ridge regression on standardised features, tuned by generalised cross-validation.

    One eigendecomposition serves all penalties, and spares a dependency on scikit-learn.
    """
    mean, spread = features.mean(axis=0), features.std(axis=0)
    varying = spread > 1e-9 * np.abs(mean)
    if not varying.any():
        return np.full(len(unseen), target.mean())
    design, unseen = ((each - mean)[:, varying] / spread[varying] for each in (features, unseen))
    centred, count = target - target.mean(), len(target)
    variances, axes = np.linalg.eigh(design.T @ design)
    along = axes.T @ (design.T @ centred)
    penalties = count * np.logspace(-4, 3, 57)[:, None]
    inverse = 1 / (np.maximum(variances, 0) + penalties)
    errors = centred @ centred - (along**2 * inverse * (1 + penalties * inverse)).sum(axis=1)
    freedom = np.maximum(count - 1 - (variances * inverse).sum(axis=1), 1e-9)
    best = np.argmin(errors / freedom**2)
    return np.asarray(target.mean() + unseen @ (axes @ (along * inverse[best])))


def pearson(one: Array, other: Array) -> float:
    """Pearson's r, or 0 if either side does not vary."""
    return float(np.sum(unit(one) * unit(other)))
