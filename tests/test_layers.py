"""Data flows one way, and users' calls can be checked by their types."""

import ast
import inspect
from dataclasses import fields
from importlib.util import resolve_name

import pytest

import sarks_lib
from sarks_lib.core import arguments
from sarks_lib.core.choices import ReadOptions
from sarks_lib.core.options import OPTION_NAMES, RefineOptions, VariantOptions

from .conftest import ROOT

LAYERS = [
    "core",
    "stats",
    "search",
    "motifs",
    "analysis",
    "refinement",
    "variants",
    "formats",
    "inputs",
    "results",
    "api",
    "cli",
]


def imported_layers(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ({*f"{module}.{node.names[0].name}".split(".")[1:2]} & set(LAYERS))


@pytest.mark.parametrize("layer", LAYERS)
def test_nothing_imports_upwards(layer):
    paths = list((ROOT / "sarks_lib" / layer).rglob("*.py"))
    used = {found for path in paths for found in imported_layers(path)}
    assert layer in used
    assert used <= set(LAYERS[: LAYERS.index(layer) + 1])


def test_public_functions_name_their_types():
    functions = [getattr(sarks_lib, name) for name in sarks_lib.__all__ if name.islower()]
    assert functions
    for function in functions:
        for argument in inspect.signature(function).parameters.values():
            assert argument.annotation is not argument.empty
            assert "Any" not in str(argument.annotation), (function, argument)


def test_the_typed_keywords_are_the_options():
    def names(kind):
        return {field.name for field in fields(kind)}

    assert set(arguments.SearchArguments.__annotations__) == set(OPTION_NAMES)
    of_counts = {"condition", "block", "contrast"}  # Only `load_inputs` takes these.
    assert set(arguments.ReadArguments.__annotations__) == names(ReadOptions) - of_counts
    assert set(arguments.VariantArguments.__annotations__) == names(VariantOptions)
    assert set(arguments.RefineArguments.__annotations__) > names(RefineOptions)
