"""Size factors, the filter and the moderated t."""

import numpy as np
import pytest
from scipy import stats

from sarks_lib.stats import differential

DESIGN = np.repeat(np.eye(2), 3, axis=0)
CONTRAST = np.array([[-1.0, 1.0]])


def test_size_factors_ignore_genes_that_take_many_reads():
    rng, depths = np.random.default_rng(0), np.array([0.5, 1, 2, 1])
    means = np.outer(rng.lognormal(6, 1, 1000), depths)
    means[:30, 3] *= 50
    assert differential.size_factors(rng.poisson(means)) == pytest.approx(depths, rel=0.02)


def test_size_factors_are_totals_if_every_gene_has_a_zero():
    counts = (1 - np.eye(3)) * [1, 2, 4]
    assert differential.size_factors(counts) == pytest.approx([0.5, 1, 2])


def test_the_filter_does_not_see_which_samples_have_the_reads():
    rows = np.array([[30, 30, 0, 0], [30, 0, 30, 0], [900, 0, 0, 0], [5, 5, 5, 5]])
    counts = np.vstack([rows, np.full(4, 10**6)])
    assert differential.expressed(counts, 2).tolist() == [True, True, False, False, True]


def test_the_prior_is_recovered():
    rng = np.random.default_rng(1)
    means = rng.uniform(0, 10, 20000)
    scale = np.exp(-means / 5)
    variances = scale * rng.f(4, 8, 20000)
    prior, weight = differential.prior_variances(variances, 4, means)
    assert weight == pytest.approx(8 / 12, abs=0.03)
    assert np.abs(np.log(prior / scale)).mean() < 0.05


def test_null_scores_follow_t_with_the_prior_degrees_of_freedom():
    rng = np.random.default_rng(2)
    values = rng.normal(size=(8000, 6)) * np.sqrt(6 / rng.chisquare(6, (8000, 1)))
    scores = differential.moderated_t(values + rng.normal(8, 9, (8000, 1)), DESIGN, CONTRAST)
    assert stats.kstest(scores[:, 0], stats.t(10).cdf).pvalue > 0.01


def test_genes_without_variance_get_finite_scores():
    values = np.random.default_rng(3).normal(size=(300, 6))
    values[:20] = DESIGN[:, 1]
    scores = differential.moderated_t(values, DESIGN, CONTRAST)
    assert np.isfinite(scores).all()
    assert (scores[:20] > 0).all()
