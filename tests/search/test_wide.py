"""Words with mismatches, and scores with few ones."""

from functools import cache
from itertools import product

import numpy as np
import pytest

import sarks_lib
from benchmarks.matrices import similarity
from benchmarks.simulate import promoters, uniform
from sarks_lib.api.plan import Plan
from sarks_lib.core.dataset import Dataset, as_sequences
from sarks_lib.core.dna import MISMATCH_WEIGHT, encode, reverse_complement
from sarks_lib.core.motif import word_matrix
from sarks_lib.core.options import Options
from sarks_lib.motifs.scanning import Scanner
from sarks_lib.motifs.words import WordIndex
from sarks_lib.search.grid import Setting
from sarks_lib.search.survey import NULL_STREAM
from sarks_lib.search.windows import build_windows

from ..conftest import NO_KNOWN

WORDS = np.array(list(product(range(4), repeat=6)))


def discover(made, **options):
    return sarks_lib.discover(
        made.sequences, made.by_id, permutations=96, known=NO_KNOWN, **options
    )


@cache
def near(word):
    return MISMATCH_WEIGHT ** np.sum(encode(word) != WORDS, axis=1)


def plain_counts(sequences, gap, both_strands):
    """For each word of six letters (rows), its weighted neighbours in each sequence."""
    counts = np.zeros((len(WORDS), len(sequences)))
    for number, letters in enumerate(sequences):
        sites = [letters[at : at + 6 + gap] for at in range(len(letters) - 5 - gap)]
        words = {site[:3] + site[-3:] for site in sites if "N" not in site}
        if both_strands:
            words = {min(word, reverse_complement(word)) for word in words}
            words = [*words, *map(reverse_complement, words)]
        for word in words:
            counts[:, number] += near(word)
    return counts


@pytest.mark.parametrize("strand", ["both", "forward"])
def test_maxima_and_scale_against_a_plain_twin(strand):
    made = promoters(40, 60, seed=1, repeats=0.3)
    made.codes[0][20:22] = 4
    options = Options.create(half_window=4, permutations=33, strand=strand, keep_shared=True)
    search = Plan(Dataset.create(made.sequences, made.by_id), options)
    maxima = search.null().maxima[:, search.grid.index(Setting(0, 0, 0.0, 0, "3+3"))]
    draws = [search.statistic.response.permuted(options.seed, NULL_STREAM, k) for k in range(33)]
    values, expected = np.transpose(draws) / search.statistic.response.deviation, []
    basis = np.vstack([np.full(40, 40**-0.5), search.statistic.response.basis])
    for gap in range(1, 7):
        counts = plain_counts(made.sequences.values(), gap, strand == "both")
        weights, [z] = search._wide._known[3, gap]
        expected.append(np.abs(weights[:, None] * counts @ values).max(axis=0))
        tested = weights > 0
        observed = weights * (counts @ search.statistic.observed)
        np.testing.assert_allclose(z[tested], observed[tested], atol=1e-4)
        deviations = np.sqrt((counts**2).sum(axis=1) - ((counts @ basis.T) ** 2).sum(axis=1))
        assert np.quantile((weights * deviations)[tested], [0.05, 0.95]) == pytest.approx(
            1, abs=0.2
        )
    np.testing.assert_allclose(maxima, np.max(expected, axis=0), rtol=1e-3)


def test_near_counts_against_a_plain_twin():
    made = uniform(8, 3000, seed=2)
    made.codes[0][::50] = 4
    word, expected = "ACGT..GGTA", np.zeros(8)
    for number, letters in enumerate(made.sequences.values()):
        for text in (letters, reverse_complement(letters)):
            for site in (text[at : at + 10] for at in range(len(text) - 9)):
                if "N" not in site and (site[:4] == word[:4] or site[6:] == word[6:]):
                    wrong = sum(a not in (b, ".") for a, b in zip(word, site, strict=True))
                    expected[number] += MISMATCH_WEIGHT**wrong
    index = WordIndex(Scanner(as_sequences(made.sequences), both_strands=True))
    assert expected.min() > 0
    np.testing.assert_allclose(index.near_counts(word), expected)


def test_two_half_sites_need_no_flag():
    made, true = promoters(2000, 300, seed=3), 0.85 * word_matrix("GGTCNNNTTCA") + 0.0375
    made.plant("motif", true, 250, 1.1)
    found, exact = (discover(made, exact_only=only) for only in (False, True))
    assert similarity(found.motifs[0].probabilities, true) > 0.9
    assert found.kmers["wide"][0]
    assert not exact.motifs


def test_the_correction_for_skew_against_a_plain_twin():
    made = promoters(60, 100, seed=4, repeats=0.5)
    made.scores = 1.0 * (np.arange(60) < 5)
    data, options = Dataset.create(made.sequences, made.by_id), Options.create(keep_shared=True)
    new, old = (Plan(data, options, version=version) for version in (2, 1))
    held, plain = (build_windows(s.index, s.statistic, 10, 2.5).weights for s in (new, old))
    owners = np.lib.stride_tricks.sliding_window_view(new.index.owners, 21)
    counts = np.array([np.bincount(each, minlength=60) for each in owners])
    step, mean = new.statistic.skew_reach * plain, 21 / 60
    usual = (mean**2 + 3 * mean + 1) / (mean + 1)
    factor = (1 + step * usual) / (1 + step * (counts**3).sum(axis=1) / (counts**2).sum(axis=1))
    assert factor.min() < 0.6
    np.testing.assert_allclose(held, plain * np.minimum(factor, 1), rtol=1e-3)


def test_few_ones_find_a_motif_and_not_one_promoter_s_repeat():
    made = promoters(2000, 300, seed=6)
    made.scores = 1.0 * (np.arange(2000) < 30)
    made.codes[0][:120] = np.resize(encode("CAACTAGTTGATT"), 120)
    assert not discover(made).motifs
    made.plant("motif", "TGACCTTG", np.arange(5, 23), 0)
    [motif] = discover(made).motifs
    assert similarity(motif.probabilities, word_matrix("TGACCTTG")) > 0.9
