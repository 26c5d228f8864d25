"""Read peaks: BED, narrowPeak, broadPeak, MACS's table and summits, and DiffBind's report."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..core.dna import Array
from ..core.log import InputError, Log
from .fasta import MAX_SEQUENCES
from .table.reading import Table, read_table

CHROMOSOMES = ("seqnames", "chromosome", "chrom", "chr", "seqname")
STARTS, ENDS = ("start", "chromStart"), ("end", "chromEnd", "stop")
_BED = ["chrom", "start", "end", "name", "score", "strand"]
_ENCODE = ["signalValue", "pValue", "qValue", "peak"]
_POINT = 10
"""Intervals that are mostly shorter than this are summits."""


@dataclass(frozen=True, eq=False)
class Peaks:
    """Intervals, 0-based and half-open, with the table that they come from."""

    table: Table
    names: list[str]
    contigs: list[str]
    starts: Array
    ends: Array
    summits: Array
    """-1 where there is none."""
    minus: Array
    columns: tuple[int, ...]
    """Those that hold names and places."""


def read_peaks(path: str | Path, log: Log, sheet: str | None = None) -> Peaks:
    """Without a header, the columns are those of BED and get ENCODE's titles."""
    table = read_table(path, log, sheet=sheet)
    if not any(table.titles):
        width = len(table.titles)
        titles = _BED + _ENCODE * (width in (9, 10)) + [""] * width
        table = replace(table, titles=titles[:width])
    contig, start, end = (table.find(*titles) for titles in (CHROMOSOMES, STARTS, ENDS))
    if contig is None or start is None or end is None or not table.is_numeric(start):
        raise InputError(
            path, "it has no columns of chromosome, start and end; give peaks as BED or narrowPeak"
        )
    if len(table.rows) > MAX_SEQUENCES:
        raise InputError(path, f"more than {MAX_SEQUENCES:,} peaks; keep the strongest")
    starts, ends = table.numbers(start), table.numbers(end)
    wrong = ~((starts >= 0) & (starts <= ends) & (ends < 1e12))
    if (wrong := wrong | (np.floor(starts) != starts) | (np.floor(ends) != ends)).any():
        raise InputError(
            path,
            f"line {table.lines[wrong.argmax()]} has no whole start and end in that order; mend it",
        )
    contigs, (name, strand) = table.cells(contig), (table.find(t) for t in ("name", "strand"))
    names = [] if name is None else ["_".join(cell.split()) for cell in table.cells(name)]
    if len(set(names) - {"", "."}) < len(contigs):
        names = [f"{c}:{a:.0f}-{b:.0f}" for c, a, b in zip(contigs, starts, ends, strict=True)]
    first = _counts_from_one(table, ends - starts)
    starts, ends = np.maximum(starts - first, 0).astype(np.int64), ends.astype(np.int64)
    minus = np.zeros(len(names), bool) if strand is None else np.array(table.cells(strand)) == "-"
    summits = _summits(table, starts, ends, first)
    return Peaks(table, names, contigs, starts, ends, summits, minus, (contig, start, end))


def _counts_from_one(table: Table, spans: Array) -> bool:
    """As MACS's table and R's ranges do."""
    if (size := table.find("length", "width")) is not None and table.is_numeric(size):
        return bool((table.numbers(size) == spans + 1).all())
    return table.find("seqnames", "abs_summit") is not None


def _summits(table: Table, starts: Array, ends: Array, first: int) -> Array:
    summits = np.full(len(starts), -1.0)
    if (column := table.find("abs_summit", "summit", "peak")) is not None and table.is_numeric(
        column
    ):
        stated = table.numbers(column)
        absolute = table.find("abs_summit") is not None or (stated > ends - starts).any()
        summits = np.where(stated >= 0, stated - first if absolute else starts + stated, -1)
        summits = np.where((summits >= starts) & (summits <= ends), summits, -1)
    elif np.median(ends - starts) < _POINT:
        summits = (starts + ends - 1) // 2
    return summits.astype(np.int64)
