"""One conditional test decides which motifs are reported."""

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.simulate import jaspar_motif, promoters
from sarks_lib.api.plan import Plan
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.dna import encode
from sarks_lib.core.motif import information
from sarks_lib.core.options import Options

from ..conftest import NO_KNOWN


def discover(made, **options):
    return sarks_lib.discover(made.sequences, made.by_id, known=NO_KNOWN, **options)


def test_a_word_that_only_shares_genes_with_a_motif_is_not_reported():
    made = promoters(1500, 150, seed=1)
    made.plant("cause", "TGACCTTG", 300, 1.5)
    carriers = np.flatnonzero(np.isin(made.ids, [site[0] for site in made.sites["cause"]]))
    for carrier in carriers[:200]:
        made.codes[carrier] = np.append(made.codes[carrier], encode("CCATAAGCGT"))
    found = discover(made, adjust=["gc"])
    assert found.kmers["kmer"].str.contains("CATAAGC|GCTTATG").any()
    assert [bool({"GACCTT", "AAGGTC"} & windows(m.consensus)) for m in found.motifs] == [True]


def windows(word):
    return {word[at : at + 6] for at in range(len(word))}


def test_a_weak_motif_does_not_borrow_the_p_value_of_a_strong_one():
    made = promoters(1500, 150, seed=2)
    made.plant("strong", "TGACCTTG", 300, 1.5)
    made.plant("weak", "GTGACGCAT", 60, 1.0)
    strong, weak = discover(made).table["p_tail"]
    assert strong < 1e-20
    assert 1e-10 < weak <= 0.05


@pytest.mark.parametrize("factor", ["MA0141.4", "MA0108.3", "MA0083.3"])
def test_a_motif_has_no_blank_end(factor):
    made = promoters(3000, 150, seed=3)
    made.plant(factor, jaspar_motif(factor), 1000, 2.0)
    motifs = discover(made, permutations=96).motifs
    bits = information(motifs[0].probabilities, motifs.background)
    assert min(bits[0], bits[-1]) >= 0.1


def test_a_window_is_measured_again_as_the_search_measured_it():
    made = promoters(400, 100, seed=4)
    made.plant("motif", "TGACCTTG", 100, 2.0)
    plan = Plan(Dataset.create(made.sequences, made.by_id), Options.create(permutations=96))
    owners, words = plan.index.owners, plan.search()
    [retest], kmers = words.retests, words.kmers.set_index("kmer")

    values = np.random.default_rng(0).normal(size=400)
    plain = [
        values[owners[int(row.window) :][: row.width]].sum() if row.window >= 0 else None
        for row in kmers.itertuples()
    ]
    sums = retest.window_sums(list(kmers.index), values)
    assert np.isnan(sums).any()
    assert sums == pytest.approx(pd.Series(plain, dtype=float).to_numpy(), nan_ok=True)
    for kmer, p_value in kmers["p_value"].items():
        least = retest.least_share(kmer)
        assert retest.p_values(kmer, 1)[0] == p_value
        assert (
            retest.p_values(kmer, least + 1e-6)[0] <= 0.05 < retest.p_values(kmer, 0.8 * least)[0]
        )
