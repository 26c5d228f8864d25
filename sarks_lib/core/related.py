"""Find the stretches that several sequences share, so that each can count once.

Isoforms, overlapping peaks, paralogues and repeats put the same words into sequences whose scores
are alike too. A permutation test would take that for a motif. Common words of 16 bases are extended
without gaps, and a match that is far longer than any site is masked in the later sequence. The
sequences are in the order of their ids, so which copy stays does not depend on the scores.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .compiled import kernel
from .dna import AMBIGUOUS, END, Array, Sequences

SHARED_COLUMNS = ["sequence", "start", "end", "shared_with", "other_start", "strand", "identity"]

_WORD = 16
_LEAST_SCORE, _LEAST_OVERLAP = 40, 24
"""What a match must score, or if it runs off a sequence at both ends. A site scores at most 30."""
_MISMATCH, _DROP = 2, 12
_HOMOLOGY_IDENTITY, _HOMOLOGY_SHARE = 0.9, 0.1
"""Sequences are homologous at this identity over this share of the shorter one; repeats are not."""


@dataclass(frozen=True, eq=False)
class Sharing:
    """Stretches that an earlier sequence holds too, as positions in the joined sequences."""

    sequences: Sequences
    starts: Array
    ends: Array
    others: Array
    """Where the earlier copy starts."""
    minus: Array
    identity: Array

    @classmethod
    def none(cls, sequences: Sequences) -> "Sharing":
        """Nothing counts as shared."""
        empty = np.zeros(0, dtype=np.int64)
        return cls(sequences, empty, empty, empty, empty.astype(bool), empty.astype(float))

    def masked(self) -> Sequences:
        """The sequences with N for their shared stretches."""
        if not len(self.starts):
            return self.sequences
        codes = self.sequences.codes.copy()
        for start, end in zip(self.starts.tolist(), self.ends.tolist(), strict=True):
            codes[start:end] = AMBIGUOUS
        return replace(self.sequences, codes=codes)

    @property
    def share(self) -> float:
        """The masked share of all bases."""
        return float((self.ends - self.starts).sum() / max(self.sequences.base_counts.sum(), 1))

    def table(self) -> pd.DataFrame:
        """A row for each stretch, as in shared.tsv."""
        sequences = self.sequences
        owners, partners = sequences.owner(self.starts), sequences.owner(self.others)
        columns = [
            sequences.names(owners), self.starts - sequences.starts[owners],
            self.ends - sequences.starts[owners], sequences.names(partners),
            self.others - sequences.starts[partners], np.where(self.minus, "-", "+"),
            self.identity.round(3),
        ]  # fmt: skip
        return pd.DataFrame(dict(zip(SHARED_COLUMNS, columns, strict=True)))

    def families(self, most: int) -> Array:
        """A number for each homologous group. The closest join first, up to `most` in a group."""
        sequences, close = self.sequences, self.identity >= _HOMOLOGY_IDENTITY
        pairs = [sequences.owner(each[close]) for each in (self.starts, self.others)]
        bases = pd.Series((self.ends - self.starts)[close]).groupby(pairs).sum()
        parents, sizes = list(range(len(sequences))), [1] * len(sequences)

        def root(number: int) -> int:
            while parents[number] != number:
                parents[number] = number = parents[parents[number]]
            return number

        lengths = sequences.lengths
        for (later, earlier), count in bases.sort_values(ascending=False, kind="stable").items():
            one, two = sorted((root(later), root(earlier)))
            homologous = count >= _HOMOLOGY_SHARE * min(lengths[later], lengths[earlier])
            if homologous and one != two and sizes[one] + sizes[two] <= most:
                parents[two], sizes[one] = one, sizes[one] + sizes[two]
        return np.array([root(number) for number in range(len(parents))])


def find_sharing(sequences: Sequences, *, both_strands: bool) -> Sharing:
    """The stretches of each sequence that an earlier one holds too."""
    words = np.empty(len(sequences.codes), dtype=np.uint64)
    words = words[: _sample_words(sequences.codes, both_strands, words)]
    words.sort()
    links = np.empty(2 * len(words), dtype=np.uint64)
    links = links[: _link(words, links)]
    links.sort()
    found = np.empty((len(links), 5), dtype=np.int64)
    count = _extend_links(sequences.codes, sequences.starts, links.view(np.int64), found)
    starts, ends, others, minus, mismatches = found[:count].T.copy()
    return Sharing(sequences, starts, ends, others, minus.astype(bool), 1 - mismatches / 1e6)


@kernel
def _sample_words(codes: Array, both_strands: bool, out: Array) -> int:
    """Half of all words, chosen by their letters, each above its position and its strand."""
    count = run = word = reverse = 0
    for at in range(len(codes)):
        run = run + 1 if codes[at] < AMBIGUOUS else 0
        word = (word << 2 | codes[at] & 3) & 0xFFFFFFFF
        reverse = reverse >> 2 | (3 - (codes[at] & 3)) << 30
        flipped = both_strands and reverse < word
        key = reverse if flipped else word
        out[count] = np.uint64(key) << np.uint64(32) | np.uint64(2 * (at - _WORD + 1) + flipped)
        count += (run >= _WORD) & (key * 40503 >> 20 & 1)
    return count


@kernel
def _link(words: Array, out: Array) -> int:
    """Pair each occurrence of a word with the first one, and with the one before it."""
    count = first = 0
    half = np.uint64(32)
    for at in range(1, len(words)):
        if words[at] >> half != words[first] >> half:
            first = at
            continue
        for other in range(first, at, max(at - 1 - first, 1)):
            out[count] = words[at] << half | words[other] << half >> half
            count += 1
    return count


@kernel
def _extend_links(codes: Array, starts: Array, links: Array, out: Array) -> int:
    count = owner = masked = 0
    for link in links:
        own, other = link >> 32 & 0xFFFFFFFF, link & 0xFFFFFFFF
        at, partner, minus = own >> 1, other >> 1, (own ^ other) & 1
        while starts[owner + 1] <= at:
            owner += 1
        if at < masked or partner >= starts[owner]:
            continue
        partner, way = partner + minus * (_WORD - 1), 1 - 2 * minus
        step = np.int64(1)  # numba compiles a function again for each literal.
        right, gain, off = _extend(codes, at, partner, step, way)
        left, more, also_off = _extend(codes, at - 1, partner - way, -step, -way)
        if gain + more >= (_LEAST_OVERLAP if off and also_off else _LEAST_SCORE):
            start, masked = max(at - left, masked), at + right
            out[count, 0], out[count, 1], out[count, 3] = start, masked, minus
            out[count, 2] = partner - right + 1 if minus else partner - (at - start)
            out[count, 4] = (
                10**6 * (left + right - gain - more) // (1 + _MISMATCH) // (left + right)
            )
            count += 1
    return count


@kernel
def _extend(codes: Array, at: int, partner: int, step: np.int64, way: int) -> tuple[int, int, bool]:
    """The best length and score in one direction, and whether that is a sequence's end."""
    length = score = best = best_length = 0
    while score > best - _DROP:
        one, two = codes[at + step * length], codes[partner + way * length]
        if one == END or two == END:
            # A mismatch near the end should not leave a stub behind.
            return (
                (length, score, True)
                if score >= best - 2 * _MISMATCH
                else (best_length, best, False)
            )
        length += 1
        same = one < AMBIGUOUS and one == (two if step == way else 3 - two)
        score += 1 if same else -_MISMATCH
        if score > best:
            best, best_length = score, length
    return best_length, best, False
