"""From files of counts to new motifs that pass against the replicates."""

import pandas as pd
import pytest

import sarks_lib
from benchmarks.counts import simulate_counts
from benchmarks.simulate import uniform


def found_in(tmp_path, conditions, block_sd, **design):
    made = uniform(600, 100, seed=2)
    before = made.scores.copy()
    made.plant("word", "TGACCTTGA", 120, 1.0)
    effects = pd.DataFrame(0.0, list(made.sequences), conditions)
    effects[conditions[-1]] = made.scores - before
    counts, sheet = simulate_counts(effects, block_sd=block_sd)
    counts.to_csv(tmp_path / "counts.csv")
    sheet.to_csv(tmp_path / "sheet.csv", index=False)
    inputs = sarks_lib.load_inputs(
        fasta=made.write(tmp_path)[0], counts=tmp_path / "counts.csv",
        samples=tmp_path / "sheet.csv", **design,
    )  # fmt: skip
    found = sarks_lib.discover(inputs, known=sarks_lib.MotifSet(()), permutations=100)
    [row] = found.table.itertuples()
    assert row.consensus in ("TGACCTTGA", "TCAAGGTCA")
    assert row.direction == "high"
    assert row.p_replicates <= 0.05
    activity = found.activity.groupby("condition")["activity"].mean()
    assert activity[conditions[-1]] - activity["control"] == pytest.approx(1, abs=0.3)
    return row


@pytest.mark.parametrize(("block_sd", "design"), [(0, {}), (2, {"block": "pair"})])
def test_a_planted_motif_passes_as_a_new_one(tmp_path, block_sd, design):
    assert found_in(tmp_path, ["treated"], block_sd, **design).column == "treated vs control"


def test_it_passes_in_its_own_condition_among_several(tmp_path):
    assert found_in(tmp_path, ["cold", "salt", "heat"], 0).column == "heat vs others"
