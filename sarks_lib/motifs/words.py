"""Look up the occurrences of words, with or without a gap."""

import numpy as np

from ..core.compiled import kernel
from ..core.dna import AMBIGUOUS, GAP, MISMATCH_WEIGHT, Array, encode, reverse_complement
from .scanning import Scanner
from .sites import Sites

_PREFIX = 8


class WordIndex:
    """The positions of the sequences, in buckets by their first eight bases.

    A scan of 6 million bases takes 20 ms for each word, and a search can give thousands of words.
    A look-up here takes under 1 ms.
    """

    def __init__(self, scanner: Scanner) -> None:
        self.sequences, self.both_strands = scanner.sequences, scanner.both_strands
        self.bounds = np.zeros(5**_PREFIX + 2, dtype=np.int64)
        self.positions = np.empty(len(self.sequences.codes), dtype=np.int32)
        _fill_buckets(scanner.quads, self.bounds, self.positions)
        self._near: dict[str, Array] = {}

    def owners(self, word: str) -> Array:
        """The sequence of each occurrence."""
        starts = np.concatenate([self._find(strand) for strand in self._strands(word)])
        return self.sequences.owner(starts).astype(np.int32)

    def sites(self, word: str) -> Sites:
        """Where each occurrence lies."""
        found = [self._find(strand) for strand in self._strands(word)]
        positions = np.concatenate(found)
        order = np.argsort(positions, kind="stable")
        return Sites.at(self.sequences, positions[order], order >= len(found[0]), len(word))

    def near_counts(self, word: str) -> Array:
        """Each sequence's occurrences in which one half is exact, less for each mismatch."""
        if word in self._near:
            return self._near[word]
        counts = self._near[word] = np.zeros(len(self.sequences))
        half = len(word.replace(GAP, "")) // 2
        for strand in self._strands(word):
            # An exact occurrence is found by both halves, and counts with the first.
            for shift, fewest in [(0, 0), (len(word) - half, 1)]:
                starts = self._find(strand[shift : shift + half]) - np.int32(shift)
                wrong = self._mismatches(strand, starts)
                owners = self.sequences.owner(starts[wrong >= fewest])
                weights = MISMATCH_WEIGHT ** np.arange(len(word) + 1)
                counts += np.bincount(owners, weights[wrong[wrong >= fewest]], len(counts))
        return counts

    def _strands(self, word: str) -> list[str]:
        return (
            list(dict.fromkeys([word, reverse_complement(word)])) if self.both_strands else [word]
        )

    def _find(self, word: str) -> Array:
        anchor = max(word.split(GAP), key=len)[:_PREFIX]
        span = 5 ** (_PREFIX - len(anchor))
        key = int(anchor.translate(str.maketrans("ACGT", "0123")), 5) * span
        starts = self.positions[self.bounds[key] : self.bounds[key + span]]
        if anchor == word:
            return starts
        starts = starts - np.int32(word.index(anchor))
        return np.asarray(starts[self._mismatches(word, starts) == 0])

    def _mismatches(self, word: str, starts: Array) -> Array:
        """The word's mismatches at each start, or -1 where it would cover an ambiguous base."""
        wrong = np.zeros(len(starts), dtype=np.int32)
        _count_mismatches(self.sequences.codes, encode(word), starts, wrong)
        return wrong


@kernel
def _fill_buckets(quads: Array, bounds: Array, positions: Array) -> None:
    for at in range(len(positions)):
        bounds[np.uint64(quads[at] * 625 + quads[at + 4] + 2)] += 1
    for key in range(2, len(bounds)):
        bounds[key] += bounds[key - 1]
    for at in range(len(positions)):
        slot = np.uint64(quads[at] * 625 + quads[at + 4] + 1)
        positions[bounds[slot]] = at
        bounds[slot] += 1


@kernel
def _count_mismatches(codes: Array, word: Array, starts: Array, wrong: Array) -> None:
    """The codes finish with END, which stops a word that would reach past either end of them."""
    for i in range(len(starts)):
        for k in range(len(word)):
            code = codes[max(starts[i] + k, -1)]
            if code >= AMBIGUOUS:
                wrong[i] = -1
                break
            wrong[i] += (word[k] != AMBIGUOUS) & (code != word[k])
