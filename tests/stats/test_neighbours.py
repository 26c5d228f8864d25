"""Permutations that keep the neighbours on a genome together."""

from dataclasses import replace

import numpy as np
import scipy

from benchmarks.simulate import uniform
from sarks_lib.analysis.enrichment import Column, enrichment_tests
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.locus import Locus
from sarks_lib.core.neighbours import Neighbours
from sarks_lib.core.options import Options
from sarks_lib.stats.adjustment import adjusted, prepare_responses
from sarks_lib.stats.resampling import block_permutation


def placed(starts):
    return Neighbours.of([Locus("c", at, at + 10, False) for at in starts])


def test_a_sequence_is_in_one_pair_at_most():
    found = placed([100, 5, 0, 12, 50, 58])
    assert [each.tolist() for each in found.kinds] == [[[3], [0]], [[2, 1], [4, 5]]]
    assert found.subset(np.array([1, 4, 5])).kinds[1].tolist() == [[1, 2]]
    apart = Neighbours.of([Locus("a", 0, 10, False), Locus("b", 5, 15, False)])
    assert not len(apart.kinds[1])


def test_pairs_go_to_pairs_and_most_neighbours_stay():
    found = placed(np.cumsum(np.random.default_rng(0).choice([5, 20, 20], 900)))
    singles, pairs = found.kinds
    orders = np.array([block_permutation(found, 1, 2, number) for number in range(200)])
    assert (np.sort(orders) == np.arange(900)).all()
    assert found.are_pairs(orders[:, pairs[:, 0]], orders[:, pairs[:, 1]]).all()
    assert np.mean(np.diff(np.searchsorted(singles[:, 0], orders[:, singles[:, 0]])) == 1) > 0.9
    assert len(np.unique(orders, axis=0)) == 200
    assert np.mean(orders == np.arange(900)) < 0.01


def test_a_column_with_gaps_keeps_its_neighbours():
    scores = np.where(np.arange(400) % 3, np.sin(np.arange(400) / 5), np.nan)
    sequences = uniform(400, 20, seed=1).sequences
    data = Dataset.create(sequences, dict(zip(sorted(sequences), range(400), strict=True)))
    data = replace(data, contrasts={"a": scores}, neighbours=placed(range(0, 8000, 20)))
    [response] = prepare_responses(data, Options.create(adjust="none").preparation)
    drawn, present = response.permuted(1, 2, 3), ~np.isnan(scores)
    assert not drawn[~present].round(9).any()
    assert np.corrcoef(drawn[present][1:], drawn[present][:-1])[0, 1] > 0.8


def test_known_motifs_keep_their_error_rate_where_neighbours_are_alike():
    random, options = np.random.default_rng(0), Options.create(permutations=39)
    neighbours, wrong = placed(range(0, 8000, 20)), np.zeros(2)
    for seed in range(40):
        rows = scipy.ndimage.uniform_filter1d(random.normal(size=(21, 400)), 5)
        plain = adjusted(rows[0], [], winsorise=False)
        for k, response in enumerate([plain, replace(plain, neighbours=neighbours)]):
            columns = [Column(np.ones(400, dtype=bool), response)]
            tests = enrichment_tests(rows[1:].astype("f"), columns, replace(options, seed=seed))
            wrong[k] += tests.p_values.min() <= 0.05
    assert wrong[0] > 25
    assert wrong[1] <= 5
