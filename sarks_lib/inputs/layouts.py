"""Know which program made a table: by its titles, or without any by how its numbers relate."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..core.dna import Array
from ..formats.table.reading import Table

FOLD_CHANGES = (
    "log2FoldChange", "log2(FC)", "logFC", "avg_log2FC", "avg_logFC", "avg_diff", "logfoldchanges",
    "log2(fold_change)",
)  # fmt: skip
P_VALUES = ("pvalue", "p_val", "pvals", "Pr(>Chisq)", "p")
SIGNIFICANCE = re.compile(
    r"(^|[\W_]|adj)([pq][\W_]?(val|adj)|fdr|padj)|^p$|^pr\W+[a-z]+\W*$", re.IGNORECASE
)
_LOG_CHANGE = re.compile(
    r"(?<![a-z])(log[\W_]?[2₂]?[\W_]*(fold([\W_]*changes?)?|fc|ratio)|l2?fc)(?![a-z])\)?",
    re.IGNORECASE,
)
_NO_CHANGE = re.compile(
    r"(?<![a-z])(se|sd|std(err|dev)?|err(or)?|var|abs(olute)?|ci|rank)(?![a-z])|^\|", re.IGNORECASE
)
_STATISTICS = ("stat", "statistic", "t", "t_stat", "t_statistic", "z", "z_score")
_COPY = re.compile(r"(\.+|_)(\d+|[xy])")
"""What R and pandas add to a title that is there twice."""
P_TITLE = re.compile(r"^(adj\W?)?[pq]\W?_?(val|adj)|^(fdr|p|q)$", re.IGNORECASE)
_MAKERS = [
    ("DESeq2", ("baseMean", "lfcSE"), ("stat", "Wald-Stats")),
    ("limma", ("AveExpr", "adj.P.Val"), ("t",)),
    ("edgeR", ("logCPM",), ()),
    ("Scanpy", ("pvals_adj",), ("scores",)),
    ("Seurat", ("pct.1", "p_val_adj"), ()),
    ("Cuffdiff", ("test_stat",), ()),
]
"""Each program, the titles that give it away, and those of its signed statistic."""
_EFFECTS = [
    ("DiffBind", "Fold", "Conc"),
    ("sleuth", "b", "se_b"),
    ("MAST", "coef", "ci.hi"),
    ("NOISeq", "M", "prob"),
]
"""Each program that has its own title for the fold change, that title, and one beside it."""


@dataclass(frozen=True)
class Layout:
    """The columns of a table whose kind is known."""

    maker: str
    signed: int
    fold_change: int
    p_value: int | None
    flaw: str = ""
    """Why the table's statistic does not serve."""

    @property
    def reason(self) -> str:
        """Why `signed` is the score."""
        kind = "fold change" if self.signed == self.fold_change else "signed statistic"
        return f"the {kind} of this {self.maker} table{self.flaw}"


def recognise(table: Table) -> Layout | None:
    """Know the tables of differential expression and binding."""
    if not any(table.titles):
        return _headerless(table)
    if (change := find_fold_change(table)) is None:
        return None
    bare = replace(table, titles=_without_contrast(table.titles, change))
    p = bare.find(*P_VALUES)
    for maker, marks, statistics in _MAKERS:
        if bare.find(*marks) is not None:
            return _layout(table, maker, bare.find(*statistics), change, p)
    for maker, effect, mark in _EFFECTS:
        if table.find(effect) == change and table.find(mark) is not None:
            return Layout(maker, change, change, p)
    if table.find("score") is not None or not any(map(SIGNIFICANCE.search, table.titles)):
        return None
    statistic = bare.find(*_STATISTICS)
    if statistic is not None and not (
        table.is_numeric(statistic) and (table.numbers(statistic) < 0).any()
    ):
        statistic = None
    return _layout(table, "differential expression", statistic, change, p)


def log_changes(table: Table) -> list[int]:
    """The columns titled as log fold changes, with or without the name of a contrast."""
    return [
        column
        for column, title in enumerate(table.titles)
        if _LOG_CHANGE.search(title)
        and not (_NO_CHANGE.search(title) or SIGNIFICANCE.search(title))
        and table.is_numeric(column)
    ]


def find_fold_change(table: Table) -> int | None:
    """The column of the fold change, if the table has that of only one contrast."""
    changes, plain = log_changes(table), table.find(*FOLD_CHANGES)
    if plain is not None:
        title = table.titles[plain]
        ends = [other.removeprefix(title) for other in table.titles if other.startswith(title)]
        return None if ends.count("") > 1 or any(map(_COPY.fullmatch, ends)) else plain
    if changes:
        return None if changes[1:] else changes[0]
    return next((table.find(e) for _, e, mark in _EFFECTS if table.find(mark) is not None), None)


def _without_contrast(titles: list[str], change: int) -> list[str]:
    """The titles, less what stands before and after the fold change in its own."""
    if not (found := _LOG_CHANGE.search(title := titles[change])):
        return titles
    before, after = title[: found.start()], title[found.end() :]
    return [other.removeprefix(before).removesuffix(after) for other in titles]


def signed_by_significance(table: Table, columns: list[int]) -> list[int]:
    """Those columns that lie further from 0, on both sides, where the p-value is smaller."""
    tests = [
        k for k, t in enumerate(table.titles) if SIGNIFICANCE.search(t) and table.is_numeric(k)
    ]
    if not tests:
        return []
    p = table.numbers(tests[0])

    def grows(values: Array) -> bool:
        return all(
            side.sum() >= 3 and _ordered_alike(np.abs(values[side]), -p[side]) > 0.3
            for side in (values < 0, values > 0)
        )

    return [k for k in columns if grows(table.numbers(k))]


def are_probabilities(values: Array) -> bool:
    """Whether all values lie from 0 to 1."""
    return not ((values < 0) | (values > 1)).any()


def _layout(table: Table, maker: str, statistic: int | None, change: int, p: int | None) -> Layout:
    """A likelihood ratio has no sign, and a one-sided or thresholded test gives many zeros."""
    if statistic is None:
        return Layout(maker, change, change, p)
    signs, changes = np.sign(table.numbers(statistic)), np.sign(table.numbers(change))
    agreeing = np.count_nonzero(signs * changes > 0)
    if np.count_nonzero(signs * changes < 0) > 0.1 * agreeing:
        flaw = "does not tell up from down"
    elif (zeros := np.count_nonzero((signs == 0) & (np.abs(changes) > 0))) > 0.1 * agreeing:
        flaw = f"is 0 in {zeros:,} rows, as after a one-sided test or one against a threshold"
    else:
        return Layout(maker, statistic, change, p)
    return Layout(maker, change, change, p, f", since {table.label(statistic)} {flaw}")


def _headerless(table: Table) -> Layout | None:
    """Galaxy's tables: an id, three or four numbers, p and adjusted p."""
    width = next(
        (k for k in range(1, len(table.titles)) if not table.is_numeric(k)), len(table.titles)
    )
    if width > 7 and {"+", "-"} & set(table.rows[0][7:]):  # Annotated with loci.
        width = 7
    if width not in (6, 7):
        return None
    first, second, third, *last, p, adjusted = (table.numbers(k) for k in range(1, width))
    if not (are_probabilities(p) and are_probabilities(adjusted)) or (adjusted < 0.99 * p).any():
        return None
    if width == 6 and _ordered_alike(third, -p) > 0.97:  # Fold change, expression, F or LR.
        return Layout("edgeR", 1, 1, 4) if _ordered_alike(np.abs(first), -p) > 0.3 else None
    if (first < 0).any() or (third <= 0).any():
        return None
    ratio = second / third
    if width == 6:
        return Layout("DESeq2", 2, 2, 4) if _ordered_alike(np.abs(ratio), -p) > 0.6 else None
    from scipy import special

    wald = (np.abs(last[0] - ratio) <= 0.05 * np.abs(ratio) + 0.01) | (
        np.abs(np.abs(last[0]) + special.ndtri(p / 2)) <= 0.02 * np.abs(last[0]) + 0.01
    )
    if wald[~np.isnan(last[0] + p)].sum() >= 0.9 * np.count_nonzero(~np.isnan(last[0] + p)):
        return _layout(table, "DESeq2", 4, 2, 5)
    # DESeq2's likelihood-ratio test, or edgeR after a column of lengths.
    if _ordered_alike(np.abs(second), -p) > 0.3 and (second < 0).any() | (
        _ordered_alike(last[0], -p) > 0.97
    ):
        return Layout("differential expression", 2, 2, 5)
    return None


def _ordered_alike(one: Array, two: Array) -> float:
    """Spearman's correlation, or 0 if either side does not vary."""
    ranks = pd.DataFrame({"one": one, "two": two}).dropna().rank()
    return float(ranks["one"].corr(ranks["two"])) if ranks.nunique().min() > 1 else 0.0
