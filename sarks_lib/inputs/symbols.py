"""Gene symbols from the user's table, for the sequences that have none."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..core.errors import plural
from ..core.log import Log
from ..formats.table.numbers import is_missing
from ..formats.table.reading import Table
from .loaded import Scored

_TITLES = [re.compile(title, re.IGNORECASE) for title in (".*symbols?", ".*gene[ ._-]?names?")]


def with_symbols(loaded: Scored, table: Table, ids: Sequence[str], log: Log) -> Scored:
    """Add the symbols of the table, whose rows have these ids. The annotation's own stay."""
    if (column := _symbol_column(table)) is None:
        return loaded
    rows = reversed(list(zip(ids, table.cells(column), strict=True)))
    given = {name: cell for name, cell in rows if _is_word(cell) and cell != name}
    added = {
        name: given[key]
        for name, key in loaded.genes.items()
        if key in given and loaded.symbols.get(name, name) in (name, key)
    }
    if added:
        log.notes.append(
            f"{table.path}: took {plural(len(added), 'symbol')} from {table.title(column)!r}."
        )
    operons = {name: tuple(given.get(k, k) for k in unit) for name, unit in loaded.operons.items()}
    return replace(loaded, symbols={**loaded.symbols, **added}, operons=operons)


def _symbol_column(table: Table) -> int | None:
    """Bioconductor's GENENAME is a symbol in yeast, but a description in other species."""
    for pattern in _TITLES:
        for column, title in enumerate(table.titles):
            if pattern.fullmatch(title) and not table.is_numeric(column):
                cells = [cell for cell in table.cells(column) if not is_missing(cell)]
                if sum(map(_is_word, cells)) > 0.9 * len(cells):
                    return column
    return None


def _is_word(cell: str) -> bool:
    return len(cell.split()) == 1 and not is_missing(cell)
