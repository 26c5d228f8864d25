"""Test known motifs against one or more columns of scores, with one error rate over all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..core.compiled import kernel, thread_map
from ..core.dna import Array
from ..core.progress import Progress, counting, silent
from ..stats.adjustment import Response
from ..stats.regression import project_out
from ..stats.skew import deskewed

_ORDER_STREAM = 7
_BATCH = 500
_ROWS = 32
_ROUNDING = 1e-4
"""A smaller share of a sum in single precision may be rounding error."""
_LEAST_EXCESS = 0.02
"""The least that `deskewed` can resolve in single precision."""


@dataclass(frozen=True, eq=False)
class Column:
    """One column of scores: which sequences have one, and what the covariates leave of them."""

    present: Array
    response: Response


class Moments(NamedTuple):
    """What each motif's z is made of. The scores are in units of their residual deviation."""

    products: Array
    """The sum of its adjusted occupancies times the scores."""
    squares: Array
    """The sum of its squared adjusted occupancies, or infinity if they do not vary."""
    inflations: Array
    """How much more that product varies because the scores scatter with composition."""
    skews: Array


@dataclass(frozen=True, eq=False)
class Regression:
    """The scores on the covariates and on some motifs, and what each other motif would add.

    Motifs enter by steps of a Cholesky factorisation, so that none is adjusted afresh. The moments
    and `z` have a row for each motif, and a column for each column of scores.
    """

    occupancies: Array
    columns: Sequence[Column]
    moments: Moments
    """Beside the covariates alone."""
    products: Array
    squares: Array
    residual_squares: Array
    freedom: Array
    loadings: tuple[Array, ...] = ()
    _cross_products: dict[int, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, occupancies: Array, columns: Sequence[Column], moments: Moments) -> Self:
        """The regression on the covariates alone."""
        freedom = np.array([c.present.sum() - 1.0 - len(c.response.basis) for c in columns])
        return cls(
            occupancies, columns, moments, moments.products, moments.squares, freedom, freedom
        )

    @cached_property
    def norms(self) -> Array:
        """The length of what is left of each motif; infinite if the model holds all of it."""
        left = self.squares > _ROUNDING * self.moments.squares
        return np.sqrt(np.where(left, self.squares, np.inf))

    @cached_property
    def z(self) -> Array:
        """The score test of adding each motif. It is 0 for one that the model holds."""
        variances = np.maximum(self.residual_squares, 1e-9) / np.maximum(self.freedom, 1)
        z = self.products / self.norms / np.sqrt(variances * self.moments.inflations)
        return deskewed(z, self.moments.skews, _LEAST_EXCESS)

    def correlations(self, motif: int) -> Array:
        """Of every motif's occupancies with this one's, beside the covariates alone."""
        squares = self.moments.squares
        return np.asarray(self._crossed(motif) / np.sqrt(squares * squares[motif]))

    def beside(self, *motifs: int) -> Self:
        """The regression with these rows of the occupancies as further covariates."""
        model = self
        for motif in motifs:
            shared = model._crossed(motif) - sum(each * each[motif] for each in model.loadings)
            norms = model.norms[motif]
            loadings, along = shared / norms, model.products[motif] / norms
            squares = model.squares - loadings**2
            squares[motif] = 0
            model = replace(
                model,
                products=model.products - loadings * along,
                squares=squares,
                residual_squares=model.residual_squares - along**2,
                freedom=model.freedom - np.isfinite(norms),
                loadings=(*model.loadings, loadings),
            )
        return model

    def _crossed(self, motif: int) -> Array:
        """The product of this motif's adjusted occupancies with those of every motif."""
        if motif not in self._cross_products:
            rest = np.zeros((len(self.columns), self.occupancies.shape[1]), dtype=np.float32)
            for row, column in zip(rest, self.columns, strict=True):
                own = self.occupancies[motif, column.present].astype(float)
                row[column.present] = project_out(own - own.mean(), column.response.basis)
            self._cross_products[motif] = (self.occupancies @ rest.T).astype(float)
        return self._cross_products[motif]


@dataclass(frozen=True, eq=False)
class Tests:
    """Each array has a row for each tested motif, and a column for each column of scores."""

    z: Array
    effects: Array
    signs: tuple[int, ...]
    maxima: Array
    """The largest z of each permutation, over all motifs and columns, in ascending order."""
    regression: Regression

    @cached_property
    def p_values(self) -> Array:
        """Family-wise, over all motifs and columns."""
        return self.family_wise(self.z)

    @property
    def single_p_values(self) -> Array:
        """From z as a normal deviate."""
        from scipy import special

        return np.asarray(np.maximum(len(self.signs) * special.ndtr(-self._sizes(self.z)), 1e-300))

    def family_wise(self, z: Array) -> Array:
        """The share of permutations whose largest z reaches each of these. A tie counts against."""
        reached = len(self.maxima) - np.searchsorted(self.maxima, self._sizes(z) - 1e-3)
        return np.asarray((1 + reached) / (1 + len(self.maxima)))

    def _sizes(self, z: Array) -> Array:
        return np.asarray(np.max([sign * z for sign in self.signs], axis=0))


def enrichment_tests(
    occupancies: Array,
    columns: Sequence[Column],
    *,
    tested: int,
    signs: tuple[int, ...],
    permutations: int,
    seed: int,
    threads: int,
    progress: Progress = silent,
) -> Tests:
    """Correlate each motif with each column, and hold that against the largest of permuted scores.

    All columns are permuted alike, so that like columns count as little more than one.

    Args:
        occupancies: Each motif's (rows) chance of a site in each sequence.
        columns: The columns of scores.
        tested: How many motifs are tested. The later rows can only serve as covariates.
        signs: The directions that are tested: 1 for high scores, and -1 for low ones.
        permutations: How often the scores are permuted.
        seed: Decides the permutations.
        threads: How many columns are worked on at once.
        progress: Is told how far the work has come.
    """
    total, maxima = len(columns) * len(range(0, permutations, _BATCH)), []
    advance = counting(progress, "Testing known motifs", total)
    for first in range(0, permutations, _BATCH):
        numbers = range(first, min(first + _BATCH, permutations))
        orders = np.array(
            [
                np.random.default_rng([seed, _ORDER_STREAM, k]).permutation(occupancies.shape[1])
                for k in numbers
            ],
            dtype=np.int32,
        )

        def measure(column: Column, orders: Array = orders) -> tuple[Moments, Array]:
            found = _measure(occupancies, tested, column, orders, signs)
            advance()
            return found

        measured, nulls = zip(*thread_map(measure, columns, threads), strict=True)
        maxima.append(np.max(nulls, axis=0))
    moments = Moments(*(np.column_stack(each) for each in zip(*measured, strict=True)))
    regression = Regression.of(occupancies, columns, moments)
    effects = moments.products / moments.squares * [c.response.deviation for c in columns]
    family = np.sort(np.concatenate(maxima))
    return Tests(regression.z[:tested], effects[:tested], signs, family, regression)


def unexplained(occupancies: Array, column: Column) -> Array:
    """The occupancies in a column's sequences, less what its covariates explain."""
    rest = occupancies.take(np.flatnonzero(column.present), axis=1)
    basis = np.vstack([np.full(rest.shape[1], rest.shape[1] ** -0.5), column.response.basis])
    rest -= (rest @ basis.T.astype(np.float32)) @ basis.astype(np.float32)
    return rest


def remove_expected(occupancies: Array, expected: Array, basis: Array) -> None:
    """Regress each motif's own expected occupancy out of its occupancies, in place.

    A site's chance is a product of local dinucleotide frequencies, which no straight line in a
    whole sequence's frequencies can follow. What is left over goes with real scores.
    There are two terms, log(1 + E[F]) and E[F] / (1 + E[F]), since occupancies saturate in repeats.

    Args:
        occupancies: A row for each motif, and a column for each sequence.
        expected: The same from `expected_occupancies`.
        basis: The orthonormal covariates, beside which the slopes are fitted.
    """
    count = occupancies.shape[1]
    basis = np.vstack([np.full(count, count**-0.5), basis])
    for first in range(0, len(occupancies), _ROWS):
        found, logs = (
            occupancies[first : first + _ROWS],
            expected[first : first + _ROWS].astype(float),
        )
        earlier = np.zeros_like(logs)
        for term in (logs, -np.expm1(-logs)):
            rest = term - (term @ basis.T) @ basis
            rest -= _dots(rest, earlier) * earlier
            squares = _dots(rest, rest)
            varies = squares > _ROUNDING**2 * _dots(term, term)
            earlier = rest / np.sqrt(np.where(varies, squares, np.inf))
            found -= _dots(found, earlier) * earlier


def _dots(one: Array, other: Array) -> Array:
    return np.asarray(np.einsum("mn,mn->m", one, other)[:, None])


def _measure(
    occupancies: Array, tested: int, column: Column, orders: Array, signs: tuple[int, ...]
) -> tuple[Moments, Array]:
    """Each motif's moments, and the largest z of each permutation among the first `tested`."""
    response, rest = column.response, unexplained(occupancies, column)
    values, squared = response.residuals / response.deviation, rest * rest
    # Where the scores scatter more, as 0/1 scores do where ones are common, so does a sum.
    scatter = _scatter(values, response.basis)
    plain, weighed = (
        squared @ np.column_stack([np.ones(len(values)), scatter]).astype(np.float32)
    ).T
    norms = np.where(plain < 1e-10, np.inf, np.sqrt(plain.astype(float)))  # It may have no site.
    skews = np.einsum("mn,mn->m", squared, rest) / norms**3 * np.mean(values**3)
    errors = (response.errors - response.errors.mean()) / response.deviation
    drawn = np.empty((len(orders), len(values)), dtype=np.float32)
    _permute(
        errors.astype(np.float32),
        np.where(column.present, column.present.cumsum() - 1, -1),
        orders,
        drawn,
    )
    along = drawn @ response.basis.T.astype(np.float32)
    squares = np.einsum("rn,rn->r", drawn, drawn) - np.einsum("rk,rk->r", along, along)
    spreads = np.sqrt(np.maximum(squares, 1e-9) / (len(values) - 1 - len(response.basis)))
    spreads = spreads[:, None] * norms[:tested].astype(np.float32)
    z = deskewed(
        drawn @ rest[:tested].T / spreads, skews[:tested].astype(np.float32), _LEAST_EXCESS
    )
    maxima = np.max([(sign * z).max(axis=1) for sign in signs], axis=0)
    products = (rest @ values.astype(np.float32)).astype(float)
    return Moments(products, norms**2, np.maximum(weighed / norms**2, 1), skews), maxima


def _scatter(values: Array, basis: Array) -> Array:
    """Each score's relative variance, as the covariates predict it.

    The fit is shrunk by James and Stein's factor, 1 - 1 / F. With many covariates and few
    sequences it is mostly noise, which would cost power.
    """
    excess = values**2 / np.mean(values**2 + 1e-300) - 1
    noise = project_out(excess, basis)
    fitted = excess - noise
    by_chance = np.sum(noise**2) * len(basis) / (len(values) - 1 - len(basis))
    explained = np.sum(fitted**2)
    if explained <= by_chance:
        return np.ones(len(values))
    return np.asarray(1 + (1 - by_chance / explained) * fitted)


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
