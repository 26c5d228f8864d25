"""The null distributions of one motif's statistics."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ..core.dna import Array
from .affinity import TIE, affinities
from .sampling import WIDEST_EXACT, weighted_windows
from .snps import Markov

_FEWEST_DRAWS = 20
_MOST_SCORES = 70_000


@dataclass(frozen=True, eq=False)
class Tail:
    """The chance of reaching each of a statistic's values, which ascend."""

    values: Array
    chances: Array

    @classmethod
    def of(cls, values: Array, weights: Array, fewest: int = 1) -> "Tail":
        """Add up weighted values. A tail of under `fewest` of them takes the one below."""
        which, distinct = pd.factorize(np.round(values.ravel(), 9))
        order = np.argsort(distinct)
        chances, support = (
            np.cumsum(np.bincount(which, each)[order][::-1])[::-1]
            for each in (weights.ravel(), None)
        )
        kept = np.count_nonzero(support >= fewest)
        return cls(distinct[order][:kept], np.clip(chances[:kept], 1e-300, 1))

    def __call__(self, values: Array) -> Array:
        """P-values. Beyond the largest known value they stay at its own, and so are never 0."""
        which, distinct = pd.factorize(values.ravel())
        order, places = np.argsort(distinct), np.empty(len(distinct), dtype=np.int64)
        places[order] = np.searchsorted(self.values, distinct[order] - TIE)
        return np.asarray(
            self.chances[np.minimum(places, len(self.values) - 1)][which].reshape(values.shape)
        )


@dataclass(frozen=True, eq=False)
class Tails:
    """The four tests of one motif."""

    allele: Tail
    """The best score in a window (Equation 4)."""
    conditional: Tail
    """The score at one placement (Equation 5)."""
    difference: Tail
    """The change in the best score between alleles."""
    rank: Tail
    """The change in the logarithm of the allele's p-value."""

    @classmethod
    def of(cls, logs: Array, background: Markov, seed: int) -> "Tails":
        """Exactly for a short motif, and otherwise by importance sampling."""
        windows, weights = weighted_windows(logs, background, seed)
        fewest = 1 if logs.shape[1] <= WIDEST_EXACT else _FEWEST_DRAWS
        scores = affinities(windows, logs)[0]
        allele = Tail.of(scores, weights, fewest)
        first, second = np.array(list(combinations(range(4), 2))).T
        pairs = (weights[:, first] + weights[:, second]) / 3
        changes = (
            np.abs(each[:, first] - each[:, second]) for each in (scores, np.log(allele(scores)))
        )
        return cls(
            allele,
            _word_tail(logs[0], background),
            *(Tail.of(each, pairs, fewest) for each in changes),
        )


def _word_tail(logs: Array, background: Markov) -> Tail:
    """Dynamic programming over scores and last bases.

    It is exact until there are too many scores. Then they are rounded up, which is conservative.
    """
    scores, chances = np.zeros(1), background.frequencies[None]
    for column in logs:
        onward = np.einsum("sa,ab->bs", chances, background.transitions)
        grown = column[:, None] + scores
        if grown.size <= _MOST_SCORES:
            scores, chances = (
                grown.ravel(),
                (onward[:, :, None] * np.eye(4)[:, None]).reshape(-1, 4),
            )
        else:
            step = np.ptp(grown) / _MOST_SCORES or 1.0
            bins = ((grown.max() - grown) / step).astype(np.int64)
            chances = np.column_stack(
                [np.bincount(bins[b], onward[b], _MOST_SCORES + 1) for b in range(4)]
            )
            used = np.flatnonzero(chances.any(axis=1))
            scores, chances = grown.max() - step * used, chances[used]
    return Tail.of(scores, chances.sum(axis=1))
