"""Tell read counts from values that were logged or scaled, whose noise is not that of reads."""

import re

import numpy as np

from ..core.dna import Array
from ..core.errors import examples
from ..core.log import InputError, Log
from ..core.tally import grouped
from .samples import Sheet

_REMEDY = "give the raw read counts, or scores from your own analysis with -s"
_UNIT = re.compile(r"(?<![a-z])(tpm|cpm|[fr]pkm)(?![a-z])", re.IGNORECASE)
_LARGEST_LOG = 30
_LEAST_NOISE = 0.3
"""Reads vary at least as Poisson's law says. This share of that leaves room for chance."""


def check_counts(counts: Array, sheet: Sheet, log: Log) -> None:
    """Stop unless the values, with a column for each of the sheet's samples, can be reads."""
    for name, sample, values in zip(sheet.names, sheet.samples, counts.T, strict=True):
        if values.min() < 0:
            raise InputError(
                sample.path,
                f"{name!r} has negative values, so they are logged or centred; {_REMEDY}",
            )
        if not values.any():
            raise InputError(
                sample.path,
                f"{name!r} has no reads; count it again, or write NA as its condition to leave it"
                " out",
            )
        if values.max() < _LARGEST_LOG and (values % 1).any() and not sample.maker:
            raise InputError(
                sample.path,
                f"the values of {name!r} are fractions of at most {values.max():.3g}, so they seem"
                f" to be logged or scaled; {_REMEDY}",
            )
    copies = grouped(
        (each.tobytes(), name) for name, each in zip(sheet.names, counts.T, strict=True)
    )
    if same := next((names for names in copies.values() if names[1:]), None):
        raise InputError(
            sheet.samples[sheet.names.index(same[1])].path,
            f"{examples(same)} have the same counts throughout, so they are one sample; keep one",
        )
    if counts.max() < _LARGEST_LOG and _noise(counts) < _LEAST_NOISE:
        raise InputError(
            sheet.samples[0].path,
            f"its values vary less than reads can, so they seem to be logged; {_REMEDY}",
        )
    if (counts % 1).any() and not all(sample.maker for sample in sheet.samples):
        _check_fractions(counts, sheet, log)


def _check_fractions(counts: Array, sheet: Sheet, log: Log) -> None:
    path = sheet.samples[0].path
    whole, fractions = counts[(counts > 0) & (counts % 1 == 0)], counts[counts % 1 > 0]
    if (
        counts.max() < 1000
        and fractions.min() > 1
        and (whole > 10 * np.median(fractions)).sum() > 0.25 * len(whole)
    ):
        raise InputError(
            path, "its points seem to mark thousands, as in 1.303; write the counts without them"
        )
    if np.abs(counts.sum(axis=0) / 1e6 - 1).max() < 0.005:
        raise InputError(
            path, f"each sample sums to a million, so these are scaled, as TPM or CPM; {_REMEDY}"
        )
    if all(units := [_UNIT.search(sample.names[-1]) for sample in sheet.samples]) and units[0]:
        raise InputError(path, f"the names say that these are scaled, as {units[0][0]}; {_REMEDY}")
    if _noise(counts) < _LEAST_NOISE:
        raise InputError(
            path,
            "its small values vary less than reads can, so they seem to be scaled, as FPKM or TPM;"
            f" {_REMEDY}",
        )
    if len(whole) < 0.01 * len(fractions):
        log.warnings.append(
            f"{path}: hardly a value is whole. Estimated or normalised counts will do, but FPKM"
            " and TPM make the filter drop the wrong genes; give raw counts in their place."
        )


def _noise(counts: Array) -> float:
    """The variance of the lowest quarter of the counts above 1, as a multiple of Poisson's."""
    means = counts.mean(axis=1)
    rows = np.flatnonzero(means >= 1)
    rows = rows[np.argsort(means[rows], kind="stable")[: len(rows) // 4]]
    if len(rows) < 100:
        return 1.0
    chi_square_median = (1 - 2 / (9 * (counts.shape[1] - 1))) ** 3
    return float(np.median(counts[rows].var(axis=1, ddof=1) / means[rows])) / chi_square_median
