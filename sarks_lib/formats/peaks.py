"""Read peaks: their intervals, summits, strands, blocks and names."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..core.dna import Array
from ..core.errors import plural
from ..core.log import InputError, Log
from ..core.tally import most
from .fasta import MAX_SEQUENCES
from .peak_layouts import MINUS, PLUS, PeakLayout, recognise_peaks
from .table.numbers import is_number
from .table.reading import Table, read_table

Blocks = tuple[tuple[int, int], ...]

_POINT = 10
"""Intervals that are mostly shorter than this are summits."""
_EDGE = 0.05
"""Summits do not mostly lie in this first share of their peaks, as counts taken for them do."""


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
    strands: Array
    """1, -1, or 0 where none is stated."""
    columns: tuple[int, ...]
    """Those that hold names and places."""

    def blocks(self) -> list[Blocks | None]:
        """Each peak's pieces as BED12 states them, or None where they do not lie in the peak."""
        spans = list(zip(self.starts.tolist(), self.ends.tolist(), strict=True))
        firsts, sizes = self.table.find("blockStarts", "chromStarts"), self.table.find("blockSizes")
        if firsts is None or sizes is None:
            return [(span,) for span in spans]
        rows = zip(spans, self.table.rows, strict=True)
        return [_blocks(*span, row[firsts], row[sizes]) for span, row in rows]


def read_peaks(path: str | Path, log: Log, sheet: str | None = None) -> Peaks:
    """Without a header, the columns get the titles of their format."""
    layout = recognise_peaks(read_table(path, log, sheet=sheet))
    table = layout.table
    if len(table.rows) > MAX_SEQUENCES:
        raise InputError(path, f"more than {MAX_SEQUENCES:,} peaks; keep the strongest")
    starts, ends = table.numbers(layout.start), table.numbers(layout.end)
    wrong = ~((starts >= 0) & (starts <= ends) & (ends < 1e15))
    if (wrong := wrong | (np.floor(starts) != starts) | (np.floor(ends) != ends)).any():
        raise InputError(
            path,
            f"line {table.lines[wrong.argmax()]} has no whole start and end in that order; mend it",
        )
    contigs = table.cells(layout.contig)
    places = [f"{c}:{a:.0f}-{b:.0f}" for c, a, b in zip(contigs, starts, ends, strict=True)]
    if layout.first_base:
        log.notes.append(f"{path}: its positions count from 1, as its columns show.")
    elif table.find("chromStart") is None:
        log.notes.append(f"{path}: took its starts to count from 0, as in BED.")
    starts = np.maximum(starts - layout.first_base, 0).astype(np.int64)
    ends = ends.astype(np.int64)
    summits, strands = _summits(layout, starts, ends, log), _strands(layout)
    names = _names(layout, places, summits, strands)
    columns = layout.contig, layout.start, layout.end
    return Peaks(table, names, contigs, starts, ends, summits, strands, columns)


def _blocks(start: int, end: int, firsts: str, sizes: str) -> Blocks | None:
    try:
        pairs = zip(*(map(int, c.rstrip(",").split(",")) for c in (firsts, sizes)), strict=True)
        blocks = tuple((start + first, start + first + size) for first, size in pairs)
    except ValueError:
        return None
    edges = [start, *(edge for block in blocks for edge in block), end]
    return blocks if all(a <= b for a, b in pairwise(edges)) else None


def _strands(layout: PeakLayout) -> Array:
    """HOMER's 0 is plus and its 1 minus. Elsewhere, as in Ensembl's tables, 1 is plus."""
    if (column := layout.table.find("strand", "peak strand")) is None:
        return np.zeros(len(layout.table.rows), dtype=np.int8)
    cells = [cell.lower().removesuffix(".0") for cell in layout.table.cells(column)]
    signs = dict.fromkeys(PLUS, 1) | dict.fromkeys(MINUS, -1)
    if layout.homer and cells.count("0") >= cells.count("-1"):
        signs |= {"0": 1, "1": -1}
    return np.array([signs.get(cell, 0) for cell in cells], dtype=np.int8)


def _summits(layout: PeakLayout, starts: Array, ends: Array, log: Log) -> Array:
    """Offsets or positions, whichever most rows hold. A row that does not fit has none."""
    table, none = layout.table, np.full(len(starts), -1, dtype=np.int64)
    column = table.find("abs_summit", "summit", "peak summit", "summit position", "peak")
    if column is None or not table.is_numeric(column):
        return (starts + ends - 1) // 2 if np.median(ends - starts) < _POINT else none
    unread = [row for row, cell in enumerate(table.cells(column)) if not is_number(cell)]
    rows = np.setdiff1d(np.arange(len(starts)), unread)
    stated = np.full(len(starts), -1.0)
    stated[rows] = table.some(rows.tolist()).numbers(column)
    given, whole = np.count_nonzero(stated >= 0), np.floor(stated) == stated
    readings = [starts + stated, stated - layout.first_base]
    fits = [(stated >= 0) & whole & (at >= starts) & (at <= ends) for at in readings]
    absolute = table.find("abs_summit") is not None or fits[1].sum() > fits[0].sum()
    summits, fit = readings[int(absolute)], fits[int(absolute)]
    inner = fit & (summits - starts >= np.floor(_EDGE * (ends - starts)))
    if 2 * (inner if table.titles[column] == "peak" else fit).sum() < given:
        log.warnings.append(
            f"{table.path}: {table.label(column)} does not hold summits, since most would lie"
            " outside their peaks or at the very start; it is not used. To centre windows on"
            " summits, give those as a BED file."
        )
        return none
    if given and not fit.all():
        log.notes.append(
            f"{table.path}: took the middle of {plural(int((~fit).sum()), 'peak')} without a summit"
            f" inside, first on line {table.lines[fit.argmin()]}."
        )
    return np.where(fit, summits, -1).astype(np.int64)


def _names(layout: PeakLayout, places: list[str], summits: Array, strands: Array) -> list[str]:
    """A name of its own where most peaks have one; else the place, with what else tells it apart.

    Only rows that repeat a peak share a name.
    """
    peaks = list(zip(places, summits.tolist(), strands.tolist(), strict=True))
    by_place = Counter(place for place, _, _ in set(peaks))
    names = [
        place if by_place[place] == 1 else place + _distinction(summit, strand)
        for place, summit, strand in peaks
    ]
    if layout.name is None:
        return names
    own = ["_".join(cell.split()) for cell in layout.table.cells(layout.name)]
    uses = Counter(name for name, _ in set(zip(own, peaks, strict=True)))
    usable = [uses[name] == 1 and name not in ("", ".") for name in own]
    if not most(usable):
        return names
    return [name if ok else place for name, ok, place in zip(own, usable, names, strict=True)]


def _distinction(summit: int, strand: int) -> str:
    return (f"@{summit}" if summit >= 0 else "") + {1: "(+)", -1: "(-)", 0: ""}[strand]
