"""A motif's affinity for the window around a variant (Equation 1)."""

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from ..core.motif import Motif

FLOOR = 1e-10
"""What stands for a probability of zero, as in atSNP."""
TIE = 1e-7
"""Scores this close are equal but for the order in which they were added up."""


def log_matrices(motif: Motif, pseudocount: float, *, both_strands: bool) -> Array:
    """The log probabilities for each strand."""
    counts = motif.probabilities * motif.nsites + pseudocount / 4
    logs = np.log(np.maximum(counts / (motif.nsites + pseudocount), FLOOR))
    return np.array([logs, logs[::-1, ::-1]][: 1 + both_strands])


def affinities(windows: Array, logs: Array) -> tuple[Array, Array]:
    """For each window and each base in its middle: the best score, and the placement that has it.

    A window is 2L - 1 bases for a motif of L. Placement p is on strand p // L and starts at p % L.
    """
    scores, placements = np.empty((len(windows), 4)), np.empty((len(windows), 4), dtype=np.int32)
    _best(windows, logs, scores, placements)
    return scores, placements


@kernel
def flank_score(window: Array, logs: Array, strand: int, start: int) -> float:
    """A placement's score without the middle base."""
    width = logs.shape[1]
    total = -logs[strand, width - 1 - start, window[width - 1]]
    for column in range(width):
        total += logs[strand, column, window[np.uint64(start + column)]]
    return float(total)


@kernel
def _best(windows: Array, logs: Array, scores: Array, placements: Array) -> None:
    strands, width = logs.shape[:2]
    for row in range(len(windows)):
        for base in range(4):
            scores[row, base] = -np.inf
        for start in range(width - 1, -1, -1):  # A tie goes to the later start, as in atSNP.
            for strand in range(strands):
                rest = flank_score(windows[row], logs, strand, start)
                for base in range(4):
                    score = rest + logs[strand, width - 1 - start, base]
                    if score > scores[row, base] + 1e-10:
                        scores[row, base], placements[row, base] = score, strand * width + start
