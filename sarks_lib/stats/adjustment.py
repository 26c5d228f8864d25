"""The scores as they are tested: transformed, adjusted for covariates, and permuted."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from ..core.dataset import Dataset
from ..core.dna import Array
from ..core.errors import SarksError, examples
from ..core.neighbours import Neighbours
from ..core.options import COMPOSITION, Preparation
from .composition import composition, dinucleotide_terms
from .regression import f_test, orthonormal, project_out, regress_out
from .resampling import block_permutation, freedman_lane, permutation, restricted

_LEEWAY = 1.1
_FEW = 500
"""A column with fewer values gets covariates of its own, with fewer terms."""
_CLEAR_P = 0.001
"""Scores or their spread follow the covariates if the F test reaches this p-value."""


@dataclass(frozen=True, eq=False)
class Response:
    """What is left of the scores after the covariates."""

    residuals: Array
    """They sum to zero. All are zero if the covariates explain the scores wholly."""
    mean: float
    basis: Array
    """Orthonormal rows that span the centred covariates."""
    spreads: Array | None = None
    """How much each residual scatters, where that could not be evened out."""
    present: Array | None = None
    """Which sequences have a score, unless all do. The others have a residual of zero."""
    neighbours: Neighbours | None = None
    """Of the sequences that have a score, if permutations are to keep them together."""

    @property
    def freedom(self) -> int:
        """The residuals' degrees of freedom."""
        return len(self.residuals) - 1 - len(self.basis)

    @property
    def deviation(self) -> float:
        """The residuals' standard deviation, or 1 if there is nothing left."""
        return float(np.sqrt(np.sum(self.residuals**2) / self.freedom)) or 1.0

    @cached_property
    def errors(self) -> Array:
        """The residuals of a robust fit, by Huber's M-estimator.

        Least squares spreads an outlier over all residuals. Permuting those would give a null
        that has shorter tails than the real scores, and so too many false positives.
        """
        errors = self.residuals
        limit = 1.5 * np.quantile(np.abs(errors), 0.95)
        for _ in range(10):
            clipped = np.clip(errors, -limit, limit)
            errors = errors - (clipped - project_out(clipped, self.basis))
        return errors

    def order(self, seed: int, stream: int, number: int) -> Array:
        """One permutation of the sequences that have a score."""
        if self.neighbours:
            return block_permutation(self.neighbours, seed, stream, number)
        order = permutation(len(self.residuals), seed, stream, number)
        return order if self.present is None else restricted(order[None], self.present)[0]

    def permuted(self, seed: int, stream: int, number: int) -> Array:
        """One Freedman-Lane permutation of the residuals (Equation S17)."""
        spreads = 1.0 if self.spreads is None else self.spreads
        drawn, order = self.errors / spreads, self.order(seed, stream, number)
        if self.present is None:
            drawn = drawn[order]
        else:
            drawn[self.present] = drawn[self.present][order]
        return freedman_lane(drawn * spreads, self.basis, np.sqrt(np.sum(self.residuals**2)))


def prepare_response(
    data: Dataset, preparation: Preparation, *, winsorise: bool = False
) -> Response:
    """Clip (Equation S27) or rank the scores as asked, and regress the covariates out."""
    scores = transformed_scores(data.scores, preparation)
    response = adjusted(scores, covariates(data, preparation.adjust), winsorise=winsorise)
    return replace(response, neighbours=data.neighbours)


def adjusted_column(
    data: Dataset, scores: Array, shared: list[Array], preparation: Preparation, *, winsorise: bool
) -> Response:
    """The response of the sequences whose score is not NaN. `shared` are all's covariates."""
    present = ~np.isnan(scores)
    regressors = [each[present] for each in shared]
    if present.sum() < min(_FEW, len(present)):
        some = replace(data, scores=np.nan_to_num(scores)).subset(np.flatnonzero(present))
        regressors = covariates(some, preparation.adjust)
    values = transformed_scores(scores[present], preparation)
    neighbours = data.neighbours and data.neighbours.subset(present)
    return replace(adjusted(values, regressors, winsorise=winsorise), neighbours=neighbours)


def prepare_responses(
    data: Dataset, preparation: Preparation, *, winsorise: bool = False
) -> list[Response]:
    """The response of each contrast, over all the sequences."""
    shared, responses = covariates(data, preparation.adjust), []
    basis: Array | None = None
    for scores in data.by_title.values():
        own = adjusted_column(data, scores, shared, preparation, winsorise=winsorise)
        if not (present := ~np.isnan(scores)).all():
            basis = orthonormal(shared, len(scores)) if basis is None else basis
            residuals, spreads = np.ones((2, len(scores)))
            residuals[~present], residuals[present] = 0, own.residuals
            spreads[present] = 1 if own.spreads is None else own.spreads
            own = Response(
                project_out(residuals, basis), own.mean, basis, spreads, present, own.neighbours
            )
        responses.append(own)
    return responses


def adjusted(scores: Array, regressors: list[Array], *, winsorise: bool) -> Response:
    """What the regressors leave of the scores, with one spread and winsorised if asked."""
    scores = winsorised(scores) if winsorise else scores
    centred = scores - scores.mean()
    basis = orthonormal(regressors, len(scores))
    if len(basis) > len(scores) - 4:
        raise SarksError(
            f"{len(scores)} sequences are too few to adjust for {len(basis)} covariates; "
            "adjust for fewer columns, or for none"
        )
    residuals = project_out(centred, basis)
    if residuals.std() <= 1e-5 * centred.std():
        residuals = np.zeros_like(residuals)
    # The spread of 0/1 scores changes only as their mean does.
    binary = winsorise and len(np.unique(scores)) == 2
    steady = binary and f_test(centred, residuals, len(basis)) > _CLEAR_P
    even = residuals if steady else _homoscedastic(residuals, basis)
    if winsorise and even is not residuals:  # Scaling may have made new outliers.
        even = regress_out(_clipped_to_ranks(even), basis)
        if binary:  # Where ones are rare, no factor gives them a full spread.
            squares = even**2 / np.mean(even**2)
            spreads = np.sqrt(np.maximum(squares - project_out(squares - 1, basis), 0.5))
            return Response(even, float(scores.mean()), basis, spreads)
    return Response(even, float(scores.mean()), basis)


def transformed_scores(scores: Array, preparation: Preparation) -> Array:
    """The scores after clipping and ranking. A missing one stays NaN."""
    if (clip := preparation.clip) is not None:
        scores = np.clip(scores, -clip, clip)
        if np.nanmin(scores) == np.nanmax(scores):
            raise SarksError(f"clipping at {clip:g} makes all scores equal; clip higher")
    return _quantiles(scores) if preparation.ranks else scores


def _quantiles(scores: Array) -> Array:
    ranks = pd.Series(scores).rank()
    return np.asarray((ranks.to_numpy() - 0.5) / ranks.count())


def normal_scores(scores: Array) -> Array:
    """Where each score's rank would lie in a standard normal sample."""
    return np.asarray(scipy.special.ndtri(_quantiles(scores)))


def winsorised(scores: Array) -> Array:
    """The scores with their outliers clipped. Two classes stay as they are."""
    return _clipped_to_ranks(scores) if len(np.unique(scores)) > 2 else scores


def _clipped_to_ranks(scores: Array) -> Array:
    """Winsorise each score that lies further out than its rank would in a normal sample.

    Otherwise the words of a few outliers would set the null's maxima.
    """
    limit = _LEEWAY * np.maximum(np.abs(normal_scores(scores)), 1)
    for _ in range(3):  # An outlier widens the deviation that it is judged by.
        centre, reach = scores.mean(), limit * scores.std()
        scores = np.clip(scores, centre - reach, centre + reach)
    return scores


def covariates(data: Dataset, names: tuple[str, ...]) -> list[Array]:
    """The regressors for the named covariates: linear terms first, then splines."""
    whole = data.unmasked or data.sequences
    built_in = composition(whole) if set(names) & set(COMPOSITION) else {}
    lines, curves = [], []
    for name in sorted(names):
        if name == "dinucleotides" and name not in data.columns:
            lines += dinucleotide_terms(whole)
            continue
        if name in built_in:
            values = built_in[name].astype(float)
        else:
            cells = pd.Series(data.column(name)).astype(str)
            values = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float)
            if not np.isfinite(values).all():
                lines += _indicators(cells, name, values)
                continue
        lines.append(values)
        curves += _spline(values)
        if name == "length":
            curves.append(np.log1p(values))
            if data.unmasked:
                lines.append(data.sequences.base_counts.sum(axis=1) - values)
    return lines + (curves if len(data.scores) >= 60 else [])


def _indicators(cells: "pd.Series[str]", name: str, numbers: Array) -> list[Array]:
    levels = sorted(set(cells))
    if len(levels) > 50:
        raise SarksError(
            f"column {name!r} holds {examples(cells[~np.isfinite(numbers)])}, so it is read as "
            f"groups, but it has {len(levels):,} of them; give numbers or at most 50 groups"
        )
    return [(cells == level).to_numpy(dtype=float) for level in levels[1:]]


def _spline(values: Array) -> list[Array]:
    """The curved terms of a natural cubic spline, with more knots for more sequences.

    This is the truncated power basis. scipy's splines are not linear beyond their knots, and
    stored nulls depend on the order of these terms.
    """
    knots = np.unique(np.quantile(values, np.linspace(0.02, 0.98, 4 if len(values) < 500 else 6)))
    if len(knots) < 3:
        return []
    cubes = [np.maximum(values - knot, 0) ** 3 for knot in knots]
    terms = [(cubes[k] - cubes[-1]) / (knots[-1] - knots[k]) for k in range(len(knots) - 1)]
    return [term - terms[-1] for term in terms[:-1]]


def _homoscedastic(residuals: Array, basis: Array) -> Array:
    """Give the residuals one spread, if it clearly changes with the covariates.

    Permuting assumes that any residual could belong to any sequence. If CpG-rich genes
    scatter more, CpG-rich k-mers would otherwise reach high z by chance.
    """
    if not residuals.any():
        return residuals
    size = np.minimum(np.abs(residuals), np.quantile(np.abs(residuals), 0.98))
    noise = regress_out(size, basis)
    if f_test(size, noise, len(basis)) > _CLEAR_P:
        return residuals
    even = residuals / np.clip((size - noise) / size.mean(), 1 / 3, 3)
    return regress_out(even, basis)
