"""The corrections for skew."""

import numpy as np
from scipy import stats

from sarks_lib.stats.skew import deskewed, skew_weights


def test_a_poisson_count_gets_the_z_of_its_tail():
    counts = np.arange(20, 40)
    tails = stats.poisson.sf(counts, 9) + stats.poisson.pmf(counts, 9) / 2
    np.testing.assert_allclose(deskewed((counts - 9) / 3, 1 / 3), stats.norm.isf(tails), atol=0.1)
    np.testing.assert_allclose(deskewed(-3.0, 1 / 3), -3, rtol=1e-6)


def test_only_more_than_the_usual_leverage_costs_weight():
    weights, leverages = np.float32([[0.5, 0.5, 0.5], [1, 2, 8]])
    for usual in (None, 2):
        found = skew_weights(weights, leverages, 1.0, usual)
        assert found.dtype == np.float32
        np.testing.assert_allclose(found, [0.5, 0.5, 0.2])
