"""The site model against every path, its gradients against differences, and the measures."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import special, stats

from benchmarks.simulate import uniform
from sarks_lib.core.dataset import as_sequences
from sarks_lib.core.dna import decode
from sarks_lib.core.motif import word_matrix
from sarks_lib.core.options import OBJECTIVES
from sarks_lib.core.shuffling import shuffled
from sarks_lib.motifs.learning import LONGEST_INSERT
from sarks_lib.motifs.model import Posterior, SiteModel, emission_gradient
from sarks_lib.motifs.scanning import Scanner
from sarks_lib.refinement import measures
from sarks_lib.refinement.objectives import Labels, make_objective


def random_model(seed, width, inserts):
    random = np.random.default_rng(seed)
    moves = random.uniform(0.1, 0.7, (2, len(inserts)))
    return SiteModel(
        random.dirichlet([1] * 4, width), random.dirichlet([9] * 4), 0.15, inserts, *moves
    )


def everywhere(model, scanner):
    """The posterior over all places, which is that of the whole HMM."""
    costs = np.zeros((LONGEST_INSERT + 1, len(model.inserts)))
    blank = np.zeros((model.width, 4), dtype=np.int32)
    return Posterior(model, scanner.matches(blank, 0, model.inserts, costs))


def paths(model, letters, both_strands):
    """Every state path, as its probability and its (strand, state, position) steps."""

    def background(at):
        return model.background["ACGT".index(letters[at])] if letters[at] != "N" else 1.0

    def between(at):
        if at == len(letters):
            yield 1.0, []
            return
        for chance, steps in between(at + 1):
            yield (1 - model.prior) * background(at) * chance, steps
        for minus in range(1 + both_strands):
            for chance, steps in inside(at, minus, 0):
                yield model.prior / (1 + both_strands) * chance, steps

    def inside(at, minus, done):
        if done == model.width:
            yield from between(at)
        elif at < len(letters) and letters[at] != "N":
            column, base = done, "ACGT".index(letters[at])
            column, base = (model.width - 1 - column, 3 - base) if minus else (column, base)
            after = column if minus else column + 1
            options = [(0, 1.0, [])]
            if after in model.inserts:
                k = model.inserts.index(after)
                options = [(0, 1 - model.opening[k], [])]
                for size in range(1, len(letters[at + 1 :].partition("N")[0]) + 1):
                    chance = (
                        model.opening[k]
                        * model.extending[k] ** (size - 1)
                        * (1 - model.extending[k])
                    )
                    chance *= math.prod(background(at + 1 + j) for j in range(size))
                    options.append((size, chance, [("insert", k, size)]))
            for size, inserted, extra in options:
                for chance, steps in inside(at + 1 + size, minus, done + 1):
                    own = [("emit", column, base), *extra, *[("start", minus, at)] * (done == 0)]
                    yield model.emissions[column, base] * inserted * chance, own + steps

    return list(between(0))


@given(
    st.text("AACCGGTTN", min_size=1, max_size=9),
    st.sampled_from([(1, ()), (3, ()), (6, ()), (3, (1,)), (4, (1, 3)), (6, (5,))]),
    st.booleans(),
    st.integers(0, 99),
)
def test_forward_backward_against_all_paths(letters, shape, both_strands, seed):
    model = random_model(seed, *shape)
    if both_strands:
        model = replace(model, background=(model.background + model.background[::-1]) / 2)
    every = paths(model, letters, both_strands)
    total = sum(chance for chance, _ in every)
    counts, insertions, starts = (
        np.zeros((model.width, 4)),
        np.zeros((len(model.inserts), 2)),
        np.zeros((2, len(letters) + 6)),
    )
    for chance, steps in every:
        for kind, row, column in steps:
            if kind == "insert":
                insertions[row] += np.array([1, column]) * chance / total
            else:
                (counts if kind == "emit" else starts[:, 5:])[row, column] += chance / total
    scanner = Scanner(as_sequences({"a": "ACGT", "b": letters}), both_strands=both_strands)
    posterior, marks = everywhere(model, scanner), np.zeros(starts.shape)
    sites, chances = posterior.candidates, posterior.sites * posterior.candidates.owners
    np.add.at(marks, (sites.minus.astype(int), sites.starts), chances)
    assert posterior.occupancy[1] == pytest.approx(
        sum(chance for chance, steps in every if steps) / total, abs=1e-12
    )
    for found, expected in [
        (posterior.counts(np.array([0, 1])), counts),
        (np.column_stack([chances @ (sites.gaps > 0), chances @ sites.gaps]), insertions),
        (marks, starts),
    ]:
        np.testing.assert_allclose(found, expected, atol=1e-6)


@pytest.mark.parametrize("inserts", [(), (4,)])
def test_scaling_survives_thousands_of_sites(inserts):
    model = replace(
        random_model(0, 8, inserts), emissions=0.96 * word_matrix("TGACCTTG") + 0.01, prior=0.01
    )
    scanner = Scanner(
        as_sequences({str(n): "TGACCTTGAA" * n for n in (1000, 2000, 3000)}), both_strands=True
    )
    posterior = everywhere(model, scanner)
    assert posterior.log_ratios[0] > 1000
    assert posterior.log_ratios[1] == pytest.approx(posterior.log_ratios.mean(), rel=1e-9)
    sites = np.bincount(posterior.candidates.owners, posterior.sites)
    np.testing.assert_allclose(sites, [1000, 2000, 3000], rtol=0.03)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_gradients_against_finite_differences(name):
    scanner = Scanner(as_sequences(uniform(30, 20, seed=1).sequences), both_strands=True)
    model, numbers = replace(random_model(2, 4, (2,)), prior=0.03), np.arange(30)
    posterior = everywhere(model, scanner)
    objective = make_objective(
        name, Labels(numbers % 3, numbers % 3 == 2, scanner.sequences.lengths), posterior.log_ratios
    )
    slopes = objective(posterior.log_ratios)[1]
    gradient = emission_gradient(posterior.counts(slopes), model.emissions)
    higher, lower = (
        objective(everywhere(replace(model, prior=0.03 * math.exp(step)), scanner).log_ratios)[0]
        for step in (1e-4, -1e-4)
    )
    assert posterior.prior_gradient(slopes) == pytest.approx((higher - lower) / 2e-4, abs=1e-5)

    def value(step):
        moved = replace(model, emissions=special.softmax(np.log(model.emissions) + step, axis=1))
        return objective(Posterior(moved, posterior.candidates).log_ratios)[0]

    differences = [
        (value(step) - value(-step)) / 2e-4 for step in 1e-4 * np.eye(16).reshape(16, 4, 4)
    ]
    assert abs(gradient).max() > 1e-4
    np.testing.assert_allclose(gradient.ravel(), differences, atol=1e-4 * abs(gradient).max())


@given(st.text("AACCGGTTN", max_size=30), st.sampled_from([(), (2,), (1, 3)]), st.integers(0, 99))
def test_candidates_are_the_sites_that_reach_the_cut(letters, inserts, seed):
    random = np.random.default_rng(seed)
    matrix = random.integers(-9, 9, (5, 4), dtype=np.int32)
    costs = -random.integers(9, size=(LONGEST_INSERT + 1, len(inserts)))
    scanner = Scanner(as_sequences({"a": "ACGTACGTT", "b": letters}), both_strands=True)
    every = everywhere(random_model(0, 5, inserts), scanner).candidates
    scores = matrix[np.arange(5), every.letters[:, :5]].sum(axis=1)
    scores += np.take_along_axis(costs, every.gaps, axis=0).sum(axis=1)

    def listed(sites):
        return sorted(np.column_stack([sites.starts, sites.minus, sites.gaps]).tolist())

    assert listed(scanner.matches(matrix, 0, inserts, costs)) == listed(every[scores >= 0])


def test_padding_reads_nothing_from_the_next_sequence():
    scanner = Scanner(as_sequences({"a": "CCAAG", "b": "CTTGT"}), both_strands=True)
    sites = scanner.matches(word_matrix("AAG").astype(np.int32), 3).resized(3, 2)
    assert [decode(row) for row in sites.letters] == ["NCCAAGNN", "NACAAGNN"]
    assert sites.clear.tolist() == [1, 2]


def test_the_worked_values_of_the_supplement():
    first, second = np.array([[1000.0, 0], [500, 500]]), np.array([[950.0, 50], [450, 550]])
    assert [measures.frequency_difference(table) for table in (first, second)] == pytest.approx(
        [0.5, 0.5]
    )
    assert [round(measures.matthews(table), 3) for table in (first, second)] == [0.577, 0.546]
    figure_s2 = np.stack([[[1, 9], [9, 81]], [[81, 9], [9, 1]]], axis=2)
    figure_s3 = np.stack([[[40, 0], [0, 60]], [[0, 60], [40, 0]]], axis=2)
    assert round(measures.total_information(figure_s2, 1), 2) == 0.44
    assert round(measures.total_information(figure_s2.sum(axis=2), 1)) == 61
    assert round(measures.total_information(figure_s3, 1)) == 167
    assert measures.total_information(figure_s3.sum(axis=2), 1) == pytest.approx(0, abs=1e-9)


def test_p_values_are_the_g_test_times_the_motif_space():
    table = np.array([[30.0, 70], [10, 90], [25, 75]])
    g_test = stats.chi2_contingency(table, lambda_="log-likelihood").pvalue
    assert math.exp(measures.log_p_value(table)) == pytest.approx(g_test)
    assert measures.log_p_value(1000 * table) == pytest.approx(1000 * math.log(g_test))
    assert math.exp(measures.corrected(math.log(1e-20), 8)) == pytest.approx(
        1e-20 * (4 + 6 * 3 + 4 * 13 + 75) ** 8
    )


@given(st.text("ACGTN", max_size=40), st.integers(0, 99))
def test_a_shuffle_keeps_the_dinucleotides(letters, seed):
    mixed = decode(shuffled(as_sequences({"a": letters}), seed)[0])
    assert Counter(mixed[k : k + 2] for k in range(len(mixed))) == Counter(
        letters[k : k + 2] for k in range(len(letters))
    )


def test_every_shuffle_is_as_likely():
    mixed = shuffled(as_sequences({str(n): "AACAGACAT" for n in range(2400)}), 0)
    counts = Counter(decode(mixed[n]) for n in range(2400))
    assert len(counts) == 12
    assert stats.chisquare(list(counts.values())).pvalue > 0.01
