"""Join a table of scores with the sequences, genes or peaks that its rows stand for."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.choices import ReadOptions
from ..core.dataset import Dataset
from ..core.dna import Array
from ..core.errors import examples, plural
from ..core.log import InputError, Log, blaming
from ..core.neighbours import Neighbours
from ..core.tally import grouped
from ..formats.fasta import Record, count_copies
from ..formats.table.numbers import is_missing
from ..formats.table.reading import Table, read_table
from .account import report_matching
from .blocks import find_owners, with_own_ids
from .genes import GeneSource
from .groups import find_groups, one_group
from .identifiers import Identifiers, find_ids
from .loaded import Scored
from .scores import (
    choose_score_column,
    choose_score_columns,
    read_values,
    score_candidates,
    score_each,
    warn_of_dates,
    warn_of_selection,
)
from .sources import Source, locate
from .symbols import with_symbols

_SHORTEST = 6


def read_scores(path: str | Path, options: ReadOptions, log: Log) -> Table:
    """A table that has at least ids and scores. The rows that a filter hides are the controls."""
    table = read_table(path, log, sheet=options.sheet, hidden_rows=True)
    if len(table.titles) < 2 or len(table.rows) < 2:
        raise InputError(
            path,
            "no rows with an id and a score were found; give a table with at least those two "
            "columns, or give a plain list of genes with --genes",
        )
    if (
        all(
            re.fullmatch("(?i)[ACGTUN]{20,}", cell)
            for cell in table.cells(len(table.titles) - 1)[:20]
        )
        and len(table.titles) == 2
    ):
        raise InputError(path, "this holds sequences, not scores; were -f and -s swapped?")
    return table


def identify(source: Source, table: Table, options: ReadOptions) -> tuple[Source, Identifiers]:
    """The table's ids, and the form of the source that they name."""
    source = source.suited_to(
        table.cells(k) for k in range(len(table.titles)) if not table.is_numeric(k)
    )
    return source, find_ids(table, source, options.id_column)


def join_table(
    source: Source, table: Table, identifiers: Identifiers, options: ReadOptions, log: Log,
    columns: Sequence[str] = (), *, several: bool = False,
) -> Scored:  # fmt: skip
    """Find the table's scores. `columns` names further columns of it to keep."""
    further = {name: table.column(name, "--adjust or --fold-column") for name in columns}
    path, choice = table.path, None
    choose = choose_score_columns if several else choose_score_column
    log.counts["rows_read"] = len(table.rows)
    if owners := find_owners(table, identifiers, source):
        choice = choose(table, options, {*owners.values(), *further.values()})
        table, identifiers = with_own_ids(
            table, identifiers, owners, choice[0], list(further.values()), source, options, log
        )
    ids, id_columns, matching = identifiers
    taken = {*id_columns, *further.values()}
    log.counts["id_column"] = id_columns[0] + 1
    label, groups = find_groups(table, ids, taken)
    if options.group is not None or (groups and options.repeated_scores is None and not several):
        wanted = None if options.group is None else str(options.group)
        kept, groups = one_group(table, label, groups, wanted), {}
        table, ids = table.some(kept), [ids[row] for row in kept]
        log.notes.append(f"{path}: took the {len(ids):,} rows of {wanted!r} in {label}.")
    elif groups and not several:
        log.warnings.append(f"{path}: the contrasts of {label} are mixed. Choose one with --group.")
    warn_of_dates(table, ids, log)
    matched = report_matching(matching, source, ids, path, log)
    chosen, reason = choice or choose(table, options, taken)
    _tell_columns(table, id_columns[0], chosen, reason, taken, log)
    if source.noun != "peak":
        warn_of_selection(table, chosen[0], log)
    parts = groups if several and groups else {"": list(range(len(ids)))}
    names, contrasts, every = set(matched.values()), {}, {}
    for group, members in parts.items():
        rows = grouped((ids[row], row) for row in members if ids[row] in names)
        for column in chosen:
            title = table.title(column)
            if group:
                title = f"{group} {title}" if len(chosen) > 1 else group
            own = log if len(parts) * len(chosen) == 1 else replace(log, notes=[])
            values = read_values(table, column, options, own)
            contrasts[title] = score_each(table, rows, values, options, own)
            every[title] = np.where(np.isin(np.arange(len(ids)), members), values, np.nan)
    found = {name: score for each in reversed(contrasts.values()) for name, score in each.items()}
    log.drop(sorted(names - set(found)), "it has no single finite score")
    units = source.units({number: name for number, name in matched.items() if name in found}, log)
    records = source.cut(units.firsts, log)
    contrasts = {title: units.scores(each) for title, each in contrasts.items()}
    found = {name: score for each in reversed(contrasts.values()) for name, score in each.items()}
    first_rows = {name: row for row, name in reversed(list(enumerate(ids)))}
    firsts = [first_rows[units.members[name][0]] for name in sorted(records)]
    cells = {name: column_values(table, column)[firsts] for name, column in further.items()}
    with blaming(f"{path} with {source.path}"):
        loaded = scored(records, found, source, log, cells)
    if not owners:  # Otherwise a row holds several genes.
        loaded = with_symbols(loaded, table, ids, log)
    keys = sorted(records)
    arrays = {t: np.array([each.get(key, np.nan) for key in keys]) for t, each in contrasts.items()}
    if gaps := sum(np.isnan(each).sum() for each in arrays.values()):
        log.notes.append(
            f"{path}: {gaps:,} cells have no score, and are left out of their columns."
        )
    symbols = ids_by_symbol(records, source, matched)
    return replace(
        loaded, contrasts=arrays, own_scores=partial(own_scores, table, ids, symbols, every)
    )


def _tell_columns(
    table: Table, id_column: int, columns: list[int], reason: str, taken: set[int], log: Log
) -> None:
    if id_column in columns:
        others = table.listing(score_candidates(table, taken))
        raise InputError(
            table.path,
            f"{table.label(id_column)} cannot be both id and score; choose from {others}",
        )
    which = (
        f"{len(columns)} columns ({examples(map(table.title, columns))})"
        if columns[1:]
        else table.label(columns[0])
    )
    log.notes.append(
        f"{table.path}: ids from {table.label(id_column)}, scores from {which}, {reason}."
    )
    log.counts["score_column"] = columns[0] + 1


def ids_by_symbol(
    records: Mapping[str, Record], source: Source, matched: Mapping[int, str]
) -> dict[str, str]:
    """The table's id for each symbol, also for the genes inside a transcription unit."""
    if isinstance(source, GeneSource) and any(record.operon for record in records.values()):
        return {source.genes[number].symbol: name for number, name in matched.items()}
    return {record.symbol: key for key, record in records.items()}


def own_scores(
    table: Table,
    ids: list[str],
    symbols: Mapping[str, str],
    values: Mapping[str, Array],
    genes: Sequence[str],
) -> pd.DataFrame:
    """The scores of genes that any text column or the annotation names, in any case."""
    wanted, rows = {gene.upper() for gene in genes}, defaultdict(set)
    for column in (k for k in range(len(table.titles)) if not table.is_numeric(k)):
        for name, cell in zip(ids, table.cells(column), strict=True):
            if (word := cell.partition(" ")[0].upper()) in wanted:
                rows[word].add(name)
    rows |= {symbol.upper(): {name} for symbol, name in symbols.items() if symbol.upper() in wanted}
    by_id = pd.DataFrame(values, index=ids).groupby(level=0).first()
    found = [next(iter(names)) if len(names := rows[gene.upper()]) == 1 else None for gene in genes]
    return by_id.reindex(found).set_axis(list(genes))


def scored(
    records: Mapping[str, Record],
    scores: Mapping[str, float],
    source: Source,
    log: Log,
    columns: Mapping[str, Array] | None = None,
    against: str = "",
) -> Scored:
    """Records with the scores of their keys."""
    log.counts |= {"sequences_identical": count_copies(records), "sequences_analysed": len(records)}
    located, keys = locate(records, source, log, controlled=bool(against)), sorted(records)
    if keys and (length := int(np.median(located.sequences.lengths))) < _SHORTEST:
        raise InputError(
            source.path,
            f"the sequences are {plural(length, 'base')} long, too short for a motif; give summits"
            " with --peaks and --genome, or widen them first, as with `bedtools slop`",
        )
    data = Dataset(located.sequences, np.array([scores[key] for key in keys]), columns or {})
    if located.origin.clustered and len(located.loci) == len(keys):
        loci = [located.loci[name] for name in data.sequences.ids]
        data = replace(data, neighbours=Neighbours.of(loci))
    genes = dict(zip(data.sequences.ids, keys, strict=True))
    return Scored(**vars(located), data=data, genes=genes, against=against)


def column_values(table: Table, column: int) -> Array:
    """A further column's numbers or text."""
    if table.is_numeric(column):
        return table.numbers(column).astype(object)
    return np.array(
        [None if is_missing(cell) else cell for cell in table.cells(column)], dtype=object
    )
