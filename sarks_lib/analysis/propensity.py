"""Each sequence's propensity to carry a motif, given what all motifs may follow."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from ..core.dna import Array
from ..stats.adjustment import normal_scores
from ..stats.regression import logistic, orthonormal, slope


class Carriers(NamedTuple):
    """The sequences with a motif. Each two propensities are without and with the covariates."""

    has: Array
    pooled: tuple[Array, Array]
    given_score: tuple[Array, Array]
    group_effect: float
    """The share of carriers in the hidden group of high scores, less that in the other."""


@dataclass(frozen=True, eq=False)
class Confounders:
    """What two motifs may both follow without any association of their own."""

    covariates: Array
    score_terms: Array
    all_terms: Array
    normal_scores: Array
    levels: Array
    """The scores in quantile bins, numbered from 0."""
    group: Array
    """The posterior chance of the higher of two hidden groups, or zeros if the scores show none."""
    controls: Array | None
    """The lower class, if the scores are two classes."""

    @classmethod
    def of(cls, scores: Array, values: Array, covariates: Array) -> "Confounders":
        """Make the regressors that all motifs share.

        Args:
            scores: The scores as they were given, of which only the ranks count.
            values: The adjusted scores, in which hidden groups are sought.
            covariates: Orthonormal rows that span the centred covariates.
        """
        count, normal = len(scores), normal_scores(scores)
        controls = scores == scores.min() if len(np.unique(scores)) == 2 else None
        group = _hidden_group(values) if controls is None else np.zeros(count)
        shares = np.linspace(0, 1, round(count ** (1 / 3)), endpoint=False)
        knots = np.unique(np.quantile(normal, shares, method="lower"))
        spline = [group, *(np.maximum(normal - knot, 0) for knot in knots)]
        terms = orthonormal(spline, count), orthonormal(spline, count, covariates)
        levels = np.searchsorted(knots[knots < normal.max()], normal)
        return cls(covariates, *terms, normal, levels, group, controls)

    def carriers(self, has: Array) -> Carriers:
        """Fit the propensities of a motif, given whether each sequence `has` a site."""
        return Carriers(
            has,
            (logistic(has, self.covariates[:0]), logistic(has, self.covariates)),
            (logistic(has, self.score_terms), logistic(has, self.all_terms)),
            float(np.clip(slope(self.group, has), -1, 1)),
        )


def _hidden_group(values: Array) -> Array:
    """The posterior of a mixture of two normals with one variance, if the BIC prefers it to one.

    The motifs have no part in this fit, or their association would itself pass for a group.
    """
    count = len(values)
    if not values.std():
        return np.zeros(count)
    z = (values - values.mean()) / values.std()
    best, found = math.log(count) - count / 2, np.zeros(count)
    for start in np.quantile(z, [0.1, 0.5, 0.9]):
        group, likelihood = scipy.special.expit(4 * (z - start)), -math.inf
        for _ in range(200):
            weights = np.array([1 - group, group]) + 1e-12
            sizes = weights.sum(axis=1, keepdims=True)
            squares = (z - np.sum(weights * z, axis=1, keepdims=True) / sizes) ** 2
            variance = np.sum(weights * squares) / count + 1e-9
            logs = np.log(sizes / count) - (squares / variance + math.log(variance)) / 2
            group = scipy.special.expit(logs[1] - logs[0])
            before, likelihood = likelihood, float(np.sum(np.logaddexp(*logs)))
            if likelihood - before < 1e-3:
                break
        if likelihood > best:
            best, found = likelihood, group
    return found
