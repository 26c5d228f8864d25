"""Composition is adjusted for in as much detail as the sequences bear."""

import numpy as np
import pytest

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib.core.dataset import as_sequences
from sarks_lib.stats.composition import dinucleotide_terms
from sarks_lib.stats.regression import orthonormal


def terms_of(made):
    return orthonormal(dinucleotide_terms(as_sequences(made.sequences)), len(made.ids))


@pytest.mark.parametrize(("count", "terms"), [(49, 0), (50, 2), (100, 11), (200, 15)])
def test_more_sequences_bear_more_terms(count, terms):
    assert len(terms_of(uniform(count, 100, seed=0))) == terms


def test_variants_of_one_backbone_bear_none():
    made = uniform(400, 100, seed=0)
    made.codes = [made.codes[0].copy() for _ in made.codes]
    made.plant("motif", "TGACCTTG", 200, 0)
    assert len(terms_of(made)) == 0


@pytest.mark.parametrize("pair", ["TA", "TT", "AG"])
def test_a_dinucleotide_on_one_strand_is_no_motif(pair):
    made = uniform(1500, 100, seed=1)
    counts = [
        sum(text.startswith(pair, at) for at in range(99)) for text in made.sequences.values()
    ]
    made.scores += 0.5 * np.array(counts)

    def motifs(**options):
        return sarks_lib.discover(
            made.sequences, made.by_id, permutations=96, known=sarks_lib.MotifSet(()), **options
        ).motifs

    assert motifs(adjust=["gc", "cpg", "length"], exact_only=True)
    assert not motifs()
