"""Measures of a matrix that owe nothing to the method that found it."""

from collections.abc import Iterable

import numpy as np
from scipy import signal

from sarks_lib.core.dna import Array, encode

FOUND = 0.7
"""The similarity from which a reported matrix counts as the true one."""


def occupancy(matrix: Array, sequences: Iterable[str], strands: int = 2) -> Array:
    """Each sequence's odds against a uniform background, over all positions and strands."""
    texts = list(sequences)
    codes = encode("N".join([*texts, "N" * len(matrix)]))
    total = np.zeros(len(codes) - len(matrix))
    for strand in (matrix, matrix[::-1, ::-1])[:strands]:
        odds = np.ones(len(total))
        for at, column in enumerate(strand):
            odds *= np.append(4 * (column + 0.001) / 1.004, 0)[codes[at : at + len(odds)]]
        total += odds
    return np.add.reduceat(total, np.cumsum([0, *(len(text) + 1 for text in texts[:-1])]))


def average_precision(values: Array, positive: Array) -> float:
    """The mean precision at the rank of each positive. Ties count against it."""
    ranked = positive[np.lexsort([positive, -values])]
    return float(np.mean((np.cumsum(ranked) / np.arange(1, len(ranked) + 1))[ranked]))


def similarity(first: Array, second: Array) -> float:
    """The best cosine over offsets and strands. Columns without a partner count in the norms."""
    first, second = first - 0.25, second - 0.25
    best = max(
        signal.correlate2d(first, strand)[:, 3].max() for strand in (second, second[::-1, ::-1])
    )
    return float(best / np.linalg.norm(first) / np.linalg.norm(second))
