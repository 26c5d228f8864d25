"""Where a sequence lies on the genome, and moving intervals there."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd


class Locus(NamedTuple):
    """Where a sequence lies: 0-based and half-open."""

    chromosome: str
    start: int
    end: int
    minus: bool


def on_genome(table: pd.DataFrame, loci: Mapping[str, Locus]) -> pd.DataFrame:
    """Move intervals from their sequences to the genome, leaving out those without a locus."""
    table = table[table["sequence"].isin(list(loci))]
    places = pd.DataFrame([loci[name] for name in table["sequence"]], columns=list(Locus._fields))
    minus = places["minus"].to_numpy(dtype=bool)
    first, last = (places[name].to_numpy(dtype=np.int64) for name in ("start", "end"))
    start, end = (table[name].to_numpy(dtype=np.int64) for name in ("start", "end"))
    return table.assign(
        sequence=places["chromosome"].to_numpy(),
        start=np.where(minus, last - end, first + start),
        end=np.where(minus, last - start, first + end),
        strand=np.where((table["strand"].to_numpy() == "-") != minus, "-", "+"),
    )
