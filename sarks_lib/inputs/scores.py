"""Choose and read the score column of a table."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..core.choices import ReadOptions
from ..core.dna import Array
from ..core.errors import examples, plural
from ..core.log import InputError, Log
from ..formats.table.reading import Table

_FOLD_CHANGES = (
    "log2FoldChange",
    "log2(FC)",
    "logFC",
    "avg_log2FC",
    "avg_logFC",
    "avg_diff",
    "logfoldchanges",
)
_P_VALUES = ("pvalue", "p_val", "pvals")
_P_TITLE = re.compile(r"^(adj\W?)?[pq]\W?_?(val|adj)|^(fdr|p|q)$", re.IGNORECASE)
_MONTH = "jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sep|sept|oct|okt|nov|dec|dez"
_DATE = re.compile(
    rf"\d{{1,2}}[-. ]+({_MONTH})\.?([-. ]\d+)?|({_MONTH})[-"
    r" ]\d\d|\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{2,4}",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """The columns of a table whose maker is known."""

    maker: str
    signed: int
    fold_change: int
    p_value: int | None


def recognise(table: Table) -> Layout | None:
    """Know DESeq2, edgeR, limma, Seurat and Scanpy tables."""
    if not any(table.titles):
        return _headerless_deseq2(table)
    change, p_value = table.find(*_FOLD_CHANGES), table.find(*_P_VALUES)
    if change is None or table.titles.count(table.titles[change]) > 1:
        return None
    if table.find("baseMean", "lfcSE") is not None:
        statistic = table.find("stat", "Wald-Stats")
        return Layout("DESeq2", _if_signed(table, statistic, change), change, p_value)
    if table.find("AveExpr", "adj.P.Val") is not None:
        return Layout("limma", _if_signed(table, table.find("t"), change), change, p_value)
    if table.find("logCPM") is not None:
        return Layout("edgeR", change, change, p_value)
    if table.find("pvals_adj") is not None:
        return Layout("Scanpy", _if_signed(table, table.find("scores"), change), change, p_value)
    if table.find("pct.1", "p_val_adj") is not None:
        return Layout("Seurat", change, change, p_value)
    return None


def _if_signed(table: Table, statistic: int | None, change: int) -> int:
    """A likelihood-ratio test's statistic has no sign, so the fold change must serve."""
    if statistic is None:
        return change
    product = table.numbers(statistic).clip(-1, 1) * table.numbers(change).clip(-1, 1)
    return (
        statistic
        if np.count_nonzero(product < 0) <= 0.1 * np.count_nonzero(product > 0)
        else change
    )


def _headerless_deseq2(table: Table) -> Layout | None:
    """Galaxy's: id, mean, fold change, its error, statistic (unless shrunken), p and adjusted p."""
    width = next(
        (k for k in range(1, len(table.titles)) if not table.is_numeric(k)), len(table.titles)
    )
    width = (
        7 if width > 7 and {"+", "-"} & set(table.rows[0][7:]) else width
    )  # Annotated with loci.
    if width not in (6, 7):
        return None
    mean, error, p_value, adjusted = (table.numbers(k) for k in (1, 3, width - 2, width - 1))
    if (mean < 0).any() or (error < 0).any() or not _are_probabilities(p_value):
        return None
    if not _are_probabilities(adjusted) or (adjusted < 0.99 * p_value).any():
        return None
    return Layout("DESeq2", _if_signed(table, 4 if width == 7 else None, 2), 2, width - 2)


def _are_probabilities(values: Array) -> bool:
    return not ((values < 0) | (values > 1)).any()


def choose_score_column(table: Table, options: ReadOptions, taken: set[int]) -> tuple[int, str]:
    """The score column, and why it is the one. Columns in `taken` serve other ends."""
    if options.score_column is not None:
        return table.column(options.score_column, "--score-column"), "as asked"
    layout = recognise(table)
    if options.signed_p:
        if (column := layout.p_value if layout else table.find(*_P_VALUES, "p")) is not None:
            return column, "the table's p-values"
    elif layout:
        kind = "fold change" if layout.signed == layout.fold_change else "signed statistic"
        return layout.signed, f"the {kind} of this {layout.maker} table"
    numeric = [k for k in range(len(table.titles)) if k not in taken and table.is_numeric(k)]
    numeric = [k for k in numeric if k or not table.counts_rows(k)]
    if len(numeric) == 1:
        return numeric[0], "the only numbers"
    named = [k for k in numeric if table.titles[k].lower() == "score"]
    if len(named) == 1 and not options.signed_p:
        return named[0], "by its name"
    cause = (
        "it is not clear which column holds the scores" if numeric else "no column holds numbers"
    )
    raise InputError(table.path, f"{cause}; give --score-column one of these: {table.listing()}")


def read_values(table: Table, column: int, options: ReadOptions, log: Log) -> Array:
    """The score of each row, as it stands or as signed -log10 p."""
    values = table.numbers(column)
    if options.signed_p:
        return _signed_log(table, column, values, options, log)
    finite = values[np.isfinite(values)]
    if (layout := recognise(table)) and column != layout.signed and not (finite < 0).any():
        log.warnings.append(
            f"{table.path}: {table.label(column)} is never negative, so it does not tell up from"
            f" down. In this {layout.maker} table, {table.label(layout.signed)} does."
        )
    if len(np.unique(finite)) > 2 and _are_probabilities(finite):
        sure = bool(_P_TITLE.search(table.titles[column]))
        log.warnings.append(
            f"{table.path}: the scores in {table.label(column)} look like p-values"
            f"{'' if sure else ', since all lie between 0 and 1'}. P-values do not tell up from "
            "down; use a signed statistic, or --signed-p for signed -log10 p."
        )
    return values


def _signed_log(table: Table, column: int, values: Array, options: ReadOptions, log: Log) -> Array:
    if not _are_probabilities(values):
        raise InputError(
            table.path,
            f"{table.label(column)} has values outside 0 to 1, so --signed-p cannot use it; "
            "choose the p-values with --score-column",
        )
    if options.sign_column is not None:
        sign: int | None = table.column(options.sign_column, "--sign-column")
    else:
        sign = layout.fold_change if (layout := recognise(table)) else table.find(*_FOLD_CHANGES)
    if sign is None:
        raise InputError(
            table.path,
            f"--signed-p needs a fold change; give --sign-column one of these: {table.listing()}",
        )
    log.notes.append(f"{table.path}: the scores are -log10 p with the sign of {table.label(sign)}.")
    signs = np.sign(table.numbers(sign))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(signs == 0, 0.0, -np.log10(values) * signs)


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
    present = {
        name: [row for row in group if not np.isnan(values[row])] for name, group in rows.items()
    }
    missing = [name for name, group in present.items() if not group]
    infinite = [
        name for name, group in present.items() if any(np.isinf(values[row]) for row in group)
    ]
    if infinite and options.infinite is None:
        raise InputError(
            path, f"the scores of {examples(infinite)} are infinite; choose --infinite clip or drop"
        )
    finite = values[np.isfinite(values)]
    if infinite and options.infinite == "clip" and len(finite):
        values = np.clip(values, finite.min(), finite.max())
    found = defaultdict(list)
    for name, group in present.items():
        for row in group:
            if np.isfinite(values[row]):
                found[name].append(float(values[row]))
    clashes = [name for name, scores in found.items() if len(set(scores)) > 1]
    if clashes and options.repeated_scores is None:
        hint = (
            "keep one cluster's rows" if table.find("cluster") is not None else "keep one row each"
        )
        raise InputError(
            path,
            f"{examples(clashes)} stand on several rows with different scores; {hint}, "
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
