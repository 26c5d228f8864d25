"""Accept motifs one at a time (Figures S6 and S7), and describe how the accepted ones combine."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
import scipy

from ..core.dna import Array
from ..motifs.comparison import benjamini_hochberg
from .measures import corrected, log_p_value, occurrence_table, probability, total_information

PAIR_COLUMNS = [
    "motif_a", "motif_b", "both", "expected", "together_p_value", "together_q_value",
    "interaction", "interaction_p_value", "interaction_q_value",
]  # fmt: skip


def accept(
    presences: Mapping[int, Array],
    widths: Sequence[int],
    classes: Array,
    *,
    graded: bool,
    alpha: float,
    min_ratio: float,
) -> tuple[dict[int, float], dict[int, str]]:
    """The accepted candidates in order, with their corrected log p-values; and why others are not.

    In `graded` classes, two independent motifs that both move the score look dependent, since
    either explains a high score away. There a pair must be dependent overall too, to be redundant.
    """
    log_p = {
        k: corrected(log_p_value(occurrence_table(classes, p)), widths[k])
        for k, p in presences.items()
    }
    rejected = {k: "not significant" for k, value in log_p.items() if value > math.log(alpha)}
    accepted: dict[int, float] = {}
    while left := [k for k in presences if k not in accepted and k not in rejected]:
        best = min(left, key=log_p.__getitem__)
        accepted[best] = log_p[best]
        any_accepted = 1 - np.prod([1 - presences[k] for k in accepted], axis=0)
        for k in set(left) - {best}:
            for earlier in (presences[best], any_accepted):
                table = occurrence_table(classes, presences[k], earlier)
                log_p[k] = corrected(log_p_value(table), widths[k])
                pair = total_information(table.transpose(1, 2, 0), pseudocount=1)
                pair = (
                    min(pair, total_information(table.sum(axis=0), pseudocount=1))
                    if graded
                    else pair
                )
                if log_p[k] > math.log(alpha) or total_information(table) < min_ratio * pair:
                    rejected[k] = "redundant"
    return accepted, rejected


def pair_table(carriers: Mapping[str, Array], strata: Array, values: Array) -> pd.DataFrame:
    """For each pair of motifs: do they occur together, and are both more than the sum of each?"""
    rows = []
    for (first, a), (second, b) in combinations(carriers.items(), 2):
        table = occurrence_table(strata, a.astype(float), b.astype(float))
        expected = np.sum(
            table[:, 0].sum(axis=1) * table[:, :, 0].sum(axis=1) / table.sum(axis=(1, 2))
        )
        together = probability(log_p_value(table.transpose(1, 2, 0)))
        rows.append(
            (
                first,
                second,
                int(np.sum(a & b)),
                expected,
                together,
                math.nan,
                *_interaction(a, b, values),
                math.nan,
            )
        )
    pairs = pd.DataFrame(rows, columns=PAIR_COLUMNS)
    for test in ("together", "interaction"):
        known = pairs[f"{test}_p_value"].dropna()
        pairs[f"{test}_q_value"] = pd.Series(
            benjamini_hochberg(known.to_numpy(dtype=float)), known.index
        )
    return pairs


def _interaction(a: Array, b: Array, values: Array) -> tuple[float, float]:
    """The mean with both, less what each adds alone, and Welch's test of that."""
    cells = [values[a & b], values[a & ~b], values[~a & b], values[~a & ~b]]
    sizes = np.array([len(cell) for cell in cells])
    if sizes.min() < 3:
        return math.nan, math.nan
    contrast = float(np.dot([1, -1, -1, 1], [cell.mean() for cell in cells]))
    # One sequence's worth of the overall variance keeps a small, uniform cell from seeming exact.
    variances = (np.array([cell.var() for cell in cells]) * sizes + values.var()) / sizes**2
    freedom = variances.sum() ** 2 / np.sum(variances**2 / (sizes - 1))
    return contrast, max(
        2 * float(scipy.special.stdtr(freedom, -abs(contrast) / math.sqrt(variances.sum()))), 1e-300
    )
