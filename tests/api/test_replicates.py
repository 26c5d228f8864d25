"""A response passes the test against the replicates, and what varies among them does not."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib.analysis import replicates as analysis
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.dna import MISMATCH_WEIGHT, Sequences
from sarks_lib.core.motif import word_motifs
from sarks_lib.core.options import Options
from sarks_lib.core.replicates import Replicates
from sarks_lib.inputs.loaded import Inputs, Scored
from sarks_lib.search.gapped import spell_word
from sarks_lib.search.wide import WordTable
from sarks_lib.stats import rotation

RESPONSE, DRIFT, ABSENT = "TGACCTTG", "GCATTAGC", "AACGCGTA"
KNOWN = word_motifs([RESPONSE, DRIFT, ABSENT])
GENES, CARRIERS = 1000, 150
TREATED = np.repeat([0.0, 1.0], 4)
DRIFTING = np.array([-1.2, 0.9, -0.8, 0.1, 1.3, -0.7, 1.0, 0.4])
"""Its mean is higher among the treated samples, but by less than it varies."""


def model(expression, treated, blocks=None):
    design = np.column_stack([np.ones(len(treated)), treated])
    if blocks is not None:
        design = np.column_stack([design, np.eye(max(blocks) + 1)[blocks, 1:]])
    samples = pd.DataFrame({
        "sample": [f"s{k}" for k in range(len(treated))], "condition": treated.astype(str),
        "block": "" if blocks is None else blocks,
    })  # fmt: skip
    return Replicates(samples, expression, design, {"treated": np.eye(design.shape[1])[1]}, "")


def experiment(treated=TREATED, blocks=None, response=1.0):
    """One motif follows the treatment, and one drifts. The first sequence is there twice."""
    made = uniform(GENES, 100, 1)
    made.plant("response", RESPONSE, np.arange(2, 2 + CARRIERS), 0)
    made.plant("drift", DRIFT, np.arange(3, GENES, 7), 0)
    made.codes[1] = made.codes[0]
    expression = made.random.normal(8, 2, (GENES, 1))
    expression = expression + made.random.normal(0, 0.2, (GENES, len(treated)))
    expression[2 : 2 + CARRIERS] += response * treated
    expression[3::7] += DRIFTING[: len(treated)]
    if blocks is not None:
        effects = made.random.normal(0, 2, (GENES, max(blocks) + 1))
        effects[2 : 2 + CARRIERS] += 3 * np.arange(max(blocks) + 1)
        expression += effects[:, blocks]
    replicates = model(expression, treated, blocks)
    scores = expression @ np.linalg.pinv(replicates.design)[1]
    data = Dataset.create(made.sequences, dict(zip(made.ids, scores, strict=True)))
    names = dict(zip(made.ids, made.ids, strict=True))
    loaded = Scored(
        data.sequences, {}, data, names, contrasts={"treated": scores}, replicates=replicates
    )
    return Inputs((), pd.DataFrame(), loaded)


def run(inputs, **options):
    return sarks_lib.discover(inputs, known=KNOWN, permutations=99, **options)


def row_of(found, word):
    words = word, word[::-1].translate(str.maketrans("ACGT", "TGCA"))
    (row,) = (r for r in found.table.itertuples() if any(w in r.consensus for w in words))
    return row


def activity_of(found, motif):
    return found.activity["activity"][found.activity["motif"] == motif].to_numpy()


@pytest.fixture(scope="module")
def found():
    return run(experiment())


def test_a_new_motif_passes_only_if_it_follows_the_treatment(found):
    response, drift = row_of(found, RESPONSE), row_of(found, DRIFT)
    assert response.p_replicates == response.p_value == drift.p_value == 0.01
    assert drift.p_replicates > 0.5


def test_so_does_a_known_motif(found):
    table = found.enrichment.set_index("motif")
    assert table.columns[-1] == "p_replicates"
    assert table["p_value"][RESPONSE] == table["p_value"][DRIFT] == 0.01
    assert table["p_replicates"][RESPONSE] <= 0.01
    assert table["p_replicates"][[DRIFT, ABSENT]].min() > 0.3


def test_activities_are_the_planted_log_fold_changes(found):
    assert list(found.activity["motif"].unique()) == [*found.table["motif"], RESPONSE, DRIFT]
    for word, planted in [(RESPONSE, TREATED), (DRIFT, DRIFTING)]:
        for motif in (word, row_of(found, word).motif):
            assert activity_of(found, motif) == pytest.approx(planted - planted.mean(), 0.2, 0.1)


def test_threads_change_nothing(found):
    again = run(experiment(), threads=2)
    assert again.table.equals(found.table)
    assert again.activity.equals(found.activity)


def test_strong_blocks_hide_neither_a_motif_nor_its_activity():
    paired = run(experiment(blocks=np.arange(8) % 4, response=-1.0))
    row = row_of(paired, RESPONSE)
    assert (row.direction, row.p_replicates) == ("low", 0.01)
    assert activity_of(paired, row.motif) == pytest.approx(0.5 - TREATED, abs=0.15)


def test_without_replicates_there_are_activities_but_no_p_values():
    alone = run(experiment(np.array([0.0, 1.0])))
    assert alone.table["p_replicates"].isna().all()
    assert alone.enrichment["p_replicates"].isna().all()
    assert activity_of(alone, RESPONSE) == pytest.approx([-0.5, 0.5], abs=0.15)


@pytest.mark.parametrize(("direction", "passes"), [("high", True), ("low", False)])
def test_enrich_tests_the_direction_that_is_asked(direction, passes):
    known = sarks_lib.enrich(experiment(), known=KNOWN, direction=direction)
    assert (known.table["p_replicates"].min() <= 0.05) == passes
    assert (RESPONSE in set(known.activity["motif"])) == passes


def test_fourteen_contrasts_share_the_error_rate_and_reach_one_percent():
    loaded = experiment()._scored
    titles = [f"contrast {k}" for k in range(14)]
    weights = dict.fromkeys(titles, loaded.replicates.contrasts["treated"])
    loaded = replace(
        loaded,
        contrasts=dict.fromkeys(titles, loaded.data.scores),
        replicates=replace(loaded.replicates, contrasts=weights),
    )
    table = sarks_lib.enrich(Inputs((), pd.DataFrame(), loaded), known=KNOWN).table
    assert list(table["p_replicates"][table["motif"] == RESPONSE]) == pytest.approx(
        [14 / 1401] * 14
    )


def test_the_level_holds_when_genes_vary_together():
    random = np.random.default_rng(2)
    occupancies = (random.random((20, 300)) < 0.2).astype(np.float32)
    passed = 0
    for _ in range(400):
        expression = occupancies.T @ random.normal(size=(20, 8)) + random.normal(size=(300, 8))
        samples = analysis.Samples(model(expression, TREATED), np.empty((0, 300)), Options())
        z = samples.cosines(occupancies, ["treated"])[0, :, :1]
        passed += analysis.known_p_values(samples, occupancies, ["treated"], z).min() <= 0.05
    assert 10 <= passed <= 32


def test_a_motif_that_was_fitted_to_noise_does_not_pass():
    made = uniform(GENES, 100, 3)
    expression = made.random.normal(size=(GENES, 8))
    samples = analysis.Samples(model(expression, TREATED), np.empty((0, GENES)), Options())
    perfect = (expression @ (TREATED - 0.5) > 0).astype(np.float32)
    assert samples.cosines(perfect[None], ["treated"])[0, 0, 0] > 0.99
    claims = [analysis.Claim(KNOWN[0], "treated", 1, perfect)]
    sequences = Sequences.from_mapping(made.sequences)
    assert analysis.new_p_values(samples, claims, sequences, both_strands=True)[0] > 0.5


def test_word_cosines_match_plain_sums_in_more_axes_than_lanes():
    made = uniform(30, 40, 4)
    components = made.random.normal(size=(40, 30))
    words = np.array(list(itertools.product(range(4), repeat=4)))
    held = [np.unique(np.lib.stride_tricks.sliding_window_view(c, 4), axis=0) for c in made.codes]
    weights = [MISMATCH_WEIGHT ** (words[:, None] != each).sum(axis=2) for each in held]
    sums = np.column_stack([each.sum(axis=1) for each in weights]) @ components.T
    plain = rotation.cosines(sums / np.sqrt(np.sum(np.hstack(weights) ** 2, axis=1))[:, None])
    table = WordTable.of(Sequences.from_mapping(made.sequences), 2, 0, False)
    assert analysis.word_cosines(table, components) == pytest.approx(plain, abs=1e-3)


def test_the_words_that_a_consensus_spells():
    def spelled(word, half, gap):
        keys = analysis.spelled_words(word_motifs([word])[0], half, gap)
        return {spell_word(key, half, gap) for key in keys.tolist()}

    assert {"ACGTAC", "ACGTAT", "TTTACG"} <= spelled("ACGTAY", 3, 0)
    assert not {"ACGTAG", "TTTTAC"} & spelled("ACGTAY", 3, 0)
    assert "ACGT..TTGA" in spelled("ACGTNNTTGA", 4, 2)
    assert not spelled("ANNNNNNC", 3, 0)
