"""What each model of `evaluate` can learn, and that none sees the held-out scores."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib.analysis.prediction import Predictor
from sarks_lib.analysis.prediction_features import placed_kernel, plain_kernel, word_kernel
from sarks_lib.core.dataset import Dataset, as_sequences
from sarks_lib.core.dna import encode, reverse_complement
from sarks_lib.core.motif import word_matrix, word_motifs
from sarks_lib.motifs.model import SiteModel
from sarks_lib.motifs.scanning import Scanner
from sarks_lib.stats.regression import pearson
from sarks_lib.stats.ridge import Splits

from ..conftest import NO_KNOWN

ONE, TWO, COUNT = "TGACCTTG", "CAGGTAAC", 600
SPLITS = Splits(np.arange(COUNT) % 6 - 1)
FEW = {"a": "ACGTTGCANACGTTGCATTTTTTTTTTG", "b": "TGCAACGTAAGC", "c": "ACG", "d": "CCGTTGCAT"}


def windows(text, k):
    return [(at, text[at : at + k]) for at in range(len(text) - k + 1) if "N" not in text[at:][:k]]


def plain_twin(features, likeness):
    return [
        [sum(a[u] * b[v] * likeness(u, v) for u in a for v in b) for b in features]
        for a in features
    ]


def roots(items):
    return {item: (count / len(items)) ** 0.5 for item, count in Counter(items).items()}


def alike(one, other):
    return 0.3 ** sum(a != b for a, b in zip(one, other, strict=True))


@pytest.mark.parametrize("both", [False, True])
def test_the_kernels_against_sums_over_words(both):
    sequences, texts, eye = as_sequences(FEW), FEW.values(), np.eye(len(FEW))
    counts = [Counter(word for k in (5, 6) for _, word in windows(text, k)) for text in texts]
    np.testing.assert_allclose(
        plain_kernel(sequences, both_strands=both)(eye),
        plain_twin(
            counts, lambda u, v: (1 + both) * (u == v) + both * (u == reverse_complement(v))
        ),
    )
    shares = [roots([word for _, word in windows(text, 8)]) for text in texts]
    np.testing.assert_allclose(
        word_kernel(sequences, both_strands=both)(eye),
        plain_twin(shares, lambda u, v: alike(u, v) + both * alike(u, reverse_complement(v))),
        rtol=1e-5,
    )


def test_placed_words_against_sums_over_words():
    texts = uniform(3, 32, 0).sequences
    shares = [roots([((at + 2.5) // 2, w) for at, w in windows(t, 5)]) for t in texts.values()]
    np.testing.assert_allclose(
        placed_kernel(as_sequences(texts))(np.eye(3)),
        plain_twin(shares, lambda u, v: np.exp(-abs(u[0] - v[0]) / 4) * alike(u[1], v[1])),
        rtol=1e-5,
    )


def correlations(made, acts, words=(), known=NO_KNOWN):
    """Each model's r with the true effects, in the held-out sequences."""
    data = Dataset.create(made.sequences, made.by_id)
    scores = (acts + 0.3 * made.random.normal(size=COUNT))[SPLITS.training]
    models = [SiteModel(0.996 * word_matrix(w) + 0.001, np.full(4, 0.25), 0.005) for w in words]
    predictor = Predictor(data, Scanner(data.sequences, both_strands=True), known)
    fits = predictor.predict(models, [], scores, SPLITS)
    return fits._make(pearson(fit, acts[~SPLITS.training]) for fit in fits)


def put(made, word, starts, where=True):
    for number in np.flatnonzero(np.broadcast_to(where, COUNT)):
        made.codes[number][starts[number] : starts[number] + len(word)] = encode(word)


def test_a_motif_that_acts_on_one_strand_and_in_one_window():
    made = uniform(COUNT, 120, 1)
    starts, plus = made.random.integers(0, 112, COUNT), made.random.random(COUNT) < 0.5
    put(made, ONE, starts, plus)
    put(made, reverse_complement(ONE), starts, ~plus)
    r = correlations(made, 1.0 * (plus & (starts > 70)), [ONE])
    assert min(r.motifs, r.combined) > 0.9 > 0.6 > r.ridge


def test_motifs_that_act_only_together():
    made = uniform(COUNT, 200, 2)
    first, second = made.random.random((2, COUNT)) < 0.5
    put(made, ONE, made.random.integers(0, 60, COUNT), first)
    put(made, TWO, made.random.integers(130, 190, COUNT), second)
    assert correlations(made, 1.0 * (first != second), [ONE, TWO]).motifs > 0.9


def test_motifs_that_act_only_at_a_distance():
    made = uniform(COUNT, 200, 3)
    starts, distances = made.random.integers(0, 150, COUNT), made.random.integers(10, 40, COUNT)
    put(made, ONE, starts)
    put(made, TWO, starts + distances)
    assert correlations(made, 1.0 * (abs(distances - 24) <= 4), [ONE, TWO]).motifs > 0.85


def test_known_motifs_add_what_the_search_missed():
    made = uniform(COUNT, 200, 4)
    put(made, ONE, made.random.integers(0, 190, COUNT), has := made.random.random(COUNT) < 0.3)
    known = correlations(made, 0.3 * has, known=word_motifs([TWO, ONE, "GGGCGGGG"]))
    assert known.motifs == 0
    assert known.combined > 0.9 > 0.8 > correlations(made, 0.3 * has).combined


def test_held_out_scores_reach_no_prediction_and_threads_change_none():
    made = uniform(300, 60, 5)
    made.plant("high", ONE, 90, 2.5)
    made.plant("low", TWO, 90, -2.5)

    def evaluated(threads):
        found = sarks_lib.evaluate(
            made.sequences, made.by_id, columns={"part": pd.Series(list("ab") * 150, made.ids)},
            fold_column="part", permutations=50, known=word_motifs([ONE]), threads=threads,
        )  # fmt: skip
        return found, found.predictions.set_index(["fold", "sequence"])["combined"].sort_index()

    found, before = evaluated(1)
    assert found.folds["combined_r"].min() > 0.75
    assert found.folds["combined_r"][0] == pytest.approx(
        pearson(before["a"].to_numpy(), made.scores[::2])
    )
    z = found.held_out.set_index(["direction", "fold"])["z"]
    assert len(z) == 4
    assert z["high"].min() > 4 > -4 > z["low"].max()
    made.scores[::2] = made.random.normal(size=150)
    found, after = evaluated(2)
    assert after["a"].equals(before["a"])
    assert found.held_out["z"].abs().max() < 3


@pytest.mark.parametrize("length", [4, 100])
def test_thirty_sequences(length):
    made = uniform(30, length, 6)
    found = sarks_lib.evaluate(
        made.sequences, made.by_id, permutations=20, known=word_motifs([ONE])
    )
    assert found.predictions["combined"].between(made.scores.min(), made.scores.max()).all()
