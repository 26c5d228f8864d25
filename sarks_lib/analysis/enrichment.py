"""Test known motifs against one or more columns of scores, with one error rate over all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np
import scipy

from ..core.compiled import thread_map
from ..core.dna import Array
from ..core.options import SIGNS, Options
from ..core.progress import Progress, counting, silent
from ..stats.adjustment import Response
from ..stats.regression import project_out, regress_out
from ..stats.resampling import family_wise, freedman_lane, permutation, restricted
from ..stats.skew import deskewed

_STREAM = 7
_BATCH = 250
"""So many motifs or permutations are in memory at a time."""
_ROUNDING = 1e-4
"""A smaller share of a sum in single precision may be rounding error."""
_LEAST_EXCESS = 0.02
"""The least that `deskewed` can resolve in single precision."""


@dataclass(frozen=True, eq=False)
class Column:
    """One column of scores: which sequences have one, and what the covariates leave of them."""

    present: Array
    response: Response

    def adjust(self, occupancies: Array) -> Array:
        """The occupancies in this column's sequences, less what its covariates explain."""
        some = occupancies if self.present.all() else occupancies.compress(self.present, axis=-1)
        return regress_out(some, self.response.basis)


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
        freedom = np.array([column.response.freedom for column in columns], dtype=float)
        return cls(occupancies, columns, moments, *moments[:2], freedom, freedom)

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
                row[column.present] = column.adjust(self.occupancies[motif].astype(float))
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
        return np.clip(len(self.signs) * scipy.special.ndtr(-_sizes(self.z, self.signs)), 1e-300, 1)

    def family_wise(self, z: Array) -> Array:
        """The maxT p-values of any z."""
        return family_wise(self.maxima, _sizes(z, self.signs) - 1e-3)

    def with_covariates(self, occupancies: Array) -> Self:
        """The same tests, with untested motifs as further rows of the regression."""
        old = self.regression
        moments = Moments(*np.hstack([old.moments, _moments(occupancies, old.columns, 1)]))
        rows = np.vstack([old.occupancies, occupancies])
        return replace(self, regression=Regression.of(rows, old.columns, moments))


def enrichment_tests(
    occupancies: Array, columns: Sequence[Column], options: Options, progress: Progress = silent
) -> Tests:
    """Correlate each motif (rows) with each column, against the maxima of permuted scores.

    All columns are permuted alike, so that like columns count as little more than one.
    """
    moments, signs = _moments(occupancies, columns, options.threads), SIGNS[options.direction]
    norms, skews = np.array([np.sqrt(moments.squares), moments.skews], dtype=np.float32)
    numbers, count = range(options.permutations), occupancies.shape[1]
    advance = counting(progress, "Testing known motifs", len(columns) * len(_batches(len(numbers))))

    def largest(batch: slice, orders: Array, k: int) -> Array:
        response, found = columns[k].response, []
        errors = (response.errors / response.deviation).astype(np.float32)
        if response.neighbours:
            drawn = errors[[response.order(options.seed, _STREAM, n) for n in numbers[batch]]]
        else:
            drawn = errors[restricted(orders, columns[k].present)]
        drawn = freedman_lane(drawn, response.basis, response.freedom**0.5)
        for rows in _batches(len(occupancies)):
            z = drawn @ columns[k].adjust(occupancies[rows]).T / norms[rows, k]
            found.append(_sizes(deskewed(z, skews[rows, k], _LEAST_EXCESS), signs).max(axis=1))
        advance()
        return np.asarray(np.max(found, axis=0))

    maxima = []
    for batch in _batches(len(numbers)):
        orders = np.array([permutation(count, options.seed, _STREAM, k) for k in numbers[batch]])
        by_column = thread_map(
            partial(largest, batch, orders), range(len(columns)), options.threads
        )
        maxima.append(np.max(by_column, axis=0))
    regression = Regression.of(occupancies, columns, moments)
    effects = moments.products / moments.squares * [c.response.deviation for c in columns]
    return Tests(regression.z, effects, signs, np.sort(np.concatenate(maxima)), regression)


def _batches(count: int) -> list[slice]:
    return [slice(first, first + _BATCH) for first in range(0, count, _BATCH)]


def _sizes(z: Array, signs: tuple[int, ...]) -> Array:
    return np.abs(z) if len(signs) > 1 else signs[0] * z


def _moments(occupancies: Array, columns: Sequence[Column], threads: int) -> Moments:
    def measure(column: Column) -> Array:
        values = column.response.residuals / column.response.deviation
        # Where the scores scatter more, as 0/1 scores do where ones are common, so does a sum.
        scatter = _scatter(values, column.response.basis).astype(np.float32)
        sums = np.empty((4, len(occupancies)))
        for rows in _batches(len(occupancies)):
            rest = column.adjust(occupancies[rows])
            squared = rest * rest
            sums[:2, rows] = rest @ values.astype(np.float32), squared.sum(axis=1)
            sums[2:, rows] = squared @ scatter, np.einsum("mn,mn->m", squared, rest)
        products, squares, weighted, cubes = sums
        squares[squares < 1e-10] = np.inf  # The motif may have no site.
        skews = cubes / squares**1.5 * np.mean(values**3)
        return np.array([products, squares, np.maximum(weighted / squares, 1), skews])

    return Moments(*np.stack(thread_map(measure, columns, threads), axis=2))


def _scatter(values: Array, basis: Array) -> Array:
    """Each score's relative variance, as the covariates predict it.

    The fit is shrunk by James and Stein's factor, 1 - 1 / F. With many covariates and few
    sequences it is mostly noise, which would cost power.
    """
    excess = values**2 / np.mean(values**2 + 1e-300) - 1
    noise = project_out(excess, basis)
    fitted = excess - noise
    by_chance = np.sum(noise**2) * len(basis) / (len(values) - 1 - len(basis))
    if (explained := np.sum(fitted**2)) <= by_chance:
        return np.ones(len(values))
    return np.asarray(1 + (1 - by_chance / explained) * fitted)
