"""List a public function's `**options` in its docstring, where `help` shows them."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, get_args, get_type_hints

from ..core.meanings import ALLOWED, MEANINGS

Function = TypeVar("Function", bound=Callable[..., Any])


def with_options(function: Function) -> Function:
    """Append a "Keyword Args" section for the TypedDict that annotates `**options`."""
    (arguments,) = get_args(function.__annotations__["options"])
    entries = (_entry(name, kind) for name, kind in get_type_hints(arguments).items())
    own = inspect.cleandoc(function.__doc__ or "")
    function.__doc__ = "\n".join([own, "", "Keyword Args:", *entries])
    return function


def _entry(name: str, kind: object) -> str:
    if name in ALLOWED:
        values = " | ".join(map(repr, ALLOWED[name]))
    else:
        values = inspect.formatannotation(kind).replace("collections.abc.", "")
        values = values.removesuffix(" | None")
    default = " (default: False)" if values == "bool" else ""
    text = f"{name} ({values}): {MEANINGS[name]}{default}."
    return textwrap.fill(text, 92, initial_indent=" " * 4, subsequent_indent=" " * 8)
