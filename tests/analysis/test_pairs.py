"""Motifs that occur together, more than add up, or keep a distance."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.pairs import BONDED, INDEPENDENT, from_refine, from_run, from_sites, planted
from benchmarks.simulate import promoters, uniform
from sarks_lib.analysis.dependence import cooccurrence, interaction
from sarks_lib.analysis.pairs import findings, pair_table
from sarks_lib.analysis.propensity import Confounders
from sarks_lib.analysis.spacing import spacings
from sarks_lib.core.dataset import as_sequences
from sarks_lib.core.dna import Sequences, reverse_complement
from sarks_lib.motifs.sites import Sites
from sarks_lib.stats.regression import probit_interaction

from ..conftest import sarks, table

A, B = "TGACCTTG", "GCATTAGC"


@pytest.mark.parametrize(("second", "same"), [(B, True), (reverse_complement(B), False)])
def test_a_pair_seven_bases_apart_is_found(tmp_path, second, same):
    made = promoters(900, 200, seed=5)
    made.plant("pair", A + "N" * 7 + second, np.arange(60), 3.0)
    made.plant("a", A, np.arange(60, 260), 2.0)
    made.plant("b", B, np.arange(260, 460), 2.0)
    fasta, scores = made.write(tmp_path)
    assert (
        sarks("run", "-f", fasta, "-s", scores, "-r", 50, "--no-enrich", "-o", tmp_path / "out")
        == 0
    )
    pairs = table(tmp_path / "out/pairs.tsv")
    [row] = pairs[pairs["spacing_p_value"] <= 0.05].to_dict("records")
    words = [row[name].partition("_")[2] for name in ("motif_a", "motif_b")]
    flipped = sum(word not in (A, B) for word in words) % 2
    assert (len(pairs), row["spacing"], row["spacing_p_value"]) == (3, 7, 0.002)
    assert ("then" in row["orientation"]) == (same != flipped)
    assert "7 bases, " in (tmp_path / "out/report.html").read_text()


def octamers(lengths, owners, offsets, minus):
    sequences = Sequences.from_mapping({f"{k:04}": "A" * size for k, size in enumerate(lengths)})
    starts = sequences.starts[owners] + offsets
    order = np.argsort(starts, kind="stable")
    return Sites.at(sequences, starts[order], minus[order], 8)


def crowded(random, count, lengths):
    owners = np.sort(random.integers(len(lengths), size=count))
    ends = lengths[owners] - np.rint(np.abs(random.normal(0, 15, count))).astype(int)
    return octamers(lengths, owners, ends - 8, random.random(count) < 0.3)


def test_sites_that_crowd_at_one_end_have_no_spacing():
    random = np.random.default_rng(0)
    lengths, p_values = random.integers(150, 400, 300), []
    for seed in range(100):
        a, b = (crowded(random, 400, lengths) for _ in range(2))
        p_values.append(min(each.p_value for each in spacings([(a, b), (a, a)], seed)))
    assert stats.kstest(p_values, "uniform", alternative="greater").pvalue > 0.005  # Not too low.
    assert min(p_values) < 0.1


def test_few_sequences_with_both_motifs_give_no_more_spacings_than_chance():
    random, owners, hits = np.random.default_rng(0), np.arange(40), 0
    for seed in range(150):
        a, b = (
            octamers([200] * 40, owners, starts, random.random(40) < 0.5)
            for starts in random.integers(193, size=(2, 40))
        )
        hits += spacings([(a, b)], seed)[0].p_value <= 0.05
    assert hits <= 0.05 * 150


def test_a_motif_with_itself():
    owners, starts = (
        np.repeat(np.arange(30), 2),
        np.repeat(np.arange(30) * 5, 2) + np.tile([0, 11], 30),
    )
    sites = octamers([200] * 30, owners, starts, np.tile([True, False], 30))
    [found] = spacings([(sites, sites)], 0)
    assert (found.gap, found.orientation, found.observed.sum(), found.p_value) == (3, 3, 30, 0.001)


def test_together_and_more_than_the_sum_allow_for_a_covariate():
    made = uniform(3000, 40, seed=0)
    share = made.random.random(3000)
    has = {name: made.random.random(3000) < share for name in "ab"}
    has["c"] = made.random.random(3000) < 0.1 + 0.4 * has["a"]
    sites = pd.concat(
        pd.DataFrame(
            {
                "sequence": np.array(made.ids)[rows],
                "start": 10 * k,
                "end": 10 * k + 8,
                "motif": name,
                "strand": "+",
            }
        )
        for k, (name, rows) in enumerate(has.items())
    )
    basis = ((share - share.mean()) / share.std() / 3000**0.5)[None]
    values = made.scores + 2 * (has["a"] & has["b"])
    found, _ = pair_table(
        "abc",
        sites,
        as_sequences(made.sequences),
        basis,
        values,
        scores=values,
        selves=False,
        seed=0,
    )
    assert found["together_p_value"][0] > 0.05 > 1e-20 > found["together_p_value"][1]
    assert found["interaction"][0] == pytest.approx(2, abs=0.25)
    assert found["spacing_p_value"].min() > 0.05


@pytest.mark.parametrize(("stretch", "spaced"), [("CAG" * 14, False), ("N" * 12 + A + A, True)])
def test_a_tandem_repeat_is_no_spacing_but_a_dimer_is(stretch, spaced):
    made = uniform(200, 150, seed=1)
    rows, sequences = [], dict(made.sequences)
    for name, at in zip(made.ids, made.random.integers(100, size=200), strict=True):
        old = sequences[name]
        new = "".join(old[at + k] if c == "N" else c for k, c in enumerate(stretch))
        sequences[name] = old[:at] + new + old[at + len(new) :]
        rows += [(name, at + start, at + start + 8, "m", "+") for start in (12, 20)]
    sites = pd.DataFrame(rows, columns=["sequence", "start", "end", "motif", "strand"])
    found, _ = pair_table(
        "m",
        sites,
        as_sequences(sequences),
        np.zeros((0, 200)),
        made.scores,
        scores=made.scores,
        selves=True,
        seed=0,
    )
    assert (found["spacing_p_value"][0] <= 0.05) == spaced


def p_values_of(a, b, scores):
    confounders = Confounders.of(scores, scores, np.empty((0, len(scores))))
    pair = confounders.carriers(a), confounders.carriers(b)
    return cooccurrence(*pair, confounders)[1], interaction(*pair, confounders, scores)[1]


def with_chance_sites(design, seed):
    random = np.random.default_rng(seed)
    a, b, scores, *_ = design(random, 2000)
    return a | (random.random(2000) < 0.05), b | (random.random(2000) < 0.05), scores


# At 1.5 SD the scores hardly show a hidden group, and a bond looks much like a shared cause.
AMBIGUOUS = {"Hidden group of 30%, 1.5 SD higher", "Together, effects of 1.5 SD"}


@pytest.mark.parametrize("title", sorted(INDEPENDENT.keys() - AMBIGUOUS))
def test_independent_motifs_are_not_called_dependent(title):
    found = [p_values_of(*with_chance_sites(INDEPENDENT[title], seed)) for seed in range(7)]
    assert np.median(found, axis=0).min() > 0.1


@pytest.mark.parametrize(
    "title", sorted(t for t in BONDED.keys() - AMBIGUOUS if "Spacing" not in t)
)
def test_a_bond_is_found(title):
    found = [p_values_of(*with_chance_sites(BONDED[title], seed)) for seed in range(3)]
    together, interacting = np.median(found, axis=0)
    assert (together if title.startswith("Together") else interacting) < 0.05


@pytest.mark.parametrize("job", [from_run, from_refine, from_sites])
def test_motifs_that_the_shuffles_lack_are_no_pair(job):
    design = INDEPENDENT["Peaks against shuffles"](np.random.default_rng(0), 800)
    pairs = job(planted(design, 0, length=100), 0)
    [row] = pairs.dropna(subset="expected").to_dict("records")
    assert row["expected"] == pytest.approx(row["both"], rel=0.2)
    assert not findings(pairs).any(axis=None)


def test_the_probit_interaction_is_zero_where_latent_effects_add():
    def z(means):
        below = stats.norm.cdf(np.array([-1, 0.2, 0.5, 2]) - np.array(means)[:, None])
        return probit_interaction(10_000 * np.diff(below, prepend=0, append=1))

    assert z([1.5, 1, 0.5, 0]) == pytest.approx(0, abs=0.05)
    assert z([1.7, 1, 0.5, 0]) > 5 > -5 > z([1.3, 1, 0.5, 0])


@pytest.mark.parametrize("scores", [[0, 1] * 6, [0, 1, 2] * 4, [0] + [2] * 10 + [1], range(12)])
@pytest.mark.parametrize("a", [[0] * 12, [1] * 12, [0, 0, 1, 1] * 3, [0] * 6 + [1] * 6])
def test_a_dozen_sequences_give_no_pair(scores, a):
    b = np.array([0, 1] * 6, dtype=bool)
    together, interacting = p_values_of(np.array(a, dtype=bool), b, np.array(scores, dtype=float))
    assert together > 0.05
    assert np.isnan(interacting) or interacting > 0.05


def test_the_three_tests_share_one_error_rate():
    pairs = pd.DataFrame(
        {"together_q_value": [0.03, 0.01], "interaction_q_value": np.nan, "spacing_p_value": 0.03}
    )
    assert findings(pairs).any(axis=1).tolist() == [False, True]
