"""The joint model agrees with plain least squares, and tells major motifs from minor ones."""

import os
import subprocess
import sys

import numpy as np
import pytest

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib.analysis.joint import JOINT_COLUMNS, Term, joint_model
from sarks_lib.stats.adjustment import winsorised
from sarks_lib.stats.regression import orthonormal

from ..conftest import NO_KNOWN, ROOT

MAJOR, MINOR = "TGACCTTGA", "GCATTAGCC"


def regression(count=300, motifs=4):
    """Heavy-tailed scores, covariates, and motifs that go with both and with one another."""
    random = np.random.default_rng(1)
    covariates = random.normal(size=(3, count))
    logits = 3 * random.normal(size=(motifs, count)) + 2 * random.normal(size=count) + covariates[0]
    occupancies = 1 / (1 + np.exp(2 - logits))
    scores = 5 + covariates[0] + random.standard_t(2, count)
    scores += np.einsum("k,kn->n", np.linspace(3, -2, motifs), occupancies)
    return scores, covariates, [Term(each, np.flatnonzero(each > 0.5)) for each in occupancies]


def fit(scores, covariates, terms):
    return joint_model(scores, orthonormal(list(covariates), len(scores)), terms)


def test_it_is_least_squares_with_each_motif_dropped_in_turn():
    scores, covariates, terms = regression()
    design = np.column_stack([*(t.occupancy for t in terms), *covariates, np.ones(len(scores))])
    pulled = winsorised(scores)
    assert np.abs(pulled - scores).max() > 1
    slopes, (error,), *_ = np.linalg.lstsq(design, pulled)
    expected = []
    for k, (occupancy, owners) in enumerate(terms):
        without = np.linalg.lstsq(np.delete(design, k, axis=1), pulled)[1][0]
        step = occupancy[owners].mean() - np.delete(occupancy, owners).mean()
        expected.append(
            [
                np.sign(slopes[k]) * np.sqrt(len(scores) * (1 - error / without)),
                np.linalg.lstsq(design, scores)[0][k] * step,
                (without - error) / len(scores) / pulled.var(),
            ]
        )
    assert fit(scores, covariates, terms).to_numpy() == pytest.approx(np.array(expected))


def test_copies_and_constants_add_nothing_and_leave_the_others_alone():
    scores, covariates, terms = regression()
    constant = Term(np.full(len(scores), 0.3), np.arange(3))
    table = fit(scores, covariates, [terms[0], constant, None, *terms])
    assert not table.loc[[0, 1, 3], ["joint_z", "explained"]].to_numpy().any()
    assert table["joint_effect"][:4].isna().all()
    assert table.loc[2].isna().all()
    alone = fit(scores, covariates, terms)
    assert table[4:].to_numpy() == pytest.approx(alone[1:].to_numpy(), rel=1e-4)


def test_more_terms_than_sequences_give_no_figures():
    assert fit(*regression(count=12, motifs=8)).isna().to_numpy().all()


def test_the_threads_of_blas_change_no_bit():
    code = (
        "from tests.analysis.test_joint import fit, regression;"
        "print(fit(*regression(20_000, 120)).to_numpy().tobytes().hex())"
    )
    one, two = (
        subprocess.check_output(
            [sys.executable, "-c", code], cwd=ROOT, env=os.environ | {"OPENBLAS_NUM_THREADS": n}
        )
        for n in "12"
    )
    assert one == two


@pytest.fixture(scope="module")
def planted():
    made = uniform(1500, 100, seed=2)
    made.plant("major", MAJOR, 300, 2.5)
    made.plant("minor", MINOR, 225, -1.5)
    return made


JOBS = {
    "run": lambda *data: sarks_lib.discover(*data, permutations=100, known=NO_KNOWN),
    "cluster-kmers": lambda *data: sarks_lib.cluster_kmers([MAJOR, MINOR], *data, known=NO_KNOWN),
    "refine": lambda *data: sarks_lib.refine(*data, seeds=[MAJOR, MINOR], known=NO_KNOWN),
}


@pytest.mark.parametrize("job", JOBS)
def test_a_major_and_a_minor_motif_get_their_planted_shares(planted, job):
    table = JOBS[job](planted.sequences, planted.by_id).table.sort_values("direction")
    assert list(table.columns[11:15]) == ["group", *JOINT_COLUMNS]
    variances = np.array([0.2 * 0.8 * 2.5**2, 0.15 * 0.85 * 1.5**2])
    assert table["explained"].tolist() == pytest.approx(variances / (1 + variances.sum()), rel=0.3)
    assert table["joint_effect"].tolist() == pytest.approx([2.5, -1.5], rel=0.2)
    assert table["joint_z"].iloc[0] == pytest.approx(table["z"].iloc[0], rel=0.1)


def test_motifs_in_the_same_sequences_do_not_get_each_others_effect():
    made = uniform(1500, 100, seed=3)
    made.plant("driver", MAJOR, np.arange(300), 2.5)
    made.plant("passenger", MINOR, np.arange(90, 390), 0.0)
    table = JOBS["cluster-kmers"](made.sequences, made.by_id).table
    driver, passenger = table.to_dict("records")
    assert passenger["z"] > 10
    assert passenger["effect"] > 1
    assert abs(passenger["joint_z"]) < 3
    assert abs(passenger["joint_effect"]) < 0.3
    assert passenger["explained"] < 0.005
    assert driver["joint_effect"] == pytest.approx(2.5, rel=0.15)


def test_without_scores_the_columns_are_empty(planted):
    for job in ("cluster-kmers", "refine"):
        table = JOBS[job](planted.sequences).table
        assert len(table)
        assert table[JOINT_COLUMNS].isna().to_numpy().all()
