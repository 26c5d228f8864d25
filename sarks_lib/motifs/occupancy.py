"""Each sequence's chance of a site of each of many matrices, with a matrix in each vector lane."""

from collections.abc import Callable, Sequence

import numpy as np

from ..core.compiled import kernel, thread_map
from ..core.dna import AMBIGUOUS, Array
from ..core.lanes import LANES, aligned_table, load, splat, store
from ..core.motif import information
from ..core.progress import Progress, counting, silent
from .scanning import PSEUDOCOUNT, QUADS, Scanner

SITES_EXPECTED = 0.2
"""The prior odds of a site in a sequence of the mean length."""
BLOCK = 200
"""Local composition is that of so many bases, which is about the scale of a CpG island."""
_WIDEST = 32
"""Wider matrices are cut to their best columns, so that their odds fit in 32 bits."""
_TABLE_ROWS = len(QUADS)


def occupancies(matrices: Sequence[Array], scanner: Scanner, progress: Progress = silent) -> Array:
    """F / (1 + F) for each matrix (rows) and sequence, where F sums the odds of all placements."""
    quads = np.append(scanner.quads, np.full(_WIDEST, _TABLE_ROWS - 1, dtype=np.uint16))

    def add_up(lanes: list[Array], sums: Array) -> None:
        _sum_odds(quads, scanner.sequences.starts, _tables(lanes), sums)

    return _occupancies(
        matrices, scanner, add_up, lambda f: f / (1 + f), progress, "Scanning for known motifs"
    )


def expected_occupancies(
    matrices: Sequence[Array], scanner: Scanner, progress: Progress = silent
) -> Array:
    """log(1 + E[F]) for each matrix (rows) and sequence, with F as in `occupancies`.

    The expectation is under a first-order Markov chain that is fitted to each block of a sequence.

    Args:
        matrices: Each motif's base probabilities, a row for each position.
        scanner: The sequences, with the strands and the threads to use.
        progress: Is told how far the work has come.
    """
    sequences = scanner.sequences
    bounds = np.cumsum([0, *(-(-sequences.lengths // BLOCK))])
    pairs = np.zeros((bounds[-1], 4, 4), dtype=np.float32)
    _count_pairs(sequences.codes, sequences.starts, bounds, pairs)
    bases = pairs.sum(axis=2, keepdims=True)
    transitions = np.divide(pairs, bases, out=np.full_like(pairs, 0.25), where=bases > 0)

    def add_up(lanes: list[Array], sums: Array) -> None:
        odds = aligned_table(4 * max(map(len, lanes)), np.float32)
        odds[:] = 1
        for lane, each in enumerate(lanes):
            odds[: each.size, lane] = each.ravel()
        _sum_expected_odds(bases.reshape(-1, 4), transitions, bounds, odds, sums)

    return _occupancies(matrices, scanner, add_up, np.log1p, progress, "Allowing for composition")


def _occupancies(
    matrices: Sequence[Array],
    scanner: Scanner,
    add_up: Callable[[list[Array], Array], None],
    link: Callable[[Array], Array],
    progress: Progress,
    task: str,
) -> Array:
    """The `link` of the odds that `add_up` sums in each sequence, over the strands."""
    sequences, strands = scanner.sequences, 1 + scanner.both_strands
    odds = [odds_matrix(matrix, scanner.background) for matrix in matrices]
    order = np.argsort([len(each) for each in odds], kind="stable")
    scale = np.float32(SITES_EXPECTED / strands / sequences.lengths.mean())
    found = np.empty((len(odds), len(sequences)), dtype=np.float32)

    firsts = range(0, len(odds), LANES // strands)
    advance = counting(progress, task, len(firsts))

    def scan(first: int) -> None:
        members = order[first : first + LANES // strands]
        lanes = [each for k in members for each in (odds[k], odds[k][::-1, ::-1])[:strands]]
        sums = aligned_table(len(sequences), np.float32)
        add_up(lanes, sums)
        totals = sum(sums[:, strand : len(lanes) : strands] for strand in range(strands))
        found[members] = link(np.transpose(totals) * scale)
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


@kernel
def _count_pairs(codes: Array, starts: Array, bounds: Array, out: Array) -> None:
    for sequence in range(len(starts) - 1):
        for at in range(starts[sequence], starts[sequence + 1] - 1):
            if codes[at] < AMBIGUOUS and codes[at + 1] < AMBIGUOUS:
                block = bounds[sequence] + (at - starts[sequence]) // BLOCK
                out[block, codes[at], codes[at + 1]] += 1


@kernel
def _sum_expected_odds(
    bases: Array, transitions: Array, bounds: Array, odds: Array, out: Array
) -> None:
    """The forward algorithm: a, c, g and t sum the words so far that end in that base."""
    for sequence in range(len(out)):
        total = load(out, sequence)
        for block in range(bounds[sequence], bounds[sequence + 1]):
            first, p = bases[block], transitions[block]
            a, c = splat(first[0]) * load(odds, 0), splat(first[1]) * load(odds, 1)
            g, t = splat(first[2]) * load(odds, 2), splat(first[3]) * load(odds, 3)
            for row in range(4, len(odds), 4):
                to_a = a * splat(p[0, 0]) + c * splat(p[1, 0]) + g * splat(p[2, 0])
                to_c = a * splat(p[0, 1]) + c * splat(p[1, 1]) + g * splat(p[2, 1])
                to_g = a * splat(p[0, 2]) + c * splat(p[1, 2]) + g * splat(p[2, 2])
                to_t = a * splat(p[0, 3]) + c * splat(p[1, 3]) + g * splat(p[2, 3])
                a = (to_a + t * splat(p[3, 0])) * load(odds, row)
                c = (to_c + t * splat(p[3, 1])) * load(odds, row + 1)
                g = (to_g + t * splat(p[3, 2])) * load(odds, row + 2)
                t = (to_t + t * splat(p[3, 3])) * load(odds, row + 3)
            total = total + a + c + g + t
        store(out, sequence, total)
