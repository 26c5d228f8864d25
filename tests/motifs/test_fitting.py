"""From seeds to one faithful matrix for each factor."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.matrices import average_precision, occupancy, similarity
from benchmarks.simulate import jaspar_motif, promoters, uniform
from sarks_lib.analysis.positions import bin_pairs, site_positions
from sarks_lib.core.dataset import Dataset, as_sequences
from sarks_lib.core.motif import word_matrix
from sarks_lib.core.options import Options
from sarks_lib.inputs.loaded import Origin
from sarks_lib.motifs.fitting import Fitter
from sarks_lib.motifs.model import SiteModel
from sarks_lib.motifs.scanning import LogOdds, Scanner
from sarks_lib.motifs.sites import Sites
from sarks_lib.stats.adjustment import prepare_response
from sarks_lib.stats.association import Association

from ..conftest import NO_KNOWN


def discover(made, **options):
    return sarks_lib.discover(
        made.sequences, made.by_id, permutations=96, known=NO_KNOWN, **options
    )


def test_graded_binding_gives_one_soft_matrix():
    made, true = uniform(8000, 35, seed=1), 0.8 * word_matrix("TTGCRYAA") + 0.05
    bound = occupancy(true, made.sequences.values())
    made.scores += 12 * bound / (bound + 1500)
    found = discover(made, direction="high")
    [motif] = found.motifs
    assert len(found.kmers) > 100
    assert similarity(motif.probabilities, true) > 0.95
    predicted = occupancy(motif.probabilities, made.sequences.values())
    assert average_precision(predicted, bound > np.quantile(bound, 0.99)) > 0.85


def test_a_weak_motif_is_whole_and_not_blurred():
    made, true = promoters(3000, 300, seed=2), jaspar_motif("MA0141.4")
    made.plant("ESRRB", true, 300, 0.8)
    [motif] = discover(made).motifs
    assert similarity(motif.probabilities, true) > 0.97


@pytest.mark.parametrize(
    "words",
    [("GTCACGTGAC", "GTCAGCTGAC"), ("ATGACTCAT", "ATGACGTCAT"), ("TCAAGGTCA", "AGGTCAAAGGTCA")],
)
def test_related_factors_stay_two_motifs(words):
    made = promoters(2000, 150, seed=3)
    for word in words:
        made.plant(word, word, 200, 1.2)
    found = discover(made).motifs
    alike = [[similarity(m.probabilities, word_matrix(word)) for word in words] for m in found]
    assert len(found) == 2
    assert np.max(alike, axis=0).min() > 0.97


def test_the_strongest_stands_first():
    made = promoters(1500, 150, seed=4)
    for word, shift in [("TGACCTTG", 1.2), ("GCATTAGC", -3), ("CCATATGG", 2)]:
        made.plant(word, word, 200, shift)
    table = discover(made).table
    assert table["p_value"].nunique() == 1
    assert np.sign(table["z"]).tolist() == [-1, 1, 1]
    assert table["z"].abs().is_monotonic_decreasing
    assert (np.diff(np.log(table["p_tail"])) > 0).all()
    assert 0 < table["p_tail"].max() < 1e-3


@pytest.mark.parametrize("how", [{}, {"clusters": 1}, {"max_edits": 8}])
def test_no_kmer_stands_under_a_motif_of_the_other_direction(how):
    made = promoters(400, 100, seed=5)
    made.plant("motif", "TGACCTTG", 100, 2.0)
    kmers = pd.DataFrame(
        {"kmer": ["TGACCTTG", "GACCTT", "TGACCA"], "z": [9, 8, -5]},
    ).assign(direction=["high", "high", "low"])
    found = sarks_lib.cluster_kmers(kmers, made.sequences, made.by_id, **how)
    directions = found.table.set_index("motif")["direction"].to_dict() | {"": "low"}
    assert found.clusters["motif"].map(directions).tolist() == ["high", "high", "low"]


def positions(made, word):
    sequences = as_sequences(made.sequences)
    sites = sarks_lib.scan([word], made.sequences).sites
    return site_positions(Sites.from_table(sites, sequences), bin_pairs(sequences))


def gradient(seed, count=1500):
    """GC content rises from 30% to 70% along sequences of several lengths."""
    made = uniform(count, 8, seed)
    for k, length in enumerate(made.random.integers(80, 200, count)):
        strong = made.random.random(length) < np.linspace(0.3, 0.7, length)
        side = made.random.random(length) < 0.5
        made.codes[k] = np.where(strong, 1 + side, 3 * side).astype(np.uint8)
    return made


def test_a_gradient_of_composition_is_no_preference():
    found = [positions(gradient(seed), "GCCGC") for seed in range(20)]
    assert all(each.observed[15:].sum() > 5 * each.observed[:5].sum() for each in found)
    assert sum(each.p_value <= 0.05 for each in found) <= 3


def test_a_mild_preference_is_seen():
    made = gradient(0, 3000)
    made.plant("motif", "TGACTC", 100, 0, near=0.3)
    found = positions(made, "TGACTC")
    assert found.p_value < 1e-3
    assert 6 in found.bins or 5 in found.bins


def test_sites_do_not_cover_every_sequence():
    made = uniform(300, 3000, seed=2)
    sequences = as_sequences(made.sequences)
    scanner, matrix = Scanner(sequences, both_strands=True), 0.8 * word_matrix("GCTAGCAA") + 0.05
    odds = LogOdds(matrix, scanner.background)
    loose = scanner.scan(odds.matrix, odds.cut_at(0.003))[0]
    scores = loose.counts.astype(float)
    response = prepare_response(
        Dataset.create(made.sequences, dict(zip(made.ids, scores, strict=True))),
        Options.create().preparation,
    )
    usual = scanner.scan(odds.matrix, odds.default_cut())[0]
    sites = Fitter(scanner, Association(response), 1).sites(SiteModel(matrix, odds.background, 0))
    assert 0 < len(sites) <= max(len(usual), 301) < len(loose)


@pytest.fixture(scope="module")
def one_strand():
    made = uniform(1500, 40, seed=3)
    made.plant("acts", "TATAATGC", 250, 1.5, both_strands=False)
    made.plant("idle", "GCATTATA", 400, 0, both_strands=False)
    return made


def test_sequences_without_an_orientation_get_no_one_strand_motif(one_strand, tmp_path):
    one_strand.write(tmp_path)
    inputs = sarks_lib.load_inputs(fasta=tmp_path / "sequences.fa", scores=tmp_path / "scores.tsv")
    peaks = replace(inputs, _loaded=replace(inputs._loaded, origin=Origin(stranded=False)))
    options = {"folds": 2, "permutations": 19, "exact_only": True, "known": NO_KNOWN}
    one, both = (sarks_lib.evaluate(x, **options).held_out["z"] for x in (inputs, peaks))
    assert both.max() < one.min() - 3


def test_a_motif_that_acts_on_one_strand_is_fitted_and_listed_there(one_strand):
    found = discover(one_strand)
    assert found.table["consensus"].tolist() == ["TATAATGC"]
    assert set(found.sites["strand"]) == {"+"}


@pytest.mark.parametrize("word", ["GGATTACAG", "CTGTAATCC"])
def test_a_motif_that_lies_on_one_strand_is_written_along_it(word):
    made = uniform(600, 80, seed=4)
    made.plant(word, word, 120, 2, both_strands=False)
    assert discover(made).table["consensus"].tolist() == [word]
