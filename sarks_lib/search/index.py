"""The suffix array of the sequences, and the length of the k-mer at each suffix."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pydivsufsort import divsufsort

from ..core.compiled import kernel, over_chunks, thread_map
from ..core.dna import AMBIGUOUS, COMPLEMENT, END, Array, Sequences

# The order of the letters in ASCII, as in the paper: $ A C G N T.
_SORT_KEY = bytes([1, 2, 3, 5, 4, 0]).ljust(256, b"\0")
_PAGE = 4096


@dataclass(frozen=True, eq=False)
class SuffixIndex:
    """Sorted suffixes. Nothing here depends on the scores."""

    sequences: Sequences
    text: Array
    """The sequences' codes; with both strands, followed by their mirror image."""
    positions: Array
    """Where each suffix starts in `text`: the paper's s (Equation 2)."""
    owners: Array
    """The sequence that each suffix comes from: the paper's b (Equation 3)."""
    k_max: int
    threads: int

    @cached_property
    def ranks(self) -> Array:
        """The suffix at each position of `text`, or -1 where none is indexed."""
        ranks = np.full(len(self.text), -1, dtype=np.int32)

        def fill(start: int, stop: int) -> None:
            ranks[self.positions[start:stop]] = np.arange(start, stop, dtype=np.int32)

        over_chunks(fill, len(self.positions), self.threads)
        return ranks

    @cached_property
    def _prefixes(self) -> tuple[Array, Array]:
        """Each suffix's common prefix with the one before, and the pages that are filled in."""
        count = len(self.positions)
        return np.zeros(count + 1, dtype=np.uint8), np.zeros(-(-count // _PAGE), dtype=bool)

    def _shared_near(self, ranks: Array, reach: int) -> Array:
        """The longest common prefixes, up to `k_max`. Only those near these suffixes are known."""
        shared, known = self._prefixes
        wanted, pages = np.zeros_like(known), -(-reach // _PAGE)
        for page in np.unique(ranks // _PAGE).tolist():
            wanted[max(page - pages, 0) : page + pages + 1] = True
        for start in (np.flatnonzero(wanted & ~known) * _PAGE).tolist():
            stop = min(start + _PAGE, len(self.positions))
            _shared(self.text, self.positions, self.k_max, start, stop, shared)
        known |= wanted
        return shared

    def k_hat(self, ranks: Array, half_window: int) -> Array:
        """The mean length of the prefix that each suffix shares with its window (Equation 7)."""
        order = np.argsort(ranks, kind="stable")
        totals = np.zeros(len(ranks), dtype=np.int64)
        if len(ranks):
            shared = self._shared_near(ranks, 2 * half_window + 1)
            _prefix_totals(shared, ranks[order].astype(np.int64), half_window, self.k_max, totals)
        k_hat = np.empty(len(ranks))
        k_hat[order] = totals / (2 * half_window)
        return k_hat

    def locate(self, positions: Array, lengths: Array) -> tuple[Array, Array, Array]:
        """The sequence, start and strand (True for minus) of intervals of `text`."""
        size = len(self.sequences.codes)
        minus = positions >= size
        forward = np.where(minus, 2 * size - 1 - positions - np.maximum(lengths, 1), positions)
        owners = self.sequences.owner(np.maximum(forward, 0))
        return owners, forward - self.sequences.starts[owners], minus


def build_index(
    sequences: Sequences, *, both_strands: bool, bases_only: bool, k_max: int, threads: int
) -> SuffixIndex:
    """Sort the suffixes. `bases_only` leaves out those that start with N or a sequence's end."""
    text = sequences.codes
    if both_strands:
        text = np.concatenate([text, COMPLEMENT[text[-2::-1]], np.array([END], dtype=np.uint8)])
    keys = np.frombuffer(bytearray(text.data).translate(_SORT_KEY), dtype=np.uint8)
    coarse = sequences.owner(np.arange(0, len(sequences.codes), 256)).astype(np.int32)
    # numba takes half a second to start, which it can spend while the suffixes are sorted.
    steps: list[Callable[[], Any]] = [
        lambda: divsufsort(keys),
        lambda: _owners(coarse[:0], sequences.starts, coarse, coarse[:0]),
    ]
    positions = thread_map(lambda step: step(), steps, threads)[0].astype(np.int32, copy=False)
    keys = keys[:0].copy()
    if bases_only:
        ends, unknown, thymine = (np.count_nonzero(text == code) for code in (END, AMBIGUOUS, 3))
        first_t = len(text) - thymine
        positions[first_t - unknown : len(text) - unknown] = positions[first_t:]
        positions = positions[ends : len(text) - unknown]
    owners = np.empty(len(positions), dtype=np.int32)

    def fill(start: int, stop: int) -> None:
        _owners(positions[start:stop], sequences.starts, coarse, owners[start:stop])

    over_chunks(fill, len(positions), threads)
    return SuffixIndex(sequences, text, positions, owners, k_max, threads)


@kernel
def _owners(positions: Array, starts: Array, coarse: Array, out: Array) -> None:
    size = starts[-1]
    for i in range(len(positions)):
        at = max(min(positions[i], 2 * size - 2 - positions[i]), 0)
        owner = coarse[at >> 8]
        while starts[owner + 1] <= at:
            owner += 1
        out[i] = owner


@kernel
def _shared(text: Array, positions: Array, k_max: int, start: int, stop: int, out: Array) -> None:
    block = 512
    prefixes = np.zeros(block + 1, dtype=np.uint8)
    for first in range(max(start, 1), stop, block):
        last = min(first + block, stop)
        for i in range(first, last):  # Independent reads, which bring the block into the cache.
            prefixes[i - first] = text[positions[i]]
        for i in range(first, last):
            left, right = positions[i - 1], positions[i]
            limit = min(k_max, len(text) - max(left, right))
            k = 0
            while k < limit and text[np.uint64(left + k)] == text[np.uint64(right + k)]:
                k += 1
            out[i] = k


@kernel
def _prefix_totals(shared: Array, ranks: Array, half_window: int, k_max: int, out: Array) -> None:
    """For each k, count the window's suffixes in the block that shares k letters.

    The ranks ascend, so both ends of the block only move forward.
    """
    count = len(shared) - 1
    for k in range(1, k_max + 1):
        low = high = 0
        for p in range(len(ranks)):
            rank = ranks[p]
            first = min(max(rank - half_window, 0), count - 2 * half_window - 1)
            if rank >= high:
                seen = high
                at = rank
                while at > first and at >= seen and shared[at] >= k:
                    at -= 1
                if at >= seen:
                    low = at
                high = rank + 1
            while high <= first + 2 * half_window and shared[high] >= k:
                high += 1
            out[p] += high - max(low, first) - 1
