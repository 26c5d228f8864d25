"""Where a sequence lies on the genome, and moving intervals there."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

SPACER = 100
"""So many N stand between open regions, so that no word, gap or spacing spans a junction."""


class Locus(NamedTuple):
    """Where a sequence lies: 0-based and half-open."""

    chromosome: str
    start: int
    end: int
    minus: bool
    blocks: tuple[tuple[int, int], ...] = ()
    """The pieces of a spliced sequence, in ascending order."""
    spacer: int = 0
    """How many N stand between the pieces in the sequence."""

    @property
    def strand(self) -> str:
        """Its strand as BED writes it."""
        return "-" if self.minus else "+"


def on_genome(table: pd.DataFrame, loci: Mapping[str, Locus]) -> pd.DataFrame:
    """Move intervals to the genome, but for those without a locus and those across an intron."""
    table = table[table["sequence"].isin(list(loci))]
    places = pd.DataFrame([loci[name] for name in table["sequence"]], columns=list(Locus._fields))
    minus = places["minus"].to_numpy(dtype=bool)
    first, last = (places[name].to_numpy(dtype=np.int64) for name in ("start", "end"))
    start, end = (table[name].to_numpy(dtype=np.int64) for name in ("start", "end"))
    moved = np.where(minus, last - end, first + start)
    for row, name in enumerate(table["sequence"]):
        if (locus := loci[name]).blocks:
            moved[row] = _in_blocks(locus, int(start[row]), int(end[row]))
    return table.assign(
        sequence=places["chromosome"].to_numpy(),
        start=moved,
        end=moved + end - start,
        strand=np.where((table["strand"].to_numpy() == "-") != minus, "-", "+"),
    )[moved >= 0]


def _in_blocks(locus: Locus, start: int, end: int) -> int:
    """Where an interval of a spliced sequence starts on the genome, or -1 across a junction."""
    for first, last in locus.blocks[:: -1 if locus.minus else 1]:
        if start >= 0 and end <= last - first:
            return last - end if locus.minus else first + start
        passed = last - first + locus.spacer
        start, end = start - passed, end - passed
    return -1
