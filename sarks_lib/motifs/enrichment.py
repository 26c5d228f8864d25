"""Test known motifs against one or more columns of scores, with one error rate over all of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.compiled import kernel, thread_map
from ..core.dna import Array
from ..core.progress import Progress, counting, silent
from ..core.response import Response, project_out

_ORDER_STREAM = 7
_BATCH = 500
_ROWS = 32
_ROUNDING = 1e-4
"""A smaller share of a sum in single precision may be rounding error."""


@dataclass(frozen=True, eq=False)
class Column:
    """One column of scores: which sequences have one, and what the covariates leave of them."""

    present: Array
    response: Response


@dataclass(frozen=True, eq=False)
class Tests:
    """Each array has a row for each motif, and a column for each column of scores."""

    z: Array
    effects: Array
    p_values: Array
    """Family-wise, over all motifs and columns."""
    single_p_values: Array


def enrichment_tests(
    presences: Array,
    columns: Sequence[Column],
    *,
    signs: tuple[int, ...],
    permutations: int,
    seed: int,
    threads: int,
    progress: Progress = silent,
) -> Tests:
    """Correlate each motif with each column, and hold that against the largest of permuted scores.

    All columns are permuted alike, so that like columns count as little more than one.
    """
    from scipy import special

    total, maxima = len(columns) * len(range(0, permutations, _BATCH)), []
    advance = counting(progress, "Testing known motifs", total)
    for first in range(0, permutations, _BATCH):
        numbers = range(first, min(first + _BATCH, permutations))
        orders = np.array(
            [
                np.random.default_rng([seed, _ORDER_STREAM, k]).permutation(presences.shape[1])
                for k in numbers
            ],
            dtype=np.int32,
        )

        def measure(column: Column, orders: Array = orders) -> tuple[Array, Array, Array]:
            found = _measure(presences, column, orders, signs)
            advance()
            return found

        z, effects, nulls = zip(*thread_map(measure, columns, threads), strict=True)
        maxima.append(np.max(nulls, axis=0))
    family, every_z = np.sort(np.concatenate(maxima)), np.column_stack(z)
    strengths = np.max([sign * every_z for sign in signs], axis=0)
    reached = len(family) - np.searchsorted(family, strengths - 1e-3)  # A tie counts against.
    single = np.maximum(len(signs) * special.ndtr(-strengths), 1e-300)
    return Tests(every_z, np.column_stack(effects), (1 + reached) / (1 + len(family)), single)


def unexplained(presences: Array, column: Column) -> Array:
    """The presences in a column's sequences, less what its covariates explain."""
    rest = presences.take(np.flatnonzero(column.present), axis=1)
    basis = np.vstack([np.full(rest.shape[1], rest.shape[1] ** -0.5), column.response.basis])
    rest -= (rest @ basis.T.astype(np.float32)) @ basis.astype(np.float32)
    return rest


def remove_expected(presences: Array, expected: Array, basis: Array) -> None:
    """Regress each motif's own expected occupancy out of its presences, in place.

    A site's chance is a product of local dinucleotide frequencies, which no straight line in a
    whole sequence's frequencies can follow. What is left over goes with real scores.

    Args:
        presences: A row for each motif, and a column for each sequence.
        expected: The same from `expected_occupancies`.
        basis: The orthonormal covariates, beside which the slope is fitted.
    """
    count = presences.shape[1]
    basis = np.vstack([np.full(count, count**-0.5), basis])
    for first in range(0, len(presences), _ROWS):
        found, own = presences[first : first + _ROWS], expected[first : first + _ROWS].astype(float)
        rest = own - (own @ basis.T) @ basis
        squares = np.einsum("mn,mn->m", rest, rest)
        varies = squares > _ROUNDING**2 * np.einsum("mn,mn->m", own, own)
        slopes = np.einsum("mn,mn->m", rest, found) / np.where(varies, squares, np.inf)
        found -= slopes[:, None] * own


def _measure(
    presences: Array, column: Column, orders: Array, signs: tuple[int, ...]
) -> tuple[Array, Array, Array]:
    """Each motif's z and effect, and the largest z of each permutation."""
    response, rest = column.response, unexplained(presences, column)
    values, squared = response.residuals / response.deviation, rest * rest
    # Where the scores scatter more, as 0/1 scores do where ones are common, so does a sum.
    scatter = values**2 / np.mean(values**2 + 1e-300)
    scatter -= project_out(scatter - 1, response.basis)
    plain, weighed = (
        squared @ np.column_stack([np.ones(len(values)), scatter]).astype(np.float32)
    ).T
    norms = np.where(plain < 1e-10, np.inf, np.sqrt(plain.astype(float)))  # It may have no site.
    skews = np.einsum("mn,mn->m", squared, rest) / norms**3 * np.mean(values**3)
    errors = (response.errors - response.errors.mean()) / response.deviation
    drawn = np.empty((len(orders) + 1, len(values)), dtype=np.float32)
    drawn[0] = values
    _permute(
        errors.astype(np.float32),
        np.where(column.present, column.present.cumsum() - 1, -1),
        orders,
        drawn[1:],
    )
    along = drawn @ response.basis.T.astype(np.float32)
    squares = np.einsum("rn,rn->r", drawn, drawn) - np.einsum("rk,rk->r", along, along)
    spreads = np.sqrt(np.maximum(squares, 1e-9) / (len(values) - 1 - len(response.basis)))
    sums = drawn @ rest.T
    spreads = spreads[:, None] * norms.astype(np.float32)
    spreads[0] *= np.sqrt(np.maximum(weighed / norms**2, 1))
    z = deskewed(sums / spreads, skews.astype(np.float32))
    maxima = np.max([(sign * z[1:]).max(axis=1) for sign in signs], axis=0)
    return z[0].astype(float), sums[0] / norms**2 * response.deviation, maxima


def deskewed(z: Array, skews: Array) -> Array:
    """The normal z that is as rare as each, if its sum is a Poisson count of this skewness."""
    reach = np.maximum(skews * z, 0.02)
    return np.asarray(z * np.sqrt(2 * ((1 + reach) * np.log1p(reach) - reach)) / reach)


@kernel
def _permute(values: Array, slots: Array, orders: Array, out: Array) -> None:
    """Following a permutation past the missing values gives a uniform one of the others."""
    for row in range(len(orders)):
        order = orders[row]
        for at in range(len(slots)):
            if slots[at] >= 0:
                other = order[at]
                while slots[other] < 0:
                    other = order[other]
                out[row, slots[at]] = values[slots[other]]
