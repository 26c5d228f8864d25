"""When no motif is found, the summary says at which step the search ended."""

from dataclasses import replace

import numpy as np
import pytest

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib.core.motif import word_motifs
from sarks_lib.motifs.seeds import Seeds
from sarks_lib.results.advice import nothing_found

WORD = "TGACCTTGA"


def search(made, **options):
    options = {"permutations": 100, "known": sarks_lib.MotifSet(())} | options
    found = sarks_lib.discover(made.sequences, made.by_id, **options)
    assert not found.motifs
    return found


@pytest.fixture(scope="module")
def planted():
    made = uniform(400, 100, seed=1)
    made.plant("word", WORD, 80, 3.0)
    return made


def test_a_motif_that_fails_its_test_is_told_from_no_signal(planted, monkeypatch):
    monkeypatch.setattr(Seeds, "test", lambda *_: None)
    found = search(planted, known=word_motifs([WORD]))
    first, *tips = nothing_found(found)
    assert first.startswith(f"No new motif was found. {found.kmers['kmer'][0]} and ")
    assert "passed the search (best window: family-wise p = 0.0099), but the motif fitted" in first
    assert "--k-min" not in " ".join(tips)


def test_a_word_that_rests_on_two_sequences_is_called_that():
    made = uniform(400, 100, seed=2)
    made.scores = made.random.exponential(size=400) ** 2
    for carrier in np.argsort(made.scores)[-2:]:
        made.codes[carrier][:] = np.resize([0, 1, 1, 2, 3, 0, 2], 100)
    found = search(made, preset="paper", half_window=[10], spatial_length=[0], min_gini=[0], z=1)
    assert "rests on only one or two sequences" in nothing_found(found)[0]


def test_windows_without_a_long_enough_word_ask_for_a_lower_k_min(planted):
    first, _, tip, *_ = nothing_found(search(planted, k_min=12, exact_only=True))
    assert "Some windows passed the search" in first
    assert tip == "- Lower --k-min."


def test_a_small_p_value_under_a_strict_threshold_is_explained(planted):
    assert "p = 0.0099), which is stricter" in nothing_found(search(planted, z=100))[0]


def test_a_p_value_just_above_alpha_is_not_rounded_down_to_it():
    found = search(uniform(100, 50, seed=3), exact_only=True)
    near = replace(found, thresholds=found.thresholds.assign(p_value=0.0502))
    assert nothing_found(near)[0].endswith("a family-wise p-value of 0.0502.")
