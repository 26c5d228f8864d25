"""Which motifs held on the sequences that their search never saw."""

import numpy as np
import pandas as pd
import scipy

from ..core.motif import similarity, word_matrix

RATE = 0.05
_ALIKE = 0.75
"""Above the likeness of a motif to its own half."""


def held_motifs(held_out: pd.DataFrame, *, both_strands: bool) -> list[pd.DataFrame]:
    """The rows of held_out.tsv, grouped by motif, with whether each `held`. The surest lead.

    A motif holds in a fold if its z there passes a one-sided test, corrected for the fold's
    motifs. The z are not pooled, since each fold's sequences helped to find the others' motifs.
    """
    along = np.where(held_out["direction"] == "low", -1, 1) * held_out["z"].to_numpy(float)
    tests = held_out.groupby("fold")["fold"].transform("size").to_numpy(int)
    table = held_out.assign(along=along, held=scipy.special.ndtr(-along) * tests <= RATE)
    groups = [table.iloc[rows] for rows in _alike(table, both_strands)]
    return sorted(groups, key=lambda group: (-group["held"].sum(), -group["along"].sum()))


def _alike(table: pd.DataFrame, both_strands: bool) -> list[list[int]]:
    """Each row joins the likest group of its direction that has none from its fold."""
    matrices = [word_matrix(word.replace("U", "T")) for word in table["consensus"]]
    folds, directions = table["fold"].to_numpy(), table["direction"].to_numpy()
    groups: list[list[int]] = []
    for row, matrix in enumerate(matrices):
        likeness = [
            max(similarity(matrix, matrices[k], both_strands=both_strands) for k in group)
            if directions[group[0]] == directions[row] and folds[row] not in folds[group]
            else 0
            for group in groups
        ]
        if max(likeness, default=0) >= _ALIKE:
            groups[int(np.argmax(likeness))].append(row)
        else:
            groups.append([row])
    return groups
