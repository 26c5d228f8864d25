"""The rotation test of a contrast between samples (Langsrud, doi:10.1007/s11222-005-4789-5).

Without an effect, the contrast is one more direction among the residual ones, and any rotation of
them is as likely as the data. All genes are rotated alike, so what they share stays in the null.
"""

import numpy as np

from ..core.dna import Array
from .regression import regress_out

_STREAM = 11
_BATCH = 256
"""So many features meet all rotations at a time, which fits into the cache."""


def residual_axes(design: Array) -> Array:
    """Orthonormal rows that span what a design of full rank leaves of the samples."""
    return np.asarray(np.linalg.qr(design, mode="complete")[0][:, design.shape[1] :].T)


def contrast_axes(design: Array, contrast: Array) -> Array:
    """The unit row along which the contrast is estimated, and below it the residual axes."""
    along = contrast @ np.linalg.pinv(design)
    return np.vstack([along / np.linalg.norm(along), residual_axes(design)])


def moderated(squares: Array) -> Array:
    """Each gene's sum of squares plus their median, so that no steady gene outweighs the rest."""
    return np.asarray(np.maximum(squares + np.median(squares), 1e-12))


def components(expression: Array, axes: Array, basis: Array) -> Array:
    """The genes (columns) along each axis (rows), beside the covariates and with unit variance.

    No rotation of the axes changes the scale of a gene, or that of the whole.
    """
    projected = axes @ expression.T
    rest = regress_out(projected / np.sqrt(moderated(np.sum(projected**2, axis=0))), basis)
    variance = np.sum(rest**2) / len(axes) / (len(expression) - 1 - len(basis))
    return np.asarray(rest / (np.sqrt(variance) or 1.0))


def cosines(sums: Array) -> Array:
    """Each feature's sums of unit noise (rows), over their length with one prior degree of freedom.

    The first, c, rises with the feature's t, which is c √(d + 1) / √(1 - c²) for d residual axes.
    """
    return np.asarray(sums / np.sqrt(np.einsum("fa,fa->f", sums, sums) + 1)[:, None])


def rotations(count: int, axes: int, seed: int) -> Array:
    """Where each of so many random rotations (columns) takes the contrast's axis."""
    drawn = np.random.default_rng([seed, _STREAM]).standard_normal((count, axes)).T
    return np.ascontiguousarray(drawn / np.linalg.norm(drawn, axis=0), dtype=np.float32)


def rotated_maxima(features: Array, rotated: Array, signs: tuple[int, ...]) -> Array:
    """For each rotation, the largest first cosine of any feature (rows) in any of the signs."""
    maxima = np.full(rotated.shape[1], -1, dtype=np.float32)
    for first in range(0, len(features), _BATCH):
        values = features[first : first + _BATCH].astype(np.float32, copy=False) @ rotated
        for sign in signs:
            np.maximum(maxima, values.max(axis=0) if sign > 0 else -values.min(axis=0), out=maxima)
    return maxima
