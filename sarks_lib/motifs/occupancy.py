"""Each sequence's chance of a site of each of many matrices, with a matrix in each vector lane."""

from collections.abc import Sequence

import numpy as np

from ..core.compiled import kernel, thread_map
from ..core.dna import Array
from ..core.motif import information
from ..core.progress import Progress, counting, silent
from ..smoothing.kernels import aligned_table
from ..smoothing.lanes import LANES, load, store
from .scanning import PSEUDOCOUNT, QUADS, Scanner

SITES_EXPECTED = 0.2
"""The prior odds of a site in a sequence of the mean length."""
_WIDEST = 32
"""Wider matrices are cut to their best columns, so that their odds fit in 32 bits."""
_TABLE_ROWS = len(QUADS)


def presences(matrices: Sequence[Array], scanner: Scanner, progress: Progress = silent) -> Array:
    """F / (1 + F) for each matrix (rows) and sequence, where F sums the odds of all placements."""
    sequences, strands = scanner.sequences, 1 + scanner.both_strands
    odds = [odds_matrix(matrix, scanner.background) for matrix in matrices]
    order = np.argsort([len(each) for each in odds], kind="stable")
    scale = np.float32(SITES_EXPECTED / strands / sequences.lengths.mean())
    quads = np.append(scanner.quads, np.full(_WIDEST, _TABLE_ROWS - 1, dtype=np.uint16))
    found = np.empty((len(odds), len(sequences)), dtype=np.float32)

    firsts = range(0, len(odds), LANES // strands)
    advance = counting(progress, "Scanning for known motifs", len(firsts))

    def scan(first: int) -> None:
        members = order[first : first + LANES // strands]
        lanes = [each for k in members for each in (odds[k], odds[k][::-1, ::-1])[:strands]]
        sums = aligned_table(len(sequences), np.float32)
        _sum_odds(quads, sequences.starts, _tables(lanes), sums)
        totals = sums[:, : len(lanes)].reshape(len(sums), -1, strands).sum(axis=2).T * scale
        found[members] = totals / (1 + totals)
        advance()

    thread_map(scan, firsts, scanner.threads)
    return found


def odds_matrix(probabilities: Array, background: Array) -> Array:
    """Each base's odds against the background, at each position."""
    if len(probabilities) > _WIDEST:
        bits = np.convolve(information(probabilities, background), np.ones(_WIDEST), "valid")
        probabilities = probabilities[bits.argmax() :][:_WIDEST]
    return np.minimum((1 - PSEUDOCOUNT) * probabilities / background + PSEUDOCOUNT, 10)


def _tables(lanes: list[Array]) -> Array:
    """For every four columns, the odds of every four bases. An ambiguous base has none."""
    blocks = -(-max(map(len, lanes)) // 4)
    padded = np.ones((4 * blocks, 5, LANES), dtype=np.float32)
    for lane, odds in enumerate(lanes):
        padded[: len(odds), :4, lane], padded[: len(odds), 4, lane] = odds, 0
    tables = aligned_table(blocks * _TABLE_ROWS, np.float32)
    tables[:] = (
        padded.reshape(blocks, 4, 5, LANES)[:, np.arange(4), QUADS].prod(axis=2).reshape(-1, LANES)
    )
    return tables


@kernel
def _sum_odds(quads: Array, starts: Array, tables: Array, out: Array) -> None:
    blocks = len(tables) // _TABLE_ROWS
    for sequence in range(len(out)):
        total = load(out, sequence)
        for at in range(starts[sequence], starts[sequence + 1] - 1):
            odds = load(tables, quads[np.uint64(at)])
            for block in range(1, blocks):
                odds = odds * load(tables, block * _TABLE_ROWS + quads[np.uint64(at + 4 * block)])
            total = total + odds
        store(out, sequence, total)
