"""How strongly a set of sites goes with the scores, beyond what is already explained."""

from copy import copy

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from .adjustment import Response, normal_scores
from .regression import orthonormal, project_out, regress_out, slope
from .skew import deskewed

_OUTLIER = 4.0
_NOISE_FLOOR = 0.02
"""Near a perfect fit, tiny gains would otherwise be worth hundreds of nats."""


class Association:
    """Score tests of site counts. The scores are winsorised, so no one gene shapes a motif."""

    def __init__(self, response: Response) -> None:
        self.response = response
        self._basis = response.basis
        clipped = np.clip(response.residuals / response.deviation, -_OUTLIER, _OUTLIER)
        clipped = regress_out(clipped, self._basis)
        self.values = clipped / (clipped.std() or 1.0)
        self.skewness = float(np.mean(self.values**3))
        # A normal likelihood would give each 1 among many 0s the weight of a hundred sequences.
        limits = 1.5 * np.maximum(normal_scores(clipped) ** 2, 1)
        self._tempering = float(np.mean(np.minimum(self.values**2, limits)))

    @property
    def deviation(self) -> float:
        """The scores' standard deviation, which is 1 until a motif is regressed out."""
        return float(self.values.std()) or 1.0

    def running_z(self, owners: Array) -> Array:
        """z for the first site, the first two, and so on, given the sequence of each."""
        out, counts = np.empty(len(owners)), np.zeros(len(self.values), dtype=np.int32)
        _running_z(self.values, owners.astype(np.int32, copy=False), counts, out)
        return out

    def z(self, owners: Array) -> float:
        """z for all the sites."""
        return float(self.running_z(owners)[-1]) if len(owners) else 0.0

    def deskewed(self, z: float, terms: float) -> float:
        """The normal z that is as rare as this one, for a sum of so many skewed scores."""
        return float(deskewed(z, self.skewness / max(terms, 1) ** 0.5))

    def likelihood(self, predictor: Array, sign: int) -> tuple[float, Array]:
        """The log-likelihood that a straight line in the predictor gains, and its slopes.

        It counts as a loss if the line falls where `sign` says that it should rise.
        """
        count, rest = len(predictor), regress_out(predictor, self._basis)
        spread, total = np.sum(rest**2) + 1e-12, np.sum(self.values**2) + 1e-12
        beta = np.sum(rest * self.values) / spread
        errors = self.values - beta * rest
        left, side = np.sum(errors**2) + _NOISE_FLOOR * total, np.sign(sign * beta)
        weight = side * count * self._tempering
        gain = weight / 2 * np.log((1 + _NOISE_FLOOR) * total / left)
        return gain, weight * beta / left * errors

    def predictor_z(self, predictor: Array, basis: Array | None = None) -> float:
        """z for any number that each sequence has."""
        rest = regress_out(predictor, self._basis if basis is None else basis)
        return float(np.sum(rest * self.values) / np.sqrt(np.sum(rest**2) + 1e-300))

    def residual_z(self, predictor: Array) -> float:
        """The same on its scale before any motif was regressed out, so redundancy lowers it."""
        return self.predictor_z(predictor, self.response.basis)

    def beyond(self, predictors: list[Array]) -> "Association":
        """The same tests, with these predictors regressed out of the scores."""
        other = copy(self)
        other._basis = orthonormal(predictors, len(self.values), self._basis)
        other.values = project_out(self.values, other._basis)
        return other


def effect(residuals: Array, owners: Array) -> float:
    """The mean adjusted score of sequences with a site, less that of the others.

    If every sequence has a site, it is the change in score for each further site. Sequences
    whose residual is NaN are left out.
    """
    present = ~np.isnan(residuals)
    counts = np.bincount(owners, minlength=len(residuals))[present]
    return slope(counts if counts.all() else np.minimum(counts, 1), residuals[present])


@kernel
def _running_z(values: Array, owners: Array, counts: Array, out: Array) -> None:
    total, squares = 0.0, 0
    for i in range(len(owners)):
        owner = np.uint64(owners[i])
        total += values[owner]
        squares += 2 * counts[owner] + 1
        counts[owner] += 1
        out[i] = total / np.sqrt(max(squares - (i + 1) ** 2 / len(values), 0.5))
