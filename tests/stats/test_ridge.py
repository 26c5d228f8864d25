"""The ridge regressions against direct solutions, and their stack."""

import numpy as np
import pytest
import scipy

from sarks_lib.stats import ridge
from sarks_lib.stats.regression import pearson
from sarks_lib.stats.ridge import Splits, curved, grouped_ridge, kernel_ridge, stacked


def splits_of(count):
    return Splits(np.arange(count) % 6 - 1)


def solved(features, target, splits, penalty):
    columns = []
    for mask in splits.masks.T:
        design, mean = features - features[mask].mean(axis=0), target[mask].mean()
        gram = design[mask].T @ design[mask] + penalty * np.eye(design.shape[1])
        columns.append(mean + design @ np.linalg.solve(gram, (target - mean)[mask] @ design[mask]))
    return np.column_stack(columns)


@pytest.mark.parametrize(("count", "width"), [(300, 100), (12, 200), (300, 3)])
def test_kernel_ridge_against_the_normal_equations(count, width):
    random, splits = np.random.default_rng(0), splits_of(count)
    features = random.poisson(2, (count, width)).astype(float)
    target = features[:, :10].sum(axis=1) + 3 * random.normal(size=count)
    largest = max(np.linalg.norm(features[m] - features[m].mean(0), 2) for m in splits.masks.T)
    fits = [solved(features, target, splits, largest**2 * share) for share in ridge._PENALTIES]
    best = min(fits, key=lambda fit: np.sum((splits.unseen(fit) - target)[splits.training] ** 2))
    targets = splits.targets(target[splits.training])
    found = kernel_ridge(lambda table: features @ (features.T @ table), targets, splits)
    np.testing.assert_allclose(found, best, atol=1e-3)


def test_grouped_ridge_maximises_the_marginal_likelihood_and_drops_noise():
    random, splits = np.random.default_rng(1), splits_of(300)
    features, noise, seen = random.normal(size=(300, 20)), random.normal(size=300), splits.training
    target = features @ random.normal(size=20) * 0.2 + noise
    design, centred = (each[seen] - each[seen].mean(axis=0) for each in (features, target))

    def loss(log_penalty):
        covariance = np.eye(len(design)) + design @ design.T / np.exp(log_penalty)
        squares = centred @ np.linalg.solve(covariance, centred)
        return np.linalg.slogdet(covariance)[1] + (len(design) - 1) * np.log(squares)

    penalty = np.exp(scipy.optimize.minimize_scalar(loss, bounds=(-5, 10)).x)
    within = np.clip(features, features[seen].min(axis=0), features[seen].max(axis=0))
    expected, targets = solved(within, target, splits, penalty), splits.targets(target[seen])
    np.testing.assert_allclose(grouped_ridge([features], targets, splits), expected, atol=0.02)
    groups = [features, random.normal(size=(300, 100)), np.ones((300, 1))]
    assert pearson(grouped_ridge(groups, targets, splits)[:, -1], expected[:, -1]) > 0.98


def test_a_model_that_learnt_the_noise_gets_no_weight():
    random, splits = np.random.default_rng(2), splits_of(1200)
    signal, noise = random.normal(size=(2, 1200))
    features, seen = random.normal(size=(1200, 200)), splits.training
    learnt = features @ np.linalg.lstsq(features[seen], noise[seen])[0]
    fits = [np.tile(each[:, None], 6) for each in (signal, learnt)]
    naive, wary = (stacked(fits, [0, n], (signal + noise)[seen], splits)[~seen] for n in (0, 240))
    assert pearson(naive, signal[~seen]) < 0.95 < 0.99 < pearson(wary, signal[~seen])


def test_a_prediction_bends_to_a_floor():
    random, splits = np.random.default_rng(3), splits_of(1200)
    line = random.normal(size=1200)
    truth = np.maximum(line, 0)
    scores = (truth + 0.2 * random.normal(size=1200))[splits.training]
    np.testing.assert_allclose(curved(0.4 + line / 2, scores, splits), truth, atol=0.2)
