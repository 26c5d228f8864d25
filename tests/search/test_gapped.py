"""Motifs with a head, a gap and a tail."""

from collections import defaultdict

import numpy as np
import pytest

import sarks_lib
from benchmarks.scoring import best_tally
from benchmarks.simulate import promoters, uniform
from sarks_lib.api.plan import Plan
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.dna import reverse_complement
from sarks_lib.core.options import Options
from sarks_lib.search.grid import Setting
from sarks_lib.search.survey import NULL_STREAM

from ..conftest import NO_KNOWN


def discover(made, **options):
    return sarks_lib.discover(made.sequences, made.by_id, gapped=True, known=NO_KNOWN, **options)


@pytest.mark.parametrize("strand", ["both", "forward"])
def test_null_maxima_against_a_plain_twin(strand):
    made = promoters(40, 150, seed=1, repeats=0.5)
    made.codes[0][20:24] = 4
    options = Options.create(
        gapped=True, max_gap=2, half_window=4, permutations=33, strand=strand, keep_shared=True
    )
    search = Plan(Dataset.create(made.sequences, made.by_id), options)
    counts = defaultdict(lambda: np.zeros(40))
    for number, letters in enumerate(made.sequences.values()):
        for gap in (1, 2):
            for start in range(len(letters) - 5 - gap):
                if "N" not in (site := letters[start : start + 6 + gap]):
                    word = site[:3] + "." * gap + site[-3:]
                    counts[min(word, reverse_complement(word)) if strand == "both" else word][
                        number
                    ] += 1
    common = {word: c for word, c in counts.items() if c.sum() >= 5}
    table, gaps = np.array(list(common.values())), np.array([word.count(".") for word in common])
    basis = np.vstack([np.full(40, 40**-0.5), search.statistic.response.basis])
    deviations = np.sqrt((table**2).sum(axis=1) - ((table @ basis.T) ** 2).sum(axis=1))
    stretch = 1 + search.statistic.skew_reach * (table**3).sum(1) / (table**2).sum(1) / deviations
    usual = np.array([np.median(stretch[gaps == gap]) for gap in gaps])
    deviations /= np.minimum(usual / stretch, 1)
    passing = (table**2).sum(axis=1) <= 2.5 * (table.sum(axis=1) + table.sum(axis=1) ** 2 / 40)
    assert not passing.all()
    table, deviations = table[passing], deviations[passing]
    maxima = search.null().maxima[:, search.grid.index(Setting(3, 0, 0.0, 0))]
    for number in range(33):
        z = (
            table
            @ search.statistic.response.permuted(options.seed, NULL_STREAM, number)
            / deviations
        )
        assert maxima[number] == pytest.approx(
            abs(z).max() / search.statistic.response.deviation, rel=3e-3
        )


@pytest.mark.parametrize(
    "preset", [{}, {"preset": "paper", "half_window": 12, "spatial_length": 0}]
)
@pytest.mark.parametrize("seed", range(4))
def test_the_simulation_of_2017(seed, preset):
    made = uniform(30, 250, seed)
    made.scores[:] = 0
    made.plant("motif", "CATANNCTGA", np.arange(20, 30), 1.0, both_strands=False)
    found = discover(made, permutations=100, **preset)
    assert {"CATA..CTGA", "TCAG..TATG"} & set(found.kmers["kmer"])
    [motif] = found.motifs
    assert (motif.consensus[:4], motif.consensus[6:]) in (("CATA", "CTGA"), ("TCAG", "TATG"))


def test_five_and_five_with_a_gap_of_six():
    made = promoters(2000, 300, seed=11)
    made.plant("motif", "AGGTCNNNNNNTTACG", 300, 0.7)
    found = discover(made, permutations=100)
    assert found.table["consensus"].tolist() in (["AGGTCNNNNNNTTACG"], ["CGTAANNNNNNGACCT"])
    assert best_tally(made, "motif", found.sites)[1].f1 > 0.95
    sequences = made.sequences
    for peak in found.peaks.query("half_window == 0").itertuples():
        site = sequences[peak.sequence][peak.start : peak.start + len(peak.kmer)]
        site = site if peak.strand == "+" else reverse_complement(site)
        assert all(wanted in (".", base) for wanted, base in zip(peak.kmer, site, strict=True))


def test_an_ungapped_motif_stays_one_motif():
    made = promoters(600, 200, seed=12)
    made.plant("motif", "ATGACCTTGC", 120, 2.5)
    found = discover(made, permutations=200)
    assert found.kmers["kmer"].str.contains(".", regex=False).any()
    assert found.table["consensus"].tolist() in (["ATGACCTTGC"], ["GCAAGGTCAT"])
