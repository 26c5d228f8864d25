"""Where the public data is. docs/development.md says what it holds."""

import os
from pathlib import Path

import pandas as pd

import sarks_lib

DATA = Path(os.environ.get("SARKS_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
EXAMPLE = Path(__file__).resolve().parents[1] / "test-data"


def mo2015() -> tuple[dict[str, str], "pd.Series[float]"]:
    """The sequences and scores of Mo 2015."""
    return sarks_lib.read_inputs(DATA / "mo2015_downstream_seqs.fa.gz", DATA / "mo2015_scores.tsv")
