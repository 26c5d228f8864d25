"""Fill in every parameter of the workflows' steps. Without one, Galaxy shows no run form."""

from pathlib import Path
from typing import Any

import yaml
from galaxy.tool_util.parser import get_tool_source

ROOT = Path(__file__).resolve().parents[1]


class _Dumper(yaml.SafeDumper):
    """Writes a report's Markdown line by line."""

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> yaml.ScalarNode:
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)


def _default(field: Any) -> object:
    kind, text = field.get("type"), field.get("value")
    if kind == "boolean":
        return field.get("checked") == "true"
    if kind == "select":
        chosen = [option.get("value") for option in field.findall("option[@selected]")]
        return chosen if field.get("multiple") else next(iter(chosen), None)
    return text and {"integer": int, "float": float}.get(kind, str)(text)


def _state(
    fields: Any, given: dict[str, Any], connected: set[str], prefix: str = ""
) -> dict[str, Any]:
    state: dict[str, Any] = {}
    for field in (each for each in fields if each.tag in ("param", "section", "conditional")):
        name = field.get("name") or field.get("argument").lstrip("-").replace("-", "_")
        if field.tag != "param":
            own, path = given.get(name, {}), f"{prefix}{name}|"
            state[name] = _state(field, own, connected, path)
            for case in field.findall("when"):
                if case.get("value") == next(iter(state[name].values())):
                    state[name] |= _state(case, own, connected, path)
        elif prefix + name not in connected:
            state[name] = given.get(name, _default(field))
    return state


def completed(text: str) -> str:
    """A workflow with today's tool versions, and a value for each of their parameters."""
    paths = (path for path in (ROOT / "tools/sarks").glob("*.xml") if "macros" not in path.name)
    tools: dict[Any, Any] = {
        tool.parse_id(): tool for tool in (get_tool_source(str(p)) for p in paths)
    }
    workflow = yaml.safe_load(text)
    for step in workflow["steps"].values():
        if tool := tools.get(step["tool_id"]):
            step["tool_version"] = tool.parse_version()
            step["state"] = _state(tool.root.find("inputs"), step.get("state", {}), set(step["in"]))
    return yaml.dump(workflow, Dumper=_Dumper, sort_keys=False, default_flow_style=None, width=100)


if __name__ == "__main__":
    for file in (ROOT / "workflows").glob("*.gxwf.yml"):
        file.write_text(completed(file.read_text()))
