"""No earlier result is lost, no half-written one is left, and users' text stays text."""

import os
import resource
import shutil
import signal
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from sarks_lib import SarksError
from sarks_lib.results.folder import ResultFolder

from ..conftest import EXAMPLE, EXAMPLE_INPUTS, contents, record, sarks, table
from .conftest import QUICK

WRITER = """
import os, signal, sys
from pathlib import Path
from sarks_lib.results.folder import ResultFolder

for kind in (signal.SIGINT, signal.SIGTERM):  # A background job starts with SIGINT ignored.
    signal.signal(kind, signal.default_int_handler)
def stop(*_):
    os.kill(os.getpid(), int(sys.argv[2]))
def pieces():
    yield "new"
    if sys.argv[3] == "writing":
        stop()
if sys.argv[3] == "moving":
    move = Path.replace
    Path.replace = lambda *names: (move(*names), stop())
ResultFolder(sys.argv[1], "run").write({"a": ["new"], "b": pieces()}, {})
"""


def visible(folder):
    return {
        path.name: path.read_text()
        for path in folder.iterdir()
        if path.is_file() and path.name != "run.json"
    }


@pytest.fixture
def folder(tmp_path):
    ResultFolder(tmp_path, "run").write({"a": ["old"], "b": ["old"], "c": ["old"]}, {})
    return tmp_path


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("moment", ["writing", "moving"])
def test_a_kill_leaves_one_whole_result(folder, number, moment):
    command = [sys.executable, "-c", WRITER, folder, str(int(number)), moment]
    assert subprocess.run(command, capture_output=True).returncode != 0
    if number == signal.SIGKILL:
        assert (folder / "run.json").exists() == (moment == "writing")
        ResultFolder(folder, "run").check([])
    expected = dict.fromkeys("abc", "old") if moment == "writing" else dict.fromkeys("ab", "new")
    assert visible(folder) == expected
    assert set(os.listdir(folder)) == {*record(folder)["files"], "run.json"}


def test_a_full_disk_spoils_nothing(example_run, tmp_path):
    folder = shutil.copytree(example_run, tmp_path / "out")
    flags = [*EXAMPLE_INPUTS, "-q", "-r", 20, "--taxon", "none", "--no-report"]
    job = subprocess.run(
        [sys.executable, "-m", "sarks_lib", *map(str, ["run", *flags, "-o", folder])],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
        capture_output=True,
        text=True,
    )
    assert job.returncode == 1
    assert job.stderr.startswith(f"sarks: error: {folder}: cannot write the results")
    assert contents(folder, ["*"]) == contents(example_run, ["*"])


def test_a_second_run_removes_only_its_own_stale_files(folder):
    (folder / "notes.txt").write_text("mine")
    (folder / "b").write_text("edited")
    ResultFolder(folder, "run").write({"a": ["new"]}, {})
    assert visible(folder) == {"a": "new", "b": "edited", "notes.txt": "mine"}


@pytest.mark.parametrize(
    ("command", "name", "inputs", "message"),
    [
        ("run", "notes.txt", [], "sarks did not write"),
        ("scan", "d", [], "results of `sarks run`"),
        ("run", "a", ["a"], "would be overwritten"),
    ],
)
def test_what_is_not_ours_to_replace_is_refused(folder, command, name, inputs, message):
    (folder / "notes.txt").write_text("mine")
    before = contents(folder, ["*"])
    with pytest.raises(SarksError, match=message):
        ResultFolder(folder, command, [folder / each for each in inputs]).write({name: ["new"]}, {})
    assert contents(folder, ["*"]) == before


def test_a_run_keeps_the_null_that_it_reads(tmp_path):
    flags = [*EXAMPLE_INPUTS, "-s", EXAMPLE / "noise.tsv", "-o", tmp_path]
    assert sarks("permute", *flags, "-r", 20) == 0
    null = ["--null", tmp_path / "null.tsv"]
    assert sarks("run", *flags, *null, "--taxon", "none", "--no-report") == 0
    assert (tmp_path / "null.tsv").exists()
    assert not (tmp_path / "false_positives.tsv").exists()


def test_an_output_path_that_is_a_file(tmp_path, refused):
    (tmp_path / "file").touch()
    assert "not a folder" in refused("run", *EXAMPLE_INPUTS, "-o", tmp_path / "file/out")


def test_ids_stay_text(tmp_path):
    hostile = '=cmd|<script>alert("x")</script>&\'$\\frac{é'
    for name in ("promoters.fa", "deseq2.tsv"):
        (tmp_path / name).write_text((EXAMPLE / name).read_text().replace("SIM", hostile))
    out = tmp_path / "out"
    flags = ["-f", tmp_path / "promoters.fa", "-s", tmp_path / "deseq2.tsv", *QUICK, "--no-report"]
    assert sarks("run", *flags, "-o", out) == 0
    assert len(ElementTree.parse(out / "motifs.xml").findall(".//motif")) == 2
    assert (out / "sites.bed").read_text().startswith(hostile + "000009\t138\t")
    assert table(out / "peaks.tsv")["sequence"].str.startswith("'" + hostile).all()
    assert (out / "motifs.meme").read_text().isascii()
