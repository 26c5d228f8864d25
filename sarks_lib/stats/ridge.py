"""Ridge regressions that are fitted to several subsets of the sequences at once, and stacked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from ..core.dna import Array

Kernel = Callable[[Array], Array]
"""Multiplies a table, with a row for each sequence, by the inner products of their features."""

_LANCZOS_STEPS = 30
_PENALTIES = np.logspace(-5, 1, 25)
"""As shares of the kernel's largest eigenvalue."""
_EVIDENCE_STEPS = 25


@dataclass(frozen=True, eq=False)
class Splits:
    """Inner folds of the training sequences.

    A fit is a table with a row for every sequence. It has a column for each inner fold, learnt
    without that fold, and a last column that is learnt from all the training sequences.
    """

    labels: Array
    """Each sequence's inner fold, counted from 0, or -1 if it is held out."""

    @cached_property
    def training(self) -> Array:
        """Which sequences have a score that may be used."""
        return np.asarray(self.labels >= 0)

    @cached_property
    def masks(self) -> Array:
        """The sequences that each column of a fit learns from."""
        columns = np.arange(self.labels.max() + 2)
        return np.asarray(self.training[:, None] & (self.labels[:, None] != columns))

    def targets(self, scores: Array) -> Array:
        """The training scores in every column, with 0 for the held-out sequences."""
        table = np.zeros(self.masks.shape)
        table[self.training] = scores[:, None]
        return table

    def means(self, table: Array) -> Array:
        """Each column's mean over the sequences that it learns from."""
        return np.asarray(np.sum(table * self.masks, axis=0) / self.masks.sum(axis=0))

    def centred(self, table: Array) -> Array:
        """The differences from those means, with 0 for the other sequences."""
        return np.asarray((table - self.means(table)) * self.masks)

    def unseen(self, fit: Array) -> Array:
        """Each sequence's value in the column that did not learn from it."""
        return np.asarray(fit[np.arange(len(fit)), self.labels])


def kernel_ridge(kernel: Kernel, targets: Array, splits: Splits) -> Array:
    """Ridge regression with the penalty that predicts the inner folds best.

    It is solved in the Krylov space of the targets, which is the same for all penalties. So
    time and memory grow only in proportion to the data, however many features there are.
    """
    start = splits.centred(targets)
    basis, images = np.zeros((2, start.shape[1], _LANCZOS_STEPS, len(start)))
    vectors = start.T
    for step in range(_LANCZOS_STEPS):
        before = np.linalg.norm(vectors, axis=1, keepdims=True)
        for _ in range(2):
            along = basis[:, :step] @ vectors[..., None]
            vectors = vectors - (along.mT @ basis[:, :step])[:, 0]
        norms = np.linalg.norm(vectors, axis=1, keepdims=True)
        basis[:, step] = vectors / np.where(norms > 1e-5 * before, norms, np.inf)
        image = kernel(basis[:, step].T)
        images[:, step] = (image - splits.means(image)).T
        vectors = images[:, step] * splits.masks.T
    values, axes = np.linalg.eigh(basis @ images.mT)
    penalties = max(values.max(), 1e-12) * _PENALTIES
    along = axes.mT @ (basis @ start.T[..., None])
    weights = axes @ (along / (np.maximum(values, 0)[..., None] + penalties))
    fits = (images.mT @ weights).transpose(1, 0, 2) + splits.means(targets)[:, None]
    errors = (splits.unseen(fits) - splits.unseen(targets)[:, None])[splits.training]
    return np.asarray(fits[..., np.sum(errors**2, axis=0).argmin()])


def grouped_ridge(groups: Sequence[Array], targets: Array, splits: Splits) -> Array:
    """Ridge regression with a penalty for each group of features, by marginal likelihood.

    A group that does not help is shrunk to nothing (MacKay 1992, doi:10.1162/neco.1992.4.3.415).
    """
    scaled = []
    for group in groups:
        if group.size and (spread := np.sqrt(group.var(axis=0).sum())) > 1e-6 * np.abs(group).max():
            scaled.append((group - group[splits.training].mean(axis=0)) / spread)
    fit, centred = np.zeros(targets.shape) + splits.means(targets), splits.centred(targets)
    if not scaled or not centred.any():
        return fit
    design = np.hstack(scaled)
    members = np.repeat(np.arange(len(scaled)), [group.shape[1] for group in scaled])
    gram = _gram(design[splits.training])
    penalties = _penalties(gram, design[splits.training], centred[splits.training, -1], members)
    for column, mask in enumerate(splits.masks.T):
        mean = mask @ design / mask.sum()
        own = gram - _gram(design[splits.labels == column]) - mask.sum() * np.outer(mean, mean)
        slopes = np.linalg.solve(own + np.diag(penalties), centred[:, column] @ design)
        fit[:, column] += design @ slopes - mean @ slopes
    return fit


def _gram(design: Array) -> Array:
    return np.asarray(design.T @ design)


def _penalties(gram: Array, design: Array, target: Array, members: Array) -> Array:
    """Each feature's penalty, by MacKay's fixed point."""
    products, total = target @ design, target @ target
    penalties = np.full(members[-1] + 1, 10.0 * (members[-1] + 1))
    before = np.full(len(penalties), np.inf)
    for _ in range(_EVIDENCE_STEPS):
        inverse = np.linalg.inv(gram + np.diag(penalties[members]))
        slopes = inverse @ products
        freedom = np.bincount(members, 1 - penalties[members] * inverse.diagonal())
        if np.all(np.abs(freedom - before) < 0.05 * (1 + freedom)):
            break
        before = freedom
        noise = max(total - slopes @ products, 1e-9 * total) / (len(target) - 1)
        squares = np.bincount(members, slopes**2) + 1e-30 * total
        penalties = np.clip(noise * freedom / squares, 1e-3, 1e9)
    return np.asarray(penalties[members])


def stacked(fits: Sequence[Array], spent: Sequence[float], scores: Array, splits: Splits) -> Array:
    """The sum of fits, with weights of at least 0, that predicts the inner folds best.

    Args:
        fits: Each model's fit.
        spent: How many parameters of each were learnt from all the training scores, so that the
            inner folds are not new to them. Each adds the noise's variance to the product of a
            fit and the scores (Efron 2004, doi:10.1198/016214504000000692), which is taken off.
        scores: Those of the training sequences.
        splits: The inner folds.

    Returns:
        A prediction for every sequence, from models that did not learn from it.
    """
    table = np.column_stack([splits.unseen(fit - splits.means(fit)) for fit in fits])
    seen, centred = table[splits.training], scores - scores.mean()
    floor = 1e-4 * np.sum(centred**2)
    root = np.linalg.cholesky(_gram(seen) + floor * np.eye(len(fits)))

    def weights(products: Array) -> Array:
        return np.asarray(scipy.optimize.nnls(root.T, np.linalg.solve(root, products))[0])

    noise = np.var(centred - seen @ weights(centred @ seen))
    return np.asarray(scores.mean() + table @ weights(centred @ seen - noise * np.array(spent)))
