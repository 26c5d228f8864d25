"""Tests of two motifs' co-occurrence and interaction, from the sequences that carry each.

Unrelated motifs can go with the scores in two ways. If the scores stand for a shared cause, as
peaks do against controls, the motifs are independent only given the score. If each motif moves
the score, they are independent only without it, for the score is then a collider. The data seldom
say which holds, so these are intersection-union tests (Berger 1982): a pair must depart from every
null, and has the largest of their p-values.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from ..core.dna import Array
from ..stats.regression import probit_interaction
from .propensity import Carriers, Confounders

_SMALLEST_P_VALUE = 1e-300
_FEWEST_IN_A_CELL = 3


class _Departure(NamedTuple):
    """Observed less expected under one null, and its two-sided p-value."""

    excess: float
    p_value: float


def cooccurrence(a: Carriers, b: Carriers, confounders: Confounders) -> tuple[float, float]:
    """Test whether more or fewer sequences carry both motifs than independence would give.

    Args:
        a: The carriers of one motif.
        b: The carriers of the other.
        confounders: What their propensities were fitted to.

    Returns:
        The expected number with both under the null that fits best, and the p-value.
    """
    # The covariates are left out as well as in, since a motif's sites add to the composition.
    pooled = [_mantel_haenszel(a.has, b.has, *p) for p in zip(a.pooled, b.pooled, strict=True)]
    within = _given_score(a, b, confounders)
    nulls = pooled + [departure for null in within for departure in null]
    nearest = max(nulls, key=lambda departure: departure.p_value)
    expected = max(np.sum(a.has & b.has) - nearest.excess, 0.0)
    if (controls := confounders.controls) is None:
        return expected, max(map(_beyond_all, [pooled, *within]))
    # Two classes may be sampled in any ratio, so the pooled count can lie anywhere between nulls.
    if nearest.excess < 0:  # Where either motif suffices, the signal alone lacks pairs anyway.
        p, q = a.given_score[-1][controls], b.given_score[-1][controls]
        nulls.append(_mantel_haenszel(a.has[controls], b.has[controls], p, q))
    return expected, _beyond_all(nulls)


def interaction(
    a: Carriers, b: Carriers, confounders: Confounders, values: Array
) -> tuple[float, float]:
    """Test whether two motifs together do what no independent effects would.

    Independent effects may add on the scale of the scores, may saturate so that the weaker motif
    adds less or nothing, or may add on a latent scale: the log odds of two classes, or the probit
    of graded scores. Motifs that only follow a shared cause have no interaction either.

    Args:
        a: The carriers of one motif.
        b: The carriers of the other.
        confounders: What their propensities were fitted to.
        values: The adjusted scores.

    Returns:
        The mean with both less what each adds alone, and the p-value. Both are NaN if too few
        sequences have both, either or neither.
    """
    members = _cells(a.has, b.has)
    cells = [values[cell] for cell in members]
    if min(map(len, cells)) < _FEWEST_IN_A_CELL:
        return math.nan, math.nan
    both, only_a, only_b, neither = cells
    stronger = max(only_a, only_b, key=lambda cell: abs(cell.mean() - neither.mean()))
    additive = _welch(cells, [1, -1, -1, 1], values.var())
    saturated = _welch([both, stronger], [1, -1], values.var())
    trends = _odds_ratio_trends(a, b, confounders)
    if confounders.controls is not None:
        return additive.excess, _beyond_all([additive, saturated, *trends])
    levels = confounders.levels
    counts = [np.bincount(levels[cell], minlength=levels.max() + 1) for cell in members]
    latent = _normal(probit_interaction(np.array(counts)))
    # A shared cause leaves an odds ratio of 1 at all scores: none on average, and no trend.
    shared = [
        min(2 * _beyond_all(null), 2 * trend.p_value, 1)
        for null, trend in zip(_given_score(a, b, confounders), trends, strict=True)
    ]
    return additive.excess, max(_beyond_all([additive, saturated, latent]), *shared)


def _given_score(a: Carriers, b: Carriers, confounders: Confounders) -> list[list[_Departure]]:
    """For each shared cause, the departures from independence without and with the covariates."""
    return [
        [
            _mantel_haenszel(a.has, b.has, p, q, float(covariance.sum()))
            for p, q in zip(a.given_score, b.given_score, strict=True)
        ]
        for covariance in _covariances(a, b, confounders)
    ]


def _normal(z: float) -> _Departure:
    return _Departure(z, math.erfc(abs(z) / math.sqrt(2)))


def _beyond_all(departures: Sequence[_Departure]) -> float:
    """The p-value of a null that spans these, and all that lies between them."""
    if len({departure.excess > 0 for departure in departures}) > 1:
        return 1.0
    return max(_SMALLEST_P_VALUE, *(departure.p_value for departure in departures))


def _cells(a: Array, b: Array) -> Array:
    return np.array([a & b, a & ~b, ~a & b, ~a & ~b])


def _covariances(a: Carriers, b: Carriers, confounders: Confounders) -> list[Array]:
    """The covariance that a shared cause leaves at each score.

    There is none if the score is the cause. If a hidden group is, there is some wherever the score
    leaves the group in doubt.
    """
    if not (group := confounders.group).any():
        return [np.zeros_like(group)]
    return [np.zeros_like(group), a.group_effect * b.group_effect * group * (1 - group)]


def _mantel_haenszel(a: Array, b: Array, p: Array, q: Array, hidden: float = 0.0) -> _Departure:
    """Mantel and Haenszel's test, with the propensities `p` and `q` in the place of strata."""
    both, excess = int(np.sum(a & b)), float(np.sum((a - p) * (b - q))) - hidden
    z = max(abs(excess) - 0.5, 0) / math.sqrt(np.sum(p * (1 - p) * q * (1 - q)))
    p_value, expected = _normal(z).p_value, max(both - excess, float(np.sum(p * q)))
    if excess > 0 and expected < 20:  # A small count has Poisson's longer tail.
        p_value = max(p_value, min(2 * scipy.special.gammainc(both, expected), 1))
    return _Departure(excess, p_value)


def _welch(cells: Sequence[Array], weights: Sequence[int], overall: float) -> _Departure:
    """Welch's test of a contrast of means, given the variance of all values."""
    sizes = np.array([len(cell) for cell in cells])
    contrast = float(np.dot(weights, [cell.mean() for cell in cells]))
    # One sequence's worth of the overall variance keeps a small, uniform cell from seeming exact.
    variances = (np.array([cell.var() for cell in cells]) * sizes + overall) / sizes**2
    if not variances.any():
        return _Departure(contrast, 1.0)
    freedom = variances.sum() ** 2 / np.sum(variances**2 / (sizes - 1))
    t = abs(contrast) / math.sqrt(variances.sum())
    return _Departure(contrast, 2 * float(scipy.special.stdtr(freedom, -t)))


def _odds_ratio_trends(a: Carriers, b: Carriers, confounders: Confounders) -> list[_Departure]:
    """For each shared cause, the score test that the odds ratio is the same at all scores.

    With two classes, this is the interaction of a logistic regression.
    The model is Palmgren's (1989), in which the propensities are orthogonal to the odds ratio.
    """
    p, q, cells = a.given_score[-1], b.given_score[-1], _cells(a.has, b.has)
    signs = np.array([[1], [-1], [-1], [1]])
    log_ratio = 0.0
    for _ in range(25):
        chances = _cell_chances(p, q, math.exp(log_ratio))
        information = 1 / np.sum(1 / chances, axis=0)
        gradient = information * np.sum(signs * cells / chances, axis=0)
        step = float(np.clip(gradient.sum() / information.sum(), -1, 1))
        if abs(step) < 1e-4:
            break
        log_ratio += step
    centred = confounders.normal_scores - np.average(confounders.normal_scores, weights=information)
    deviation = math.sqrt(np.sum(information * centred**2))
    return [
        _normal(float(np.sum(centred * (gradient - covariance))) / deviation)
        for covariance in _covariances(a, b, confounders)
    ]


def _cell_chances(p: Array, q: Array, odds_ratio: float) -> Array:
    """The chances of both, either and neither, given their margins (Plackett 1965)."""
    total = 1 + (p + q) * (odds_ratio - 1)
    root = np.sqrt(np.maximum(total**2 - 4 * odds_ratio * (odds_ratio - 1) * p * q, 0))
    both = 2 * odds_ratio * p * q / (total + root)
    return np.maximum([both, p - both, q - both, 1 - p - q + both], 1e-12)
