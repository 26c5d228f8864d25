"""Look up the occurrences of words, with or without a gap."""

import numpy as np

from ..core.compiled import kernel
from ..core.dna import AMBIGUOUS, GAP, MISMATCH_WEIGHT, Array, encode, reverse_complement
from .scanning import Scanner
from .sites import Sites

_PREFIX = 8


class WordIndex:
    """The positions of the sequences, in buckets by their first eight bases."""

    def __init__(self, scanner: Scanner) -> None:
        self.sequences, self.both_strands = scanner.sequences, scanner.both_strands
        size = len(self.sequences.codes)
        self.bounds = np.zeros(5**_PREFIX + 2, dtype=np.int64)
        self.positions = np.empty(size, dtype=np.int32)
        self.owner = np.empty(size, dtype=np.int32)
        _fill_buckets(scanner.quads, self.sequences.starts, self.bounds, self.positions, self.owner)

    def owners(self, word: str) -> Array:
        """The sequence of each occurrence."""
        return np.concatenate([self._find(strand)[1] for strand in self._strands(word)])

    def sites(self, word: str) -> Sites:
        """Where each occurrence lies."""
        found = [self._find(strand)[0] for strand in self._strands(word)]
        positions = np.concatenate(found)
        order = np.argsort(positions, kind="stable")
        return Sites.at(self.sequences, positions[order], order >= len(found[0]), len(word))

    def near_counts(self, word: str) -> Array:
        """Each sequence's occurrences in which one half is exact, less for each mismatch."""
        counts = np.zeros(len(self.sequences))
        half = len(word.replace(GAP, "")) // 2
        for strand in self._strands(word):
            for shift, skip_exact in [(0, False), (len(word) - half, True)]:
                positions, owners = self._find(strand[shift : shift + half])
                _weigh_near(
                    self.sequences.codes,
                    encode(strand),
                    positions,
                    shift,
                    owners,
                    skip_exact,
                    counts,
                )
        return counts

    def _strands(self, word: str) -> list[str]:
        return (
            list(dict.fromkeys([word, reverse_complement(word)])) if self.both_strands else [word]
        )

    def _find(self, word: str) -> tuple[Array, Array]:
        anchor = max(word.split(GAP), key=len)[:_PREFIX]
        span = 5 ** (_PREFIX - len(anchor))
        key = int(anchor.translate(str.maketrans("ACGT", "0123")), 5) * span
        bucket = slice(self.bounds[key], self.bounds[key + span])
        positions, owners = self.positions[bucket], self.owner[bucket]
        if anchor == word:
            return positions, owners
        positions = positions - word.index(anchor)
        keep = np.empty(len(positions), dtype=bool)
        _verify(self.sequences.codes, encode(word), positions, keep)
        return positions[keep], owners[keep]


@kernel
def _fill_buckets(
    quads: Array, starts: Array, bounds: Array, positions: Array, owners: Array
) -> None:
    for at in range(starts[-1]):
        bounds[np.uint64(quads[at] * 625 + quads[at + 4] + 2)] += 1
    for key in range(2, len(bounds)):
        bounds[key] += bounds[key - 1]
    for owner in range(len(starts) - 1):
        for at in range(starts[owner], starts[owner + 1]):
            slot = np.uint64(quads[at] * 625 + quads[at + 4] + 1)
            positions[bounds[slot]], owners[bounds[slot]] = at, owner
            bounds[slot] += 1


@kernel
def _verify(codes: Array, word: Array, positions: Array, keep: Array) -> None:
    for i in range(len(positions)):
        fits = 0 <= positions[i] <= len(codes) - len(word)
        k = 0
        while fits and k < len(word):
            code = codes[positions[i] + k]
            fits = code < AMBIGUOUS and (word[k] == AMBIGUOUS or code == word[k])
            k += 1
        keep[i] = fits


@kernel
def _weigh_near(
    codes: Array, word: Array, positions: Array, shift: int, owners: Array, skip_exact: bool,
    counts: Array,
) -> None:  # fmt: skip
    for i in range(len(positions)):
        start, weight = positions[i] - shift, 1.0
        if 0 <= start <= len(codes) - len(word):
            for k in range(len(word)):
                code = codes[np.uint64(start + k)]
                weight *= MISMATCH_WEIGHT if word[k] != AMBIGUOUS and code != word[k] else 1.0
                weight *= code < AMBIGUOUS
            counts[owners[i]] += 0.0 if skip_exact and weight == 1 else weight
