"""The compiled smoothing against its plain twin."""

import statistics
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st

from benchmarks.simulate import promoters
from sarks_lib.api.plan import Plan
from sarks_lib.core import compiled
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.dna import Sequences, encode
from sarks_lib.core.lanes import aligned_table
from sarks_lib.core.options import Options
from sarks_lib.search import bounds, index as suffix_index
from sarks_lib.search.index import build_index
from sarks_lib.search.kernels import window_sums
from sarks_lib.search.kmers import extend, readable_lengths, spell, unnested
from sarks_lib.search.survey import NULL_STREAM
from sarks_lib.search.windows import build_windows, stride_for

from ..twins import PlainSmoothing

words = st.lists(st.text("ACGTN", max_size=25), min_size=1, max_size=6).map(
    lambda found: {f"s{number}": word for number, word in enumerate([*found, "ACACACAGT"])}
)


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(compiled, "CHUNK", 300)
    monkeypatch.setattr(bounds, "STRETCH", 7)
    monkeypatch.setattr(suffix_index, "_PAGE", 4)


@pytest.fixture(scope="module")
def simulation():
    made = promoters(40, 60, seed=1, repeats=0.4)
    made.codes[3][10:25] = 4
    made.codes[5] = made.codes[5][:7]
    return made


@given(words, st.integers(1, 4), st.booleans(), st.booleans(), st.randoms(use_true_random=False))
def test_index_and_k_hat(sequences, half_window, both_strands, bases_only, random):
    flags = {"both_strands": both_strands, "bases_only": bases_only}
    index = build_index(Sequences.from_mapping(sequences), k_max=6, threads=1, **flags)
    plain = PlainSmoothing(sequences, half_window, **flags)
    assert index.positions.tolist() == plain.suffixes
    for owner, s in zip(index.owners, plain.suffixes, strict=True):
        assert owner == plain.block[s] or plain.text[s] == "$"
    ranks = random.sample(range(len(plain.suffixes)), random.randint(1, len(plain.suffixes)))
    expected = [plain.k_hat(i, 6) for i in ranks]
    np.testing.assert_allclose(index.k_hat(np.array(ranks), half_window), expected)


def test_gini_impurity(simulation):
    search = Plan(
        Dataset.create(simulation.sequences, simulation.by_id),
        Options.create(preset="paper", half_window=6, spatial_length=0),
    )
    windows = build_windows(search.index, search.statistic, 6, 1.1)
    plain = PlainSmoothing(simulation.sequences, 6)
    rows = windows.around(np.arange(len(plain.suffixes)))
    np.testing.assert_allclose(windows.gini(rows), plain.gini)
    passing = windows.accepted[rows]
    assert passing.tolist() == (plain.squares <= plain.limit(1.1)).tolist()
    assert 0 < passing.mean() < 1
    fixed = build_windows(search.index, search.statistic, 6, 0.85)
    assert fixed.accepted[rows].tolist() == (plain.gini >= 0.85).tolist()


@pytest.mark.parametrize("outlier", [None, 60, 1e6, -1e6])
@pytest.mark.parametrize(
    ("preset", "direction"),
    [("paper", "high"), ("paper", "low"), ("paper", "both"), ("default", "both")],
)
def test_null_maxima(simulation, preset, direction, outlier):
    scores = simulation.by_id | ({"SIM000009": outlier} if outlier else {})
    options = Options.create(
        preset=preset,
        direction=direction,
        half_window=4,
        spatial_length=[0, 3, 10],
        permutations=35,
        threads=2,
    )
    search = Plan(Dataset.create(simulation.sequences, scores), options, version=1)
    default, response = preset == "default", search.statistic.response
    plain = PlainSmoothing(simulation.sequences, 4, both_strands=default, bases_only=default)
    maxima = search.null().maxima
    for number in (0, 7, 31, 34):
        permuted = response.permuted(options.seed, NULL_STREAM, number)
        if default:
            values = plain.z(permuted, np.column_stack([np.ones(40), response.basis.T]))
        else:
            values = plain.means(permuted + response.mean * (direction != "both"))
        for column, length in enumerate((0, 3, 10)):
            passing = plain.passing(values, options.min_gini[0], length)
            expected = {"high": passing, "low": -passing, "both": abs(passing)}[direction].max()
            assert maxima[number, column] == pytest.approx(expected, rel=1e-3)


def test_peaks_are_filtered_local_maxima(simulation):
    options = Options.create(preset="paper", half_window=5, spatial_length=0)
    search = Plan(Dataset.create(simulation.sequences, simulation.by_id), options)
    [found], best, _ = search.survey({search.grid[0]: 0.4})
    plain = PlainSmoothing(simulation.sequences, 5)
    means = plain.means(simulation.scores).round(9)
    expected = [
        s
        for s, i in sorted(plain.rank.items())
        if means[i] >= max(0.4, *(means[plain.rank.get(t, i)] for t in (s - 1, s + 1)))
        and plain.squares[i] <= plain.limit(1.1)
        and plain.text[s] not in "N$"
        and plain.k_hat(i) >= 0.5
    ]
    assert len(expected) > 20
    starts = search.sequences.starts
    assert (starts[found.peaks["owner"]] + found.peaks["start"]).tolist() == expected
    assert not set("".join(found.peaks["kmer"])) - set("ACGT")
    assert best[search.grid[0]] == pytest.approx(plain.passing(means, 1.1, 0).max(), rel=1e-6)


def test_pruning_and_extension_follow_figure_s1():
    text = np.append(encode("GGCATACTGAGATTTCATACTGAGACCNAT"), 5).astype(np.uint8)
    positions, lengths = np.array([2, 3, 4, 16, 25]), np.array([10, 9, 8, 6, 6])
    lengths = readable_lengths(text, positions, lengths)
    keep = unnested(positions, lengths)
    assert spell(text, positions[keep], lengths[keep]).tolist() == ["CATACTGAGA", "ATACTG", "CC"]
    grown = extend(text, positions[keep], lengths[keep])
    assert spell(text, *grown).tolist() == ["CATACTGAGA", "CATACTGAGA", "CC"]


@given(
    st.text("AC", min_size=20, max_size=40),
    st.lists(st.tuples(st.integers(0, 14), st.integers(1, 6)), min_size=1),
)
def test_extension_against_equation_s8(letters, peaks):
    known = {letters[s : s + k] for s, k in peaks}
    positions, lengths = map(np.array, zip(*peaks, strict=True))
    found = extend(np.append(encode(letters), 5).astype(np.uint8), positions, lengths)
    for (s, k), start, size in zip(peaks, *found, strict=True):
        total, left = max(
            (left + right, left)
            for left in range(s + 1)
            for right in range(len(letters) - s - k + 1)
            if letters[s - left : s + k + right] in known
        )
        assert (start, size) == (s - left, k + total)


@given(
    st.integers(0, 999),
    st.lists(st.integers(1, 700), min_size=1, max_size=3),
    st.integers(1, 3),
    st.booleans(),
)
def test_bounds_skip_no_extreme_window(seed, widths, threads, wide):
    random = np.random.default_rng(seed)
    owners = random.integers(50, size=random.integers(700, 9000)).astype(np.int32)
    table = aligned_table(50, np.int64 if wide else np.int16)
    table[:] = random.integers(-1000, 1000, table.shape) + random.integers(-300, 300, 32)
    kinds, expected = [], []
    totals = np.vstack([np.zeros(32), table[owners].cumsum(axis=0)])
    for width, stride in zip(widths, 2 ** random.integers(8, size=3), strict=False):
        sums = (totals[width:] - totals[:-width])[::stride].astype(np.float32)
        np.testing.assert_array_equal(window_sums(table, owners, width, stride, len(sums)), sums)
        weights = random.uniform(-0.3, 1, len(sums)).clip(0).astype(np.float32)
        weights[-1] = 2
        kinds.append(bounds.Weighted(width, int(stride), weights))
        values = (sums * weights[:, None])[weights > 0]
        expected.append([values.max(axis=0), values.min(axis=0)])
    np.testing.assert_array_equal(bounds.extremes(table, owners, kinds, threads), expected)


def test_the_stride_is_a_power_of_two_of_at_most_a_sixth_of_a_window():
    assert [stride_for(half) for half in (1, 5, 6, 23, 24, 250)] == [1, 1, 2, 4, 8, 64]


def test_the_default_search_tests_windows_at_a_stride(simulation):
    options = Options.create(half_window=24, permutations=32, exact_only=True, keep_shared=True)
    search = Plan(Dataset.create(simulation.sequences, simulation.by_id), options)
    vars(search)["statistic"] = replace(search.statistic, guarded=False)
    plain = PlainSmoothing(simulation.sequences, 24, both_strands=True, bases_only=True)
    centres = np.arange(24, len(plain.suffixes) - 24, 8)
    centres = centres[
        plain.squares[centres] <= 2.5 * statistics.median_high(plain.squares[centres])
    ]
    design = np.column_stack([np.ones(40), search.statistic.response.basis.T])
    permuted = plain.z(search.statistic.response.permuted(options.seed, NULL_STREAM, 5), design)[
        centres
    ]
    assert search.null().maxima[5, 0] == pytest.approx(np.abs(permuted).max(), rel=1e-3)

    z = plain.z(search.statistic.response.residuals, design)[centres]
    high, _ = search.survey({search.grid[0]: 1.5}).findings
    passing = dict(zip(centres[z >= 1.5] - 24, z[z >= 1.5], strict=True))
    assert len(high.peaks) > len(passing) / 4 > 3
    assert high.peaks["z"].tolist() == pytest.approx(list(high.peaks["window"].map(passing)), 1e-3)


def test_the_spatial_null_reads_the_nearest_window_at_a_stride(simulation):
    options = Options.create(preset="paper", half_window=24, spatial_length=5, permutations=32)
    search = Plan(Dataset.create(simulation.sequences, simulation.by_id), options)
    plain, response = PlainSmoothing(simulation.sequences, 24), search.statistic.response
    means = plain.means(response.permuted(options.seed, NULL_STREAM, 3) + response.mean)
    centres = np.arange(24, len(means) - 24, 8)[::-1]
    nearest = centres[np.abs(np.arange(len(means))[:, None] - centres).argmin(axis=1)]
    expected = plain.passing(means[nearest], 1.1, 5).max()
    assert search.null().maxima[3, 0] == pytest.approx(expected, rel=1e-3)
