"""Thresholds, p-values, and storing and reusing a null distribution."""

import numpy as np
import pytest
from scipy import stats

from sarks_lib.search.grid import Setting
from sarks_lib.search.null import Null, false_positive_rate

from ..conftest import EXAMPLE, EXAMPLE_INPUTS, contents, sarks, table

GRID = (Setting(0, 4, 1.1, 0), Setting(0, 8, 1.1, 0))


def gumbel(count, seed):
    return np.random.default_rng(seed).gumbel([5, 50], [0.2, 4], size=(count, 2))


def test_paper_thresholds():
    maxima = gumbel(100, 1)
    thresholds = Null(GRID, maxima, 100, 1, "", {}).thresholds(alpha=0.05, z=4)
    np.testing.assert_allclose(
        list(thresholds.values()), maxima.mean(0) + 4 * maxima.std(0, ddof=1)
    )


def test_family_wise_thresholds_hold_their_level():
    rates = []
    for seed in range(200):
        null = Null(GRID, gumbel(199, seed), 199, 1, "", {})
        thresholds = null.thresholds(alpha=0.05, z=None)
        rates.append(false_positive_rate(GRID, gumbel(1000, 1000 + seed), thresholds)["rate"][0])
        for setting, threshold in thresholds.items():
            around = null.standardise(setting, np.array([threshold, threshold * 0.9999]))
            assert null.p_values(around)[0] <= 0.05 < null.p_values(around)[1]
    assert np.mean(rates) == pytest.approx(0.05, abs=0.004)


def test_the_fitted_tail_follows_the_maximum_of_many_normal_values():
    def maxima(chances):
        return stats.norm.isf(-np.expm1(np.log(chances) / [1e6, 1e4]))

    ratios = []
    for seed in range(20):
        null = Null(GRID, maxima(np.random.default_rng(seed).random((500, 2))), 500, 1, "", {})
        levels = np.array([0.0, 5.0, 7.0])
        tails = stats.norm.logcdf(null.means + levels[:, None] * null.deviations) @ [1e6, 1e4]
        ratios.append(null.tail_p_values(levels) / -np.expm1(tails))
        assert null.tail_p_values(levels)[0] == null.p_values(levels)[0]
    assert np.median(ratios, axis=0) == pytest.approx(1, abs=0.5)
    assert 0 < null.tail_p_values(np.array([1e6]))[0] < 1e-250


def test_a_tie_with_every_permutation_is_not_significant():
    null = Null(GRID, np.ones((99, 2)), 99, 1, "", {})
    assert null.p_values(null.standardise(GRID[0], np.array([1.0]))) == 1
    assert min(null.thresholds(alpha=0.05, z=None).values()) > 1
    assert min(null.thresholds(alpha=0.05, z=4).values()) > 1


@pytest.mark.parametrize("hits", [0, 20, 1000])
def test_clopper_pearson_interval(hits):
    maxima = np.zeros((1000, 2))
    maxima[:hits, 1] = 2
    row = false_positive_rate(GRID, maxima, dict.fromkeys(GRID, 1.0)).iloc[0]
    assert row["false_positives"] == hits
    assert (row["lower"], row["upper"]) == pytest.approx(
        tuple(stats.binomtest(hits, 1000).proportion_ci())
    )


@pytest.fixture(scope="module")
def permuted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("null")
    assert sarks("permute", *EXAMPLE_INPUTS, "-o", folder) == 0
    return folder


def test_permute_measures_the_false_positive_rate(permuted):
    row = table(permuted / "false_positives.tsv").iloc[0]
    assert row["permutations"] == 500
    assert row["lower"] < row["rate"] < row["upper"]
    assert 0.02 < row["rate"] < 0.09


def test_a_stored_null_gives_the_same_results(permuted, example_run, tmp_path):
    flags = ["--null", permuted / "null.tsv", "--no-report"]
    assert sarks("run", *EXAMPLE_INPUTS, *flags, "-o", tmp_path) == 0
    assert contents(tmp_path) == contents(example_run)


def test_stored_thresholds_give_the_same_peaks(permuted, example_run, tmp_path):
    assert (
        sarks("run", *EXAMPLE_INPUTS, "--thresholds", permuted / "thresholds.tsv", "-o", tmp_path)
        == 0
    )
    assert contents(tmp_path, ["peaks.tsv"]) == contents(example_run, ["peaks.tsv"])
    assert table(tmp_path / "motifs.tsv")["p_value"].isna().all()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (["-s", EXAMPLE / "noise.tsv"], "other sequences or scores"),
        (["--score-column", "log2FoldChange"], "other sequences or scores"),
        (["-w", "16"], "half-window"),
        (["--strand", "forward"], "strand both"),
        (["--adjust", "none"], "adjust"),
        (["--ranks"], "ranks"),
        (["--exact-only"], "exact-only no"),
        (["--keep-shared"], "keep-shared no"),
        (["-e", "5"], "seed 123"),
        (["-r", "300"], "permutations 500"),
    ],
)
def test_a_foreign_null_is_refused(permuted, tmp_path, refused, change, cause):
    null = permuted / "null.tsv"
    message = refused("run", *EXAMPLE_INPUTS, *change, "--null", null, "-o", tmp_path)
    assert message.startswith(f"sarks: error: {null}: ")
    assert cause in message


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda lines: lines[:-7], "cut short"),
        (lambda lines: [*lines, *lines[1:]], "cut short or was edited"),
        (
            lambda lines: [
                lines[0],
                lines[1].replace("\t4.", "\t3.").replace("\t5.", "\t3."),
                *lines[2:],
            ],
            "edited",
        ),
        (
            lambda lines: [line.replace("\t3\t1 of 1", "\t4\t1 of 1") for line in lines],
            "upgrade sarks",
        ),
    ],
)
def test_a_damaged_null_is_refused(permuted, tmp_path, refused, damage, cause):
    null = tmp_path / "damaged.tsv"
    null.write_text("".join(damage((permuted / "null.tsv").read_text().splitlines(keepends=True))))
    assert cause in refused("run", *EXAMPLE_INPUTS, "--null", null, "-o", tmp_path / "out")


def test_thresholds_of_another_scale_are_refused(permuted, tmp_path, refused):
    flags = ["--thresholds", permuted / "thresholds.tsv", "--preset", "paper"]
    assert "another scale" in refused("run", *EXAMPLE_INPUTS, *flags, "-o", tmp_path)
