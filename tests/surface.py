"""Everything that users' programs can depend on, one line each.

After adding to it, run `python -m tests.surface` to add the new lines to the record.
"""

import inspect
from dataclasses import fields, is_dataclass
from functools import cached_property
from pathlib import Path

import sarks_lib
from sarks_lib.cli import build_parser
from sarks_lib.core.choices import ReadOptions
from sarks_lib.core.options import OPTION_NAMES, RefineOptions, VariantOptions

from .galaxy.jobs import TOOLS, name_of

RECORD = Path(__file__).parent / "released/surface.txt"


def commands():
    return build_parser()._subparsers._group_actions[0].choices


def _library():
    for name in sarks_lib.__all__:
        public = getattr(sarks_lib, name)
        yield f"library {name}"
        if is_dataclass(public):
            attributes = [field.name for field in fields(public)] + [
                k for k, v in vars(public).items() if isinstance(v, property | cached_property)
            ]
            yield from (f"library {name}.{each}" for each in attributes if not each.startswith("_"))
        if name in ("Motif", "MotifSet") or not inspect.isclass(public):
            for place, argument in enumerate(inspect.signature(public).parameters.values()):
                where = place if argument.kind == argument.POSITIONAL_OR_KEYWORD else "keyword"
                yield f"library {name}({argument.name}) {where}"
    yield from (f"option {name}" for name in OPTION_NAMES)
    for kind in (ReadOptions, RefineOptions, VariantOptions):
        yield from (f"option {kind.__name__}.{field.name}" for field in fields(kind))


def _flags():
    for command, parser in commands().items():
        for action in parser._actions:
            yield from (f"flag {command} {flag}" for flag in action.option_strings)
            yield from (
                f"flag {command} {action.option_strings[-1]} {choice}"
                for choice in action.choices or ()
            )


def _parameters(element, path):
    for child in element:
        if child.tag == "param":
            yield f"{path}{name_of(child)}"
            yield from (
                f"{path}{name_of(child)} {option.get('value')}"
                for option in child.findall("option")
            )
        else:
            yield from _parameters(
                child, path + (child.get("name") + "|" if child.get("name") else "")
            )


def _galaxy():
    """test_galaxy_tools.py holds the columns that the tools declare to those that are written."""
    for tool in TOOLS.values():
        yield from _parameters(tool.root.find("inputs"), f"galaxy {tool.parse_id()} ")
        for output in tool.root.find("outputs"):
            yield (
                f"galaxy {tool.parse_id()} output {output.get('name')}"
                f" {output.get('format', 'list')}"
            )
            for action in output.findall("actions/action[@name='column_names']"):
                for place, column in enumerate(action.get("default").split(",")):
                    yield f"column {Path(output.get('from_work_dir')).name} {place} {column}"


def surface():
    return {*_library(), *_flags(), *_galaxy()}


def recorded():
    return set(RECORD.read_text().splitlines())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(surface() | recorded())))
