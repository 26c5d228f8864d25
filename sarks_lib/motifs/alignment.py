"""Ungapped alignment of short words, on either strand."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.compiled import kernel
from ..core.dna import BASES, IUPAC, Array, reverse_complement

_LONGEST = 31
_CLOSE = 1000
_MASKS = [
    str.maketrans(
        {letter: "01"[base in bases and len(bases) < 3] for letter, bases in IUPAC.items()}
        | {".": "0"}
    )
    for base in BASES
]


@dataclass(frozen=True, eq=False)
class Alignments:
    """For each word, the target that it fits best."""

    target: Array
    offset: Array
    """Where the word starts, counted from the target's start."""
    flipped: Array
    """Whether it is the word's reverse complement that is aligned."""
    quality: Array

    @property
    def close(self) -> Array:
        """Whether 70% of the shorter word matches, with one mismatch at most."""
        return np.asarray(self.quality > _CLOSE // 2)


def pack(words: Sequence[str], *, both_strands: bool) -> Array:
    """For each word and strand: a bit mask of where each base may stand, and the length."""
    rows = []
    for word in words:
        for strand in [word, reverse_complement(word)] if both_strands else [word]:
            masks = [int(strand[:_LONGEST].translate(mask)[::-1], 2) for mask in _MASKS]
            rows.append([*masks, min(len(word), _LONGEST)])
    return np.array(rows, dtype=np.int64).reshape(len(words), 1 + both_strands, 5)


def align(words: Array, targets: Array) -> Alignments:
    """Align packed words to packed targets. Ties go to the earlier target."""
    out = np.zeros((4, len(words)), dtype=np.int64)
    _align(np.ascontiguousarray(words), np.ascontiguousarray(targets[:, 0]), out)
    return Alignments(out[0], out[1], out[2].astype(bool), out[3])


@kernel
def _ones(bits: int) -> int:
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count


@kernel
def _align(words: Array, targets: Array, out: Array) -> None:
    """With numpy's bit counts, grouping 5,000 k-mers took eight times as long."""
    for w in range(len(words)):
        best = -_CLOSE
        for t in range(len(targets)):
            # Shifted up, so that a word can start before the target.
            a, c = targets[t, 0] << 31, targets[t, 1] << 31
            g, u = targets[t, 2] << 31, targets[t, 3] << 31
            solid = a | c | g | u
            for strand in range(words.shape[1]):
                wa, wc = words[w, strand, 0], words[w, strand, 1]
                wg, wu = words[w, strand, 2], words[w, strand, 3]
                shorter = min(_ones(solid), _ones(wa | wc | wg | wu))
                needed = max(min(4, shorter), (7 * shorter + 9) // 10)
                for offset in range(1 - words[w, strand, 4], targets[t, 4]):
                    at = 31 + offset
                    matches = _ones(a >> at & wa | c >> at & wc | g >> at & wg | u >> at & wu)
                    wrong = _ones(solid >> at & (wa | wc | wg | wu)) - matches
                    quality = 4 * matches - 5 * wrong
                    if matches >= needed and wrong <= (matches >= 5):
                        quality += _CLOSE
                    if quality > best:
                        best = quality
                        out[0, w], out[1, w], out[2, w], out[3, w] = t, offset, strand, quality
