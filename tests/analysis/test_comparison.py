"""Comparison with known motifs."""

import numpy as np
import pytest
from pyjaspar import jaspardb
from scipy import stats

import sarks_lib
from sarks_lib import Motif, MotifSet
from sarks_lib.core.motif import word_matrix
from sarks_lib.stats.fdr import benjamini_hochberg

from ..conftest import sarks, table


def test_against_tomtom(public, tmp_path):
    reference = public / "reference"
    files = [
        "-m",
        reference / "tomtom_queries.meme",
        "--database",
        reference / "tomtom_targets.meme.gz",
    ]
    assert sarks("compare", *files, "-o", tmp_path) == 0
    ours, theirs = table(tmp_path / "matches.tsv"), table(reference / "tomtom_top25.tsv").dropna()
    for query, listed in theirs.groupby("Query_ID"):
        assert ours[ours["motif"] == query]["target"].iloc[0] in listed["Target_ID"][:3].tolist()
    both = theirs.merge(ours, left_on=["Query_ID", "Target_ID"], right_on=["motif", "target"])
    assert len(both) == 250
    assert (both["p_value"] / both["p-value"]).between(1 / 1.9, 1.9).all()
    assert (
        (both["offset"] == both["Optimal_offset"]) & (both["orientation"] == both["Orientation"])
    ).mean() > 0.98


def test_mo2015_looks_like_an_estrogen_related_receptor(mo2015, tmp_path):
    assert sarks("run", *mo2015, "-r", 64, "--no-enrich", "--no-report", "-o", tmp_path) == 0
    assert {"ESRRA", "ESRRB", "ESRRG"} & set(
        table(tmp_path / "matches.tsv")["target_name"][:5].str.upper()
    )


@pytest.mark.parametrize(("both_strands", "flip"), [(True, False), (True, True), (False, True)])
def test_a_piece_of_a_known_motif_is_placed_in_it(both_strands, flip):
    ctcf = next(motif for motif in sarks_lib.read_jaspar() if motif.name.startswith("MA0139"))
    whole = ctcf.probabilities[::-1, ::-1] if flip else ctcf.probabilities
    best = sarks_lib.compare(
        MotifSet((Motif("piece", whole[2:13]),), both_strands=both_strands)
    ).iloc[0]
    placed = (best["target"], best["offset"], best["orientation"], best["overlap"]) == (
        ctcf.name,
        2,
        "+-"[flip],
        11,
    )
    assert placed == both_strands


def test_p_values_of_unrelated_motifs_are_not_too_small():
    random = np.random.default_rng(0)
    queries, known = (
        MotifSet(
            tuple(
                Motif(str(k), random.dirichlet([0.4] * 4, random.integers(6, 14)))
                for k in range(count)
            )
        )
        for count in (20, 200)
    )
    p_values = sarks_lib.compare(queries, known, top=200)["p_value"]
    assert 0.03 < (p_values <= 0.05).mean() < 0.065
    np.testing.assert_allclose(
        benjamini_hochberg(p_values.to_numpy()), stats.false_discovery_control(p_values)
    )


def test_best_match_is_filled_only_if_significant():
    found = sarks_lib.cluster_kmers(["TCAAGGTCA", "CATACTGAGA"]).table.set_index("consensus")[
        "best_match"
    ]
    assert found["TCAAGGTCA"].startswith("ESRR")
    assert found["CATACTGAGA"] == ""
    own = MotifSet((*sarks_lib.read_jaspar("fungi"), Motif("mine", word_matrix("CATACTGAGA"))))
    assert sarks_lib.cluster_kmers(["CATACTGAGA"], known=own).table["best_match"].tolist() == [
        "mine"
    ]


@pytest.mark.parametrize("release", ["2014", "2026"])
def test_jaspar_equals_what_pyjaspar_fetches(release):
    theirs = jaspardb(release=f"JASPAR{release}").fetch_motifs(
        collection="CORE", tax_group=["nematodes"]
    )
    ours = {motif.name: motif for motif in sarks_lib.read_jaspar("nematodes", release)}
    assert set(ours) == {motif.matrix_id for motif in theirs} != set()
    for motif in theirs:
        counts = np.array([motif.counts[base] for base in "ACGT"]).T
        np.testing.assert_allclose(
            ours[motif.matrix_id].probabilities, counts / counts.sum(1, keepdims=True)
        )
        assert ours[motif.matrix_id].description == motif.name
