"""The exact null distributions of a short motif, from all windows."""

from functools import lru_cache

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from .alleles import Markov

WIDEST_EXACT = 6
MOST_LETTERS = 2 * WIDEST_EXACT - 1


class Levels:
    """The distinct scores that a word can have on its better strand, in ascending order."""

    def __init__(self, logs: Array, background: Markov) -> None:
        self.width, self.background = logs.shape[1], background
        scores = np.zeros((len(logs), 1))
        for at in range(self.width):
            scores = (scores[:, :, None] + logs[:, at, None]).reshape(len(logs), -1)
        self.scores, which = np.unique(scores.max(axis=0).round(9), return_inverse=True)
        self.of_word = which.astype(np.int16)

    def pairs(self, ref: int, alt: int, repeat: int) -> tuple[Array, Array, Array]:
        """The chance of each pair of best levels, when `ref` random bases give way to `alt` others.

        The placements reach `repeat` bases further. A SNP's new base is any of the other three.
        """
        left, right = self.width - 1, self.width - 1 + repeat
        refs, alts = (
            self._best(left + size + right).reshape(4**left, -1, 4**right) for size in (ref, alt)
        )
        new = np.ones(1)
        for _ in range(alt):
            new = np.outer(new, self.background.frequencies).ravel()
        changes = (1 - np.eye(4)) / 3 if ref == alt == 1 else np.tile(new, (4**ref, 1))
        joint = np.zeros((len(self.scores), len(self.scores)))
        _add_pairs(
            refs,
            alts,
            _chances(self.background, left + ref + right).reshape(refs.shape),
            changes,
            joint,
        )
        cells = np.flatnonzero(joint > 0)
        return *np.divmod(cells, len(joint)), joint.ravel()[cells]

    def reached(self, levels: Array, placements: int) -> Array:
        """The chance that the best of 1, 2, ... placements (rows) reaches each level."""
        below = np.empty((placements, len(levels)))
        first = _chances(self.background, self.width - 1)
        _stay_below(
            self.of_word, levels.astype(np.int16), first, self.background.transitions, below
        )
        return np.clip(1 - below, 1e-300, 1)

    def _best(self, length: int) -> Array:
        best = self.of_word
        for _ in range(length - self.width):
            best = np.maximum(
                np.repeat(best, 4).reshape(-1, len(self.of_word)), self.of_word
            ).ravel()
        return best


@lru_cache(maxsize=MOST_LETTERS)
def _chances(background: Markov, length: int) -> Array:
    """The chance of each word of this length."""
    if length == 1:
        return background.frequencies
    return np.ravel(_chances(background, length - 1).reshape(-1, 4, 1) * background.transitions)


@kernel
def _add_pairs(refs: Array, alts: Array, chances: Array, changes: Array, joint: Array) -> None:
    for left in range(len(refs)):
        for old in range(refs.shape[1]):
            for new in range(alts.shape[1]):
                share = changes[old, new]
                for right in range(refs.shape[2] if share else 0):
                    one, two = np.uint64(refs[left, old, right]), np.uint64(alts[left, new, right])
                    joint[one, two] += chances[left, old, right] * share


@kernel
def _stay_below(
    of_word: Array, levels: Array, first: Array, transitions: Array, out: Array
) -> None:
    """Follow the chain by its last bases, dropping each path as it reaches a level."""
    paths, onward = np.empty((len(first), len(levels))), np.empty((len(first), len(levels)))
    for state in range(len(first)):
        for k in range(len(levels)):
            paths[state, k], onward[state, k] = first[state], 0.0
    for step in range(len(out)):
        for word in range(len(of_word)):
            source, target = paths[word >> 2], onward[word % len(first)]
            chance, own = transitions[word >> 2 & 3, word & 3], of_word[word]
            for k in range(len(levels)):
                target[k] += source[k] * chance * (own < levels[k])
        for k in range(len(levels)):
            out[step, k] = 0.0
        for state in range(len(first)):
            for k in range(len(levels)):
                out[step, k] += onward[state, k]
                paths[state, k], onward[state, k] = onward[state, k], 0.0
