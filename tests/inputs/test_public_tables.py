"""Real tables of scores are read with the column that their maker means."""

import pytest

import sarks_lib


@pytest.mark.parametrize(
    ("name", "title"), [("deseq2", "stat"), ("edger", "logFC"), ("limma", "t")]
)
def test_yeast_tables(public, name, title):
    inputs = sarks_lib.load_inputs(
        fasta=public / "yeast/utr3.fa.gz", scores=public / f"yeast/msn24_{name}.tsv.gz"
    )
    assert f"({title}), the" in " ".join(inputs.notes)
    assert len(inputs.scores) > 4000
