"""Refinement, from seeds to accepted motifs."""

from functools import partial

import numpy as np
import pytest

import sarks_lib
from benchmarks.refinement import signal_and_control, true_sites
from benchmarks.scoring import best_tally
from benchmarks.simulate import promoters, uniform
from sarks_lib.core.options import OBJECTIVES

from ..conftest import EXAMPLE_INPUTS, contents, sarks, table

refine = partial(sarks_lib.refine, known=sarks_lib.MotifSet(()))


@pytest.fixture(scope="module")
def planted():
    return signal_and_control(12, seed=7, count=2500)


def test_refinement_nears_the_true_matrix_and_ignores_the_decoy(planted):
    signal, control = planted
    found = refine(signal.sequences, control=control.sequences, threads=2)
    refined, true = (
        best_tally(signal, "motif", sites)[1].ncc for sites in (found.sites, true_sites(signal))
    )
    assert refined >= 0.95 * true
    assert len(found.motifs) == 1
    shares = found.occurrence.set_index("class")
    assert shares["held_out_sequences"].tolist() == [500, 500]
    assert (
        shares["held_out_expected_share"]["signal"]
        > 1.5 * shares["held_out_expected_share"]["control"]
    )


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_objective_learns_from_a_word(planted, objective):
    signal, control = planted
    words = [
        "".join("ACGT"[b] for b in signal.matrices[name].argmax(axis=1))[1:-1]
        for name in ("motif", "decoy")
    ]
    found = refine(
        signal.sequences,
        control=control.sequences,
        seeds=words[:1] if objective != "mico" else words,
        objective=objective,
        threads=2,
    )
    assert found.candidates["verdict"][0] == "accepted"
    assert len(found.motifs) == 1
    assert (
        best_tally(signal, "motif", found.sites)[1].ncc
        > 0.8 * best_tally(signal, "motif", true_sites(signal))[1].ncc
    )


def test_without_signal_nothing_is_accepted():
    signal, control = signal_and_control(0, seed=3, count=1500)
    assert not refine(signal.sequences, control=control.sequences).motifs
    assert not refine(signal.sequences, signal.by_id, seeds=["TGACGT", "CCGCCC"]).motifs


def test_a_shuffle_is_the_control_and_rna_has_one_strand():
    made = uniform(600, 60, seed=2)
    made.plant("motif", "TGTAHATA", 300, 0, both_strands=False)
    found = refine({name: letters.replace("T", "U") for name, letters in made.sequences.items()})
    assert found.table["consensus"].str.strip("N").tolist() == ["UGUAHAUA"]
    assert set(found.sites["strand"]) == {"+"}
    assert found.occurrence["class"].tolist() == ["shuffled", "signal"]


def test_insert_states_find_sites_of_several_lengths():
    made = uniform(900, 80, seed=3)
    for gap in range(3):
        made.plant(
            "motif", "TGACCA" + "N" * gap + "GGTTAC", np.arange(gap * 200, gap * 200 + 200), 0
        )
    found = refine(made.sequences, seeds=["TGACCAGGTTAC"], inserts=[6])
    called = set(
        found.sites[["sequence", "start", "end", "strand"]].itertuples(index=False, name=None)
    )
    assert len(called & set(made.sites["motif"])) >= 0.97 * max(600, len(called))


def test_a_shifted_seed_is_redundant_and_both_directions_are_found():
    made = promoters(2000, 100, seed=4)
    made.plant("high", "TGACCTTGA", 400, 2.0)
    made.plant("low", "GCATTAGCC", 400, -2.0)
    found = refine(made.sequences, made.by_id, seeds=["TGACCTTG", "GCATTAGC", "AAGGTCA"], threads=2)
    assert sorted(found.candidates["verdict"]) == ["accepted", "accepted", "redundant"]
    assert sorted(found.table["direction"]) == ["high", "low"]
    assert found.pairs["together_p_value"].item() > 0.01


def test_the_command_gives_the_same_bytes_on_any_threads(example_run, tmp_path):
    flags = ["refine", *EXAMPLE_INPUTS, "-m", example_run / "motifs.xml"]
    assert sarks(*flags, "-t", 1, "-o", tmp_path / "1") == 0
    assert sarks(*flags, "-t", 2, "--no-report", "-o", tmp_path / "2") == 0
    assert contents(tmp_path / "1") == contents(tmp_path / "2")
    assert table(tmp_path / "1/motifs.tsv")["direction"].tolist() == ["high", "low"]
    assert len(sarks_lib.read_motifs(tmp_path / "1/motifs.xml")) == 2
    assert "before and after" in (tmp_path / "1/report.html").read_text()


def test_copies_of_one_sequence_give_no_spacing():
    made = uniform(900, 200, seed=0)
    words = "TGACCTTG", "GCATTAGC"
    for word, carriers in zip(words, (np.arange(300), np.arange(250, 550)), strict=True):
        made.plant(word, word, carriers, 3.0)
    made.plant("both", "NNNNN".join(words), np.array([600]), 6.0)
    made.codes[601:610], made.scores[601:610] = [made.codes[600]] * 9, made.scores[600]
    found = refine(made.sequences, made.by_id, seeds=words)
    [p_value] = found.pairs["spacing_p_value"]
    assert p_value > 0.05


def refined_element(count, width):
    made = uniform(count, 150, seed=2)
    element = made.random.integers(4, size=width)
    made.plant("element", 0.9 * np.eye(4)[element] + 0.025, 3 * count // 10, 3.0)
    seed = "".join("ACGT"[base] for base in element[width // 2 - 5 :][:10])
    return refine(made.sequences, made.by_id, seeds=[seed]).table


@pytest.mark.parametrize(("width", "repeat"), [(10, False), (60, True)])
def test_a_repeat_family_is_labelled(width, repeat):
    assert refined_element(1200, width)["repeat"].tolist() == [repeat]


def test_a_motif_too_long_for_its_evidence_keeps_its_core():
    [motif] = refined_element(350, 30).itertuples()
    assert len(motif.consensus) < 20
    assert motif.p_value < 1e-10
