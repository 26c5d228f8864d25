"""When the spread of 0/1 scores is evened out."""

import numpy as np
import pytest

from sarks_lib.stats.adjustment import adjusted


@pytest.mark.parametrize("slope", [0, 1.5])
def test_ones_are_weighed_alike_unless_their_odds_follow_a_covariate(slope):
    for seed in range(10):
        covariate, noise = np.random.default_rng(seed).normal(size=(2, 600))
        liability = noise + slope * covariate
        scores = 1.0 * (liability > np.quantile(liability, 0.9 if slope else 0.98))
        response = adjusted(scores, [covariate, covariate**2], winsorise=True)
        assert (response.spreads is not None) == bool(slope)
