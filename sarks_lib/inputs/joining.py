"""Join a table of scores with the sequences, genes or peaks that its rows stand for."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ..core.choices import ReadOptions
from ..core.dataset import MIN_SEQUENCES, Dataset
from ..core.dna import Array
from ..core.errors import examples, plural
from ..core.log import InputError, Log, blaming
from ..formats.fasta import Record, count_copies
from ..formats.table.numbers import is_missing
from ..formats.table.reading import Table, read_table
from .groups import find_groups, one_group
from .identifiers import Identifiers, find_ids
from .loaded import Scored
from .matching import Matching
from .scores import choose_score_column, read_values, score_candidates, score_each, warn_of_dates
from .sources import Source, locate

_SHORTEST = 6


def read_scores(path: str | Path, options: ReadOptions, log: Log) -> Table:
    """A table that has at least ids and scores."""
    table = read_table(path, log, sheet=options.sheet)
    if len(table.titles) < 2 or len(table.rows) < 2:
        raise InputError(
            path,
            "no rows with an id and a score were found; give a table with at least those two "
            "columns, or give a plain list of genes with --genes",
        )
    return table


def identify(source: Source, table: Table, options: ReadOptions) -> tuple[Source, Identifiers]:
    """The table's ids, and the form of the source that they name."""
    source = source.suited_to(
        table.cells(k) for k in range(len(table.titles)) if not table.is_numeric(k)
    )
    return source, find_ids(table, source, options.id_column)


def join_table(
    source: Source, table: Table, identifiers: Identifiers, options: ReadOptions, log: Log,
    columns: Sequence[str] = (),
) -> Scored:  # fmt: skip
    """Find the table's scores. `columns` names further columns of it to keep."""
    further = {name: table.column(name, "--adjust or --fold-column") for name in columns}
    path, (ids, id_columns, matching) = table.path, identifiers
    taken = {*id_columns, *further.values()}
    log.counts |= {"rows_read": len(table.rows), "id_column": id_columns[0] + 1}
    label, groups = find_groups(table, ids, taken)
    if options.group is not None or (groups and options.repeated_scores is None):
        wanted = None if options.group is None else str(options.group)
        chosen = one_group(table, label, groups, wanted)
        table, ids = table.some(chosen), [ids[row] for row in chosen]
        log.notes.append(f"{path}: took the {len(ids):,} rows of {wanted!r} in {label}.")
    elif groups:
        log.warnings.append(f"{path}: the contrasts of {label} are mixed. Choose one with --group.")
    warn_of_dates(table, ids, log)
    matched = report_matching(matching, source, ids, path, log)
    column, reason = choose_score_column(table, options, taken)
    if column == id_columns[0]:
        others = table.listing(score_candidates(table, taken))
        raise InputError(
            path, f"{table.label(column)} cannot be both id and score; choose from {others}"
        )
    log.notes.append(
        f"{path}: ids from {table.label(id_columns[0])}, scores from {table.label(column)},"
        f" {reason}."
    )
    log.counts["score_column"] = column + 1
    rows, names = defaultdict(list), set(matched.values())
    for row, name in enumerate(ids):
        if name in names:
            rows[name].append(row)
    found = score_each(table, rows, read_values(table, column, options, log), options, log)
    records = source.cut({number: name for number, name in matched.items() if name in found}, log)
    firsts = [rows[name][0] for name in sorted(records)]
    cells = {name: _column_values(table, column)[firsts] for name, column in further.items()}
    with blaming(f"{path} with {source.path}"):
        return scored(records, found, source, log, cells)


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
    genes = dict(zip(data.sequences.ids, keys, strict=True))
    return Scored(**vars(located), data=data, genes=genes, against=against)


def _column_values(table: Table, column: int) -> Array:
    if table.is_numeric(column):
        return table.numbers(column).astype(object)
    return np.array(
        [None if is_missing(cell) else cell for cell in table.cells(column)], dtype=object
    )


def report_matching(
    matching: Matching,
    source: Source,
    ids: Sequence[str],
    path: str | Path,
    log: Log,
    *,
    whole: bool = True,
) -> dict[int, str]:
    """The id of each item that has one among `ids`. Say what did not match, or stop.

    Unless `whole`, the ids are a selection, and the other items are not lost.
    """
    noun, present = source.noun, set(ids)
    for header, rivals in matching.ambiguous.items():
        raise InputError(
            path,
            f"the {noun} {examples([header])} could go with {examples(rivals)}; keep one of those"
            " rows",
        )
    found = {number: name for number, name in matching.ids.items() if name in present}
    matched = set(found.values())
    lone_items = [name for number, name in enumerate(source.names) if number not in found]
    lone_rows = [name for name in ids if name not in matched]
    log.counts |= {
        "matched_by": dict(matching.rules),
        "sequences_without_row": len(lone_items),
        "rows_without_sequence": len(lone_rows),
    }
    both = f"{source.path} has {examples(lone_items)}, but {path} has {examples(lone_rows)}"
    words = {word.strip("()").lower() for name in lone_items for word in name.split()[:2]}
    if words & {name.lower() for name in lone_rows}:
        both += " (some differ only in upper and lower case, as between species)"
    if len(matched) < min(MIN_SEQUENCES, len(present) / 2 + 1) and lone_items and lone_rows:
        raise InputError(
            path,
            f"only {len(matched)} of its ids match a {noun}; use one species and the same kind of"
            f" id in both files: {both}",
        )
    rules = "; ".join(f"{count:,} by {rule}" for rule, count in matching.rules.items())
    total = plural(len(source.names), noun) if whole else plural(len(present), "listed id")
    log.notes.append(f"Matched {len(found):,} of {total} ({rules}).")
    if len(matched) < 0.5 * (most := min(len(source.names), len(present))):
        log.warnings.append(
            f"Few ids match: only {len(matched):,} of {most:,}. Use one species and the same kind"
            f" of id in both files: {both}."
        )
    for names, what, partner in [
        (lone_items * whole, noun, "a row in the table"),
        (lone_rows, "row" if whole else "id", f"a {noun}"),
    ]:
        if names:
            log.drop(names, f"this {what} is without {partner}")
            log.notes.append(
                f"Left out {plural(len(names), what)} without {partner} ({examples(names)})."
            )
    return found
