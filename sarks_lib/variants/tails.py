"""The null distributions of one motif's statistics."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from .affinity import TIE
from .alleles import Markov
from .enumeration import WIDEST_EXACT, Levels
from .sampling import tilted_sample

_FEWEST_DRAWS = 20
_MOST_SCORES = 70_000
_BINS = 1 << 19


@dataclass(frozen=True, eq=False)
class Tail:
    """The chance of reaching each of a statistic's values, which ascend."""

    values: Array
    chances: Array

    @classmethod
    def of(cls, values: Array, weights: Array) -> "Tail":
        """Add up weighted values."""
        order = np.argsort(values)
        return cls(values[order], np.clip(np.cumsum(weights[order][::-1])[::-1], 1e-300, 1))

    @classmethod
    def counted(cls, values: Array, weights: Array) -> tuple["Tail", Array]:
        """The same for a sample, in bins rather than sorted; and the chance of each of its values.

        A value counts as reached by all of its bin. A tail of too few draws takes the one below.
        """
        lowest, step = values.min(), np.ptp(values) / (_BINS - 1) or 1.0
        bins = ((values - lowest) * (1 / step)).astype(np.int64)
        totals = np.bincount(bins.ravel(), weights.ravel(), _BINS)
        used = np.flatnonzero(totals > 0)
        top = np.sort(bins[bins >= used[-min(_FEWEST_DRAWS, len(used))]])[-_FEWEST_DRAWS]
        chances = np.clip(np.cumsum(totals[used][::-1])[::-1], 1e-300, 1)
        kept = np.searchsorted(used, top) + 1
        totals[used] = np.maximum(chances, chances[kept - 1])
        return cls(lowest + step * (used[:kept] + 1), chances[:kept]), totals[bins]

    def __call__(self, values: Array) -> Array:
        """P-values. Beyond the largest known value they stay at its own, and so are never 0."""
        places = np.searchsorted(self.values, values - TIE)
        return np.asarray(self.chances[np.minimum(places, len(self.values) - 1)])


@dataclass(frozen=True, eq=False)
class Tails:
    """The tests of one motif for SNPs."""

    width: int
    allele: Tail
    """The best score in a window (Equation 4)."""
    difference: Tail
    """The change in the best score between alleles."""
    rank: Tail
    """The change in the logarithm of the allele's p-value."""
    levels: Levels | None
    """For a short motif, whose tails are exact."""

    @classmethod
    def of(cls, logs: Array, background: Markov, seed: int) -> "Tails":
        """Exactly for a short motif, and otherwise by importance sampling."""
        if logs.shape[1] <= WIDEST_EXACT:
            levels = Levels(logs, background)
            refs, alts, chances = levels.pairs(1, 1, 0)
            allele = Tail.of(levels.scores, np.bincount(refs, chances, len(levels.scores)))
            changes = (
                np.abs(each[refs] - each[alts])
                for each in (levels.scores, np.log(allele(levels.scores)))
            )
            difference, rank = (Tail.of(each, chances) for each in changes)
            return cls(logs.shape[1], allele, difference, rank, levels)
        scores, weights = tilted_sample(logs, background, seed)
        allele, p_values = Tail.counted(scores, weights)
        pairs = _pairwise(weights, 1) / 3
        difference, rank = (
            Tail.counted(_pairwise(each, -1), pairs)[0] for each in (scores, np.log(p_values))
        )
        return cls(logs.shape[1], allele, difference, rank, None)


def word_tail(logs: Array, background: Markov) -> Tail:
    """The score at one placement (Equation 5), by dynamic programming over scores and last bases.

    It is exact unless there are too many scores. Then they are rounded up, which is conservative.
    """
    if 4 ** len(logs) <= _MOST_SCORES:
        scores, chances = logs[0], background.frequencies
        for column in logs[1:]:
            scores = np.add.outer(scores, column).ravel()
            chances = (chances.reshape(-1, 4, 1) * background.transitions).ravel()
        return Tail.of(scores, chances)
    losses = logs.max(axis=1, keepdims=True) - logs
    step = losses.max(axis=1).sum() / _MOST_SCORES or 1.0
    paths = np.zeros((2, 4, _MOST_SCORES + 1))
    _spread_scores(
        (losses / step).astype(np.int64), background.frequencies, background.transitions, paths
    )
    chances = paths[(len(logs) - 1) % 2].sum(axis=0)
    used = np.flatnonzero(chances > 0)
    return Tail(
        (logs.max(axis=1).sum() - step * used)[::-1],
        np.clip(np.cumsum(chances[used]), 1e-300, 1)[::-1],
    )


@kernel
def _spread_scores(losses: Array, frequencies: Array, transitions: Array, paths: Array) -> None:
    reach = 0
    for base in range(4):
        paths[0, base, losses[0, base]], reach = frequencies[base], max(reach, losses[0, base])
    for column in range(1, len(losses)):
        old, most = paths[(column - 1) % 2], 0
        for base in range(4):
            new, loss = paths[column % 2, base], losses[column, base]
            for at in range(len(new)):
                new[at] = 0.0
            moved, most = new[loss:], max(most, loss)
            a, c = transitions[0, base], transitions[1, base]
            g, t = transitions[2, base], transitions[3, base]
            for at in range(reach + 1):
                moved[at] = a * old[0, at] + c * old[1, at] + g * old[2, at] + t * old[3, at]
        reach += most


def _pairwise(values: Array, sign: int) -> Array:
    """The size of the sum or the difference, for each two of the four bases."""
    return np.abs(np.column_stack([one + sign * two for one, two in combinations(values.T, 2)]))
