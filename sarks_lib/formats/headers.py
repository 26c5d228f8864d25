"""Genome coordinates in FASTA headers, and moving intervals onto the genome."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

_RANGE = r"(?P<chromosome>[^\s:|=]+):(?P<start>\d[\d,]*)(?:-|\.\.)(?P<end>\d[\d,]*)"
_UCSC = rf"range={_RANGE}.*strand=(?P<strand>[+-])"
_ENSEMBL = (
    r"(?:chromosome|scaffold|primary_assembly):[^:\s]*:"
    r"(?P<chromosome>[^:\s]+):(?P<start>\d+):(?P<end>\d+):(?P<strand>-?1)"
)
_GALAXY = r"^[^_\s]+_(?P<chromosome>\S+)_(?P<start>\d+)_(?P<end>\d+)_(?P<strand>[+-])(?:\s|$)"
_BEDTOOLS = rf"(?<![^\s:|=]){_RANGE}(?:\s?\(|:|\s(?:strand=)?)?(?P<strand>[+-](?![\w.])|/rc)?"
_FORMS = [re.compile(form) for form in (_UCSC, _ENSEMBL, _GALAXY, _BEDTOOLS)]


class Locus(NamedTuple):
    """Where a sequence lies: 0-based and half-open."""

    chromosome: str
    start: int
    end: int
    minus: bool


def parse_locus(header: str, length: int) -> Locus | None:
    """Read a header's coordinates. The sequence's length tells whether they start at 0 or 1."""
    for form in _FORMS:
        for found in form.finditer(header[:1000]):
            start, end = (int(found[name].replace(",", "")[:18]) for name in ("start", "end"))
            if end - start in (length, length - 1) and end >= length:
                minus = found["strand"] in ("-", "-1", "/rc")
                return Locus(found["chromosome"], end - length, end, minus)
    return None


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
