"""A collection's elements reach the command under their names, whatever those hold."""

import subprocess
from pathlib import Path

import pytest

from .jobs import TOOLS, Dataset, command_line, values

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
