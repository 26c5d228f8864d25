"""The published method against the reference implementation's results on public data."""

import numpy as np
import pytest

import sarks_lib
from sarks_lib.api.plan import Plan
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.options import Options
from sarks_lib.search.windows import build_windows

from ..conftest import bed, sarks, table

OURS = ["half_window", "spatial_length", "sequence", "start", "kmer"]
THEIRS = ["halfWindow", "spatialLength", "block", "wi", "kmer"]


def rows(frame, columns):
    return set(frame[columns].itertuples(index=False, name=None))


def assert_same_peaks(ours, theirs):
    assert rows(ours, OURS) == rows(theirs, THEIRS)
    both = ours.merge(theirs, left_on=OURS, right_on=THEIRS, suffixes=("", "_theirs"))
    assert len(both) == len(ours) == len(theirs)
    np.testing.assert_allclose(both["k_hat"], both["khat"], atol=1e-5)
    np.testing.assert_allclose(both["smoothed_score"], both["windowed"], atol=1e-4)
    np.testing.assert_allclose(both["gini"], both["gini_theirs"], atol=1e-6)


def test_simulated(public, tmp_path):
    inputs = ["-f", public / "simulated_seqs.fa", "-s", public / "simulated_scores.tsv"]
    thresholds = public / "reference/simulated_thresholds.tsv"
    assert (
        sarks("run", *inputs, "--preset", "paper", "--thresholds", thresholds, "-o", tmp_path) == 0
    )
    assert_same_peaks(
        table(tmp_path / "peaks.tsv"), table(public / "reference/simulated_peaks.tsv")
    )
    assert table(tmp_path / "kmers.tsv")["kmer"].tolist() == ["CATACTGAGA"]
    assert table(tmp_path / "motifs.tsv")["consensus"].tolist() == ["CATACTGAGA"]
    assert bed(tmp_path / "sites.bed")["sequence"].tolist() == [str(n) for n in range(20, 30)]


@pytest.fixture(scope="module")
def mo_run(public, mo2015, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mo")
    thresholds = public / "reference/mo2015_thresholds.tsv"
    flags = ["--preset", "paper", "--thresholds", thresholds, "--no-report"]
    assert sarks("run", *mo2015, *flags, "-o", folder) == 0
    return folder


def test_mo2015_peaks(public, mo_run):
    ours = table(mo_run / "peaks.tsv")
    assert len(ours.query("half_window == 250 and spatial_length == 0")) == 996
    assert_same_peaks(ours, table(public / "reference/mo2015_peaks.tsv.gz"))


def test_mo2015_merged_kmers_differ_only_at_the_start_of_a_spatial_window(public, mo_run):
    ours = rows(table(mo_run / "merged_peaks.tsv").query("spatial_length > 0"), OURS)
    theirs = rows(
        table(public / "reference/mo2015_merged_peaks.tsv.gz").query("spatialLength > 0"), THEIRS
    )
    window_starts = rows(table(mo_run / "peaks.tsv"), OURS[:4])
    assert (len(theirs), len(ours & theirs)) == (1499, 1465)
    assert all(row[:4] in window_starts for row in ours - theirs)
    shifted = {(*row[:3], row[3] + 1, row[4][1:]) for row in ours - theirs}
    assert {row[:4] for row in theirs - ours} <= {row[:4] for row in shifted}


@pytest.mark.filterwarnings("ignore:.*identical")
def test_gini_filter_matches_table_s3(mo2015):
    data = Dataset.create(*sarks_lib.read_inputs(mo2015[1], mo2015[3]))
    search = Plan(data, Options.create(preset="paper", threads=2))
    table_s3 = {1.1: [94.12, 91.12, 86.83, 81.96], 1.2: [97.04, 95.74, 93.87, 90.88]}
    for factor, shares in table_s3.items():
        for half_window, share in zip((250, 500, 1000, 2500), shares, strict=True):
            windows = build_windows(search.index, search.statistic, half_window, factor)
            assert 100 * np.mean(windows.accepted) == pytest.approx(share, abs=0.05)


def test_mo2015_with_its_own_permutations(mo2015, tmp_path):
    assert sarks("run", *mo2015, "--preset", "paper", "--no-report", "-o", tmp_path) == 0
    motifs = table(tmp_path / "motifs.tsv")
    assert motifs["sequences"][0] < 0.9 * 6326
    top, *others = motifs["consensus"]
    assert "TGACCTT" in top or "AAGGTCA" in top
    assert not [word for word in others if "GACCT" in word or "AGGTC" in word]


def test_cluster_kmers_reads_the_reference_peaks(public, tmp_path):
    peaks = public / "reference/mo2015_peaks.tsv.gz"
    assert sarks("cluster-kmers", "-k", peaks, "--no-report", "-o", tmp_path) == 0
    top = table(tmp_path / "motifs.tsv")["consensus"][0]
    assert "TGACCTT" in top or "AAGGTCA" in top
