"""What learning maximises. Each gives its value, and its slope in each sequence's log ratio.

The chain rule then needs only the slope of a log ratio in the emissions, which is the same for all
(Equations 68 and 85).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.dna import Array
from ..motifs.learning import Objective
from .measures import frequency_difference, matthews, occurrence_table, total_information


@dataclass(frozen=True, eq=False)
class Labels:
    """The training sequences' classes. Measures of two classes set `signal` against the rest."""

    classes: Array
    signal: Array
    lengths: Array


def make_objective(name: str, labels: Labels, current: Array) -> Objective:
    """An objective, given the current log ratios. MMIE takes its other parameters from those."""
    sides = 1 - labels.signal.astype(int)
    if name == "mico":
        return _of_table(labels.classes, _mico)
    if name in ("mcc", "dfreq"):
        return _of_table(sides, _mcc if name == "mcc" else _dfreq)
    if name == "mmie":
        return _mmie(labels.classes, current)
    weights = labels.signal.astype(float)
    if name == "dlogl":  # Equation 8, with the control scaled to the signal's size.
        weights[~labels.signal] = (
            -labels.lengths[labels.signal].sum() / labels.lengths[~labels.signal].sum()
        )
    return lambda log_ratios: (float(np.sum(weights * log_ratios)), weights)


def _of_table(classes: Array, measure: Callable[[Array], tuple[float, Array]]) -> Objective:
    def objective(log_ratios: Array) -> tuple[float, Array]:
        value, slopes = measure(occurrence_table(classes, -np.expm1(-log_ratios)) + 1e-9)
        return value, slopes[classes] * np.exp(-log_ratios)

    return objective


def _mico(table: Array) -> tuple[float, Array]:
    """In nats, over all sequences (Equation 22)."""
    present, absent = table.sum(axis=0)
    return total_information(table) * math.log(2), np.log(
        table[:, 0] / table[:, 1] * absent / present
    )


def _dfreq(table: Array) -> tuple[float, Array]:
    """Equation 21."""
    return frequency_difference(table), np.array([1, -1]) / table.sum(axis=1)


def _mcc(table: Array) -> tuple[float, Array]:
    """Equation 26."""
    (present, absent), sizes, value = table.sum(axis=0), table.sum(axis=1), matthews(table)
    slopes = np.array([sizes[1], -sizes[0]]) / math.sqrt(present * absent * sizes.prod())
    return value, slopes - value * (absent - present) / (2 * present * absent)


def _mmie(classes: Array, current: Array) -> Objective:
    """The log probability of the right classes, less that of their priors (Equations 15, 28)."""
    table = occurrence_table(classes, -np.expm1(-current)) + 0.5
    present, absent = (
        table / table.sum(axis=1, keepdims=True) / (table.sum(axis=0) / table.sum())
    )[classes].T

    def objective(log_ratios: Array) -> tuple[float, Array]:
        none = np.exp(-log_ratios)
        odds = (1 - none) * present + none * absent
        return float(np.log(odds).sum()), (present - absent) * none / odds

    return objective
