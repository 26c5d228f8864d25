"""Find where a matrix matches the sequences."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np
import pandas as pd

from ..core.compiled import kernel, over_chunks
from ..core.dna import AMBIGUOUS, Array, Sequences
from .sites import Sites

SITE_COLUMNS = ["sequence", "start", "end", "motif", "score", "strand", "p_value"]
DEFAULT_P_VALUE = 1e-4
PER_BIT = 100

PSEUDOCOUNT = 0.01
_NEVER = -(10**6)
QUADS = np.array(list(product(range(5), repeat=4)))


class LogOdds:
    """A matrix's log-odds scores, in whole hundredths of a bit, and their distributions."""

    def __init__(self, probabilities: Array, background: Array) -> None:
        self.probabilities, self.background = probabilities, background
        smoothed = (1 - PSEUDOCOUNT) * probabilities + PSEUDOCOUNT * background
        self.matrix = np.rint(PER_BIT * np.log2(smoothed / background)).astype(np.int32)
        self.lowest = int(self.matrix.min(axis=1).sum())

    def _tail(self, frequencies: Array) -> Array:
        """The chance of each score or more, from the lowest up, for independent positions."""
        density = np.ones(1)
        for scores, chances in zip(self.matrix, frequencies, strict=True):
            grown = np.zeros(len(density) + np.ptp(scores))
            for shift, chance in zip(scores - scores.min(), chances, strict=True):
                grown[shift : shift + len(density)] += chance * density
            density = grown
        return np.minimum(np.cumsum(density[::-1])[::-1], 1.0)

    @cached_property
    def _null_tail(self) -> Array:
        return self._tail(np.broadcast_to(self.background, self.matrix.shape))

    def p_values(self, scores: Array) -> Array:
        """The chance that a random word of the background scores as well."""
        return np.asarray(self._null_tail[scores - self.lowest])

    def cut_at(self, p_value: float) -> int:
        """The lowest score with at most this p-value. No word reaches it if there is none."""
        return self.lowest + int(np.count_nonzero(self._null_tail > p_value * (1 + 1e-9)))

    def default_cut(self) -> int:
        """p ≤ 1e-4, but moved to admit at least half and at most 90% of the motif's own sites.

        A fixed p-value finds nothing for a short motif, and admits mismatches to a sharp one.
        """
        own = self._tail(self.probabilities)
        most, half = (self.lowest + int(np.count_nonzero(own >= share)) - 1 for share in (0.9, 0.5))
        return max(most, min(self.cut_at(DEFAULT_P_VALUE), half))

    def scores(self, letters: Array) -> Array:
        """The scores of words without ambiguous bases."""
        return np.asarray(self.matrix[np.arange(len(self.matrix)), letters].sum(axis=1))


class Scanner:
    """Finds a matrix's sites on both strands at once, four bases at a step.

    `occupancy` keeps a kernel of its own over the same `quads`. It needs only each sequence's sum
    of odds, for many matrices at once, and takes 2 ms a matrix where this takes 21 (6 Mb).
    """

    def __init__(self, sequences: Sequences, *, both_strands: bool, threads: int = 1) -> None:
        self.sequences, self.both_strands, self.threads = sequences, both_strands, threads
        self.background = sequences.background(both_strands=both_strands)

    @property
    def quads(self) -> Array:
        """The row of `QUADS` at every position. It takes two bytes a base, so it is not kept."""
        return _quads(self.sequences.codes)

    def on_strands(self, *, stranded: bool) -> "Scanner":
        """This scanner, or one with the same background that reads the sense strand alone."""
        other = copy(self)
        other.both_strands = self.both_strands and not stranded
        return other

    def scan(self, matrix: Array, cut: int, *, overlapping: bool = False) -> tuple[Sites, Array]:
        """The sites that reach a score, and their scores. By default, only the best of an overlap.

        On a tie the plus strand wins, so a palindrome counts once.
        """
        starts, scores, minus = self._reaching(matrix, cut)
        keep = apart(starts, scores, 1 if overlapping else len(matrix))
        return self._sites(starts[keep], minus[keep], len(matrix)), scores[keep]

    def as_good_as(self, odds: LogOdds, sites: Sites) -> Sites:
        """The sites that score as well as the weakest of some, or reach the default cut-off."""
        cut = odds.scores(sites.letters).min() if len(sites) else odds.default_cut()
        return self.scan(odds.matrix, cut)[0]

    def matches(
        self, matrix: Array, cut: int, inserts: tuple[int, ...] = (), costs: Array | None = None
    ) -> Sites:
        """Every placement that reaches a score. It holds no ambiguous base.

        `costs` adds to the score for each size (rows) of each of the `inserts`.
        """
        if costs is None or not inserts:
            starts, _, minus = self._reaching(matrix, cut)
            return self._sites(starts, minus, len(matrix))
        codes, width = self.sequences.codes, len(matrix)
        pieces = [matrix[first:last] for first, last in pairwise([0, *inserts, width])]
        widths = [len(piece) for piece in pieces]
        scores = np.full((2, len(pieces), len(codes) + width + len(costs)), -np.inf, np.float32)
        for number, piece in enumerate(pieces):
            starts, reached, minus = self._reaching(piece, _NEVER)
            scores[minus, number, starts] = reached
        starts, gaps = _chain(codes, scores[0], widths, costs, cut)
        plus = len(starts)
        if self.both_strands:
            more, sizes = _chain(codes, scores[1, ::-1], widths[::-1], costs[:, ::-1], cut)
            starts, gaps = np.append(starts, more), np.vstack([gaps, sizes[:, ::-1]])
        order = np.argsort(starts, kind="stable")
        sites = self._sites(starts[order], order >= plus, width)
        return replace(sites, gaps=gaps[order], inserts=inserts)

    def _sites(self, starts: Array, minus: Array, width: int) -> Sites:
        sites = Sites.at(self.sequences, starts, minus, width)
        return replace(sites, strands=1 + self.both_strands)

    def _reaching(self, matrix: Array, cut: int) -> Array:
        """The start, score and strand (rows) of each placement that reaches a score."""
        codes, plus = self.sequences.codes, _quad_tables(matrix)
        minus = (
            _quad_tables(matrix[::-1, ::-1]) if self.both_strands else np.full_like(plus, _NEVER)
        )
        tables = np.ascontiguousarray(plus + (minus.astype(np.int64) << 32))

        def part(start: int, stop: int) -> Array:
            quads = _quads(codes[start : stop + len(matrix)])
            found = np.empty((2 * (stop - start), 3), dtype=np.int32)
            count = _scan(quads, tables, int(max(cut, _NEVER // 2)), start, stop, found)
            return found[:count].T.copy()

        parts = over_chunks(part, len(codes) - len(matrix), self.threads)
        return np.hstack([np.empty((3, 0), np.int32), *parts])


def site_table(name: str, odds: LogOdds, sites: Sites) -> pd.DataFrame:
    """Sites as they are written out. The score is in bits."""
    scores, starts = odds.scores(sites.letters), sites.offsets
    columns = [
        sites.sequences.names(sites.owners), starts, starts + sites.lengths, name,
        scores / PER_BIT, np.where(sites.minus, "-", "+"), odds.p_values(scores),
    ]  # fmt: skip
    return pd.DataFrame(dict(zip(SITE_COLUMNS, columns, strict=True)))


def join_sites(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Put the sites of several motifs into one table, sorted by place."""
    if not (tables := [table for table in tables if len(table)]):
        return pd.DataFrame(columns=SITE_COLUMNS)
    return pd.concat(tables).sort_values(
        ["sequence", "start", "end"], kind="stable", ignore_index=True
    )


def apart(positions: Array, scores: Array, width: int) -> Array:
    """Which sites remain when, of two that overlap, only the better (or the first) is kept."""
    keep = np.zeros(len(positions), dtype=bool)
    _apart(positions.astype(np.int64), scores.astype(np.int64), int(width), keep)
    return keep


def _chain(
    codes: Array, scores: Array, widths: list[int], costs: Array, cut: int
) -> tuple[Array, Array]:
    """The starts and insert sizes of one strand's sites, from the `scores` of their pieces (rows).

    Going backwards, note the best score that the remaining pieces can reach from each position.
    Going forwards, follow only the sizes with which the cut can still be reached.
    """
    blocked = np.full(scores.shape[1], -np.inf, dtype=np.float32)
    blocked[: len(codes)][codes < AMBIGUOUS] = 0
    best = [scores[-1]]
    for k in reversed(range(costs.shape[1])):
        onward, reach = best[0], best[0] + np.float32(costs[0, k])
        for cost in costs[1:, k].tolist():
            onward = np.roll(onward, -1) + blocked
            reach = np.maximum(reach, onward + cost)
        best.insert(0, scores[k] + np.roll(reach, -widths[k]))
    starts = np.flatnonzero(best[0] >= cut)
    places, totals, gaps = starts, np.zeros(len(starts)), np.zeros((len(starts), 0), dtype=np.int64)
    for k in range(costs.shape[1]):
        after = places[:, None] + widths[k] + np.arange(len(costs))
        filled = np.cumsum(np.pad(blocked[after[:, :-1]], [(0, 0), (1, 0)]), axis=1)
        sums = (totals + scores[k][places])[:, None] + costs[:, k] + filled
        rows, sizes = np.nonzero(sums + best[k + 1][after] >= cut)
        starts, places, totals = starts[rows], after[rows, sizes], sums[rows, sizes]
        gaps = np.column_stack([gaps[rows], sizes])
    return starts, gaps


def _quads(codes: Array) -> Array:
    padded = np.pad(codes, (0, 8), constant_values=AMBIGUOUS)
    padded -= padded > AMBIGUOUS  # END becomes AMBIGUOUS.
    pairs = padded[:-1] * np.uint8(5)
    pairs += padded[1:]
    quads = pairs[:-2] * np.uint16(25)
    quads += pairs[2:]
    return np.asarray(quads)


def _quad_tables(matrix: Array) -> Array:
    padded = np.zeros((-(-len(matrix) // 4) * 4, 5), dtype=np.int32)
    padded[: len(matrix), :4] = matrix
    padded[: len(matrix), 4] = _NEVER
    blocks = padded.reshape(-1, 4, 5)
    return np.asarray(blocks[:, np.arange(4), QUADS].sum(axis=2, dtype=np.int32))


@kernel
def _scan(quads: Array, tables: Array, cut: int, start: int, stop: int, out: Array) -> int:
    """Each half of a total is one strand's score, raised so that its bit 30 marks the cut."""
    found, totals, lift = 0, np.empty(2048, dtype=np.int64), (1 << 30) - cut
    for first in range(start, stop, len(totals)):
        count = min(len(totals), stop - first)
        totals[:] = lift + (lift << 32)
        for block in range(len(tables)):
            table, words = tables[block], quads[first - start + 4 * block :]
            for at in range(count):
                totals[at] += table[words[at]]
        for at in range(count):
            if totals[at] & (1 << 30 | 1 << 62):
                for strand in range(2):
                    score = (totals[at] >> 32 * strand & 0xFFFFFFFF) - lift
                    if score >= cut:
                        out[found, 0], out[found, 1], out[found, 2] = first + at, score, strand
                        found += 1
    return found


@kernel
def _apart(positions: Array, scores: Array, width: int, keep: Array) -> None:
    last = -1
    for i in range(len(positions)):
        if last >= 0 and positions[i] < positions[last] + width:
            if scores[i] <= scores[last]:
                continue
            keep[last] = False
        keep[i] = True
        last = i
