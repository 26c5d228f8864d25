"""Choose and read the score column of a table."""

import math
import re
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from ..core.choices import ReadOptions
from ..core.dna import Array
from ..core.errors import OptionError, examples, plural
from ..core.log import InputError, Log
from ..core.tally import grouped
from ..formats.table.reading import Table
from .identifiers import numbers_rows
from .layouts import (
    P_TITLE,
    P_VALUES,
    SIGNIFICANCE,
    are_probabilities,
    find_fold_change,
    log_changes,
    recognise,
    signed_by_significance,
)

Choice = tuple[list[int], str]

_MONTH = "jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sep|sept|oct|okt|nov|dec|dez"
_DATE = re.compile(
    rf"\d{{1,2}}[-. ]+({_MONTH})\.?([-. ]\d+)?|({_MONTH})[-"
    r" ]\d\d|\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{2,4}",
    re.IGNORECASE,
)


def choose_score_column(table: Table, options: ReadOptions, taken: set[int]) -> Choice:
    """The one score column, and why it is the one. Columns in `taken` serve other ends."""
    numeric = score_candidates(table, taken)
    if options.score_column is not None:
        if not isinstance(options.score_column, str | int):
            raise OptionError("only enrich takes several score columns; give one")
        return [table.column(options.score_column, "--score-column", numeric)], "as asked"
    layout = recognise(table)
    if options.signed_p:
        if (column := layout.p_value if layout else table.find(*P_VALUES)) is not None:
            return [column], "the table's p-values"
    elif layout:
        return [layout.signed], layout.reason
    if len(numeric) == 1:
        return numeric, "the only numbers"
    named = [k for k in numeric if table.titles[k].lower() == "score"]
    if len(named) == 1 and not options.signed_p:
        return named, "by its name"
    if not numeric:
        raise InputError(
            table.path,
            "no column holds numbers beside the ids; add the scores, or give a list with --genes",
        )
    # P-values are scores only with a sign, and nothing else can be given one.
    fitting = [k for k in numeric if bool(SIGNIFICANCE.search(table.titles[k])) == options.signed_p]
    if not options.signed_p:
        changes = [k for k in log_changes(table) if k in fitting]
        if len(changes) == 1:
            return changes, "the only fold change"
        if not changes and len(signed := signed_by_significance(table, fitting)) == 1:
            return signed, "the only signed numbers that follow the p-values"
    raise InputError(
        table.path,
        "it is not clear which column holds the scores; give --score-column one of these:"
        f" {table.listing(fitting or numeric)}",
    )


def choose_score_columns(table: Table, options: ReadOptions, taken: set[int]) -> Choice:
    """The same for a job that takes several: those named, or all fold changes, or all numbers."""
    numeric, given = score_candidates(table, taken), options.score_column
    usable = [k for k in numeric if not SIGNIFICANCE.search(table.titles[k])]
    if given is None:
        signed = [k for k in usable if (table.numbers(k) < 0).any()]
        changes = [k for k in log_changes(table) if k in usable]
        if not (options.signed_p or recognise(table)):
            if changes[1:]:
                return changes, "the fold changes"
            if signed[1:] and signed == usable:
                return signed, "all the signed numbers"
        return choose_score_column(table, options, taken)
    columns = []
    for entry in [given] if isinstance(given, str | int) else given:
        whole = isinstance(entry, int) or entry in table.titles
        for name in [entry] if whole else [part.strip() for part in str(entry).split(",")]:
            fitting = (
                usable
                if name == "all"
                else [k for k in numeric if fnmatchcase(table.titles[k], str(name))]
            )
            plain = name in table.titles or not fitting
            columns += [table.column(name, "--score-column", numeric)] if plain else fitting
    return list(dict.fromkeys(columns)), "as asked"


def score_candidates(table: Table, taken: set[int]) -> list[int]:
    """The columns that could be scores: numbers, but neither ids, places nor row numbers."""
    numeric = [k for k in range(len(table.titles)) if k not in taken and table.is_numeric(k)]
    return [k for k in numeric if k or len(table.titles) < 3 or not numbers_rows(table, k)]


def read_values(table: Table, column: int, options: ReadOptions, log: Log) -> Array:
    """The score of each row, as it stands or as signed -log10 p."""
    values = table.numbers(column)
    # Cuffdiff writes the largest number that there is for infinity.
    values = np.where(np.abs(values) > 1e308, np.copysign(np.inf, values), values)
    if options.signed_p:
        return _signed_log(table, column, values, options, log)
    finite = values[np.isfinite(values)]
    unsigned = (layout := recognise(table)) and column != layout.signed and not (finite < 0).any()
    chances = len(np.unique(finite)) > 2 and are_probabilities(finite)
    if layout and unsigned and not chances:
        log.warnings.append(
            f"{table.path}: {table.label(column)} is never negative, so it does not tell up from"
            f" down. In this {layout.maker} table, {table.label(layout.signed)} does."
        )
    if chances:
        sure = bool(P_TITLE.search(table.titles[column]))
        signed = f", where {table.label(layout.signed)} is signed" if layout else ""
        log.warnings.append(
            f"The scores look like p-values{'' if sure else ', since all lie between 0 and 1'}, so"
            " directions will be wrong. Choose a signed statistic as --score-column, or"
            f" --signed-p. They are {table.label(column)} of {table.path}{signed}."
        )
    return values


def _signed_log(table: Table, column: int, values: Array, options: ReadOptions, log: Log) -> Array:
    if not are_probabilities(values):
        raise InputError(
            table.path,
            f"{table.label(column)} has values outside 0 to 1, so --signed-p cannot use it; "
            "choose the p-values with --score-column",
        )
    if options.sign_column is not None:
        sign: int | None = table.column(options.sign_column, "--sign-column")
    else:
        sign = layout.fold_change if (layout := recognise(table)) else find_fold_change(table)
    if sign is None:
        signed = [k for k in score_candidates(table, {column}) if (table.numbers(k) < 0).any()]
        raise InputError(
            table.path,
            "--signed-p needs a fold change; give --sign-column one of these:"
            f" {table.listing(signed)}",
        )
    log.notes.append(f"{table.path}: the scores are -log10 p with the sign of {table.label(sign)}.")
    signs = np.sign(table.numbers(sign))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(signs == 0, 0.0, -np.log10(values) * signs)


def warn_of_selection(table: Table, column: int, log: Log) -> None:
    """A table that was cut at a p-value or a fold change has lost its controls."""
    layout = recognise(table)
    p_column = layout.p_value if layout else None
    if p_column is None:
        p_column = table.find(*P_VALUES, "padj", "FDR", "adj.P.Val")
    sizes = np.abs(scores := pd.Series(table.numbers(column)).dropna().to_numpy())
    filtered = (
        len(np.unique(sizes)) > 30
        and scores.min() < 0 < scores.max()
        and sizes.min() > 0.3 * np.median(sizes)
    )
    if p_column is not None and table.is_numeric(p_column):
        p_values = table.numbers(p_column)
        filtered |= (
            20 <= np.count_nonzero(p_values <= 0.06) >= 0.97 * np.count_nonzero(p_values >= 0)
        )
    if filtered:
        log.warnings.append(
            "The table seems to hold only significant genes. Give all measured genes, since the"
            f" unchanged ones are the control; or give {table.path} as a list with --genes."
        )


def warn_of_dates(table: Table, ids: list[str], log: Log) -> None:
    """Spreadsheets turn SEPT2 into 2-Sep, which then matches no sequence."""
    if dates := [name for name in ids if _DATE.fullmatch(name)]:
        log.warnings.append(
            f"{table.path}: {examples(dates)} look like gene names that a spreadsheet turned into "
            "dates. Export the table again with the ids as text."
        )


def score_each(
    table: Table, rows: dict[str, list[int]], values: Array, options: ReadOptions, log: Log
) -> dict[str, float]:
    """One finite score for each id, from the rows that bear it."""
    path = table.path
    listed = values.tolist()
    present = {
        name: [row for row in group if not math.isnan(listed[row])] for name, group in rows.items()
    }
    missing = [name for name, group in present.items() if not group]
    endless = set(np.flatnonzero(np.isinf(values)).tolist())
    infinite = [name for name, group in present.items() if endless & set(group)] if endless else []
    if infinite and options.infinite is None:
        raise InputError(
            path, f"the scores of {examples(infinite)} are infinite; choose --infinite clip or drop"
        )
    finite = values[np.isfinite(values)]
    if infinite and options.infinite == "clip" and len(finite):
        listed = np.clip(values, finite.min(), finite.max()).tolist()
    found = grouped(
        (name, listed[k]) for name, own in rows.items() for k in own if math.isfinite(listed[k])
    )
    clashes = [name for name, scores in found.items() if scores[1:] and len(set(scores)) > 1]
    if clashes and options.repeated_scores is None:
        raise InputError(
            path,
            f"{examples(clashes)} stand on several rows with different scores; keep one row each, "
            "or choose --repeated-scores mean, extreme, first or drop",
        )
    scores = {name: group[0] for name, group in found.items()}
    for name in clashes:
        if options.repeated_scores == "drop":
            del scores[name]
        elif options.repeated_scores == "mean":
            scores[name] = float(np.mean(sorted(found[name])))
        elif options.repeated_scores == "extreme":
            scores[name] = max(found[name], key=lambda score: (abs(score), score))
    repeats = [name for name, group in rows.items() if len(group) > 1]
    for key, names, what in [
        ("scores_missing", missing, "dropped {} with NA or an empty score"),
        ("scores_infinite", infinite, f"applied --infinite {options.infinite} to {{}}"),
        ("scores_repeated", repeats, "took at most one score for {} on several rows"),
    ]:
        log.counts[key] = len(names)
        if names:
            log.notes.append(
                f"{path}: {what.format(plural(len(names), 'id'))} ({examples(names)})."
            )
    return scores
