"""Tables that set contrasts side by side, each beside its own column of ids."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from ..core.choices import ReadOptions
from ..core.errors import examples
from ..core.log import Log
from ..formats.table.numbers import is_missing, is_number
from ..formats.table.reading import ID_TITLE, Table
from .identifiers import Identifiers, Target
from .scores import score_candidates

_Items = list[int | None]
"""The sequence, gene or peak that each row of a column names."""


def find_owners(table: Table, main: Identifiers, target: Target) -> dict[int, int]:
    """The id column of each column, if the rows do not mean one gene throughout."""
    items = _id_columns(table, main, target)
    blocks: list[list[int]] = []  # An id may have its symbol beside it.
    for column in items:
        if blocks and not any(_differ(table, items, other, column) for other in blocks[-1]):
            blocks[-1].append(column)
        else:
            blocks.append([column])
    if len(blocks) < 2:
        return {}
    numbers = score_candidates(table, set(items))
    heads = [
        max(block, key=lambda k: (k == main.columns[0], -items[k].count(None))) for block in blocks
    ]
    lead = max(blocks[0][0] - min(numbers, default=0), 0)  # Numbers may stand before their ids.
    starts = [block[0] - lead for block in blocks]
    placed = {k: heads[sum(start <= k for start in starts[1:])] for k in range(len(table.titles))}
    apart = all(any(one[-1] < k < two[0] for k in numbers) for one, two in pairwise(blocks))
    if not apart or {placed[k] for k in numbers} != set(heads):
        titled = _by_title(table, heads)
        if {titled[k] for k in numbers} == set(heads) or not any(
            blocks[0][-1] < k < blocks[-1][0] for k in numbers
        ):
            placed = titled
    return placed if len({placed[k] for k in numbers}) > 1 else {}


def with_own_ids(
    table: Table, main: Identifiers, owners: Mapping[int, int], scores: list[int],
    further: list[int], target: Target, options: ReadOptions, log: Log,
) -> tuple[Table, Identifiers]:  # fmt: skip
    """The table and its ids, such that the scores and further columns meet their own genes."""
    for column in scores:
        table.numbers(column)  # A mistyped number is told by the line that it has in the file.
    heads = list(dict.fromkeys(owners[column] for column in (*scores, *further)))
    if options.id_column is not None and len(scores) == 1 and heads[0] != main.columns[0]:
        log.warnings.append(
            f"{table.path}: {table.label(scores[0])} seems to go with the ids of"
            f" {table.label(heads[0])}, which stand in another order. Check --id-column."
        )
        return table, main
    log.notes.append(
        f"{table.path}: contrasts stand side by side, so each is read with its own ids"
        f" ({examples(map(table.title, heads))})."
    )
    return _aligned(table, owners, heads, target)


def _aligned(
    table: Table, owners: Mapping[int, int], heads: list[int], target: Target
) -> tuple[Table, Identifiers]:
    """The table with a row for each id, to which the cells of these blocks are moved."""
    spelling: dict[int, str] = {}
    rows: dict[tuple[str, int], list[str]] = {}
    lines = []
    for head in heads:
        matched = target.match(ids := table.cells(head)).ids
        spelling = matched | spelling
        same = {name: spelling[number] for number, name in matched.items()} if rows else {}
        moved = [k for k, owner in owners.items() if owner == head]
        seen: Counter[str] = Counter()
        for line, row, name in zip(table.lines, table.rows, ids, strict=True):
            if not name and not any(is_number(row[k]) for k in moved if k):
                continue  # Blocks differ in length.
            name = same.get(name, name)
            seen[name] += 1
            if (key := (name, seen[name])) not in rows:
                rows[key] = [""] * len(row)
                lines.append(line)
            for k in moved:
                rows[key][k] = row[k]
    ids = [name for name, _ in rows]
    joined = replace(table, rows=list(rows.values()), lines=lines)
    return joined, Identifiers(ids, tuple(heads), target.match(ids))


def _id_columns(table: Table, main: Identifiers, target: Target) -> dict[int, _Items]:
    """The columns that name about as many different items for their length as the main one."""
    first, known = main.columns[0], set(main.ids)
    if main.ids != table.cells(first):  # Regions, in three columns.
        return {}
    found, share = {}, len(set(main.matching.ids.values())) / max(_filled(main.ids), 1)
    for column, title in enumerate(table.titles):
        cells = table.cells(column)
        if column != first and table.is_numeric(column):  # Counts may look like Entrez ids.
            titled = any(map(ID_TITLE.fullmatch, _words(title)))
            alike = title and len(known & set(cells)) > 0.8 * len(cells)
            if not (table.is_numeric(first) and (titled or alike)):
                continue
        least = max(2, 0.5 * share * _filled(cells))
        if column != first and len(set(cells)) <= least:
            continue
        matching = main.matching if column == first else target.match(cells)
        numbers = {name: number for number, name in matching.ids.items()}
        if column == first or len(numbers) > least:
            found[column] = [numbers.get(cell) for cell in cells]
    return found


def _differ(table: Table, items: Mapping[int, _Items], one: int, two: int) -> bool:
    """Whether two columns name different items in a row. Symbols may stray from ids in a few."""
    pairs = [pair for pair in zip(items[one], items[two], strict=True) if None not in pair]
    different = sum(first != second for first, second in pairs)
    copied = sum(row[one] == row[two] for row in table.rows) > 0.9 * len(pairs)
    return different > (0 if copied else 0.02 * len(pairs))


def _by_title(table: Table, heads: list[int]) -> dict[int, int]:
    """Where the ids stand together, the score `B_lfc` goes with the ids `B_gene`."""
    words = [_words(title) for title in table.titles]
    common = set.intersection(*(words[head] for head in heads))
    placed = {}
    for column, own in enumerate(words):
        fitting = [head for head in heads if common < words[head] <= own | common]
        placed[column] = max(fitting, key=lambda head: len(words[head]), default=heads[0])
    return placed


def _words(title: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", title.lower()))


def _filled(cells: list[str]) -> int:
    return sum(not is_missing(cell) for cell in cells)
