"""The significant k-mers that may start a motif, and their z on what is left of the scores."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from ..core.dna import Array, reverse_complement
from ..core.motif import consensus
from .alignment import align, pack
from .association import Association
from .scanning import Scanner
from .words import WordIndex

OWN_SHARE = 0.8
"""A seed or motif that keeps less of its z beside earlier motifs is partly theirs."""

_CHANCE_OF_EXTRA = 0.005
_STURDY_SHARE, _SKEWED = 0.55, 1.0
"""With scores so skewed, a seed must keep this share of its z without its two best sequences."""


class Seeds:
    """`wide` marks the k-mers whose mismatches count too."""

    def __init__(
        self, kmers: Sequence[str], signs: Array, wide: Array, scanner: Scanner,
        association: Association,
    ) -> None:  # fmt: skip
        self.kmers, self.signs, self.wide = kmers, signs, wide
        self._packed = pack(kmers, both_strands=scanner.both_strands)
        self._words, self._near = WordIndex(scanner), dict[int, Array]()
        distinct: dict[tuple[str, int, bool], int] = {}
        firsts = []
        for number, kmer in enumerate(kmers):
            word = min(kmer, reverse_complement(kmer)) if scanner.both_strands else kmer
            firsts.append(distinct.setdefault((word, signs[number], wide[number]), number))
        self.live = np.array(
            [k for k in distinct.values() if self._is_sturdy(k, association)], dtype=int
        )
        self.sturdy = np.isin(firsts, self.live)
        """Which k-mers occur, and do not owe their signal to two sequences."""
        self.z = self._alone = self.measure(association)

    @property
    def best(self) -> int:
        """The strongest k-mer."""
        return int(self.live[np.argmax(self.z[self.live])])

    def measure(self, association: Association, among: Array | None = None) -> Array:
        """The z of live k-mers in their own direction, and 0 for the others."""
        z = np.zeros(len(self.kmers))
        for k in self.live if among is None else among:
            if self.wide[k]:
                counts = self._counts(k)
                z[k] = association.deskewed(association.predictor_z(counts), _terms(counts))
            else:
                owners = self._words.owners(self.kmers[k])
                z[k] = association.deskewed(association.z(owners), len(owners))
        return np.asarray(self.signs * z)

    def advance(self, seed: int, matrix: Array, rest: Association) -> None:
        """Drop the k-mers that a motif explains, and its variants that it explains in part."""
        self.z = self.measure(rest)
        variant = align(self._packed, pack([consensus(matrix)], both_strands=False)).close
        rivals = np.bincount(self.signs[self.live] > 0, minlength=2)
        low, high = (-NormalDist().inv_cdf(_CHANCE_OF_EXTRA / max(count, 1)) for count in rivals)
        keep = (self.z >= np.where(self.signs > 0, high, low)) & ~(
            variant & (self.z < OWN_SHARE * self._alone)
        )
        keep[seed] = False
        self.live = self.live[keep[self.live]]

    def _counts(self, number: int) -> Array:
        word = self.kmers[number]
        if not self.wide[number]:
            return np.bincount(self._words.owners(word), minlength=len(self._words.sequences))
        if number not in self._near:
            self._near[number] = self._words.near_counts(word)
        return self._near[number]

    def _is_sturdy(self, number: int, association: Association) -> bool:
        counts = self._counts(number).astype(float)
        if self.signs[number] * association.skewness < _SKEWED:
            return bool(counts.any())
        sign, z = self.signs[number], []
        for kept in (counts, _without_two(counts, sign * association.values)):
            z.append(sign * association.deskewed(association.predictor_z(kept), _terms(kept)))
        return bool(z[1] >= _STURDY_SHARE * z[0] > 0)


def _without_two(counts: Array, values: Array) -> Array:
    kept = counts.copy()
    kept[np.argpartition(-counts * values, 2)[:2]] = 0
    return kept


def _terms(counts: Array) -> float:
    """The number of equal terms whose sum would be as skewed."""
    squares = counts * counts
    return float(squares.sum()) ** 3 / (float(np.sum(squares * counts)) ** 2 or 1)
