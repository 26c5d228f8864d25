"""`help` is enough to use each public name."""

import inspect
import re
from dataclasses import fields, is_dataclass
from typing import get_args

import pytest

import sarks_lib

PUBLIC = {name: getattr(sarks_lib, name) for name in sarks_lib.__all__}


def entries(public, section):
    """The names that a section of a Google-style docstring describes."""
    body = re.search(rf"^{section}:\n((?: +.*\n?)+)", inspect.getdoc(public), re.MULTILINE)
    lines = re.findall(r"^    (\w+(?:, \w+)*)(?: \(.*?\))?:\s+\S", body[1] if body else "", re.M)
    return {name for line in lines for name in line.split(", ")}


@pytest.mark.parametrize("name", [name for name in PUBLIC if name.islower()])
def test_a_function_documents_its_parameters_and_result(name):
    function = PUBLIC[name]
    signature = inspect.signature(function)
    named = dict(signature.parameters)
    if options := named.pop("options", None):
        (arguments,) = get_args(options.annotation)
        assert entries(function, "Keyword Args") == set(arguments.__annotations__)
    assert entries(function, "Args") == set(named)
    if signature.return_annotation is not None:
        assert re.search(r"^(Returns|Yields):\n +\S", inspect.getdoc(function), re.MULTILINE)


@pytest.mark.parametrize("name", [name for name in PUBLIC if is_dataclass(PUBLIC[name])])
def test_a_class_documents_its_attributes(name):
    public = {field.name for field in fields(PUBLIC[name]) if not field.name.startswith("_")}
    assert entries(PUBLIC[name], "Attributes") == public


def test_an_option_has_its_values_meaning_and_default():
    text = " ".join(inspect.getdoc(sarks_lib.load_inputs).split())
    assert "region ('promoter' | 'utr5' | 'utr3'): the part of each gene" in text
    assert "mask_lowercase (bool): treat lower-case bases as N (default: False)." in text
