"""Turn a Galaxy tool's test case into its shell command and run it, without a Galaxy server."""

import io
import os
import subprocess
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from galaxy.tool_util.parser import get_tool_source
from galaxy.util.template import fill_template

from ..conftest import EXAMPLE, ROOT, sarks

TOOL_FOLDER = ROOT / "tools/sarks"
TOOLS = {
    path.stem.replace("_", "-"): get_tool_source(str(path))
    for path in sorted(TOOL_FOLDER.glob("*.xml"))
    if "macros" not in path.name
}
QUICK = """<section name="known"><param name="taxon" value="none"/></section>
    <section name="search"><param name="permutations" value="20"/></section>
    <section name="advanced"><param name="exact_only" value="true"/></section>"""
# A new interpreter costs seconds. This one hands its arguments over, and waits for the status.
PYTHON = """python() {
    printf '%s\\0' "$SARKS_FORM" "$SARKS_BUILDS" "$@"; exec >&-; read status; return $status
}; """


class Dataset:
    def __init__(self, name, element_identifier=None):
        self.metadata = SimpleNamespace(dbkey="?", made_by=None)
        self.path, self.element_identifier = EXAMPLE / name, element_identifier or Path(name).name
        self.extra_files_path = f"{self.path}_files"

    def __str__(self):
        return str(self.path)


class Build(str):
    fields = SimpleNamespace(path=EXAMPLE / "genome.fa", dbkey="sim1")


def name_of(element):
    return element.get("name") or element.get("argument").lstrip("-").replace("-", "_")


def values(inputs, case, dataset_name=None):
    """The value of every parameter: the test case's, or else the form's default."""
    given = {
        child.get("name"): child
        for child in ([] if case is None else case)
        if child.tag != "output"
    }
    found = {}
    for element in inputs:
        if element.tag in ("section", "conditional"):
            chosen = given.get(element.get("name"))
            inner = values(element, chosen, dataset_name)
            for branch in element.findall("when"):
                if branch.get("value") == inner[name_of(element.find("param"))]:
                    inner |= values(branch, chosen, dataset_name)
            found[element.get("name")] = inner
        elif element.tag == "param":
            name = name_of(element)
            if element.get("type") == "data_collection":
                members = given[name].iter("element")
                found[name] = [Dataset(each.get("value"), each.get("name")) for each in members]
            else:
                text = given[name].get("value") if name in given else None
                found[name] = _value(element, text, dataset_name)
    return found


def _value(element, text, dataset_name):
    kind = element.get("type")
    if kind == "data":
        datasets = [Dataset(name, dataset_name) for name in text.split(",")] if text else []
        return datasets if element.get("multiple") else next(iter(datasets), None)
    if kind == "boolean":
        return element.get(
            "truevalue" if (text or element.get("checked")) == "true" else "falsevalue"
        )
    if element.find("options[@from_data_table]") is not None:
        return text and Build(text)
    if kind == "select" and text is None:
        return ",".join(option.get("value") for option in element.findall("option[@selected]"))
    return element.get("value", "") if text is None else text


def command_line(tool, parameters):
    def nested(value):
        return (
            SimpleNamespace(**{k: nested(v) for k, v in value.items()})
            if isinstance(value, dict)
            else value
        )

    context = vars(nested(parameters)) | {"__tool_directory__": TOOL_FOLDER}
    context["analysed_sequences"] = SimpleNamespace(extra_files_path="results/analysed.fa_files")
    return " ".join(fill_template(tool.parse_command(), context=context).split("\n")).strip()


def run_job(tool, parameters, folder):
    """Run the tool's command line in a shell, and the `sarks` within it in this process."""
    command, out, errors = PYTHON + command_line(tool, parameters), io.StringIO(), io.StringIO()
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(["bash", "-c", command], cwd=folder, text=True, **pipes) as shell:
        if handed := shell.stdout.read():
            form, builds, *words, _ = handed.split("\0")
            assert words[:2] == ["-m", "sarks_lib"]
            environment = patch.dict(os.environ, SARKS_FORM=form, SARKS_BUILDS=builds)
            with environment, chdir(folder), redirect_stdout(out), redirect_stderr(errors):
                print(sarks(*words[2:]), file=shell.stdin, flush=True)
        errors.write(shell.stderr.read())
    return subprocess.CompletedProcess(command, shell.returncode, out.getvalue(), errors.getvalue())


def run_case(tool, case, folder, dataset_name=None):
    parameters = values(tool.root.find("inputs"), case, dataset_name)
    return parameters, run_job(tool, parameters, folder)
