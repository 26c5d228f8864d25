"""The rotation test agrees with least squares, and with rotating the data themselves."""

import numpy as np
import pytest
from scipy import stats

from sarks_lib.stats import rotation
from sarks_lib.stats.regression import orthonormal

PAIRED = np.column_stack([np.ones(8), np.arange(8) % 2, np.eye(4)[np.arange(8) // 2, 1:]])
TREATED = np.eye(5)[1]


def test_the_axes_give_the_t_of_least_squares():
    values = np.random.default_rng(1).normal(size=8)
    axes = rotation.contrast_axes(PAIRED, TREATED)
    assert axes @ axes.T == pytest.approx(np.eye(4))
    along, *rest = axes @ values
    t = stats.ttest_rel(values[1::2], values[::2]).statistic
    assert along / np.sqrt(np.mean(np.square(rest))) == pytest.approx(t)


def test_the_first_cosine_is_a_t_with_one_prior_degree_of_freedom():
    first = rotation.cosines(np.array([[3.0, 1, 2, 2]]))[0, 0]
    assert first * 2 / np.sqrt(1 - first**2) == pytest.approx(3 / np.sqrt((9 + 1) / 4))


def test_components_have_unit_variance_beside_the_covariates():
    random = np.random.default_rng(2)
    basis = orthonormal([random.normal(size=200)], 200)
    expression = random.normal(size=(200, 8)) + 30 * np.outer(basis[0], PAIRED[:, 1])
    found = rotation.components(expression, rotation.contrast_axes(PAIRED, TREATED), basis)
    assert found @ basis[0] == pytest.approx(np.zeros(4), abs=1e-9)
    assert np.sum(found**2) == pytest.approx(4 * 198)


@pytest.mark.parametrize("signs", [(1,), (-1,), (1, -1)])
def test_one_product_is_the_whole_test_of_rotated_samples(signs):
    random = np.random.default_rng(3)
    expression = random.normal(size=(100, 8)) * random.gamma(2, size=(100, 1))
    features, axes = random.normal(0, 0.1, (600, 100)), rotation.contrast_axes(PAIRED, TREATED)

    def cosines(values):
        return rotation.cosines(features @ rotation.components(values, axes, np.empty((0, 100))).T)

    turns = stats.ortho_group.rvs(4, size=5, random_state=random)
    plain = [
        max((sign * cosines(expression @ axes.T @ turn @ axes)[:, 0]).max() for sign in signs)
        for turn in turns
    ]
    found = rotation.rotated_maxima(cosines(expression), turns[:, :, 0].T, signs)
    assert found == pytest.approx(plain, abs=1e-6)


def test_rotations_are_uniform_on_the_sphere():
    drawn = rotation.rotations(2000, 3, seed=1)
    assert np.linalg.norm(drawn, axis=0) == pytest.approx(1, abs=1e-6)
    assert stats.kstest(drawn[0], stats.uniform(-1, 2).cdf).pvalue > 0.01  # Archimedes' theorem.
