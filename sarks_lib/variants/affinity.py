"""A motif's affinity for the window around a variant (Equation 1).

`Scanner` does not serve here. It rounds each column to 0.01 bits, which moves a score by up to 0.03
nats where the tests tell ties at 1e-7, and it takes twice as long on such short windows.
"""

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


def affinities(
    codes: Array, starts: Array, lengths: Array, logs: Array
) -> tuple[Array, Array, Array]:
    """Each allele's best score among the placements that touch it, or span it if it is empty.

    With it come that placement's first base, counted from the allele's, and its row of `logs`.
    """
    scores, places = np.empty(len(starts)), np.empty((2, len(starts)), dtype=np.int32)
    _best(
        codes,
        np.ascontiguousarray(starts),
        np.ascontiguousarray(lengths),
        np.ascontiguousarray(logs),
        scores,
        places,
    )
    return scores, places[0], places[1]


@kernel
def _best(
    codes: Array, starts: Array, lengths: Array, logs: Array, scores: Array, places: Array
) -> None:
    strands, width = logs.shape[:2]
    for row in range(len(starts)):
        best = -np.inf
        for at in range(lengths[row] - 1, -width, -1):  # A tie goes to the later one, as in atSNP.
            for strand in range(strands):
                score = 0.0
                for column in range(width):
                    score += logs[strand, column, codes[np.uint64(starts[row] + at + column)]]
                if score > best + 1e-10:
                    best, places[0, row], places[1, row] = score, at, strand
        scores[row] = best
