"""Permutations, the Freedman-Lane step and maxT."""

import numpy as np
from scipy import stats

from sarks_lib.stats.regression import orthonormal
from sarks_lib.stats.resampling import family_wise, freedman_lane, permutation, restricted


def test_missing_values_leave_a_uniform_permutation_of_the_others():
    orders = np.array([permutation(6, 0, 0, number) for number in range(3000)])
    found = restricted(orders, np.array([1, 0, 1, 0, 0, 1], dtype=bool))
    rows, counts = np.unique(found, axis=0, return_counts=True)
    assert (len(rows), set(rows.sum(axis=1))) == (6, {3})
    assert stats.chisquare(counts).pvalue > 0.01


def test_freedman_lane_against_least_squares():
    covariates, drawn = np.random.default_rng(0).normal(size=(2, 3, 50))
    design, basis = np.column_stack([np.ones(50), *covariates]), orthonormal(list(covariates), 50)
    rest = drawn - (design @ np.linalg.lstsq(design, drawn.T)[0]).T
    expected = 7 * rest / np.linalg.norm(rest, axis=1, keepdims=True)
    np.testing.assert_allclose(freedman_lane(drawn, basis, 7), expected)
    np.testing.assert_allclose(freedman_lane(drawn[0], basis, 7), expected[0])
    assert not freedman_lane(np.zeros((2, 50), dtype=np.float32), basis, 7).any()


def test_a_tie_counts_against_a_value():
    assert family_wise(np.array([1, 2, 3]), np.array([0, 2, 4])).tolist() == [1, 0.75, 0.25]
