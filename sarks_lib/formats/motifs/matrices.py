"""Make a motif from the rows of a matrix."""

import math
import re

import numpy as np

from ...core.errors import SarksError, examples
from ...core.motif import Motif

MAX_WIDTH = 200


def numbers(line: str) -> list[float] | None:
    """A row of a matrix, which may be bracketed."""
    body = line.strip().removeprefix("[").removesuffix("]").replace("\u2212", "-")
    if len(body) > 40 * MAX_WIDTH or not re.fullmatch(r"[-+\d.,eE\s]+", body):
        return None
    try:
        return [float(word.replace(",", ".")) for word in body.split()] or None
    except ValueError:
        return None


def make_motif(name: str, description: str, rows: list[list[float]], nsites: float = 0) -> Motif:
    """Make a motif from a row of counts or probabilities for each position."""
    what = f"motif {examples([name])}"
    if not rows or any(len(row) != 4 for row in rows):
        raise SarksError(
            f"{what} has no whole matrix of four bases; download or write the file again"
        )
    if len(rows) > MAX_WIDTH:
        raise SarksError(f"{what} has more than {MAX_WIDTH} positions; trim it")
    matrix = np.array(rows)
    if not ((matrix >= 0) & (matrix < 1e15)).all() or not matrix.sum(axis=1).all():
        raise SarksError(
            f"{what} has negative numbers or an empty position; give counts or probabilities"
        )
    totals = matrix.sum(axis=1)
    nsites = nsites if 1 <= nsites < 1e15 else totals.max() if totals.max() > 1.5 else 20
    return Motif(
        "_".join(name.split()) or "motif",
        matrix / totals[:, None],
        round(nsites),
        math.nan,
        description,
    )
