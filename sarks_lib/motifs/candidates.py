"""The places where a motif could have a site: the only ones that the site model visits."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..core.compiled import kernel
from ..core.dna import AMBIGUOUS, Array, Sequences
from .scanning import Scanner

LONGEST_INSERT = 8


@dataclass(frozen=True, eq=False)
class Candidates:
    """Sites in ascending order of their start, which may overlap."""

    sequences: Sequences
    strands: int
    owners: Array
    starts: Array
    """The leftmost base of each, in the joined sequences."""
    minus: Array
    width: int
    inserts: tuple[int, ...]
    gaps: Array
    """How many bases each insert (columns) holds."""

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Array) -> "Candidates":
        return Candidates(
            self.sequences, self.strands, self.owners[which], self.starts[which],
            self.minus[which], self.width, self.inserts, self.gaps[which],
        )  # fmt: skip

    @cached_property
    def lengths(self) -> Array:
        """The bases that each covers."""
        return np.asarray(self.width + self.gaps.sum(axis=1))

    @cached_property
    def bounds(self) -> Array:
        """Where each sequence's candidates start, and then their number."""
        sizes = np.bincount(self.owners, minlength=len(self.sequences))
        return np.concatenate([[0], np.cumsum(sizes)])

    @cached_property
    def clear(self) -> Array:
        """For each candidate, the next one of its sequence that it does not overlap."""
        out = np.empty(len(self), dtype=np.int32)
        _next_clear(self.starts, self.lengths, self.owners, out)
        return out

    @cached_property
    def letters(self) -> Array:
        """The base at each of the motif's columns. Past a sequence's end it is ambiguous."""
        out = np.full((len(self), -(-self.width // 4) * 4), AMBIGUOUS, dtype=np.uint8)
        slots = np.full(self.width, -1)
        slots[list(self.inserts)] = np.arange(len(self.inserts))
        sequences = self.sequences
        _read(
            sequences.codes, sequences.starts, self.owners, self.starts, self.lengths, self.minus,
            slots, self.gaps, out,
        )  # fmt: skip
        return out

    @cached_property
    def quads(self) -> Array:
        """The letters, four to a number."""
        pairs = self.letters[:, 0::2] * np.uint8(5) + self.letters[:, 1::2]
        return np.asarray(pairs[:, 0::2] * np.uint16(25) + pairs[:, 1::2])

    def resized(self, left: int, right: int) -> "Candidates":
        """Add columns on the motif's left and right; negative numbers trim."""
        starts = self.starts - np.where(self.minus, right, left)
        moved = Candidates(
            self.sequences, self.strands, self.owners, starts, self.minus,
            self.width + left + right, tuple(at + left for at in self.inserts), self.gaps,
        )  # fmt: skip
        spacing = abs(left) + abs(right)  # Keeps the neighbouring sequences' sites apart.
        return moved[np.argsort(starts + 2 * spacing * self.owners, kind="stable")]


def find_candidates(
    scanner: Scanner,
    matrix: Array,
    cut: int,
    inserts: tuple[int, ...] = (),
    costs: Array | None = None,
) -> Candidates:
    """The sites that reach a score. `costs` adds to it for each size (rows) of each insert."""
    if costs is None or not inserts:
        hits, _ = scanner.matches(matrix, cut)
        starts, minus, gaps = hits.positions, hits.minus, np.zeros((len(hits), 0), dtype=np.int64)
    else:
        parts = [_with_inserts(scanner.sequences.codes, matrix, cut, inserts, costs)]
        if scanner.both_strands:
            mirrored = tuple(len(matrix) - at for at in inserts[::-1])
            starts, gaps = _with_inserts(
                scanner.sequences.codes, matrix[::-1, ::-1], cut, mirrored, costs[:, ::-1]
            )
            parts.append((starts, gaps[:, ::-1]))
        starts, gaps = (np.concatenate(each) for each in zip(*parts, strict=True))
        order = np.argsort(starts, kind="stable")
        starts, minus, gaps = starts[order], order >= len(parts[0][0]), gaps[order]
    sequences, strands = scanner.sequences, 1 + scanner.both_strands
    owners = np.repeat(
        np.arange(len(sequences)), np.diff(np.searchsorted(starts, sequences.starts))
    )
    return Candidates(sequences, strands, owners, starts, minus, len(matrix), inserts, gaps)


def _with_inserts(
    codes: Array, matrix: Array, cut: int, inserts: tuple[int, ...], costs: Array
) -> tuple[Array, Array]:
    """The starts and insert sizes of one strand's sites.

    Going backwards, note the best score that the remaining pieces can reach from each position.
    Going forwards, follow only the sizes with which the cut can still be reached.
    """
    codes = np.minimum(np.append(codes, [AMBIGUOUS] * (len(matrix) + len(costs))), AMBIGUOUS)
    columns = np.column_stack([matrix, np.full(len(matrix), -np.inf)]).astype(np.float32)
    pieces = [columns[first:last] for first, last in pairwise([0, *inserts, len(matrix)])]
    scores = []
    for piece in pieces:
        scores.append(np.zeros(len(codes), dtype=np.float32))
        for at, column in enumerate(piece):
            scores[-1] += np.roll(column[codes], -at)
    blocked = np.where(codes == AMBIGUOUS, -np.inf, 0).astype(np.float32)
    best = [scores[-1]]
    for k in reversed(range(len(inserts))):
        onward, reach = best[0], best[0] + np.float32(costs[0, k])
        for cost in costs[1:, k].tolist():
            onward = np.roll(onward, -1) + blocked
            reach = np.maximum(reach, onward + cost)
        best.insert(0, scores[k] + np.roll(reach, -len(pieces[k])))
    starts = np.flatnonzero(best[0] >= cut)
    places, totals, gaps = starts, np.zeros(len(starts)), np.zeros((len(starts), 0), dtype=np.int64)
    for k in range(len(inserts)):
        after = places[:, None] + len(pieces[k]) + np.arange(len(costs))
        filled = np.cumsum(np.column_stack([0 * places, blocked[after[:, :-1]]]), axis=1)
        sums = (totals + scores[k][places])[:, None] + costs[:, k] + filled
        rows, sizes = np.nonzero(sums + best[k + 1][after] >= cut)
        starts, places, totals = starts[rows], after[rows, sizes], sums[rows, sizes]
        gaps = np.column_stack([gaps[rows], sizes])
    return starts, gaps


@kernel
def _next_clear(starts: Array, lengths: Array, owners: Array, out: Array) -> None:
    for site in range(len(out)):
        other, end = site + 1, starts[site] + lengths[site]
        while other < len(out) and starts[other] < end and owners[other] == owners[site]:
            other += 1
        out[site] = other


@kernel
def _read(
    codes: Array, edges: Array, owners: Array, starts: Array, lengths: Array, minus: Array,
    slots: Array, gaps: Array, out: Array,
) -> None:  # fmt: skip
    for site in range(len(out)):
        step = -1 if minus[site] else 1
        at = starts[site] + minus[site] * (lengths[site] - 1)
        for column in range(len(slots)):
            if slots[column] >= 0:
                at += step * gaps[site, slots[column]]
            if edges[owners[site]] <= at < edges[owners[site] + 1] and codes[at] < AMBIGUOUS:
                out[site, column] = 3 - codes[at] if minus[site] else codes[at]
            at += step
