"""Read counts as the counting programs write them: one table, or a file for each sample."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..core.dna import Array
from ..core.errors import examples, plural
from ..core.log import InputError, Log
from .peak_layouts import CHROMOSOMES, ENDS, STARTS
from .table.reading import ID_TITLE, Table, read_table
from .text import Held, read_once

_ESTIMATES = {"NumReads": "Salmon", "est_counts": "kallisto", "expected_count": "RSEM"}
_STAR_ROWS = ("N_unmapped", "N_multimapping", "N_noFeature", "N_ambiguous")
_OLD_HTSEQ_ROWS = (
    "no_feature", "ambiguous", "too_low_aQual", "not_aligned", "alignment_not_unique",
)  # fmt: skip
_SUMMARY_ROWS = frozenset([*_STAR_ROWS, *_OLD_HTSEQ_ROWS, "Total", "TOTAL", "total", "Sum"])
_STRANDS = ("both strands (column 2)", "the first read's strand (column 3)",
            "the second read's strand (column 4)")  # fmt: skip
_STRANDED = 0.8
"""A library is stranded if this share of its reads lies on one strand of the genes."""
_PLACES = (*CHROMOSOMES, *STARTS, *ENDS)
_ANNOTATION = re.compile(
    r"(gene|transcript|exon|peak|eff(ective)?)?[\W_]*(length|width|ids?|name|symbol)"
    r"|(ncbi|entrez)[\W_]*(gene)?[\W_]*(id)?|strand|score|summit|gc([\W_]*(content|percent))?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Sample:
    """A column of counts."""

    path: str | Path
    names: tuple[str, ...]
    """What it may be called: its file if it has one to itself, and its title."""
    counts: Array
    maker: str = ""
    """The program, if its columns or rows give it away."""


@dataclass(frozen=True, eq=False)
class Counts:
    """Samples whose counts are in the order of the first file's rows."""

    table: Table
    """The first file, without its summary rows."""
    described: list[int]
    """Its columns that name or describe the rows."""
    samples: list[Sample]


@dataclass(frozen=True, eq=False)
class _Pattern:
    """The first of several files. Those that differ only in their numbers are read far quicker."""

    table: Table
    ids: list[str]
    counted: Array
    """Which rows are no summaries."""
    columns: list[int]
    maker: str

    def read(self, held: Held) -> Sample | None:
        """The file's sample, if it is plain text with the same titles and ids on the same lines."""
        width, start, known = len(self.table.titles), self.table.lines[0] - 1, self.table.titles
        try:
            *above, body = held.data.decode().split("\n", start)
            cells = body.replace("\n", "\t").split("\t")
            if cells.pop() or len(cells) != width * len(self.ids) or cells[::width] != self.ids:
                return None
            values = np.array([cells[k::width] for k in self.columns], dtype=float)[:, self.counted]
        except ValueError:
            return None
        titles = above.pop().split("\t") if above and any(known) else [""] * width
        own = [] if self.maker else self.columns
        if (
            len(titles) != width
            or any(titles[k] != known[k] for k in range(width) if k not in own)
            or any(not re.fullmatch(r"([\w./][\w./ +-]*\w)?", titles[k]) for k in own)
            or not all(line.startswith("#") for line in above)
            or not (np.abs(values) < 1e15).all()
        ):
            return None
        return _own_file(str(held), titles[self.columns[0]], values, self.maker)


def read_counts(
    paths: Sequence[str | Path], log: Log, sheet: str | None = None, kept: Sequence[str | int] = ()
) -> Counts:
    """Read all files. `kept` names columns of the first that are no samples."""
    quiet = replace(log, notes=[])

    def read(path: str | Path) -> tuple[Table, set[str], Table, list[int], str]:
        whole = read_table(path, quiet, sheet=sheet, hidden_rows=True)
        table, summaries = _without_summaries(whole)
        return whole, summaries, *_layout(table, summaries, kept, alone=len(paths) == 1)

    whole, summaries, first, columns, maker = read(paths[0])
    samples = _samples(first, columns, maker, np.arange(len(first.rows)))
    pattern = None
    if len(samples) == 1 and not _are_spans(first):
        pattern = _Pattern(whole, whole.cells(0), np.isin(whole.lines, first.lines), columns, maker)
    for path in paths[1:]:
        held = read_once(path, log)
        if pattern and (sample := pattern.read(held)):
            samples.append(sample)
        else:
            _, _, table, own, program = read(held)
            samples += _samples(table, own, program, _order(table, first))
    described = [k for k in range(len(first.titles)) if k not in columns]
    if summaries:
        log.notes.append(f"{paths[0]}: left out the summary rows {examples(sorted(summaries), 5)}.")
    if makers := sorted({sample.maker for sample in samples} & set(_ESTIMATES.values())):
        log.notes.append(f"Took the read counts that {' and '.join(makers)} estimated.")
    return Counts(first, described, _one_strand(samples, log))


def _without_summaries(table: Table) -> tuple[Table, set[str]]:
    ids = table.cells(0) if table.titles else []
    found = {name for name in ids if name.startswith("__") or name in _SUMMARY_ROWS}
    if found:
        table = table.some([row for row, name in enumerate(ids) if name not in found])
    if len(table.titles) < 2 or len(table.rows) < 2:
        raise InputError(
            table.path, "no rows with an id and a count were found; give a table of read counts"
        )
    return table, found


def _layout(
    table: Table, summaries: set[str], kept: Sequence[str | int], *, alone: bool
) -> tuple[Table, list[int], str]:
    """The table with its header, its columns of counts, and the program that they give away."""
    for title, maker in _ESTIMATES.items():
        if (column := table.find(title)) is not None:
            return table, [column], maker
    if summaries & set(_STAR_ROWS) and len(table.titles) == 4 and not (alone and any(table.titles)):
        return table, [1, 2, 3], "STAR"
    places = {table.find(title) for title in _PLACES}
    if not any(table.titles) and _are_spans(table):
        places |= {1, 2}
    named = {str(name).lower().removeprefix("#") for name in kept}
    first = table.titles[0]  # Unlike numeric ids, counts repeat.
    if not first or ID_TITLE.fullmatch(first) or len(set(table.cells(0))) > 0.9 * len(table.rows):
        places.add(0)
    columns = [
        k
        for k, title in enumerate(table.titles)
        if k not in places and not named & {title.lower(), str(k + 1)}
        and not _ANNOTATION.fullmatch(title) and table.is_numeric(k)
    ]  # fmt: skip
    if not columns:
        raise InputError(table.path, "no column holds counts; give a table of read counts")
    if columns[1:] and not any(table.titles):
        table = _with_numbers_as_titles(table)
    return table, columns, ""


def _are_spans(table: Table) -> bool:
    """Whether the rows begin as BED's do. Unlike genes, chromosomes repeat."""
    if len(table.titles) < 4 or 2 * len(set(table.cells(0))) > len(table.rows):
        return False
    return table.is_numeric(1) and table.is_numeric(2)


def _with_numbers_as_titles(table: Table) -> Table:
    """A header of sample numbers looks like a row of counts."""
    titles = table.rows[0]
    if not titles[-1]:
        titles = ["", *titles[:-1]]
    elif not re.match(r"(?i)(gene|peak|transcript|feature|id|name|symbol)\D*$|$", titles[0]):
        raise InputError(
            table.path, "its columns have no titles; add a header line that names the samples"
        )
    return replace(table.some(range(1, len(table.rows))), titles=titles)


def _keys(table: Table) -> list[str]:
    """What tells the rows apart: the first cell, or the first three if they are a place."""
    return [":".join(row[:3]) for row in table.rows] if _are_spans(table) else table.cells(0)


def _order(table: Table, first: Table) -> Array:
    """The table's row for each of the first file's."""
    keys, wanted = _keys(table), _keys(first)
    if keys == wanted:
        return np.arange(len(keys))
    rows = {key: row for row, key in enumerate(keys)}
    if odd := sorted(rows.keys() ^ set(wanted)):
        raise InputError(
            table.path,
            f"it and {first.path} differ in {plural(len(odd), 'id')} ({examples(odd)}); give only"
            " files of counts, all counted on the same genes or peaks",
        )
    if not len(rows) == len(keys) == len(wanted):
        raise InputError(
            table.path, f"its ids repeat, in another order than in {first.path}; sort both alike"
        )
    return np.array([rows[key] for key in wanted])


def _samples(table: Table, columns: list[int], maker: str, order: Array) -> list[Sample]:
    values = [table.numbers(column) for column in columns]
    for column, counts in zip(columns, values, strict=True):
        if (unusable := ~(np.abs(counts) < 1e15)).any():
            row = int(unusable.argmax())
            raise InputError(
                table.path,
                f"line {table.lines[row]} has {table.rows[row][column]!r} in {table.label(column)},"
                " which is not a count; write 0 if there were no reads, or remove the row",
            )
    path = str(table.path)
    if maker or len(columns) == 1:
        return [_own_file(path, table.titles[columns[0]], np.array(values)[:, order], maker)]
    return [
        Sample(path, (table.titles[column] or table.label(column),), counts[order])
        for column, counts in zip(columns, values, strict=True)
    ]


def _own_file(path: str, title: str, values: Array, maker: str) -> Sample:
    """A sample with a file to itself. STAR's keeps its three columns until one is chosen."""
    names = (path, title) if title and not maker else (path,)
    return Sample(path, names, values if maker == "STAR" else values[0], maker)


def _one_strand(samples: list[Sample], log: Log) -> list[Sample]:
    """STAR counts in three ways. Take the one that suits the libraries."""
    choices = {}
    for sample in (sample for sample in samples if sample.maker == "STAR"):
        totals = sample.counts.sum(axis=1)
        choice = next((k for k in (1, 2) if totals[k] > _STRANDED * totals[1:].sum()), 0)
        choices[choice] = sample.path
    if not choices:
        return samples
    chosen = 0 if len(choices) > 1 else next(iter(choices))
    if len(choices) > 1:
        log.warnings.append(
            f"The libraries differ in strandedness ({examples(choices.values())}), so STAR's counts"
            " of both strands are used. Give the kind of library as --block."
        )
    else:
        log.notes.append(f"Took STAR's counts of {_STRANDS[chosen]}, as the reads' strands show.")
    return [replace(s, counts=s.counts[chosen]) if s.maker == "STAR" else s for s in samples]
