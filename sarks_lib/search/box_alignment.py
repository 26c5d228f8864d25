"""The best box in a few ranked sequences: at most one site in each, against a Markov background."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..core.dna import AMBIGUOUS, BASES, COMPLEMENT, GAP, Array, Sequences
from .box_kernels import BARRED, FRAME, NO_BOX, PSEUDOCOUNT, STEP, UNITS, align, near_copies

_BASES_A_WORD, _HIGHEST_ORDER = 200, 4
_OWN_BASES = 100
"""A sequence's own GC content counts as much as that of all when it has so many bases."""
_TANDEM_RUNS = {1: 6, 2: 8, 3: 8, 4: 10}
"""For each period, how many bases in a row must repeat to make a tandem repeat."""
_TANDEM_NATS = 0.3
_SEED_WIDTHS = (10, 16)
_SEED_BASES, _STARTS, _FINISHED = 2500, 8, 3
"""Seeds are the words in so many of the first bases. The best start, and the best of those end."""
_SEEDED = 20
"""Seeds come from so many sequences. Further ones join the alignments that these give."""
_evidence = attrgetter("evidence")
_FIRST_SLACKS, _LAST_SLACKS = np.array([6.0, 4.0]), np.array([3.0, 3.0, 2.0, 1.0, 0.0])
_BLANK_SITES = 20
"""The even pseudocounts of a column that is not conserved."""
_AXES = np.arange(FRAME // 2, 3 * FRAME // 2)
"""Each is the sum of two columns that would pair."""
_PAD = np.full(FRAME, AMBIGUOUS, dtype=np.uint8)


def surprises(sequences: Sequences, both_strands: bool) -> Array:
    """Minus the logarithm of each base's chance, in UNITS.

    The background is a Markov chain of the highest order that the sequences can fill, tilted to
    each one's GC content and read in both directions. Tandem repeats are no surprise.
    """
    codes = sequences.codes
    words = max(len(codes) / _BASES_A_WORD, 4)
    order = min(int(np.log2(words) / 2) - 1, _HIGHEST_ORDER)
    nats = _chain(codes, order, both_strands) + _chain(codes[::-1], order, both_strands)[::-1]
    counts = sequences.base_counts
    usual = (counts[:, 1:3].sum() + 1) / (counts.sum() + 2)
    own = (counts[:, 1:3].sum(axis=1) + _OWN_BASES * usual) / (counts.sum(axis=1) + _OWN_BASES)
    strong, weak = (
        np.repeat(np.log(tilt), sequences.lengths + 1)
        for tilt in (own / usual, (1 - own) / (1 - usual))
    )
    nats = nats / 2 - np.where((codes == 1) | (codes == 2), strong, weak)
    for period, run in _TANDEM_RUNS.items():
        same = (codes[period:] == codes[:-period]) & (codes[period:] < AMBIGUOUS)
        totals = np.append(0, np.cumsum(same))
        starts = np.flatnonzero(totals[run:] - totals[:-run] == run)
        nats[starts[:, None] + np.arange(run + period)] = _TANDEM_NATS
    return np.where(codes < AMBIGUOUS, np.rint(UNITS * nats), BARRED).astype(np.int16)


def _chain(codes: Array, order: int, both_strands: bool) -> Array:
    """Minus the log chance of each base after those before it, of which some may be ambiguous."""

    def keys(text: Array) -> Array:
        padded = np.append(_PAD[:order], np.minimum(text, AMBIGUOUS)).astype(np.int32)
        return np.asarray(sum(5**k * padded[order - k :][: len(text)] for k in range(order + 1)))

    own = keys(codes)
    counts = np.bincount(own, minlength=5 ** (order + 1))
    if both_strands:
        counts += np.bincount(keys(COMPLEMENT[codes[::-1]]), minlength=len(counts))
    table = counts.reshape(-1, 5) + 5.0
    return np.asarray(-np.log(table / table[:, :4].sum(axis=1, keepdims=True)).ravel()[own])


class Alignment(NamedTuple):
    """A box in a `Text`."""

    evidence: float
    """The log Bayes factor against no box."""
    sites: Array
    """Where the frame of each sequence's site starts, or -1."""
    columns: Array
    """Which of the frame's columns are conserved."""
    mirror: int
    """In a palindrome, the sum of two columns that pair. Otherwise 0."""


@dataclass(frozen=True, eq=False)
class Text:
    """Some sequences in order of rank, each followed by its other strand if that is read."""

    letters: Array
    surprise: Array
    origins: Array
    """Where each letter lies in the joined sequences."""
    minus: Array
    bounds: Array
    places: Array
    """The logarithm of each sequence's number of placements."""
    both_strands: bool

    @classmethod
    def of(cls, sequences: Sequences, surprise: Array, numbers: Array, both: bool) -> "Text":
        """Lay out the sequences with these numbers."""
        pad, strands = np.full(FRAME, -1), (1, -1) if both else (1,)
        spans = [np.arange(sequences.starts[k], sequences.starts[k + 1] - 1) for k in numbers]
        parts = [part for span in spans for step in strands for part in (span[::step], pad)]
        origins = np.concatenate([pad, *parts, np.full(STEP, -1)])
        sizes = np.repeat(sequences.lengths[numbers] + FRAME, len(strands))
        backwards = [step < 0 for step in strands] * len(numbers)
        minus = np.repeat([False, *backwards, False], [FRAME, *sizes, STEP])
        rare, codes = surprise[origins], sequences.codes[origins]
        letters = np.where(rare == BARRED, AMBIGUOUS, np.where(minus, 3 - codes, codes))
        bounds = FRAME + np.append(0, np.cumsum(sizes))[:: len(strands)]
        places = np.log(len(strands) * np.maximum(sequences.base_counts[numbers].sum(axis=1), 1))
        return cls(letters.astype(np.uint8), rare, origins, minus, bounds, places, both)

    def best_box(self, sizes: Sequence[int]) -> Alignment:
        """The box with most evidence in the first so many sequences, for any of the sizes."""
        copies = {width: self._copies(width) for width in _SEED_WIDTHS}
        best = Alignment(NO_BOX, np.zeros(0, dtype=int), np.zeros(FRAME, dtype=bool), 0)
        ended: list[Alignment] = []
        for size in sizes:
            if size <= _SEEDED or not ended:
                ended = self._started(copies, min(size, _SEEDED))
            ended = [self._ended(each.sites, each.mirror, size) for each in ended]
            ended = sorted(ended, key=_evidence)[-_FINISHED:]
            best = max([best, *ended], key=_evidence)
        return best

    def polished(self, box: Alignment, sizes: Sequence[int]) -> Alignment:
        """The best alignment near a box: at any size, plain or about any axis.

        Permutations cannot afford this, so it serves the matrix and not the test.
        """
        while True:
            starts = [(box.sites, 0)]
            if self.both_strands:
                starts += [self._about(box.sites, axis) for axis in _AXES.tolist()]
            trials = [self._ended(*start, size) for start in starts for size in sizes]
            if (best := max([box, *trials], key=_evidence)) is box:
                return box
            box = best

    def _ended(self, sites: Array, mirror: int, size: int) -> Alignment:
        return self._aligned(np.append(sites, np.full(size, -1))[:size], mirror, _LAST_SLACKS)

    def _started(self, copies: dict[int, tuple[Array, Array]], size: int) -> list[Alignment]:
        """The most promising alignments of so many sequences: plain ones, and palindromes."""
        plain = [
            self._aligned(sites, 0, _FIRST_SLACKS, width)
            for width, (ends, scores) in copies.items()
            for sites in self._seeds(ends, scores[:size], width)
        ]
        folded = [self._aligned(*each, _FIRST_SLACKS[1:]) for each in self._folded(plain)]
        return [
            each for kind in (plain, folded) for each in sorted(kind, key=_evidence)[-_FINISHED:]
        ]

    def _aligned(self, sites: Array, mirror: int, slacks: Array, width: int = 0) -> Alignment:
        sites, columns = sites.copy(), np.zeros(FRAME, dtype=bool)
        # A palindrome's site is the same on both strands.
        places = self.places - np.log(2) if mirror else self.places
        evidence = align(
            self.letters, self.surprise, self.bounds, places, sites, mirror, width, slacks, columns
        )
        return Alignment(evidence, sites, columns, mirror)

    def _copies(self, width: int) -> tuple[Array, Array]:
        """Where each seed ends, and the score of its best copy in each other sequence (rows)."""
        totals = np.cumsum(self.surprise, dtype=np.int64)
        rarity = np.append(np.zeros(width, dtype=int), totals[width:] - totals[:-width])
        rarity = np.clip(rarity // (UNITS // 4), 0, 150).astype(np.uint8)
        count = min(len(self.places), _SEEDED)
        ends = np.flatnonzero(~self.minus[: self.bounds[count]])[:_SEED_BASES]
        words = np.append(_PAD[:width], self.letters[ends])
        words[words == AMBIGUOUS] += 1
        scores = np.zeros((count, len(ends)), dtype=np.uint8)
        near_copies(words, width, self.letters, rarity, self.bounds, scores)
        owners = np.searchsorted(self.bounds[1:], ends, side="right")
        scores[owners, np.arange(len(ends))] = 0
        # A copy that is worse than most is no copy, and a seed's own sequence says nothing.
        floors = scores.mean(axis=1, keepdims=True).astype(np.uint8)
        usable = rarity[ends] > 0
        return ends, (np.maximum(scores, floors) - floors) * usable

    def _seeds(self, ends: Array, scores: Array, width: int) -> list[Array]:
        """The words with the best copies, each as an alignment of one site. None overlap much."""
        totals = scores.sum(axis=0, dtype=np.int32)[
            : np.searchsorted(ends, self.bounds[len(scores)])
        ]
        seeds: list[Array] = []
        while len(seeds) < _STARTS and totals[at := int(totals.argmax())]:
            totals[max(at - width // 3, 0) : at + width // 3 + 1] = 0
            sites = np.full(len(scores), -1)
            owner = np.searchsorted(self.bounds[1:], ends[at], side="right")
            sites[owner] = ends[at] + 1 - width - (FRAME - width) // 2
            seeds.append(sites)
        return seeds

    def _folded(self, plain: list[Alignment]) -> list[tuple[Array, int]]:
        """Each alignment, centred on the axis about which it is most like a palindrome."""
        if not (self.both_strands and plain):
            return []
        sites, frame = np.array([each.sites for each in plain]), np.arange(FRAME)
        letters = self.letters[np.maximum(sites, 0)[:, :, None] + frame]
        counts = np.stack([(letters == base).sum(axis=1) for base in range(4)], axis=2)
        excess = 4 * counts - counts.sum(axis=2, keepdims=True)
        pairing = excess @ excess[:, :, ::-1].transpose(0, 2, 1)
        fits = [pairing[:, :, ::-1].trace(FRAME - 1 - axis, 1, 2) for axis in _AXES]
        return list(map(self._about, sites, _AXES[np.argmax(fits, axis=0)].tolist()))

    def _about(self, sites: Array, axis: int) -> tuple[Array, int]:
        """Sites whose frames are centred on an axis, and the `mirror` that it then is."""
        shift = (axis - FRAME + 2) // 2
        moved = np.minimum(np.maximum(sites + shift, 0), len(self.letters) - FRAME)
        return np.where(sites < 0, -1, moved), axis - 2 * shift


@dataclass(frozen=True, eq=False)
class Box:
    """An alignment of sites in the most extreme sequences of one side."""

    sign: int
    evidence: float
    matrix: Array
    word: str
    """Its commonest letters, with a gap for each column that is not conserved."""
    starts: Array
    """The leftmost base of each site, in the joined sequences, in ascending order."""
    minus: Array
    searched: Array
    """The sequences that were aligned."""


def box_of(text: Text, found: Alignment, sign: int, first: Array) -> Box:
    """An alignment as a matrix and sites. `first` are the numbers of the text's sequences."""
    left, right = np.flatnonzero(found.columns)[[0, -1]]
    frames = found.sites[found.sites >= 0, None] + np.arange(FRAME)
    counts = np.eye(AMBIGUOUS + 1)[text.letters[frames]].sum(axis=0)[:, :4]
    if found.mirror:
        paired = counts[: found.mirror + 1]
        paired += paired[::-1, ::-1].copy()
    counts += np.where(found.columns, PSEUDOCOUNT, _BLANK_SITES / 4)[:, None]
    letters = np.where(found.columns, np.array(list(BASES))[counts.argmax(axis=1)], GAP)
    span = slice(left, right + 1)
    origins = text.origins[frames[:, span]]
    whole = origins.min(axis=1) >= 0
    starts, minus = origins[whole].min(axis=1), text.minus[frames[whole, left]]
    order, matrix = np.argsort(starts), counts / counts.sum(axis=1, keepdims=True)
    return Box(
        sign, found.evidence, matrix[span], "".join(letters[span]), starts[order], minus[order],
        first[: len(found.sites)],
    )  # fmt: skip
