"""Evaluate's report says which motifs held, and claims no more."""

import numpy as np
import pandas as pd

from sarks_lib.results.held_out import held_motifs

from ..conftest import EXAMPLE, EXAMPLE_INPUTS, sarks, table
from .conftest import QUICK, paragraphs


def grouped(*rows, both_strands=True):
    held_out = pd.DataFrame(rows, columns=["fold", "consensus", "z", "direction"])
    groups = held_motifs(held_out, both_strands=both_strands)
    return [list(zip(group["consensus"], group["held"], strict=True)) for group in groups]


def test_a_motif_holds_only_in_its_own_direction():
    assert grouped(
        ("1", "GGATTACA", 6.0, "low"),
        ("2", "GGATTACA", -6.0, "low"),
        ("3", "GGATTACA", np.nan, "low"),
    ) == [[("GGATTACA", False), ("GGATTACA", True), ("GGATTACA", False)]]


def test_a_fold_with_more_motifs_needs_more():
    assert grouped(
        ("1", "GGATTACA", 1.8, "high"),
        ("2", "GGATTACA", 1.8, "high"),
        ("2", "CACGTG", 1.0, "high"),
    ) == [[("GGATTACA", True), ("GGATTACA", False)], [("CACGTG", False)]]


def test_motifs_share_a_row_if_they_are_alike_on_a_strand_that_is_read():
    rows = [("1", "GGAUUACA", 5.0, "high"), ("2", "NUGUAAUCC", 5.0, "high")]
    assert len(grouped(*rows)) == 1
    assert len(grouped(*rows, both_strands=False)) == 2
    assert len(grouped(rows[0], ("2", "GGAUUACA", -5.0, "low"))) == 2
    assert len(grouped(rows[0], ("1", "GGAUUACW", 5.0, "high"))) == 2
    assert len(grouped(rows[0], ("2", "GGAU", 5.0, "high"))) == 2


def test_the_report_names_what_held_and_the_ridge(tmp_path, words_only):
    assert sarks("evaluate", *EXAMPLE_INPUTS, *QUICK, "--folds", 2, "-o", tmp_path) == 0
    text, means = " ".join(paragraphs(tmp_path)), table(tmp_path / "folds.tsv").mean()
    assert "2 motifs held in more than half of the 2 folds" in text
    assert f"new motifs, reaches r = {means['combined_r']:.3f}" in text
    assert f"6-mers reaches r = {means['ridge_r']:.3f}" in text
    assert "It drew on motifs.jaspar." in text


def test_the_report_of_noise_names_none(tmp_path, no_pdf):
    flags = [*EXAMPLE_INPUTS, "-s", EXAMPLE / "noise.tsv", *QUICK, "--folds", 2]
    assert sarks("evaluate", *flags, "-o", tmp_path) == 0
    assert "No fold's search found a motif." in paragraphs(tmp_path)
    assert table(tmp_path / "held_out.tsv").empty
