"""Know a peak file's format: which columns hold what, and whether it counts from 0 or 1."""

import re
from dataclasses import dataclass, replace

from ..core.log import InputError
from ..core.tally import most
from .table.cells import SAMPLE
from .table.numbers import is_missing, is_number
from .table.reading import Table

PLUS = frozenset(["+", "1", "+1", "plus", "forward", "fwd", "f"])
MINUS = frozenset(["-", "\u2212", "\u2013", "-1", "\u22121", "minus", "reverse", "rev", "r"])
UNSTRANDED = frozenset([".", "*", "", "0", "na"])

CHROMOSOMES = (
    "seqnames", "chromosome", "chrom", "chr", "seqname", "seqid", "contig", "replicon",
    "chromosome name", "chromosome/scaffold name", "peak chr", "peak chrom",
)  # fmt: skip
_BIOMART = ("start (bp)", "start position", "gene start (bp)", "transcript start (bp)")
STARTS = ("start", "chromStart", "peak start", *_BIOMART)
ENDS = (*(title.lower().replace("start", "end") for title in STARTS), "stop")
_FROM_ONE = ("seqnames", "abs_summit", "replicon", "M_value")
"""Titles of R's ranges, MACS, PEAKachu and MAnorm."""
_HOMER_ID = re.compile(r"peak ?id|geneid|name \(cmd", re.IGNORECASE)
_BED = ["chrom", "chromStart", "chromEnd", "name", "score", "strand"]
_ENCODE = ["signalValue", "pValue", "qValue"]
_BLOCKS = ["thickStart", "thickEnd", "itemRgb", "blockCount", "blockSizes", "blockStarts"]
_HOMER = ["PeakID", "chr", "start", "end", "strand"]
_GFF = ["seqnames", "source", "type", "start", "end", "score", "strand"]
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+)")


@dataclass(frozen=True, eq=False)
class PeakLayout:
    """A table with titles, and what its format says of it."""

    table: Table
    contig: int
    start: int
    end: int
    name: int | None
    first_base: int
    homer: bool
    """HOMER's or SAF's columns, in which the strands may be 0 and 1."""


def recognise_peaks(table: Table) -> PeakLayout:
    """The format is that of most rows, so that an odd one cannot change it."""
    if not table.rows:
        raise InputError(table.path, "it holds no peaks; check the step that made it")
    if not any(table.titles):
        width = len(table.titles)
        table = replace(table, titles=(_titles(table.rows) + [""] * width)[:width])
    contig, start, end = (table.find(*titles) for titles in (CHROMOSOMES, STARTS, ENDS))
    if contig is None or start is None or end is None or not table.is_numeric(start):
        raise InputError(
            table.path,
            "it has no columns of chromosome, start and end; give peaks as BED or narrowPeak",
        )
    table = _ungrouped(table, [start, end, table.find("abs_summit", "summit", "peak")])
    ids = next((k for k, title in enumerate(table.titles) if _HOMER_ID.match(title)), None)
    # After the end, an id stands where BED has it. A gene's id may be that of the nearest gene.
    homer = ids is not None and (
        (ids, contig, start, end) == (0, 1, 2, 3)
        or (table.titles[ids].startswith("PeakID") and (contig, start, end) != (0, 1, 2))
    )
    name = ids if homer else table.find("name")
    first_base = int(_counts_from_one(table, start, end, homer=homer))
    return PeakLayout(table, contig, start, end, name, first_base, homer)


def _ungrouped(table: Table, columns: list[int | None]) -> Table:
    """Positions are whole, so 1,250 and 1.250 are thousands. But 1.000 throughout is 1."""
    rows = table.rows
    for column in (column for column in columns if column is not None):
        cells = table.cells(column)
        if any(_GROUPED.fullmatch(cell) and not cell.endswith(".000") for cell in cells):
            cells = [re.sub("[.,]", "", c) if _GROUPED.fullmatch(c) else c for c in cells]
            rows = [[*r[:column], c, *r[column + 1 :]] for r, c in zip(rows, cells, strict=True)]
    return replace(table, rows=rows)


def _counts_from_one(table: Table, start: int, end: int, *, homer: bool) -> bool:
    """A column of lengths tells; otherwise the titles do."""
    if (size := table.find("length", "width", "peak length")) is not None and table.is_numeric(
        size
    ):
        extra = table.numbers(size) - (table.numbers(end) - table.numbers(start))
        for first in (0, 1):
            if most(extra == first):
                return bool(first)
    biomart = table.find(*_BIOMART) == start
    # DiffBind's own report counts from 1. Galaxy makes it a BED file, with names.
    diffbind = table.find("Conc") is not None and table.find("name") is None
    return homer or biomart or diffbind or table.find(*_FROM_ONE) is not None


def _titles(rows: list[list[str]]) -> list[str]:
    """Those of BED and its extensions, of HOMER's and SAF's five columns, or of GFF."""
    rows = rows[:: len(rows) // SAMPLE + 1]
    width = len(rows[0])

    def spans(column: int) -> bool:
        return column + 1 < width and most(_ascend(row[column : column + 2]) for row in rows)

    def strands(column: int, allowed: frozenset[str] = PLUS | MINUS | UNSTRANDED) -> bool:
        return column < width and most(
            row[column].lower().removesuffix(".0") in allowed for row in rows
        )

    if spans(3) and strands(6) and not any(is_number(row[2]) for row in rows):
        return _GFF
    if spans(2) and (not spans(1) or _are_ids_and_chromosomes(rows)):
        binned = all(row[0].isdecimal() for row in rows) and strands(6, frozenset("+-."))
        if strands(4) and not binned:
            return _HOMER
        if not spans(1):  # UCSC's bin, or row names.
            return ["", *_titles([row[1:] for row in rows])]
    if not strands(5, frozenset("+-.")):
        for column in (3, 4):
            if strands(column, frozenset("+-")):
                return [*_BED[:column], "strand"]
    if width >= 12 and most(row[11].partition(",")[0] == "0" and _is_bed12(row) for row in rows):
        return _BED + _BLOCKS + _ENCODE
    if width >= 9 and most(_ascend([row[1], row[6], row[7], row[2]]) for row in rows):
        return _BED + _BLOCKS[:3]
    if width >= 9 and most(all(is_number(c) or is_missing(c) for c in row[6:9]) for row in rows):
        return [*_BED, *_ENCODE, "peak"]
    return _BED


def _are_ids_and_chromosomes(rows: list[list[str]]) -> bool:
    """Whether the first two columns are those, though the second has numbers as BED's does."""
    distinct = len({row[0] for row in rows}) == len(rows) > len({row[1] for row in rows})
    return distinct and most(len(row[1]) <= 2 and row[1] != "0" for row in rows)


def _is_bed12(row: list[str]) -> bool:
    return all(row[9] == str(len(cell.rstrip(",").split(","))) for cell in row[10:12])


def _ascend(cells: list[str]) -> bool:
    try:
        values = [float(re.sub("[.,]", "", c) if _GROUPED.fullmatch(c) else c) for c in cells]
    except ValueError:
        return False
    return values == sorted(values)
