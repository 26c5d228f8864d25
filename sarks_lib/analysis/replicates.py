"""Motifs against the variation between replicates, and their activity in each sample."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ..core.compiled import thread_map
from ..core.dna import Array, Sequences
from ..core.independent import Independent
from ..core.lanes import LANES, aligned_table
from ..core.motif import Motif, consensus, word_matrix
from ..core.options import SIGNS, Options
from ..core.replicates import Replicates
from ..search.grid import wide_shapes
from ..search.permutations import rounded
from ..search.wide import WordTable
from ..stats import rotation
from ..stats.adjustment import covariates
from ..stats.regression import orthonormal, regress_out
from ..stats.resampling import family_wise

WORD_SHAPES = [shape for name in ("6-mer", "8-mer", "4+4") for shape in wide_shapes(name)]
"""The family that stands for the search. It owes nothing to the scores."""
_ROTATIONS, _ROTATIONS_A_CONTRAST = 1000, 100
"""With Bonferroni's correction for the contrasts, a p-value can still reach 0.01."""
_ROUNDING = 1e-6
_BATCH = 250


@dataclass(frozen=True, eq=False)
class Samples:
    """The expression of the sequences that are tested, and their covariates."""

    replicates: Replicates
    basis: Array
    options: Options

    @classmethod
    def of(cls, replicates: Replicates, independent: Independent, options: Options) -> Self:
        """From replicates that have a row for each of the whole data set's sequences."""
        data, ids = independent.data, pd.Index(independent.whole.sequences.ids)
        kept = replicates.expression[ids.get_indexer(pd.Index(data.sequences.ids))]
        basis = orthonormal(covariates(data, options.adjust), len(kept))
        return cls(replace(replicates, expression=kept), basis, options)

    def components(self, title: str) -> Array:
        """The sequences (columns) along this contrast and along each residual axis."""
        replicates = self.replicates
        axes = rotation.contrast_axes(replicates.design, replicates.contrasts[title])
        return rotation.components(replicates.expression, axes, self.basis)

    def cosines(self, occupancies: Array, titles: Sequence[str]) -> Array:
        """The `rotation.cosines` of each motif (rows), for each of these contrasts in turn."""
        components = np.array([self.components(title).T for title in titles], dtype=np.float32)
        sums = []
        for first in range(0, len(occupancies), _BATCH):
            rest = regress_out(occupancies[first : first + _BATCH], self.basis)
            squares = np.einsum("mn,mn->m", rest, rest)
            squares[squares < 1e-10] = np.inf  # The motif may have no site.
            sums.append(rest @ components / np.sqrt(squares)[:, None])
        return np.array([rotation.cosines(each) for each in np.concatenate(sums, axis=1)])

    def maxima(self, cosines: Array) -> Array:
        """The strongest of a family (rows) in each rotation. Every family is rotated alike."""
        count = max(_ROTATIONS, _ROTATIONS_A_CONTRAST * len(self.replicates.contrasts))
        rotated = rotation.rotations(count, cosines.shape[1], self.options.seed)
        return rotation.rotated_maxima(cosines, rotated, SIGNS[self.options.direction])

    def p_values(self, maxima: Array, strengths: Array) -> Array:
        """Family-wise within a contrast by its maxima, and over all contrasts by Bonferroni."""
        within = family_wise(np.sort(maxima), strengths - _ROUNDING)
        return np.asarray(np.minimum(within * len(self.replicates.contrasts), 1))

    def activity(self, names: Sequence[str], occupancies: Array) -> pd.DataFrame:
        """The slope of each sample's centred log2 expression on each motif's adjusted occupancy.

        A gene weighs less the more it varies between replicates.
        """
        replicates, samples = self.replicates, self.replicates.samples
        residuals = replicates.expression @ rotation.residual_axes(replicates.design).T
        weights = 1 / rotation.moderated(np.sum(residuals**2, axis=1))
        weights /= weights.sum()
        rest = regress_out(occupancies.astype(float), self.basis)
        rest -= np.einsum("mn,n->m", rest, weights)[:, None]
        squares = np.einsum("mn,mn,n->m", rest, rest, weights)
        products = (rest * weights) @ regress_out(_without_blocks(replicates).T, self.basis).T
        slopes = products / np.where(squares > 1e-14, squares, np.inf)[:, None]
        return pd.DataFrame({
            "motif": np.repeat(np.array(names, dtype=object), len(samples)),
            "sample": np.tile(samples["sample"], len(names)),
            "condition": np.tile(samples["condition"], len(names)),
            "activity": slopes.ravel().round(6) + 0.0,
        })  # fmt: skip


def _without_blocks(replicates: Replicates) -> Array:
    """Each gene's expression about its mean, less the fitted effects of the blocks."""
    design, blocks = replicates.design, replicates.samples["block"].astype(str).to_numpy()
    steady = (pd.DataFrame(design).groupby(blocks, dropna=False).nunique() == 1).all().to_numpy()
    of_blocks = steady & ~np.any(list(replicates.contrasts.values()), axis=0)
    effects = replicates.expression @ np.linalg.pinv(design)[of_blocks].T
    rest = replicates.expression - effects @ design[:, of_blocks].T
    return np.asarray(rest - rest.mean(axis=1, keepdims=True))


def known_p_values(samples: Samples, occupancies: Array, titles: Sequence[str], z: Array) -> Array:
    """For each motif (rows) and contrast, against the strongest of all these motifs.

    A motif is tested in the direction of its `z`, unless only one direction is asked.
    """
    asked = SIGNS[samples.options.direction]
    signs = np.sign(z) if len(asked) > 1 else np.full(z.shape, asked[0])
    found = [
        samples.p_values(samples.maxima(cosines), own * cosines[:, 0])
        for cosines, own in zip(samples.cosines(occupancies, titles), signs.T, strict=True)
    ]
    return np.column_stack(found)


@dataclass(frozen=True, eq=False)
class Claim:
    """A new motif, with the contrast and the direction in which it was found."""

    motif: Motif
    title: str
    sign: int
    occupancies: Array


def new_p_values(
    samples: Samples, claims: Sequence[Claim], sequences: Sequences, *, both_strands: bool
) -> Array:
    """For motifs that were fitted to their contrasts, against the strongest of all words.

    A motif counts for no more than the best word that it spells. So whatever the search and the fit
    did, it passes only if a word of the fixed family does.
    """
    titles = list(dict.fromkeys(claim.title for claim in claims))
    components = [samples.components(title) for title in titles]

    def measure(shape: tuple[int, int]) -> tuple[Array, Array]:
        words = WordTable.of(sequences, *shape, both_strands)
        maxima, best = [], np.empty(len(claims))
        for title, each in zip(titles, components, strict=True):
            cosines = word_cosines(words, each)
            maxima.append(samples.maxima(cosines[words.one_strand]))
            for k, claim in enumerate(claims):
                if claim.title == title:
                    spelled = cosines[spelled_words(claim.motif, *shape), 0]
                    best[k] = np.max(claim.sign * spelled, initial=-1)
        return np.array(maxima), best

    by_shape = thread_map(measure, WORD_SHAPES, samples.options.threads)
    maxima, best = (np.max(each, axis=0) for each in zip(*by_shape, strict=True))
    own = samples.cosines(np.array([claim.occupancies for claim in claims]), titles)
    found = np.empty(len(claims))
    for k, claim in enumerate(claims):
        column = titles.index(claim.title)
        found[k] = samples.p_values(maxima[column], min(claim.sign * own[column, k, 0], best[k]))
    return found


def word_cosines(words: WordTable, components: Array) -> Array:
    """The `rotation.cosines` of every word (rows), with its mismatches."""
    count, sequences = len(words.mirrors), components.shape[1]
    table, sums = aligned_table(count, np.float32), np.empty((count, len(components)), np.float32)
    for first in range(0, len(components), LANES):
        some = components[first : first + LANES]
        batch = rounded(np.pad(some, [(0, LANES - len(some)), (0, 0)]), sequences, narrow=True)
        units = batch.units[: len(some)].astype(np.float32)
        sums[:, first : first + LANES] = words.smoothed(batch, table)[:, : len(some)] * units
    sums /= np.sqrt(words.moment(2) + 1e-3).astype(np.float32)[:, None]
    return rotation.cosines(sums)


def spelled_words(motif: Motif, half: int, gap: int) -> Array:
    """The words of a shape that the consensus spells wherever it fixes half of their bits."""
    allowed = word_matrix("N" * half + consensus(motif.probabilities) + "N" * half) > 0
    places = np.r_[:half, half + gap : 2 * half + gap]
    words: list[tuple[int, ...]] = []
    for start in range(len(allowed) - places[-1]):
        letters = allowed[start + places]
        if letters.sum(axis=1).prod() <= 4**half:
            words += itertools.product(*map(np.flatnonzero, letters))
    codes = np.array(words, dtype=np.int64).reshape(-1, 2 * half)
    return np.asarray(codes @ 4 ** np.arange(2 * half)[::-1])
