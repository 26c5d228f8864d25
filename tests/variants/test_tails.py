"""Affinity scores and their four kinds of p-value, against atSNP, enumeration and simulation."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sarks_lib
from benchmarks.simulate import jaspar_motif, random_motif
from sarks_lib import Motif, MotifSet
from sarks_lib.core.dna import decode
from sarks_lib.core.options import VariantOptions
from sarks_lib.variants import sampling, tails
from sarks_lib.variants.affinity import affinities, log_matrices
from sarks_lib.variants.alleles import Markov, Variants
from sarks_lib.variants.effects import FalseDiscoveries, motif_effects

PAIRS = np.array([[9.0, 5, 7, 7], [7, 6, 1.5, 7], [6, 5, 6, 5], [6, 6, 7, 9]])
BACKGROUND = Markov.from_pairs(PAIRS)


def plain_scores(windows, logs):
    """The score of every placement."""
    width = logs.shape[1]
    return np.array(
        [
            sum(matrix[k, windows[:, start + k]] for k in range(width))
            for matrix in logs
            for start in range(width)
        ]
    )


def simulate(count, length, seed):
    random = np.random.default_rng(seed)
    windows = np.empty((count, length), dtype=np.uint8)
    windows[:, 0] = random.choice(4, count, p=BACKGROUND.frequencies)
    for at in range(1, length):
        windows[:, at] = (
            random.random((count, 1))
            > BACKGROUND.transitions.cumsum(axis=1)[windows[:, at - 1], :3]
        ).sum(axis=1)
    return windows, ((windows[:, length // 2] + random.integers(1, 4, count)) % 4).astype(np.uint8)


def effects_of(forms, motif):
    variants = Variants.of([""] * len(forms), forms, motif.width)
    return motif_effects(variants, variants.strands, BACKGROUND, VariantOptions(), motif)


def snp_forms(windows, alternatives):
    half = windows.shape[1] // 2
    return [
        (w[:half], w[half], "ACGT"[b], w[half + 1 :])
        for w, b in zip(map(decode, windows), alternatives, strict=True)
    ]


def tail_of(values, weights):
    """Each value's chance of being reached."""
    distinct, which = np.unique(values.round(8), return_inverse=True)
    return np.cumsum(np.bincount(which.ravel(), weights.ravel())[::-1])[::-1][which]


def worst_error(estimated, exact, least):
    return np.abs(estimated / exact - 1)[exact >= least].max()


def test_scores_equal_those_of_atsnp(public, tmp_path):
    example = json.loads((public / "reference/atsnp_example.json").read_text())
    pd.DataFrame(example["snps"]).to_csv(tmp_path / "snps.csv", index=False)
    motifs = MotifSet(
        tuple(Motif(name, np.array(rows)) for name, rows in example["motifs"].items())
    )
    found = pd.concat(sarks_lib.variant_effects(motifs, tmp_path / "snps.csv")).set_index(
        ["motif", "variant"]
    )
    assert len(found) == len(example["scores"]) == 4
    for theirs in example["scores"]:
        ours = found.loc[theirs["motif"], theirs["snpid"]]
        for allele, name in (("ref", "ref"), ("alt", "snp")):
            assert ours[f"score_{allele}"] == pytest.approx(theirs[f"log_lik_{name}"], abs=1e-8)
            assert (31 + ours[f"position_{allele}"], ours[f"strand_{allele}"]) == (
                theirs[f"{name}_start"],
                theirs[f"{name}_strand"],
            )


@pytest.mark.parametrize(("width", "strands"), [(1, True), (7, True), (12, False)])
def test_affinities_against_a_plain_twin(width, strands):
    logs = log_matrices(
        Motif("m", random_motif(width, width, np.random.default_rng(0))), 0, both_strands=strands
    )
    windows, _ = simulate(200, 2 * width - 1, 1)
    starts = np.arange(200) * windows.shape[1] + width - 1
    scores, positions, rows = affinities(windows.ravel(), starts, np.ones(200, dtype=int), logs)
    every = plain_scores(windows, logs)
    np.testing.assert_allclose(scores, every.max(axis=0))
    np.testing.assert_allclose(every[rows * width + positions + width - 1, np.arange(200)], scores)


@pytest.mark.parametrize("width", [7, 20])
def test_sampling_weights_against_a_plain_twin(width):
    random = np.random.default_rng(0)
    logs = np.rint(
        log_matrices(Motif("m", random_motif(width, width, random)), 0, both_strands=True) * 8
    )
    windows, scales = simulate(30, 2 * width - 1, 1)[0], random.random((9, 2, width))
    powers = np.exp(sampling._TILTS[:, None, None, None] * logs / 80)
    scores, weights = sampling.measure_windows(windows, logs, powers, scales, BACKGROUND)
    middles, density = np.zeros((30, 4)), np.zeros(30)
    for base in range(4):
        windows[:, width - 1] = base
        every, steps = plain_scores(windows, logs), BACKGROUND.transitions
        np.testing.assert_array_equal(scores[:, base], every.max(axis=0))
        middles[:, base] = steps[windows[:, width - 2], base] * steps[base, windows[:, width]]
        odds = np.exp(sampling._TILTS[:, None, None] * every / 80)
        density += middles[:, base] * np.einsum("tp,tpn->n", scales.reshape(9, -1), odds)
    np.testing.assert_allclose(weights, middles / density[:, None])


@pytest.mark.parametrize(("width", "sampled"), [(4, False), (5, True)])
@pytest.mark.parametrize("sharp", [False, True])
def test_p_values_against_enumeration(monkeypatch, width, sampled, sharp):
    if sampled:
        monkeypatch.setattr(tails, "WIDEST_EXACT", 0)
    matrix = (
        jaspar_motif("MA0036.4")[1 : 1 + width]
        if sharp
        else random_motif(5, width, np.random.default_rng(2))
    )
    logs, length = log_matrices(Motif("m", matrix), 0, both_strands=True), 2 * width - 1
    windows = np.indices([4] * length, dtype=np.uint8).reshape(length, -1).T
    chances = BACKGROUND.frequencies[windows[:, 0]] * BACKGROUND.transitions[
        windows[:, :-1], windows[:, 1:]
    ].prod(axis=1)
    found = tails.Tails.of(logs, BACKGROUND, 0)
    every = plain_scores(windows, logs)
    best = every.max(axis=0)
    middle = windows[:, width - 1, None].astype(int)
    others = np.arange(len(windows))[:, None] + ((middle + [1, 2, 3]) % 4 - middle) * 4 ** (
        width - 1
    )
    pairs = np.repeat(chances[:, None] / 3, 3, axis=1)

    def change(values):
        return np.abs(values[:, None] - values[others])

    # The rank statistic is defined by the allele p-values in use, which the first line checks.
    ranks = found.allele(best) if sampled else tail_of(best, chances)
    errors = [
        worst_error(found.allele(best), tail_of(best, chances), 1e-4),
        worst_error(
            tails.word_tail(logs[0], BACKGROUND)(every[-1]), tail_of(every[-1], chances), 1e-4
        ),
        worst_error(found.difference(change(best)), tail_of(change(best), pairs), 1e-4),
        worst_error(
            found.rank(change(np.log(found.allele(best)))),
            tail_of(change(np.log(ranks)), pairs),
            1e-4,
        ),
    ]
    assert max(errors) < (0.1 if sampled else 1e-3)


@pytest.mark.parametrize("matrix_id", ["MA0139.2", "MA0141.4"])
def test_long_motifs_agree_with_simulation_and_are_uniform_under_the_null(matrix_id):
    motif = Motif("m", jaspar_motif(matrix_id))
    windows, alternatives = simulate(200_000, 2 * motif.width - 1, 3)
    found = effects_of(snp_forms(windows, alternatives), motif)
    logs, weights = (
        log_matrices(motif, 0, both_strands=True),
        np.full(len(windows), 1 / len(windows)),
    )
    fixed = plain_scores(windows, logs[:1])[0]
    checks = [
        (found["p_ref"], found["score_ref"]),
        (tails.word_tail(logs[0], BACKGROUND)(fixed), fixed),
        (found["p_diff"], (found["score_ref"] - found["score_alt"]).abs()),
        (found["p_rank"], np.log(found["p_ref"] / found["p_alt"]).abs()),
    ]
    for p_values, statistic in checks:
        assert (
            worst_error(np.asarray(p_values), tail_of(np.asarray(statistic), weights), 0.005) < 0.1
        )
        assert all(
            np.mean(p_values <= level) < 1.05 * level + 3 * (level / len(windows)) ** 0.5
            for level in (1e-4, 1e-3, 0.01, 0.05, 0.5)
        )


def test_the_best_possible_site_has_a_small_p_value_that_is_not_zero():
    matrix = jaspar_motif("MA0083.3")
    windows = np.zeros((1, 31), dtype=np.uint8)
    windows[0, 12:28] = matrix.argmax(axis=1)
    row = effects_of(snp_forms(windows, [matrix[3].argmin()]), Motif("m", matrix)).iloc[0]
    word = windows[0, 12:28]
    exact = BACKGROUND.frequencies[word[0]] * BACKGROUND.transitions[word[:-1], word[1:]].prod()
    assert row["p_cond_ref"] == pytest.approx(exact, rel=0.05)
    assert row["p_ref"] == pytest.approx(
        16 * (1 + (word != 3 - word[::-1]).any()) * exact, rel=0.15
    )
    assert row["change"] == "loss"
    assert 0 < row["p_rank"] < 1e-3


def test_counted_q_values_are_those_of_benjamini_and_hochberg():
    rate, raw = (
        FalseDiscoveries(),
        np.append(np.random.default_rng(0).random(5000) ** 3, [1, 1e-200]),
    )
    rounded = np.concatenate([rate.add(part) for part in np.array_split(raw, 3)])
    assert ((raw <= rounded * (1 + 1e-8)) & (rounded <= np.maximum(raw * 1.001, 1.001e-100))).all()
    np.testing.assert_allclose(
        rate.q_values()[np.searchsorted(rate.levels, rounded)],
        stats.false_discovery_control(rounded),
    )
