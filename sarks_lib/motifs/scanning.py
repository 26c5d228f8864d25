"""Find where a matrix matches the sequences."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from ..core.compiled import kernel, over_chunks
from ..core.dna import AMBIGUOUS, COMPLEMENT, END, Array, Sequences

SITE_COLUMNS = ["sequence", "start", "end", "motif", "score", "strand", "p_value"]
DEFAULT_P_VALUE = 1e-4
PER_BIT = 100

PSEUDOCOUNT = 0.01
_NEVER = -(10**6)
QUADS = np.array(list(product(range(5), repeat=4)))


@dataclass(frozen=True, eq=False)
class Hits:
    """Sites of one width, in ascending order of position."""

    positions: Array
    """The leftmost base of each site, in the joined sequences."""
    minus: Array
    width: int

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, which: Array | slice) -> "Hits":
        return Hits(self.positions[which], self.minus[which], self.width)

    def resized(self, left: int, right: int) -> "Hits":
        """Add bases on the motif's left and right; negative numbers trim."""
        positions = self.positions - np.where(self.minus, right, left)
        order = np.argsort(positions, kind="stable")
        return Hits(positions, self.minus, self.width + left + right)[order]

    def overlap(self, starts: Array, width: int, bases: int) -> Array:
        """Which of some other sites have at least so many bases in common with one of these."""
        first = np.searchsorted(self.positions, starts - self.width + bases)
        return np.asarray(np.searchsorted(self.positions, starts + width - bases, "right") > first)

    def letters(self, sequences: Sequences) -> Array:
        """The codes of each site on its own strand, with END for what lies past a sequence."""
        at = self.positions[:, None] + np.arange(self.width)
        codes = sequences.codes[np.clip(at, -1, len(sequences.codes) - 1)]
        return np.where(self.minus[:, None], COMPLEMENT[codes[:, ::-1]], codes)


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
    """Scores four bases at a step, from a table of the quadruples at every position."""

    def __init__(self, sequences: Sequences, *, both_strands: bool, threads: int = 1) -> None:
        self.sequences, self.both_strands, self.threads = sequences, both_strands, threads
        self.background = sequences.background(both_strands=both_strands)
        codes = np.minimum(np.concatenate([sequences.codes, np.full(8, END, np.uint8)]), AMBIGUOUS)
        pairs = codes[:-1] * np.uint8(5) + codes[1:]
        self.quads = pairs[:-2] * np.uint16(25) + pairs[2:]

    def scan(self, matrix: Array, cut: int, *, overlapping: bool = False) -> tuple[Hits, Array]:
        """The sites that reach a score, and their scores. By default, only the best of an overlap.

        On a tie the plus strand wins, so a palindrome counts once.
        """
        hits, scores = self.matches(matrix, cut)
        keep = apart(hits.positions, scores, 1 if overlapping else hits.width)
        return hits[keep], scores[keep]

    def matches(self, matrix: Array, cut: int) -> tuple[Hits, Array]:
        """Every position and strand that reaches a score. A match holds no ambiguous base."""
        plus = _quad_tables(matrix)
        minus = (
            _quad_tables(matrix[::-1, ::-1]) if self.both_strands else np.full_like(plus, _NEVER)
        )
        tables = plus.astype(np.int64) + (minus.astype(np.int64) << 32)

        def part(start: int, stop: int) -> Array:
            found = np.empty((2 * (stop - start), 3), dtype=np.int32)
            return found[
                : _scan(self.quads, tables, max(cut, _NEVER // 2), start, stop, found)
            ].copy()

        count = len(self.sequences.codes) - len(matrix)
        found = np.concatenate(
            [np.empty((0, 3), np.int32), *over_chunks(part, count, self.threads)]
        )
        positions, scores = found[:, 0].astype(np.int64), found[:, 1].astype(np.int64)
        return Hits(positions, found[:, 2].astype(bool), len(matrix)), scores

    def table(self, name: str, odds: LogOdds, hits: Hits) -> pd.DataFrame:
        """Describe a motif's sites."""
        letters = hits.letters(self.sequences)
        return site_table(
            name, odds, self.sequences, hits.positions, hits.width, hits.minus, letters
        )


def site_table(
    name: str,
    odds: LogOdds,
    sequences: Sequences,
    positions: Array,
    lengths: int | Array,
    minus: Array,
    letters: Array,
) -> pd.DataFrame:
    """A row for each site, given the bases at the motif's positions. The score is in bits."""
    owners, scores = sequences.owner(positions), odds.scores(letters)
    starts = positions - sequences.starts[owners]
    columns = [
        sequences.names(owners), starts, starts + lengths, name, scores / PER_BIT,
        np.where(minus, "-", "+"), odds.p_values(scores),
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
    _apart(positions, scores, width, keep)
    return keep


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
            table, words = tables[block], quads[first + 4 * block :]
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


def base_counts(letters: Array) -> Array:
    """How often each base stands in each column of aligned sites."""
    return np.stack([(letters == base).sum(axis=0) for base in range(4)], axis=1)
