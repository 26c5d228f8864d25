"""Measures of association in tables of classes (rows) by motif present and absent (columns)."""

import math

import numpy as np
import scipy

from ..core.dna import Array
from ..motifs.learning import RANKINGS


def occurrence_table(classes: Array, *occupancies: Array) -> Array:
    """Expected numbers of sequences by class, and by occupancy and absence of each motif."""
    cells = np.eye(classes.max() + 1)[classes]
    for occupancy in occupancies:
        cells = np.einsum("n...,nm->n...m", cells, np.column_stack([occupancy, 1 - occupancy]))
    return np.asarray(cells.sum(axis=0))


def total_information(table: Array, pseudocount: float = 0) -> float:
    """Mutual information of the first two axes given any third, in bits, times the total count.

    With two axes this is MICO (Equation 5), and with three the conditional one (Equation 29).
    """
    table = (table + pseudocount) * table.sum() / (table + pseudocount).sum()
    rows, columns, given = (table.sum(axis=axes, keepdims=True) for axes in (1, 0, (0, 1)))
    expected = np.maximum(rows * columns / np.maximum(given, 1e-300), 1e-300)
    return max(float(scipy.special.xlogy(table, table / expected).sum() / math.log(2)), 0.0)


def log_p_value(table: Array) -> float:
    """The natural logarithm of the G-test's p-value for `total_information` (Equation 7)."""
    half_g = math.log(2) * total_information(table)
    half_freedom = (table.shape[0] - 1) * (table.shape[1] - 1) * math.prod(table.shape[2:]) / 2
    if (tail := scipy.special.gammaincc(half_freedom, half_g)) > 1e-250:
        return math.log(tail)
    return (half_freedom - 1) * math.log(half_g) - half_g - math.lgamma(half_freedom)


def corrected(log_p: float, width: int) -> float:
    """Allow for every motif of this width (Equation 87). Above 0 it only serves to rank."""
    return log_p + width * math.log(RANKINGS)


def probability(log_p: float) -> float:
    """A p-value that is neither 0 nor above 1."""
    return math.exp(min(max(log_p, -690.0), 0.0))


def frequency_difference(table: Array) -> float:
    """DFREQ (Equation 1), with the signal in the first row."""
    shares = table[:, 0] / table.sum(axis=1)
    return float(shares[0] - shares[1])


def matthews(table: Array) -> float:
    """MCC (Equation 2), with the signal in the first row."""
    spread = math.sqrt(table.sum(axis=0).prod() * table.sum(axis=1).prod())
    return float(table[0, 0] * table[1, 1] - table[0, 1] * table[1, 0]) / spread if spread else 0.0
