"""Shared fixtures."""

import json
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

import sarks_lib
from benchmarks.public import DATA
from sarks_lib.cli import main
from sarks_lib.inputs.loading import Files, load

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "test-data"
EXAMPLE_INPUTS = ["-f", EXAMPLE / "promoters.fa", "-s", EXAMPLE / "deseq2.tsv"]
NO_KNOWN = sarks_lib.MotifSet(())
BED_COLUMNS = ["sequence", "start", "end", "name", "score", "strand"]


def sarks(*arguments):
    return main([str(argument) for argument in arguments])


def load_scored(fasta, scores, options, log):
    return load(Files(fasta=fasta, scores=scores), options, log)


def table(path):
    return pd.read_csv(path, sep="\t", dtype={"sequence": str, "block": str})


def bed(path):
    return pd.read_csv(path, sep="\t", names=BED_COLUMNS, dtype={"sequence": str})


def record(folder):
    return json.loads((folder / "run.json").read_text())


def contents(folder, patterns=("*.tsv", "*.bed", "*.meme", "*.xml")):
    found = {path.name: path.read_bytes() for pattern in patterns for path in folder.glob(pattern)}
    assert found
    return found


@pytest.fixture
def refused(capsys):
    """Run a command that must fail, and return its one line of explanation."""

    def run(*arguments, status=1):
        capsys.readouterr()
        assert sarks(*arguments) == status
        errors = [line for line in capsys.readouterr().err.splitlines() if "error" in line]
        assert len(errors) == 1
        return errors[0]

    return run


@pytest.fixture(scope="session")
def public():
    if not (DATA / "reference").is_dir():
        pytest.skip(f"no public data in {DATA}; set SARKS_DATA (see docs/development.md)")
    return DATA


@pytest.fixture(scope="session")
def mo2015(public):
    return ["-f", public / "mo2015_downstream_seqs.fa.gz", "-s", public / "mo2015_scores.tsv"]


@pytest.fixture(scope="session")
def example_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example") / "run"
    assert sarks("run", *EXAMPLE_INPUTS, "-o", folder) == 0
    return folder
