"""The wrappers and the command must not drift apart. `make test-galaxy` uses a real server."""

import re
import subprocess
import sys
import tomllib
from copy import deepcopy
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from galaxy.tool_util.output_checker import check_output
from galaxy.tool_util.parser.xml import __parse_assert_list_from_elem as parse_assertions
from galaxy.tool_util.verify.asserts import verify_assertions
from packaging.requirements import Requirement

import sarks_lib
from sarks_lib.cli import COMMANDS, build_parser
from scripts.workflows import completed

from ..conftest import EXAMPLE, ROOT, record
from .jobs import QUICK, TOOLS, Dataset, command_line, name_of, run_case, run_job, values

# Galaxy sets these, from its job and from the chosen outputs.
NOT_IN_FORMS = {
    "--output",
    "--threads",
    "--help",
    "--quiet",
    "--no-report",
    "--files",
    "--write-inputs",
}
# The forms of release 1 take sequences. The tool "start" makes those from genes or peaks.
FROM_A_GENOME = {
    "--genome", "--annotation", "--genes", "--background-genes", "--peaks", "--control", "--region",
    "--upstream", "--downstream", "--no-operons", "--accessible", "--reach", "--width",
}  # fmt: skip
FORMS = {name: name for name in COMMANDS} | {"start": "run", "variant-effects": "variants"}
CASES = [
    (name, number)
    for name in FORMS
    for number in range(len(TOOLS[name].root.find("tests").findall("test")))
]


def test_every_command_has_a_tool():
    assert set(TOOLS) == {*FORMS, "shards"}
    assert all(
        tool.parse_version().startswith(sarks_lib.__version__ + "+") for tool in TOOLS.values()
    )


@pytest.mark.parametrize("name", FORMS)
def test_the_form_offers_the_flags_and_their_choices(name):
    actions = build_parser()._subparsers._group_actions[0].choices[FORMS[name]]._actions
    flags = {action.option_strings[-1]: action for action in actions}
    fields = TOOLS[name].root.findall("inputs//param[@argument]")
    offered, wanted = {field.get("argument") for field in fields}, set(flags) - NOT_IN_FORMS
    elsewhere = {"start": {"--null", "--thresholds"}, "enrich": set(), "regions": set()}
    elsewhere["variant-effects"] = {"--fasta"}  # Another name for --genome.
    assert wanted - elsewhere.get(name, FROM_A_GENOME) <= offered <= wanted
    for field in fields:
        flag = field.get("argument")
        assert name_of(field) in TOOLS[name].parse_command()
        if flags[flag].choices:
            options = {option.get("value") for option in field.findall("option")}
            assert options - {"auto"} <= set(flags[flag].choices) <= options


def test_the_genome_build_of_a_dataset_chooses_the_taxon(tmp_path):
    tool = TOOLS["compare"]
    parameters = values(tool.root.find("inputs"), None)
    parameters["motifs"] = Dataset("motifs.jaspar")
    parameters["motifs"].metadata.dbkey = "sacCer3"
    parameters["results"]["outputs"] = "record"
    command = f"PATH='{Path(sys.executable).parent}':$PATH; {command_line(tool, parameters)}"
    subprocess.run(["bash", "-c", command], cwd=tmp_path, check=True)
    assert "(fungi;" in record(tmp_path / "results")["counts"]["known_motifs"]


@pytest.mark.parametrize(("name", "number"), CASES)
def test_tool_case(name, number, tmp_path):
    tool = TOOLS[name]
    case = tool.root.find("tests").findall("test")[number]
    parameters, job = run_case(tool, case, tmp_path)
    assert job.returncode == int(case.get("expect_exit_code", 0)), job.stderr
    for stream in ("stdout", "stderr"):
        verify_assertions(
            getattr(job, stream).encode(), parse_assertions(case.find(f"assert_{stream}")) or []
        )
    if job.returncode:
        assert job.stderr.count("\n") == 1
        return
    made = {
        output.get("name"): output
        for output in tool.root.findall("outputs/data")
        if eval(
            output.findtext("filter", "True"),
            parameters
            | {"results": {"outputs": parameters.get("results", {}).get("outputs", "").split(",")}},
        )
    }
    assert len(made) == int(case.get("expect_num_outputs"))
    for key, output in made.items():
        content = (tmp_path / output.get("from_work_dir")).read_bytes()
        if (columns := output.find("actions/action[@name='column_names']")) is not None:
            assert content.decode().partition("\n")[0].split("\t") == columns.get("default").split(
                ","
            )
        verify_assertions(
            content, parse_assertions(case.find(f"output[@name='{key}']/assert_contents")) or []
        )


@pytest.mark.parametrize("dataset_name", ["it's $(touch made) `touch made`; -x é", "..", "a" * 400])
def test_dataset_names_stay_text(tmp_path, dataset_name):
    tool = TOOLS["cluster-kmers"]
    parameters = values(tool.root.find("inputs"), tool.root.find("tests/test"), dataset_name)
    parameters["known"]["taxon"], parameters["results"]["outputs"] = "none", "clusters"
    assert run_job(tool, parameters, tmp_path).returncode == 0
    assert not list(tmp_path.rglob("made"))


def test_typed_text_is_sanitised():
    fields = [
        field
        for tool in TOOLS.values()
        for field in tool.root.findall("inputs//param[@type='text']")
    ]
    assert fields
    for field in fields:
        assert field.find("validator") is not None
        valid = field.find("sanitizer/valid")
        if valid.get("initial") == "string.printable":
            assert valid.find("remove").get("value") == "'"
        assert {added.get("value") for added in valid.findall("add")} <= set(",.:_- ")


MISTAKES = {
    'WARNING: The scores look like p-values.*"Column with the scores"': ("deseq2.tsv", 6, 600),
    "WARNING: Few ids match: only 200 of 600": ("renamed", None, 600),
    "WARNING: The table seems to hold only significant genes. Give all": ("deseq2.tsv", None, 150),
    'this is FASTA, not a table; were "Sequences" and "Table of scores" swapped': (
        "promoters.fa",
        None,
        600,
    ),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_the_history_item_says_what_is_wrong(tmp_path, message):
    name, column, count = MISTAKES[message]
    lines = (
        (EXAMPLE / name.replace("renamed", "deseq2.tsv")).read_text().splitlines(True)[: count + 1]
    )
    lines[201:] = [("x" if name == "renamed" else "") + line for line in lines[201:]]
    (tmp_path / "table").write_text("".join(lines))
    case = ElementTree.fromstring(
        f"""<test><param name="fasta" value="promoters.fa"/>
        <param name="scores" value="{tmp_path}/table"/>
        <param name="score_column" value="{column or ""}"/>{QUICK}
        <section name="results"><param name="outputs" value="motifs"/></section></test>"""
    )
    _, job = run_case(TOOLS["run"], case, tmp_path)
    shown = (job.stdout + job.stderr)[:255]
    assert re.search(message, shown)
    assert "--" not in shown


@pytest.mark.parametrize(("name", "number"), [("start", 2), ("run", 3)])
def test_counts_without_a_sample_sheet_ask_for_it(tmp_path, name, number):
    case = deepcopy(TOOLS[name].root.findall("tests/test")[number])
    parent = case.find(".//param[@name='samples']/..")
    parent.remove(parent.find("param[@name='samples']"))
    _, job = run_case(TOOLS[name], case, tmp_path)
    assert 'needs a sample sheet; add "Sample sheet"' in job.stderr


@pytest.mark.parametrize(
    ("status", "text"), [(137, ""), (1, "sarks: error: a.fa: out of memory: this needs")]
)
def test_lack_of_memory_reaches_galaxy(status, text):
    codes, patterns = TOOLS["start"].parse_stdio()
    assert check_output(patterns, codes, "", text, status)[0] == "oom_error"


def test_requirements_are_the_package_dependencies():
    pins = {
        e.text.removesuffix("-base"): e.get("version")
        for e in TOOLS["run"].root.iter("requirement")
    }
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    wanted = {requirement.name: requirement for requirement in map(Requirement, wanted)}
    assert set(pins) == {"python", *wanted}
    assert all(pins[name] in requirement.specifier for name, requirement in wanted.items())


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("workflows/*.gxwf.yml")), ids=lambda path: path.name
)
def test_workflows_use_what_the_tools_have(path):
    assert completed(path.read_text()) == path.read_text(), "run `make workflows`"
    steps = yaml.safe_load(path.read_text())["steps"]
    tools = {tool.parse_id(): tool for tool in TOOLS.values()}
    for step in steps.values():
        if not step["tool_id"].startswith("toolshed"):
            tool = tools[step["tool_id"]]
            assert step["tool_version"] == tool.parse_version()
            names = {name_of(field) for field in tool.root.findall("inputs//param")}
            assert {key.split("|")[-1] for key in step["in"]} <= names
        for source in step["in"].values():
            earlier, _, output = source.partition("/")
            if output and steps[earlier]["tool_id"] in tools:
                assert (
                    tools[steps[earlier]["tool_id"]].root.find(f"outputs/*[@name='{output}']")
                    is not None
                )
