"""From a sample sheet to a linear model and its contrasts."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.dna import Array
from ..core.errors import examples, in_words
from ..core.log import InputError, Log
from .samples import Sheet

_CONTROL = re.compile(
    r"(.*[\W_])?(control|ctrl|ctl|wt|wild[\W_]?type|un(treated|stimulated|stressed|infected|induced)"
    r"|untrt|mock|vehicle|dmso|naive|normal|healthy|baseline|ref(erence)?|none|before)([\W_].*)?",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[+-]?(\d{1,15}([.,]\d*)?|\.\d+)(e[+-]?\d\d?)?", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True, eq=False)
class Design:
    """A matrix of full rank with a row for each sample, and the weights of each contrast."""

    matrix: Array
    contrasts: dict[str, Array]
    smallest: float
    """The size of the smallest group that is compared."""
    text: str
    """What is compared, to follow "for"."""


def design_of(sheet: Sheet, contrast: str | Sequence[str] | None, log: Log) -> Design:
    """More than two numbers are a trend, unless a contrast names two of them."""
    numbers = [_number(cell) for cell in sheet.conditions]
    numeric = None not in numbers
    spelling = dict(zip(numbers[::-1], sheet.conditions[::-1], strict=True))
    conditions = [spelling[number] for number in numbers] if numeric else sheet.conditions
    sizes = Counter(conditions)
    levels = list(sizes)
    if len(levels) < 2:
        raise InputError(
            sheet.path,
            f"{sheet.title!r} holds {f'only {examples(levels)}' if levels else 'no condition'}, so"
            " there is nothing to compare; give two conditions, or another --condition",
        )
    if numeric and len(levels) > 2 and not contrast:
        values = np.array(numbers, dtype=float)
        columns = np.column_stack([np.ones(len(values)), (values - values.mean()) / np.ptp(values)])
        weights = {sheet.title: np.array([0.0, 1.0])}
        smallest = 1 / float((columns * np.linalg.pinv(columns).T).sum(axis=1).max())
        text = f"a linear trend in {sheet.title}"
        log.notes.append(
            f"{sheet.path}: the conditions are numbers, so the scores are for {text}."
            " --contrast would compare two of them."
        )
    else:
        columns, unit = _indicators(conditions), dict(zip(levels, np.eye(len(levels)), strict=True))
        if contrast or len(levels) == 2:
            a, b = _named(contrast, levels, sheet) if contrast else _ordered(levels, sheet, log)
            text, smallest = f"{a} against {b}", min(sizes[a], sizes[b])
            weights = {f"{a} vs {b}": unit[a] - unit[b]}
        else:
            text, smallest = "each condition against the mean of the others", min(sizes.values())
            weights = {f"{a} vs others": unit[a] - (1 - unit[a]) / (len(unit) - 1) for a in unit}
    return Design(*_with_blocks(columns, weights, sheet), smallest, text)


def _number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def _indicators(cells: Sequence[str]) -> Array:
    return np.array([[cell == level for level in dict.fromkeys(cells)] for cell in cells], float)


def _ordered(levels: list[str], sheet: Sheet, log: Log) -> tuple[str, str]:
    """Two conditions, with the reference last."""
    numbers = [number for level in levels if (number := _number(level)) is not None]
    controls = [level for level in levels if _CONTROL.fullmatch(level)]
    if len(numbers) == 2:
        reference, reason = levels[numbers.index(min(numbers))], "it is the smaller number"
    elif len(controls) == 1:
        reference, reason = controls[0], "it is named like a control"
    else:
        reference, reason = levels[0], "it comes first"
    other = levels[1 - levels.index(reference)]
    log.notes.append(
        f"{sheet.path}: took {reference!r} as the reference, since {reason}, so high scores mean"
        f" more in {other!r}. --contrast would change that."
    )
    return other, reference


def _named(contrast: str | Sequence[str], levels: list[str], sheet: Sheet) -> tuple[str, str]:
    """The two conditions of A,B. They may hold commas themselves."""

    def level(name: str) -> str | None:
        alike = [
            each
            for each in levels
            if each.lower() == name.lower() or _number(each) == _number(name) is not None
        ]
        return name if name in levels else alike[0] if len(alike) == 1 else None

    text = contrast if isinstance(contrast, str) else ",".join(map(str, contrast))
    for comma in re.finditer(",", text):
        a, b = level(text[: comma.start()].strip()), level(text[comma.end() :].strip())
        if a and b and a != b:
            return a, b
    raise InputError(
        sheet.path,
        f"--contrast {text!r} does not name two of its conditions; write A,B for A less B, from"
        f" {examples(levels, 12)}",
    )


def _with_blocks(
    columns: Array, weights: dict[str, Array], sheet: Sheet
) -> tuple[Array, dict[str, Array]]:
    """Add those of the blocks' columns that are new, unless the blocks hide a contrast."""
    whole = np.column_stack([columns, *map(_indicators, sheet.blocks.values())])
    visible = np.linalg.pinv(whole, rcond=1e-10) @ whole
    padded = {title: np.pad(w, (0, whole.shape[1] - len(w))) for title, w in weights.items()}
    if hidden := [title for title, w in padded.items() if np.abs(w @ visible - w).max() > 1e-6]:
        raise InputError(
            sheet.path,
            f"the condition is confounded with the block {in_words([*map(repr, sheet.blocks)])}, so"
            f" {examples(hidden)} cannot be told from it; leave --block out, or give blocks that"
            " hold samples of several conditions",
        )
    kept = list(range(columns.shape[1]))
    for column in range(len(kept), whole.shape[1]):
        if np.linalg.matrix_rank(whole[:, [*kept, column]]) > len(kept):
            kept.append(column)
    return whole[:, kept], {title: w[kept] for title, w in padded.items()}
