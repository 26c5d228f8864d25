"""Scanning, word look-up, alignment and the site statistics against plain twins."""

import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given, strategies as st

from sarks_lib.core.dna import Sequences, reverse_complement
from sarks_lib.core.motif import consensus, word_matrix
from sarks_lib.motifs.alignment import align, pack
from sarks_lib.motifs.scanning import LogOdds, Scanner
from sarks_lib.motifs.words import WordIndex
from sarks_lib.stats.adjustment import Response
from sarks_lib.stats.association import Association, effect

from ..twins import plain_scan

BACKGROUND = np.array([0.3, 0.2, 0.2, 0.3])
texts = st.lists(st.text("AACCGGTTN", max_size=60), min_size=1, max_size=4)


def scanner_of(words, both_strands):
    sequences = Sequences.from_mapping({str(number): word for number, word in enumerate(words)})
    return Scanner(sequences, both_strands=both_strands)


@given(texts, st.integers(1, 11), st.booleans(), st.integers(0, 99))
def test_scan(words, width, both_strands, seed):
    odds = LogOdds(np.random.default_rng(seed).dirichlet([1] * 4, width), BACKGROUND)
    expected = []
    for site in plain_scan("$".join(words), odds.matrix, -100, both_strands):
        if not expected or site[0] >= expected[-1][0] + width:
            expected.append(site)
        elif site[2] > expected[-1][2]:
            expected[-1] = site
    sites, scores = scanner_of(words, both_strands).scan(odds.matrix, -100)
    assert list(zip(sites.starts, sites.minus, scores, strict=True)) == expected


@given(
    texts, st.from_regex(r"[AC]{1,3}(\.{1,2}[AT]{1,2}|[AC]{6,8})?", fullmatch=True), st.booleans()
)
def test_word_lookup(words, word, both_strands):
    words = [*words, "G" + word.replace(".", "C")]
    strands = {word, reverse_complement(word)} if both_strands else {word}
    expected = [
        number
        for number, text in enumerate(words)
        for strand in strands
        for _ in re.finditer(f"(?={strand.replace('.', '[ACGT]')})", text)
    ]
    assert sorted(WordIndex(scanner_of(words, both_strands)).owners(word)) == expected


def test_p_values_equal_enumeration():
    odds = LogOdds(np.random.default_rng(3).dirichlet([0.5] * 4, 5), BACKGROUND)
    words = np.array(list(product(range(4), repeat=5)))
    scores, chances = odds.scores(words), BACKGROUND[words].prod(axis=1)
    np.testing.assert_allclose(odds.p_values(scores), [chances[scores >= s].sum() for s in scores])
    cut = odds.cut_at(0.01)
    assert chances[scores >= cut].sum() <= 0.01 < chances[scores >= cut - 1].sum()


@given(st.text("ACGT", min_size=4, max_size=12), st.text("ACGT", min_size=4, max_size=31))
def test_alignment(word, target):
    def quality(strand, offset):
        pairs = [
            (b, target[offset + k]) for k, b in enumerate(strand) if 0 <= offset + k < len(target)
        ]
        matches = sum(a == b for a, b in pairs)
        wrong = len(pairs) - matches
        close = matches >= max(4, 0.7 * min(len(word), len(target)) - 1e-9) and wrong <= (
            matches >= 5
        )
        return close, 4 * matches - 5 * wrong

    strands = [word, reverse_complement(word)]
    best = max(quality(s, offset) for s in strands for offset in range(1 - len(word), len(target)))
    fit = align(pack([word], both_strands=True), pack([target], both_strands=True))
    assert quality(strands[int(fit.flipped[0])], fit.offset[0]) == best
    assert fit.close[0] == best[0]


def test_association_is_a_scaled_correlation():
    random = np.random.default_rng(5)
    scores, owners = random.normal(size=50), random.integers(50, size=80)
    association = Association(Response(scores - scores.mean(), 0.0, np.empty((0, 50))))
    expected = [
        np.corrcoef(np.bincount(owners[:k], minlength=50), scores)[0, 1] * 50**0.5
        for k in range(1, 81)
    ]
    np.testing.assert_allclose(association.running_z(owners), expected)
    assert association.z(owners) == pytest.approx(expected[-1])
    counts = np.bincount(owners, minlength=50)
    assert association.predictor_z(counts) == pytest.approx(expected[-1])
    assert association.beyond([counts]).z(owners) == pytest.approx(0, abs=1e-9)


def test_effect():
    assert effect(np.array([3.0, 1.0, -2.0, -2.0]), np.array([0, 0, 1])) == 4
    assert effect(np.array([1.0, -1.0]), np.array([0, 0, 0, 1])) == 1


def test_consensus_spells_every_iupac_letter():
    assert consensus(word_matrix("ACGTRYSWKMBDHVN")) == "ACGTRYSWKMBDHVN"
