"""The significant k-mers that may start a motif, and their test on what is left of the scores."""

import math
from copy import copy
from functools import cache

import numpy as np
import pandas as pd

from ..core.dna import GAP, Array, reverse_complement
from ..search.retest import Retest
from ..stats.association import Association
from .sites import Sites
from .words import WordIndex

_MOST = 2 / 3
"""A k-mer that more of a motif's sequences hold stands for the whole of it, not for a part."""
_STURDY_SHARE, _SKEWED = 0.55, 1.0
"""With scores so skewed, a seed must keep this share of its z without its two best sequences."""


class Seeds:
    """The k-mers that still pass the family-wise test, given the motifs so far.

    A k-mer of the search is judged by the `retest` of its own window or word. One that was only
    listed, or that passed as part of a spatial window, has no such test. Beside earlier motifs, its
    own z must then pass Bonferroni's correction for all words of its length, at `alpha`.
    """

    def __init__(
        self, kmers: pd.DataFrame, words: WordIndex, association: Association,
        retest: Retest | None, alpha: float,
    ) -> None:  # fmt: skip
        self.boxes = retest.boxes if retest else {}
        """They have a test of their own, and are never `live`."""
        self.kmers: list[str] = kmers["kmer"].tolist()
        self.signs = np.where(kmers["direction"] == "high", 1, -1)
        self.wide = kmers["wide"].to_numpy(dtype=bool)
        self.listed = np.sqrt(kmers["weight"].to_numpy(dtype=float))
        self._p_values = kmers[["p_value", "p_tail"]].to_numpy(dtype=float)
        self._words, self._owners = words, cache(words.owners)
        self._whole = self._rest = association
        self._retest, self._alpha = retest, alpha
        distinct: dict[tuple[str, int, bool], int] = {}
        for number, kmer in enumerate(self.kmers):
            word = min(kmer, reverse_complement(kmer)) if words.both_strands else kmer
            if kmer not in self.boxes:
                distinct.setdefault((word, self.signs[number], self.wide[number]), number)
        self.live = np.array([k for k in distinct.values() if self._is_sturdy(k)], dtype=int)
        self._least_shares = {
            k: retest.least_share(self.kmers[k])
            for k in self.live
            if retest and retest.covers(self.kmers[k])
        }
        self.z, self._sums = self._measure()
        self.shares = np.ones(len(self.kmers))

    @property
    def best(self) -> int:
        """The k-mer whose occurrences go best with what is left of the scores."""
        return self._ranked()[0]

    @property
    def strength(self) -> float:
        """The z of the best seed, or minus infinity if none is left."""
        return float(self._strengths().max(initial=-np.inf))

    def discard(self, number: int) -> None:
        """Offer this seed no more."""
        self.live = self.live[self.live != number]

    def beyond(self, predictors: list[Array]) -> "Seeds":
        """The seeds that still pass, once these predictors are regressed out of the scores too."""
        other = copy(self)
        other._rest = self._rest.beyond(predictors)
        other.z, sums = other._measure()
        other.shares = np.minimum(sums / np.maximum(self._sums, 1e-9), 1)
        passing = map(other._passes, self.live, other.shares[self.live], other.z[self.live])
        other.live = self.live[np.fromiter(passing, bool)]
        return other

    def rivals(self, after: "Seeds", holders: Array, sign: int) -> tuple[int, int] | None:
        """The best two k-mers that a motif mostly explains, though they do not explain each other.

        `after` is `beyond` for that motif, and `holders` are the sequences of its sites. Only exact
        words count, since a gap or a mismatch may hide just where two factors differ.
        """
        exact = ~self.wide & [GAP not in kmer for kmer in self.kmers]
        swallowed = copy(self)
        swallowed.live = self.live[
            ((after.shares < self.shares / 2) & (self.signs == sign) & exact)[self.live]
        ]
        for first in swallowed._ranked():
            if np.mean((counts := self.counts(first))[holders] >= 1) < _MOST:
                apart = swallowed.beyond([counts.astype(float)])
                apart.live = apart.live[(apart.shares > self.shares / 2)[apart.live]]
                return (first, apart.best) if len(apart.live) else None
        return None

    def share_of(self, occupancy: Array) -> float:
        """The part of a motif's z that is left beside the earlier motifs."""
        left, whole = self._rest.residual_z(occupancy), self._whole.residual_z(occupancy)
        return left / whole if left * whole > 0 else 1.0

    def sites(self, number: int) -> Sites:
        """A k-mer's exact occurrences."""
        return self._words.sites(self.kmers[number])

    def test(self, seed: int, occupancy: Array) -> tuple[float, float] | None:
        """The p-value and tail p-value of a seed's motif, or None if it does not pass.

        A fitted motif can follow noise, so it counts for no more than its seed. Nor does it count
        for more than its own z, lest it borrow from a seed that it has drifted away from.
        """
        z = self.signs[seed] * self._rest.residual_z(occupancy)
        if self._retest and seed in self._least_shares:
            share = min(self.shares[seed], z / self.listed[seed])
            if not self._passes(seed, share, z):
                return None
            return self._retest.p_values(self.kmers[seed], min(1, share / self._rest.deviation))
        least = 0.0 if self._rest is self._whole else self._bonferroni(seed, min(z, self.z[seed]))
        p_value, p_tail = np.maximum(self._p_values[seed], least)
        return (p_value, p_tail) if least <= self._alpha else None

    def test_box(
        self, word: str, share: float, occupancy: Array, after: "Seeds"
    ) -> tuple[float, float] | None:
        """The same for a box, of whose sites this share lie clear of earlier motifs.

        `after` is `beyond` for its motif. That takes the p-value of the best word that it mostly
        explains, if that is less, since the word will seed no motif of its own.
        """
        assert self._retest
        if share < self._retest.least_share(word):
            return None
        taken = (after.shares < self.shares / 2) & (self.signs == self.boxes[word].sign)
        tests = [self.test(k, occupancy) for k in [k for k in self._ranked() if taken[k]][:1]]
        return min([self._retest.p_values(word, share), *filter(None, tests)])

    def counts(self, number: int) -> Array:
        """A k-mer's occurrences in each sequence. A wide word's mismatches count in part."""
        word = self.kmers[number]
        if self.wide[number]:
            return self._words.near_counts(word)
        return np.bincount(self._owners(word), minlength=len(self._words.sequences))

    def _ranked(self) -> list[int]:
        return [int(k) for k in self.live[np.argsort(-self._strengths(), kind="stable")]]

    def _strengths(self) -> Array:
        return np.asarray(np.minimum(self.z, self.listed * self.shares)[self.live])

    def _passes(self, number: int, share: float, z: float) -> bool:
        if number in self._least_shares:
            return share / self._rest.deviation >= self._least_shares[number]
        return self._bonferroni(number, z) <= self._alpha

    def _bonferroni(self, number: int, z: float) -> float:
        letters = len(self.kmers[number].replace(GAP, ""))
        words = min(4**letters, len(self._words.sequences.codes))
        return words * math.erfc(z / math.sqrt(2))

    def _measure(self) -> tuple[Array, Array]:
        """The live k-mers' own z, and the sums that their tests rest on, in their direction."""
        rest, (z, sums) = self._rest, np.zeros((2, len(self.kmers)))
        for k in self.live:
            if self.wide[k]:
                counts = self.counts(k)
                z[k] = rest.deskewed(rest.residual_z(counts), _terms(counts))
                sums[k] = np.sum(counts * rest.values)
            else:
                owners = self._owners(self.kmers[k])
                z[k] = rest.deskewed(rest.z(owners), len(owners))
                sums[k] = rest.values[owners].sum()
        if self._retest:
            windows = self._retest.window_sums([self.kmers[k] for k in self.live], rest.values)
            sums[self.live] = np.where(np.isnan(windows), sums[self.live], windows)
        return self.signs * z, self.signs * sums

    def _is_sturdy(self, number: int) -> bool:
        counts, association = self.counts(number).astype(float), self._whole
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
