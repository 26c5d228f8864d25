"""One linear model of the scores on composition and all the new motifs, and what each adds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..core.dna import Array
from ..stats.adjustment import winsorised
from ..stats.association import effect
from ..stats.regression import invert, orthonormal, project_out, unit

JOINT_COLUMNS = ["joint_z", "joint_effect", "explained"]

_RIDGE = 1e-10
"""Keeps the normal equations solvable when two motifs are the same."""
_TOLERANCE = 1e-6
"""A motif is collinear if the other terms leave a smaller share of its variance."""


class Term(NamedTuple):
    """A motif as a regressor."""

    occupancy: Array
    """Each sequence's probability of at least one site."""
    owners: Array
    """The sequence of each site that was called."""


def joint_model(scores: Array, basis: Array, terms: Sequence[Term | None]) -> pd.DataFrame:
    """Fit the covariates and all motifs together by least squares, and drop each motif in turn.

    `joint_z` is a motif's partial correlation with the scores, times √n. `explained` is its squared
    semipartial correlation: the share of the scores' variance that is lost without it. Like `z`,
    both use winsorised scores. Like `effect`, `joint_effect` uses the scores as they are. It is the
    coefficient times the difference in mean occupancy between sequences with and without a site.

    Args:
        scores: The scores after clipping and ranking, but before any adjustment. NaN is none.
        basis: Orthonormal rows that span the centred covariates.
        terms: Each motif, or None for one that was not fitted to the scores.

    Returns:
        A row of `JOINT_COLUMNS` for each term. It is NaN for None, and for all terms if they leave
        no degree of freedom. A collinear motif adds nothing, and its effect is NaN.
    """
    table = pd.DataFrame(np.nan, index=range(len(terms)), columns=JOINT_COLUMNS)
    fitted = {row: term for row, term in enumerate(terms) if term is not None}
    if not (present := ~np.isnan(scores)).all():
        scores, basis = scores[present], orthonormal(list(basis[:, present]), present.sum())
        numbers = np.cumsum(present) - 1
        for row, (occupancy, owners) in fitted.items():
            fitted[row] = Term(occupancy[present], numbers[owners[present[owners]]])
    if not fitted or len(scores) <= 1 + len(basis) + len(fitted):
        return table
    units = [unit(term.occupancy) for term in fitted.values()]
    design = np.array([project_out(each, basis) for each in units])
    inverse = invert(np.einsum("jn,kn->jk", design, design) + _RIDGE * np.eye(len(design)))

    def coefficients(values: Array) -> Array:
        products = np.einsum("kn,n->k", design, values - values.mean())
        return np.asarray(np.einsum("jk,k->j", inverse, products))

    response = unit(winsorised(scores))
    slopes, tolerances = coefficients(response), 1 / inverse.diagonal()
    residuals = project_out(response, basis) - np.einsum("k,kn->n", slopes, design)
    distinct = tolerances > _TOLERANCE
    explained = np.where(distinct, slopes**2 * tolerances, 0)
    partial = explained / (explained + np.sum(residuals**2) + _RIDGE)
    steps = [effect(each, term.owners) for each, term in zip(units, fitted.values(), strict=True)]
    z = np.where(distinct, np.sign(slopes) * np.sqrt(len(scores) * partial), 0)
    effects = np.where(distinct, coefficients(scores) * steps, np.nan)
    table.loc[list(fitted)] = np.column_stack([z, effects, explained])
    return table
