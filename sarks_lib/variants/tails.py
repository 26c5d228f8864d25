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
_STEP, _INDEX_BITS = 2.0**-25, 23
"""Values are sorted as whole steps above their index, which is far quicker than an argsort."""


@dataclass(frozen=True, eq=False)
class Tail:
    """The chance of reaching each of a statistic's values, which ascend."""

    values: Array
    chances: Array

    @classmethod
    def of(cls, values: Array, weights: Array, fewest: int = 1, own: Array | None = None) -> "Tail":
        """Add up weighted values. A tail of under `fewest` of them takes the one below.

        `own` is filled with each value's chance.
        """
        lowest, keys = values.min(), np.empty(values.size, dtype=np.int64)
        _pack(values.ravel(), lowest, keys)
        keys.sort()
        out = np.empty((2, len(keys)))
        count = _add_up(
            keys, weights.ravel(), fewest, out, np.empty(0) if own is None else own.ravel()
        )
        return cls(lowest + _STEP * out[0, :count][::-1], np.clip(out[1, :count][::-1], 1e-300, 1))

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
        p_values, pairs = np.empty(scores.shape), _pairwise(weights / 3, 1)
        allele = Tail.of(scores, weights, _FEWEST_DRAWS, p_values)
        difference, rank = (
            Tail.of(_pairwise(each, -1), pairs, _FEWEST_DRAWS)
            for each in (scores, np.log(np.clip(p_values, 1e-300, 1)))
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
            a, c, g, t = (
                transitions[0, base],
                transitions[1, base],
                transitions[2, base],
                transitions[3, base],
            )
            for at in range(reach + 1):
                moved[at] = a * old[0, at] + c * old[1, at] + g * old[2, at] + t * old[3, at]
        reach += most


def _pairwise(values: Array, sign: int) -> Array:
    """The size of the sum or the difference, for each two of the four bases."""
    out = np.empty((6, len(values)))
    for row, (one, two) in zip(out, combinations(np.ascontiguousarray(values.T), 2), strict=True):
        np.abs(one + two if sign > 0 else one - two, out=row)
    return out


@kernel
def _pack(values: Array, lowest: float, keys: Array) -> None:
    for at in range(len(keys)):
        keys[at] = int((values[at] - lowest) / _STEP + 0.5) << _INDEX_BITS | at


@kernel
def _add_up(keys: Array, weights: Array, fewest: int, out: Array, own: Array) -> int:
    """From the highest value down. Neighbouring steps are one value, rounded two ways."""
    count, total, pending, mask = 0, 0.0, len(keys), (1 << _INDEX_BITS) - 1
    for at in range(len(keys) - 1, -1, -1):
        total += weights[np.uint64(keys[at] & mask)]
        step = keys[at] >> _INDEX_BITS
        if at == 0 or (len(keys) - at >= fewest and step - (keys[at - 1] >> _INDEX_BITS) > 1):
            out[0, count], out[1, count] = step, total
            count += 1
            for tied in range(at, pending if len(own) else 0):
                own[np.uint64(keys[tied] & mask)] = total
            pending = at
    return count
