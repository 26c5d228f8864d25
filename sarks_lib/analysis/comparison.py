"""Compare motifs with known ones by Tomtom's method (doi:10.1186/gb-2007-8-2-r24).

Columns are compared by Euclidean distance. A query column's null distribution is its score against
every column of the database. As in today's Tomtom, a column that overhangs the target scores the
median of that null, so that alignments of different lengths can be compared.
"""

from functools import cache

import numpy as np
import pandas as pd

from ..core.dna import Array
from ..core.motif import MotifSet
from ..core.options import DEFAULT_TOP, require_whole
from ..stats.fdr import benjamini_hochberg

MATCH_COLUMNS = [
    "motif", "target", "target_name", "offset", "orientation", "overlap", "p_value", "e_value",
    "q_value",
]  # fmt: skip
SIGNIFICANT_Q = 0.05

_BINS = 100
_MIN_OVERLAP = 5


def compare_motifs(queries: MotifSet, targets: MotifSet, *, top: int = DEFAULT_TOP) -> pd.DataFrame:
    """The `top` best targets of each query, best first."""
    require_whole("top", top, 1)
    if not queries or not targets:
        return pd.DataFrame(columns=MATCH_COLUMNS)
    matrices = [target.probabilities for target in targets]
    both = queries.both_strands and not targets.rna
    if both:
        matrices += [matrix[::-1, ::-1] for matrix in matrices]
    widths = np.array([len(matrix) for matrix in matrices])
    columns, count = np.concatenate(matrices), len(targets)
    tables = []
    for query in queries:
        p_values, offsets, overlaps = _best_alignments(query.probabilities, columns, widths)
        best = np.argmin(p_values.reshape(-1, count), axis=0) * count + np.arange(count)
        p_values = p_values[best]
        if both:
            p_values = p_values * (2 - p_values)
        values = [
            query.name, [t.name for t in targets], [t.description for t in targets], offsets[best],
            np.where(best < count, "+", "-"), overlaps[best], p_values, p_values * count,
            benjamini_hochberg(p_values),
        ]  # fmt: skip
        table = pd.DataFrame(dict(zip(MATCH_COLUMNS, values, strict=True)))
        tables.append(table.sort_values(["p_value", "target"])[:top])
    return pd.concat(tables, ignore_index=True)


def target_label(target: str, name: str) -> str:
    """A known motif as people know it, such as "Esrrb (MA0141.4)"."""
    return f"{name} ({target})" if name and name not in target else target


def _best_alignments(query: Array, columns: Array, widths: Array) -> tuple[Array, Array, Array]:
    """For each target: the p-value of its best offset among all, that offset, and its overlap."""
    similarity = -np.sqrt(((query[:, None] - columns) ** 2).sum(axis=2))
    similarity -= np.median(similarity, axis=1, keepdims=True)
    scores = np.rint(similarity * _BINS / (np.ptp(similarity) or 1)).astype(np.int64)
    width, starts = len(query), np.cumsum(widths) - widths

    # Lay the targets out with blanks between them, so that an alignment is a diagonal.
    slots = widths + width - 1
    owner = np.repeat(np.arange(len(widths)), slots)
    offsets = np.arange(slots.sum()) - np.repeat(np.cumsum(slots) - slots, slots) - (width - 1)
    totals = np.zeros(len(offsets), dtype=np.int64)
    for at in range(width):
        inside = (offsets + at >= 0) & (offsets + at < widths[owner])
        totals[inside] += scores[at, (starts[owner] + offsets + at)[inside]]
    overlaps = np.minimum(width, widths[owner] - offsets) - np.maximum(0, -offsets)
    allowed = overlaps >= np.minimum(min(_MIN_OVERLAP, width), widths[owner])
    totals[~allowed] = -(10**9)
    best = np.lexsort([-overlaps, -totals, owner])[np.cumsum(slots) - slots]

    @cache
    def density(start: int, stop: int) -> Array:
        """The null distribution of the summed scores of a run of the query's columns."""
        if stop - start > 1:
            return np.convolve(density(start, stop - 1), density(stop - 1, stop))
        return np.bincount(scores[start] - lowest[start]) / scores.shape[1]

    lowest, log_none = scores.min(axis=1), np.zeros(len(widths))
    for length in np.unique(widths).tolist():
        which, least = widths == length, min(_MIN_OVERLAP, width, length)
        reached = totals[best[which]]
        for offset in range(least - width, length - least + 1):
            start, stop = max(0, -offset), min(width, length - offset)
            tail = np.append(np.cumsum(density(start, stop)[::-1])[::-1], 0)
            chance = tail.take(reached - lowest[start:stop].sum(), mode="clip")
            log_none[which] += np.log1p(-np.minimum(chance, 1 - 1e-16))
    return np.maximum(-np.expm1(log_none), 1e-300), offsets[best], overlaps[best]
