"""Read sequences alone, or joined with their scores."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..core.choices import ReadOptions
from ..core.dataset import MIN_SEQUENCES, Dataset
from ..core.dna import Sequences
from ..core.errors import examples, plural
from ..core.log import InputError, Log, blaming
from ..formats.fasta import Record, count_copies, grouped, one_each, read_records
from ..formats.headers import parse_locus
from ..formats.table.numbers import is_missing
from ..formats.table.reading import Table, read_table
from .loaded import Located, Scored
from .matching import Matching, match_ids
from .scores import choose_score_column, read_values, score_each, warn_of_dates

_MAX_ID_COLUMNS = 6


def load_sequences(path: str | Path, options: ReadOptions, log: Log) -> Located:
    """Read a FASTA file that needs no scores."""
    records = read_records(path, log, mask_lowercase=options.mask_lowercase)
    kept = one_each(grouped((r.name, r) for r in records), options.repeated_sequences, path, log)
    if not kept:
        raise InputError(path, "every id is repeated, so none is left; give each record its own id")
    return _locate(kept, path, log)


def load_control(path: str | Path, signal: Located, options: ReadOptions, log: Log) -> Sequences:
    """Read control sequences, and warn if they differ from the signal in more than motifs."""
    own = Log(log.notes, log.warnings, {}, log.checksums)
    control = load_sequences(path, options, own).sequences
    log.counts["control"] = own.counts
    ours, theirs = (each.base_counts.mean(axis=0) for each in (signal.sequences, control))
    if (
        not 0.8 < theirs.sum() / ours.sum() < 1.25
        or abs(theirs[1:3].sum() / theirs.sum() - ours[1:3].sum() / ours.sum()) > 0.05
    ):
        log.warnings.append(
            f"{path}: the control differs from the signal in length or GC content, which can pass"
            " for a motif. Match them if you can."
        )
    return control


def load_scored(
    fasta: str | Path,
    scores: str | Path,
    options: ReadOptions,
    log: Log,
    columns: Sequence[str] = (),
) -> Scored:
    """Read and join both files. `columns` names further columns of the table to keep."""
    records = read_records(fasta, log, mask_lowercase=options.mask_lowercase)
    table = read_table(scores, log, sheet=options.sheet)
    if len(table.titles) < 2 or len(table.rows) < 2:
        raise InputError(
            scores,
            "no rows with an id and a score were found; give a table with at least those two "
            "columns, separated by tabs, commas, semicolons or spaces",
        )
    further = {name: table.column(name, "--adjust or --fold-column") for name in columns}
    id_column, matching = _match(table, records, options)
    score_column, reason = choose_score_column(table, options, {id_column, *further.values()})
    if score_column == id_column:
        raise InputError(
            scores,
            f"{table.label(id_column)} cannot be both id and score; choose from {table.listing()}",
        )
    log.notes.append(
        f"{scores}: ids from {table.label(id_column)}, scores from {table.label(score_column)},"
        f" {reason}."
    )
    log.counts |= {
        "rows_read": len(table.rows),
        "id_column": id_column + 1,
        "score_column": score_column + 1,
    }
    ids = table.cells(id_column)
    warn_of_dates(table, ids, log)
    values = read_values(table, score_column, options, log)
    _report_matching(matching, records, ids, fasta, scores, log)

    groups = grouped((name, records[number]) for number, name in sorted(matching.ids.items()))
    rows = defaultdict(list)
    for row, name in enumerate(ids):
        if name in groups:
            rows[name].append(row)
    found = score_each(table, rows, values, options, log)
    kept = one_each({name: groups[name] for name in found}, options.repeated_sequences, fasta, log)
    log.counts["sequences_identical"] = count_copies(kept)
    log.counts["sequences_analysed"] = len(kept)

    located, genes = _locate(kept, fasta, log), sorted(kept)
    firsts = [rows[name][0] for name in genes]
    cells = {name: _column_values(table, column)[firsts] for name, column in further.items()}
    with blaming(f"{scores} with {fasta}"):
        data = Dataset(located.sequences, np.array([found[name] for name in genes]), cells)
    return Scored(
        located.sequences, located.loci, data, dict(zip(data.sequences.ids, genes, strict=True))
    )


def _column_values(table: Table, column: int) -> np.ndarray:
    if table.is_numeric(column):
        return table.numbers(column).astype(object)
    return np.array(
        [None if is_missing(cell) else cell for cell in table.cells(column)], dtype=object
    )


def _match(table: Table, records: list[Record], options: ReadOptions) -> tuple[int, Matching]:
    """The id column is the one that matches the most sequences. Row numbers are a last resort."""
    headers = [record.header for record in records]
    if options.id_column is not None:
        column = table.column(options.id_column, "--id-column")
        return column, match_ids(headers, table.cells(column))
    candidates = [
        column
        for column in range(len(table.titles))
        if column == 0
        or not table.is_numeric(column)
        or all(c.isdecimal() or is_missing(c) for c in table.cells(column))
    ][:_MAX_ID_COLUMNS]
    if table.counts_rows(0):
        candidates = candidates[1:] + candidates[:1]
    best: tuple[int, int, Matching] | None = None
    for column in candidates:
        matching = match_ids(headers, table.cells(column))
        count = len(set(matching.ids.values()))
        if best is None or count > 1.2 * best[0]:
            best = count, column, matching
        if count >= 0.9 * min(len(headers), len(table.rows)):
            break
    assert best is not None
    return best[1], best[2]


def _report_matching(
    matching: Matching,
    records: list[Record],
    ids: list[str],
    fasta: str | Path,
    scores: str | Path,
    log: Log,
) -> None:
    for header, rivals in matching.ambiguous.items():
        raise InputError(
            scores,
            f"the sequence {examples([header])} could go with {examples(rivals)}; keep one of those"
            " rows",
        )
    matched = set(matching.ids.values())
    lone_records = [r.header for number, r in enumerate(records) if number not in matching.ids]
    lone_rows = [name for name in ids if name not in matched]
    log.counts |= {
        "matched_by": dict(matching.rules),
        "sequences_without_row": len(lone_records),
        "rows_without_sequence": len(lone_rows),
    }
    both = f"{fasta} has {examples(lone_records)}, but {scores} has {examples(lone_rows)}"
    if {r.split()[0].lower() for r in lone_records} & {name.lower() for name in lone_rows}:
        both += " (some differ only in upper and lower case)"
    if len(matched) < MIN_SEQUENCES and lone_records and lone_rows:
        raise InputError(
            scores,
            f"only {len(matched)} of its ids match a sequence: {both}; use the same kind of id "
            "in both files, or choose another --id-column",
        )
    rules = "; ".join(f"{count:,} by {rule}" for rule, count in matching.rules.items())
    log.notes.append(
        f"Matched {len(matching.ids):,} of {plural(len(records), 'sequence')} ({rules})."
    )
    if len(matched) < 0.5 * min(len(records), len(set(ids))):
        log.warnings.append(f"Few ids match: {both}. Check that both use the same kind of id.")
    for names, what in [(lone_records, "sequence"), (lone_rows, "row")]:
        if names:
            partner = "a row in the table" if what == "sequence" else "a sequence"
            log.notes.append(
                f"Left out {plural(len(names), what)} without {partner} ({examples(names)})."
            )


def _locate(records: Mapping[str, Record], path: str | Path, log: Log) -> Located:
    """Order the sequences by their keys, so that a header's dress cannot change any result."""
    sequences = Sequences.from_mapping({key: record.letters for key, record in records.items()})
    ordered = [records[key] for key in sequences.ids]
    names = tuple(record.name for record in ordered)
    if len(set(names)) < len(names):
        names = tuple("_".join(record.header.split()) for record in ordered)
        log.notes.append(
            f"{path}: first words repeat, so the outputs name sequences by their whole header."
        )
    if len(set(names)) < len(names):
        raise InputError(
            path, "some headers differ only in their spaces; give each record its own id"
        )
    found = {
        name: parse_locus(r.header, len(r.letters)) for name, r in zip(names, ordered, strict=True)
    }
    loci = {name: locus for name, locus in found.items() if locus}
    log.counts["sequences_with_coordinates"] = len(loci)
    if 0 < len(loci) < len(names):
        log.warnings.append(
            f"{path}: {examples(name for name in names if name not in loci)} have no coordinates "
            "that fit their length, and are left out of the files in genome coordinates."
        )
    if sequences.rna:
        log.notes.append(f"{path}: read as RNA, since it holds U and no T. The outputs write T.")
    return Located(replace(sequences, ids=names), loci)
