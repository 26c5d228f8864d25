"""Each sequence's chance of a site of each of many matrices, with a matrix in each vector lane."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..core.compiled import kernel, thread_map
from ..core.dna import AMBIGUOUS, Array, Sequences
from ..core.lanes import LANES, aligned_table, load, splat, store
from ..core.motif import information
from ..core.progress import Progress, counting, silent
from ..stats.regression import regress_out
from .scanning import PSEUDOCOUNT, QUADS, Scanner

SITES_EXPECTED = 0.2
"""The prior odds of a site in a sequence of the mean length."""
BLOCK = 200
"""Local composition is that of so many bases, which is about the scale of a CpG island."""
_WIDEST = 32
"""Wider matrices are cut to their best columns, so that their odds fit in 32 bits."""
_TABLE_ROWS = len(QUADS)


def occupancies(
    matrices: Sequence[Array],
    scanner: Scanner,
    progress: Progress = silent,
    covariates: Array | None = None,
) -> Array:
    """F / (1 + F) for each matrix (rows) and sequence, where F sums the odds of all placements.

    Given orthonormal `covariates`, what local composition predicts beside them is regressed out.
    """
    sequences, strands = scanner.sequences, 1 + scanner.both_strands
    quads = np.append(scanner.quads, np.full(_WIDEST, _TABLE_ROWS - 1, dtype=np.uint16))
    chains = () if covariates is None else _markov_chains(sequences)
    odds = [odds_matrix(matrix, scanner.background) for matrix in matrices]
    order = np.argsort([len(each) for each in odds], kind="stable")
    scale = np.float32(SITES_EXPECTED / strands / sequences.lengths.mean())
    found = np.empty((len(odds), len(sequences)), dtype=np.float32)
    firsts = range(0, len(odds), LANES // strands)
    advance = counting(progress, "Scanning for known motifs", len(firsts))

    def scan(first: int) -> None:
        members = order[first : first + LANES // strands]
        lanes = [each for k in members for each in (odds[k], odds[k][::-1, ::-1])[:strands]]

        def summed(add_up: Callable[..., None], *arguments: Array) -> Array:
            sums = aligned_table(len(sequences), np.float32)
            add_up(*arguments, sums)
            by_lane = np.ascontiguousarray(sums.T[: len(lanes)])
            return np.asarray(by_lane.reshape(len(members), strands, -1).sum(axis=1) * scale)

        total = summed(_sum_odds, quads, sequences.starts, _tables(lanes))
        found[members] = total / (1 + total)
        if covariates is not None:
            expected = summed(_sum_expected_odds, *chains, _columns(lanes))
            found[members] = _beyond_expected(found[members], expected, covariates)
        advance()

    thread_map(scan, firsts, scanner.threads)
    return found


def _beyond_expected(found: Array, expected: Array, covariates: Array) -> Array:
    """Regress each motif's own E[F] out of its occupancies.

    A site's chance is a product of local dinucleotide frequencies, which no straight line in a
    whole sequence's frequencies can follow. What is left over goes with real scores.
    There are two terms, log(1 + E[F]) and E[F] / (1 + E[F]), since occupancies saturate in repeats.
    """
    logs = np.log1p(expected).astype(float)
    earlier, dots = np.zeros_like(logs), partial(np.einsum, "mn,mn->m")
    for term in (logs, -np.expm1(-logs)):
        rest = regress_out(term, covariates)
        rest -= dots(rest, earlier)[:, None] * earlier
        squares = dots(rest, rest)
        varies = squares > 1e-8 * dots(term, term)  # Less may be rounding in single precision.
        earlier = rest / np.sqrt(np.where(varies, squares, np.inf))[:, None]
        found -= dots(found, earlier)[:, None] * earlier
    return found


def _markov_chains(sequences: Sequences) -> tuple[Array, ...]:
    """Each block's base counts and first-order transitions, and each sequence's first block."""
    bounds = np.cumsum([0, *(-(-sequences.lengths // BLOCK))])
    pairs = np.zeros((bounds[-1], 4, 4), dtype=np.float32)
    _count_pairs(sequences.codes, sequences.starts, bounds, pairs)
    bases = pairs.sum(axis=2, keepdims=True)
    transitions = np.divide(pairs, bases, out=np.full_like(pairs, 0.25), where=bases > 0)
    return bases.reshape(-1, 4), transitions, bounds


def odds_matrix(probabilities: Array, background: Array) -> Array:
    """Each base's odds against the background, at each position."""
    if len(probabilities) > _WIDEST:
        bits = np.convolve(information(probabilities, background), np.ones(_WIDEST), "valid")
        probabilities = probabilities[bits.argmax() :][:_WIDEST]
    return np.minimum((1 - PSEUDOCOUNT) * probabilities / background + PSEUDOCOUNT, 10)


def _columns(lanes: list[Array]) -> Array:
    """For every column, the odds of every base."""
    table = aligned_table(4 * max(map(len, lanes)), np.float32)
    table[:] = 1
    for lane, odds in enumerate(lanes):
        table[: odds.size, lane] = odds.ravel()
    return table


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
