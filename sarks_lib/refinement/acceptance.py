"""Accept motifs one at a time (Figures S6 and S7)."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..core.dna import Array
from .measures import corrected, log_p_value, occurrence_table, total_information


def accept(
    occupancies: Mapping[int, Array],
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
        for k, p in occupancies.items()
    }
    rejected = {k: "not significant" for k, value in log_p.items() if value > math.log(alpha)}
    accepted: dict[int, float] = {}
    while left := [k for k in occupancies if k not in accepted and k not in rejected]:
        best = min(left, key=log_p.__getitem__)
        accepted[best] = log_p[best]
        any_accepted = 1 - np.prod([1 - occupancies[k] for k in accepted], axis=0)
        for k in set(left) - {best}:
            for earlier in (occupancies[best], any_accepted):
                table = occurrence_table(classes, occupancies[k], earlier)
                log_p[k] = corrected(log_p_value(table), widths[k])
                pair = total_information(table.transpose(1, 2, 0), pseudocount=1)
                if graded:
                    pair = min(pair, total_information(table.sum(axis=0), pseudocount=1))
                if log_p[k] > math.log(alpha) or total_information(table) < min_ratio * pair:
                    rejected[k] = "redundant"
    return accepted, rejected
