"""Read a sample sheet, and find each sample's counts, condition and blocks."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..core.choices import ReadOptions
from ..core.errors import examples, plural
from ..core.log import InputError, Log
from ..formats.counts import Sample
from ..formats.table.cells import Row, read_rows
from ..formats.table.reading import Table
from .sample_names import match_samples

_UNSTATED = ("", "NA")
"""Other words for a missing value, such as "none", may be conditions."""
_BLOCK_TITLE = re.compile(
    r"(bio\w*?)?(rep(licate)?|batch|block|donor|pair|patient|subject|lane|run)s?([\W_]*(id|no))?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Sheet:
    """The samples to analyse, in the sheet's order."""

    path: str | Path
    names: list[str]
    samples: list[Sample]
    title: str
    """That of the column of conditions."""
    conditions: list[str]
    blocks: dict[str, list[str]]


def read_sheet(
    path: str | Path, samples: Sequence[Sample], options: ReadOptions, log: Log
) -> Sheet:
    """Every row must have counts, and all counts a row. A condition of NA leaves a sample out."""
    workbook = str(samples[0].path).lower().endswith(".xlsx")
    rows, delimiter = read_rows(path, log, None if workbook else options.sheet, numeric=False)
    table = _table(path, rows, delimiter, samples, log)
    named, found = _pair(table, samples)
    blocks = list(dict.fromkeys(_block_columns(table, options.block)))
    column = _condition_column(table, options.condition, named, blocks)
    names, conditions = table.cells(named), table.cells(column)
    if renamed := [
        (names[r], samples[k]) for r, k in found.items() if names[r] not in samples[k].names
    ]:
        log.notes.append(
            f"{path}: matched {plural(len(renamed), 'name')} without a path, a suffix or R's"
            f" changes, such as {renamed[0][0]!r} with {renamed[0][1].names[0]!r}."
        )
    kept = [row for row, cell in enumerate(conditions) if cell not in _UNSTATED]
    if unstated := [name for row, name in enumerate(names) if row not in kept]:
        log.warnings.append(
            f"{path}: left out {plural(len(unstated), 'sample')} without a condition"
            f" ({examples(unstated)})."
        )
    table = table.some(kept)
    for block in blocks:
        if empty := [row[named] for row in table.rows if row[block] in _UNSTATED]:
            raise InputError(
                path, f"{table.label(block)} is empty for {examples(empty)}; fill in their blocks"
            )
    log.notes.append(
        f"{path}: samples from {table.label(named)}, conditions from {table.label(column)}."
    )
    for k, title in enumerate(table.titles):
        if k not in (named, column, *blocks) and _BLOCK_TITLE.fullmatch(title):
            log.notes.append(f"{path}: {table.label(k)} is not used. --block would allow for it.")
    return Sheet(
        path, table.cells(named), [samples[found[row]] for row in kept],
        table.titles[column] or "condition", table.cells(column),
        {table.title(k): table.cells(k) for k in blocks},
    )  # fmt: skip


def _table(
    path: str | Path, rows: list[Row], delimiter: str, samples: Sequence[Sample], log: Log
) -> Table:
    """The first row is the header, unless it names a sample."""
    body = [row for row in rows if not row.comment]
    while body[2:] and sum(map(bool, body[0].cells)) == 1 and len(body) > len(samples) + 1:
        body = body[1:]  # A title above the header.
    width = max((len(row.cells) for row in body), default=0)
    if len(body) < 2 or width < 2:
        raise InputError(
            path, "a sample sheet needs a row for each sample, with its name and its condition"
        )
    names = [sample.names for sample in samples]
    if len(body) <= len(samples) and any(match_samples([c], names)[0] for c in body[0].cells):
        above = [row.cells for row in rows if row.line < body[0].line and len(row.cells) == width]
        titles = above[-1] if above else [""] * width
    else:
        titles, body = body[0].cells, body[1:]
        if len(titles) == width - 1 and all(row.cells[width - 1 :] > [""] for row in body):
            titles = ["", *titles]  # R writes no title over its row names.
    for row in body:
        if any(row.cells[len(titles) :]):
            raise InputError(
                path,
                f"line {row.line} has more cells than the header; mend it, or save the sheet with"
                " tabs between the cells",
            )
    cells = [(row.cells + [""] * width)[: len(titles)] for row in body]
    return Table(path, titles, cells, [row.line for row in body], delimiter, log)


def _pair(table: Table, samples: Sequence[Sample]) -> tuple[int, dict[int, int]]:
    """The column that names the most samples, and the sample of each row."""
    counted = [sample.names for sample in samples]
    tried = []
    for column in range(len(table.titles)):
        tried.append(match_samples(table.cells(column), counted))
        if len(tried[-1][0]) == len(samples):
            break
    column = max(range(len(tried)), key=lambda k: len(tried[k][0]))
    (found, doubts), names = tried[column], table.cells(column)
    where = samples[0].path if len({s.path for s in samples}) == 1 else "--counts"
    if found and (twice := [name for name, n in Counter(names).items() if name and n > 1]):
        raise InputError(
            table.path, f"it lists {examples(twice)} more than once; give each sample one row"
        )
    if doubts:
        row, sample = doubts[0]
        rows = [names[r] for r, k in doubts if k == sample]
        rivals = [counted[k][0] for r, k in doubts if r == row]
        raise InputError(
            table.path,
            f"{examples(rows)} could be {examples(rivals)} of {where}; give each sample a name of"
            " its own, the same in both",
        )
    uncounted = [name for row, name in enumerate(names) if row not in found]
    unlisted = [own[0] for k, own in enumerate(counted) if k not in found.values()]
    if uncounted and unlisted:
        raise InputError(
            table.path,
            f"it lists {examples(uncounted)}, but {where} has {examples(unlisted)}; give each"
            " sample the same name in both",
        )
    if uncounted:
        raise InputError(
            table.path,
            f"{where} has no counts for {examples(uncounted)}; add them, or remove those rows",
        )
    if unlisted:
        raise InputError(
            table.path,
            f"it has no row for {examples(unlisted)} of {where}; add one for each, with NA as the"
            " condition to leave it out",
        )
    return column, found


def _block_columns(table: Table, given: str | int | Sequence[str | int] | None) -> list[int]:
    entries = [given] if isinstance(given, str | int) else given or []
    return [
        table.column(name.strip(), "--block")
        for entry in map(str, entries)
        for name in ([entry] if entry in table.titles else entry.split(","))
    ]


def _condition_column(table: Table, given: str | int | None, named: int, blocks: list[int]) -> int:
    """The one that was asked for, is called so, or alone could hold conditions."""
    if given is not None:
        return table.column(given, "--condition")
    others = [k for k in range(len(table.titles)) if k != named and k not in blocks]
    if (titled := table.find("condition")) in others:
        return titled
    levels = {k: len(set(table.cells(k))) for k in others}
    varying = [k for k in others if levels[k] > 1]
    grouping = [k for k in varying if levels[k] < len(table.rows) or table.is_numeric(k)]
    likely = [k for k in grouping if not _BLOCK_TITLE.fullmatch(table.titles[k])]
    choices = likely or varying or others
    if len(choices) == 1:
        return choices[0]
    if not choices:
        raise InputError(
            table.path, "it has no column of conditions beside the names and blocks; add one"
        )
    raise InputError(
        table.path,
        "it is not clear which column holds the conditions; give --condition one of these:"
        f" {table.listing(choices)}",
    )
