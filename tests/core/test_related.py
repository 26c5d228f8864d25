"""Sequence that several records share counts once."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

import sarks_lib
from benchmarks.calibration import null_data
from benchmarks.scoring import best_tally
from benchmarks.simulate import promoters, uniform
from sarks_lib.core.dataset import as_sequences
from sarks_lib.core.dna import reverse_complement
from sarks_lib.core.related import find_sharing

from ..conftest import NO_KNOWN, record, sarks, table


def discover(made, **options):
    return sarks_lib.discover(
        made.sequences, made.by_id, permutations=96, known=NO_KNOWN, **options
    )


@given(st.integers(0, 999), st.integers(50, 150), st.booleans())
def test_a_copied_stretch_is_found_where_plain_comparison_puts_it(seed, length, minus):
    made = uniform(3, 200, seed)
    source, target = made.random.integers(200 - length + 1, size=2)
    piece = made.codes[0][source : source + length]
    made.codes[2][target : target + length] = 3 - piece[::-1] if minus else piece
    [row] = find_sharing(as_sequences(made.sequences), both_strands=True).table().itertuples()
    assert (row.sequence, row.shared_with, row.strand) == (*made.ids[::-2], "+-"[minus])
    assert target - 20 < row.start <= target
    assert target + length <= row.end < target + length + 20
    own = made.sequences[row.sequence][row.start : row.end]
    other = made.sequences[row.shared_with][row.other_start :][: len(own)]
    other = reverse_complement(other) if minus else other
    assert row.identity == pytest.approx(np.mean(np.array([*own]) == [*other]), abs=1e-3)
    assert len(find_sharing(as_sequences(made.sequences), both_strands=False).starts) == 1 - minus


@pytest.mark.parametrize(
    "case", ["Overlapping windows with like scores", "Copies with 3% of their bases changed"]
)
def test_copies_make_no_motif(case):
    sets = [null_data(case, seed) for seed in range(6)]
    assert sum(bool(discover(made).motifs) for made in sets) <= 1
    unmasked = [discover(made, keep_shared=True, exact_only=True) for made in sets[:3]]
    assert sum(bool(found.motifs) for found in unmasked) >= 2


def test_a_long_identical_site_survives_and_is_called_in_every_copy():
    made = promoters(400, 150, seed=1)
    made.plant("REST", "TTCAGCACCATGGACAGCGCC", np.arange(100), 2.0)
    made.codes[300:320], made.scores[300:320] = made.codes[:20], made.scores[:20]
    found = discover(made)
    assert found.table[["sites", "repeat"]].values.tolist() == [[120, False]]
    assert found.motifs[0].width == 21
    assert set(made.ids[300:320]) <= set(found.shared["sequence"])


def test_a_repeat_family_is_labelled_and_stands_last():
    made = uniform(1500, 200, seed=2)
    element = np.eye(4)[made.random.integers(4, size=60)]
    made.plant("family", 0.86 * element + 0.035, 300, 3.0)
    made.plant("motif", "TGACCTTG", 200, 1.2)
    found = discover(made)
    assert found.table["motif"][0] == best_tally(made, "motif", found.sites)[0]
    assert found.table["repeat"].tolist() == [False] + [True] * (len(found.motifs) - 1)
    assert len(found.motifs) > 1


def test_a_designed_library_is_told_its_flag(tmp_path, capsys):
    made = uniform(200, 80, seed=3)
    made.codes = [made.codes[0].copy() for _ in made.codes]
    made.plant("motif", "TGACCTTG", 60, 3.0, both_strands=False)
    flags = ["run", "-f", (files := made.write(tmp_path))[0], "-s", files[1], "--no-report"]
    flags += ["--exact-only", "--taxon", "none"]
    assert sarks(*flags, "-r", 50, "-o", tmp_path / "out") == 0
    assert "--keep-shared" in record(tmp_path / "out")["warnings"][0]
    assert "are copies of other sequences" in capsys.readouterr().err
    assert sarks(*flags, "-r", 50, "--keep-shared", "-o", tmp_path / "out") == 0
    assert "CCTT" in table(tmp_path / "out/motifs.tsv")["consensus"][0].replace("AAGG", "CCTT")
    assert table(tmp_path / "out/shared.tsv").empty


def test_evaluate_keeps_homologues_in_one_fold():
    made = null_data("Copies with 3% of their bases changed", 0)
    found = sarks_lib.evaluate(
        made.sequences, made.by_id, permutations=20, folds=3, exact_only=True, known=NO_KNOWN
    )
    folds = found.predictions.set_index("sequence")["fold"][made.ids].to_numpy()
    assert all(len(set(family)) == 1 for family in folds[:150].reshape(30, 5))
    assert found.folds["sequences"].tolist() == [100, 100, 100]
