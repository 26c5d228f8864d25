"""Cross-validation, and scanning other sequences."""

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.simulate import promoters
from benchmarks.studies import study
from sarks_lib.core.motif import word_matrix
from sarks_lib.stats.regression import ridge_predict

from ..conftest import EXAMPLE, EXAMPLE_INPUTS, bed, sarks, table


def test_ridge_against_explicit_hat_matrices():
    random = np.random.default_rng(0)
    features, unseen = random.poisson(2, (2, 60, 12)).astype(float)
    target = features[:, 0] + random.normal(size=60) * 2
    design, new = ((each - features.mean(0)) / features.std(0) for each in (features, unseen))
    centred, fits = target - target.mean(), []
    for penalty in 60 * np.logspace(-4, 3, 57):
        solve = np.linalg.solve(design.T @ design + penalty * np.eye(12), design.T)
        hat = design @ solve
        fits.append(
            (
                np.sum((centred - hat @ centred) ** 2) / (59 - np.trace(hat)) ** 2,
                new @ solve @ centred,
            )
        )
    np.testing.assert_allclose(
        ridge_predict(features, target, unseen), target.mean() + min(fits, key=lambda f: f[0])[1]
    )


def test_held_out_scores_never_reach_their_own_predictions():
    made = promoters(450, 200, seed=1)
    made.plant("motif", "TGACCTTG", 120, 2.0)
    columns = {"part": pd.Series(list("abc") * 150, made.ids)}

    def predictions():
        found = sarks_lib.evaluate(
            made.sequences, made.by_id, columns=columns, fold_column="part", permutations=100
        )
        return found, found.predictions.set_index(["fold", "sequence"])["predicted"].sort_index()

    found, before = predictions()
    assert found.folds["pearson_r"].min() > 0.5 > 0.25 > found.folds["baseline_r"].max()
    assert (
        len(set(found.predictions["sequence"][:100]) & {site[0] for site in made.sites["motif"]})
        >= 90
    )
    assert found.predictions["predicted"].is_monotonic_decreasing
    made.scores[::3] = made.random.normal(size=150) * 3
    _, after = predictions()
    assert after["a"].equals(before["a"])
    assert not after["b"].equals(before["b"])


def test_without_signal_r_is_zero(tmp_path):
    flags = ["-s", EXAMPLE / "noise.tsv", "--folds", 2, "--alpha", 0.01, "-o", tmp_path]
    assert sarks("evaluate", *EXAMPLE_INPUTS, *flags) == 0
    assert table(tmp_path / "folds.tsv")[["fold", "pearson_r", "motifs"]].values.tolist() == [
        [1, 0, 0],
        [2, 0, 0],
    ]


def test_a_fold_column_with_too_many_values(tmp_path, refused):
    assert "make 2 to 50 folds" in refused(
        "evaluate", *EXAMPLE_INPUTS, "--fold-column", "baseMean", "-o", tmp_path
    )


def test_held_out_correlation_in_a_real_study(public):
    real = study("fly_mir1")
    means = sarks_lib.evaluate(
        real.sequences, real.scores, columns={"fold": real.folds % 2}, fold_column="fold",
        rna=real.rna, ranks=real.ranks, permutations=64,
    ).folds.mean(numeric_only=True)  # fmt: skip
    assert means["combined_r"] > means["pearson_r"] > 0.3 > means["ridge_r"] > 0.1


@pytest.mark.parametrize("name", ["motifs.meme", "motifs.xml"])
def test_scan_finds_the_sites_of_run(example_run, tmp_path, name):
    assert sarks("scan", "-m", example_run / name, *EXAMPLE_INPUTS[:2], "-o", tmp_path) == 0
    sites, counts = (
        bed(tmp_path / "sites.bed"),
        table(tmp_path / "counts.tsv").set_index("sequence"),
    )
    scored = sites[sites["sequence"].isin(table(EXAMPLE / "deseq2.tsv").dropna()["gene"])]
    assert (
        scored.drop(columns="score").values.tolist()
        == bed(example_run / "sites.bed").drop(columns="score").values.tolist()
    )
    assert len(counts) == 600
    assert (
        counts.stack().loc[lambda n: n > 0].to_dict()
        == sites.value_counts(["sequence", "name"]).to_dict()
    )


def test_kmers_match_exactly_on_both_strands():
    found = sarks_lib.scan(["AAA", "CANNTG", "cg"], {"a": "AAAACACGTGNTTT", "b": "CANNTG"})
    assert found.sites[["motif", "start", "strand"]].values.tolist() == [
        ["AAA", 0, "+"], ["AAA", 1, "+"], ["CANNTG", 4, "+"], ["CG", 6, "+"], ["AAA", 11, "-"]
    ]  # fmt: skip
    assert found.counts.values.tolist() == [["a", 3, 1, 1], ["b", 0, 0, 0]]


def test_short_motifs_have_sites_unless_a_p_value_forbids():
    motifs = sarks_lib.MotifSet((sarks_lib.Motif("short", word_matrix("GATAA")),))
    sequences = {"a": "CCGATAACCGATTACTTATCGG"}
    assert sarks_lib.scan(motifs, sequences).sites["start"].tolist() == [2, 15]
    assert sarks_lib.scan(motifs, sequences, strand="forward").sites["start"].tolist() == [2]
    assert sarks_lib.scan(motifs, sequences, p_value=1e-4).sites.empty
