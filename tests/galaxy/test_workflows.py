"""Today's workflows and the released ones, held to the tools without a Galaxy server."""

import re

import pytest
import yaml

from ..conftest import ROOT
from .jobs import TOOLS, name_of

CURRENT = sorted(ROOT.glob("workflows/*.gxwf.yml"))
RELEASED = sorted(ROOT.glob("tests/released/workflows-*/*.gxwf.yml"))
BY_ID = {tool.parse_id(): tool.root for tool in TOOLS.values()}


def label(path):
    return f"{path.parent.name}/{path.name}"


def offered(element, prefix=""):
    for field in element:
        if field.tag == "param":
            yield prefix + name_of(field)
        elif field.tag == "when":
            yield from offered(field, prefix)
        elif field.tag in ("section", "conditional"):
            yield from offered(field, f"{prefix}{field.get('name')}|")


def stated(state, prefix=""):
    for name, value in state.items():
        yield from stated(value, f"{prefix}{name}|") if isinstance(value, dict) else [prefix + name]


@pytest.mark.parametrize("path", CURRENT + RELEASED, ids=label)
def test_the_tools_have_each_parameter_and_make_each_output(path):
    workflow = yaml.safe_load(path.read_text())
    steps = workflow["steps"]
    used = [output["outputSource"] for output in workflow["outputs"].values()]
    used += [source for step in steps.values() for source in step["in"].values()]
    for name, step in steps.items():
        if step["tool_id"].startswith("toolshed"):
            continue
        tool = BY_ID[step["tool_id"]]
        assert {*step["in"], *stated(step["state"])} <= set(offered(tool.find("inputs")))
        made = {output.get("name") for output in tool.find("outputs")}
        if choice := tool.findall("inputs/section[@name='results']/param/option[@selected]"):
            defaults = [option.get("value") for option in choice]
            made &= set(step["state"].get("results", {}).get("outputs", defaults))
        assert {source.split("/")[1] for source in used if source.startswith(f"{name}/")} <= made


@pytest.mark.parametrize("path", CURRENT, ids=label)
def test_the_report_shows_outputs_of_the_workflow(path):
    workflow = yaml.safe_load(path.read_text())
    shown = set(re.findall(r'output="(\w+)"', workflow["report"]["markdown"]))
    assert {"report", "motifs"} <= shown <= set(workflow["outputs"])
