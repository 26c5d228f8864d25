"""The forms pass on counts of peaks, and a collection's elements under any names."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

from ..conftest import EXAMPLE
from .jobs import QUICK, TOOLS, Dataset, command_line, run_case, values

NAMES = {
    "kept": (["WT 1", "5' é", "$(touch made) `touch made`", "-x", ".a", "*", "a;b"], None),
    "changed": (["a/b", "a\tb", "a_b", "a_b_2"], ["a_b_3", "a_b_4", "a_b", "a_b_2"]),
    "dots": (["..", ".", "sample"], ["sample_2", "sample_3", "sample"]),
    "long": (["é" * 200 + "1", "é" * 200 + "2"], ["é" * 100, "é" * 100 + "_2"]),
    "twice": (["a", "a"], ["a", "a_2"]),
}


@pytest.mark.parametrize("name", ["start", "run", "enrich"])
@pytest.mark.parametrize(("identifiers", "expected"), NAMES.values(), ids=NAMES)
def test_each_element_gets_its_own_name(tmp_path, name, identifiers, expected):
    tool = TOOLS[name]
    [case] = (test for test in tool.root.iter("test") if test.find(".//collection") is not None)
    parameters = values(tool.root.find("inputs"), case)
    datasets = [Dataset(f"{number}.dat", each) for number, each in enumerate(identifiers)]
    (parameters["table"] if name == "run" else parameters["source"]["counts"])["files"] = datasets
    echo = "python() { printf '%s\\0' \"$@\"; exit; }; "
    command = ["bash", "-c", echo + command_line(tool, parameters)]
    words = subprocess.check_output(command, cwd=tmp_path, text=True).split("\0")
    links = words[words.index("--counts") + 1 : words.index("--samples")]
    assert [Path(link).name for link in links] == (expected or identifiers)
    assert [(tmp_path / link).readlink() for link in links] == [each.path for each in datasets]
    assert not list(tmp_path.rglob("made"))


def test_counts_in_peaks(tmp_path):
    names = pd.read_table(EXAMPLE / "peaks.narrowPeak", header=None)[3]
    counts = pd.read_table(EXAMPLE / "counts.tsv").head(len(names)).assign(gene=names)
    counts.to_csv(tmp_path / "table", sep="\t", index=False)
    case = ElementTree.fromstring(
        f"""<test>
        <conditional name="source">
            <param name="kind" value="counts"/>
            <conditional name="counts"><param name="file" value="{tmp_path}/table"/></conditional>
            <param name="samples" value="samples.tsv"/>
            <conditional name="rows">
                <param name="kind" value="peaks"/>
                <param name="peaks" value="peaks.narrowPeak"/>
                <conditional name="genome"><param name="file" value="genome.fa"/></conditional>
                <param name="width" value="60"/>
            </conditional>
        </conditional>
        {QUICK}
        <section name="results"><param name="outputs" value="analysed_sequences"/></section>
        </test>"""
    )
    _, job = run_case(TOOLS["start"], case, tmp_path)
    assert job.returncode == 0, job.stderr
    lines = (tmp_path / "results/analysed.fa").read_text().splitlines()
    assert {line[1:].split()[0] for line in lines[::2]} == set(names)
    assert {len(line) for line in lines[1::2]} == {60}
