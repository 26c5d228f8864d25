"""The defaults: what they find, and what they must not. benchmarks/ measures both at length."""

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.calibration import null_data, reports_a_motif
from benchmarks.scoring import Tally, best_tally, tally
from benchmarks.simulate import four_motifs, promoters, uniform
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.options import Options
from sarks_lib.search.grid import automatic_half_windows
from sarks_lib.stats.adjustment import composition, prepare_response

from ..conftest import NO_KNOWN


def discover(made, **options):
    return sarks_lib.discover(
        made.sequences, made.by_id, permutations=200, known=NO_KNOWN, **options
    )


def gc_share(made):
    return np.array([np.isin(codes, (1, 2)).mean() for codes in made.codes])


def test_four_planted_motifs_come_back_as_four():
    made = four_motifs(seed=0)
    found = discover(made)
    directions = found.table.set_index("motif")["direction"]
    matched = {name: best_tally(made, name, found.sites) for name in made.sites}
    assert [directions[motif] for motif, _ in matched.values()] == ["high", "high", "high", "low"]
    assert len({motif for motif, _ in matched.values()}) == 4
    assert len(directions) <= 5
    assert all(matched[name][1].f1 >= 0.8 for name in ("8-mer", "palindrome", "low"))


def test_a_weak_signal_survives_beside_a_strong_one():
    made = promoters(2000, 300, seed=2)
    made.plant("strong", "TGACCTTGAC", 800, 3.0)
    made.plant("weak", "GCATTAGC", 200, 1.2)
    found = discover(made)
    assert len(found.kmers) > 100
    assert [best_tally(made, name, found.sites)[0] for name in made.sites] == found.table[
        "motif"
    ].tolist()


@pytest.mark.parametrize("seed", [0, 1, 9])
def test_thirty_sequences_need_no_tuning(seed):
    made = uniform(30, 250, seed)
    made.scores[:] = 0
    made.plant("motif", "CATACTGAGA", np.arange(20, 30), 1.0, both_strands=False)
    assert discover(made).table["consensus"].tolist() in (["CATACTGAGA"], ["TCTCAGTATG"])


@pytest.mark.parametrize("suffixes", [15_000, 12_000_000])
def test_half_windows_cover_four_to_nine_bases(suffixes):
    resolved = np.log(suffixes / 2 / np.array(automatic_half_windows(suffixes))) / np.log(4)
    assert 4 <= resolved.min() <= 4.7
    assert resolved.max() == pytest.approx(min(9, np.log(suffixes / 8) / np.log(4)), abs=0.1)


def test_a_gc_trend_is_no_motif_unless_adjustment_is_off():
    made = promoters(1000, 300, seed=3)
    made.scores += 20 * gc_share(made)
    assert not discover(made).motifs
    assert discover(made, adjust="none", exact_only=True, half_window=400).motifs
    made.scores = gc_share(made)
    assert not discover(made).motifs


@pytest.mark.parametrize("as_groups", [False, True])
def test_adjusting_for_a_column(as_groups):
    made = promoters(600, 200, seed=4)
    made.plant("motif", "TGACCTTG", np.arange(150), 2.0)
    batch = pd.Series(np.arange(600) < 150, made.ids).map(
        {True: "a", False: "b"} if as_groups else float
    )
    assert discover(made).motifs
    assert not discover(made, columns={"batch": batch}, adjust=["gc", "batch"]).motifs


@pytest.mark.parametrize("taming", [{"ranks": True}, {"clip": 4}])
def test_outliers_can_be_winsorised(taming):
    made = promoters(600, 200, seed=5)
    made.plant("motif", "TGACCTTG", 100, 2.0)
    made.scores[:3] = [1e4, -2e4, 3e4]
    assert best_tally(made, "motif", discover(made, **taming).sites)[1].f1 > 0.9


def test_rna_is_read_on_one_strand():
    made = promoters(600, 200, seed=6)
    made.plant("motif", "TGTAAATA", 100, 2.0, both_strands=False)
    made.plant("other", "TATTTACA", 100, -2.0, both_strands=False)
    rna = {name: letters.replace("T", "U") for name, letters in made.sequences.items()}
    found = sarks_lib.discover(rna, made.by_id, permutations=200)
    assert dict(found.table[["consensus", "direction"]].values) == {
        "UGUAAAUA": "high",
        "UAUUUACA": "low",
    }
    assert set(found.sites["strand"]) == {"+"}
    assert not found.motifs.both_strands


def test_runs_of_n_make_no_motif():
    made = promoters(600, 200, seed=7)
    for codes in made.codes[:150]:
        codes[50:150] = 4
    made.scores[:150] += 3
    assert not discover(made).motifs
    assert not set("".join(discover(made, adjust="none", k_min=1).peaks["kmer"])) - set("ACGT")


@pytest.mark.parametrize("case", ["30 sequences", "Scores follow log length"])
def test_null_data_seldom_gives_a_motif(case):
    assert sum(reports_a_motif(case, seed, 39) for seed in range(40)) <= 6


def test_site_scores_follow_the_discrover_supplement():
    made = uniform(8, 100, seed=0)
    made.sites["m"] = [("SIM000001", 10, 20, "+"), ("SIM000002", 10, 20, "+")]
    sites = pd.DataFrame(
        {"sequence": ["SIM000001", "SIM000002"], "start": [12, 17], "end": [22, 27]}
    )
    counts = tally(made, "m", sites)
    assert counts == Tally(11, 20, 20, 800, 1, 1, 2)
    assert counts.f1 == 0.5
    assert counts.ncc == pytest.approx((11 * 771 - 9 * 9) / (20 * 780))


def test_permutations_keep_the_spread_of_ones_whose_odds_follow_gc():
    made = null_data("0/1 scores whose odds follow GC", 0)
    data = Dataset.create(made.sequences, made.by_id)
    response = prepare_response(data, Options.create().preparation, winsorise=True)
    gc = composition(data.sequences)["gc"]
    drawn = np.array([response.permuted(0, 0, number) for number in range(200)])
    rich, poor = (np.mean(drawn[:, side] ** 2) for side in (gc > np.median(gc), gc < np.median(gc)))
    assert rich > 1.3 * poor
    assert np.abs(drawn.sum(axis=1)).max() < 1e-9
