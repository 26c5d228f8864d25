"""Do two motifs prefer a distance and an orientation?

Pairs of sites in one sequence are counted by their gap and orientation. Under the null, each
motif's sites lie where its sites lie in all the sequences. Only the shares within a block of
like gaps are tested, so that sites which merely crowd in stretches of like composition count as
no spacing. A spacing is one gap, or a short range of them. Redrawing within the blocks gives one
p-value over all pairs, ranges and orientations.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.dna import Array
from ..motifs.sites import Sites
from ..stats.resampling import family_wise

GAPS, _BLOCK = 100, 20
ORIENTATIONS = ("a_then_b", "b_then_a", "convergent", "divergent")
RANGES = [range(at, at + span) for span in (1, 3, 5) for at in range(GAPS - span + 1)]
"""Five gaps are half a turn of the helix."""
_STARTS, _STOPS = np.array([(gaps.start, gaps.stop) for gaps in RANGES]).T
_DRAWS, _SPACING_STREAM = 999, 8
_MOST_SITES, _BESIDE = 20, 1e-3
"""A sequence with more sites of one motif holds a repeat, and is left out."""


class Spacing(NamedTuple):
    """Sequences by orientation (rows) and gap, and what their blocks would give."""

    observed: Array
    expected: Array
    orientation: int
    gap: int
    """The commonest of the `gaps`."""
    gaps: range
    p_value: float
    by_scores: bool = False
    """Whether `observed` holds the z of the scores at each gap, in place of a count."""


def neighbours(a: Sites, b: Sites) -> tuple[Array, Array]:
    """Every site of one motif with every site of the other in its sequence."""
    first, last = (np.searchsorted(b.owners, a.owners, side) for side in ("left", "right"))
    ones = np.repeat(np.arange(len(first)), last - first)
    return ones, np.arange(len(ones)) + (last - np.cumsum(last - first))[ones]


def arrangements(a: Sites, b: Sites, alone: bool = False) -> tuple[Array, Array, Array]:
    """The two sites of each close pair, and its orientation × `GAPS` + gap, once a sequence."""
    firsts, seconds = neighbours(a, b)
    one, two = a[firsts], b[seconds]
    a_left = one.starts < two.starts
    gaps = np.where(a_left, two.starts - one.ends, one.starts - two.ends)
    strands = np.where(a_left, one.minus, two.minus), np.where(a_left, two.minus, one.minus)
    close = np.flatnonzero((gaps >= 0) & (gaps < GAPS) & (a_left | (not alone)))
    cells = _orientations(*strands, a_left, alone) * GAPS + gaps
    kept = close[np.unique((one.owners * 4 * GAPS + cells)[close], return_index=True)[1]]
    return firsts[kept], seconds[kept], cells[kept]


def by_range(table: Array) -> Array:
    """Sums over each of the `RANGES` of the last axis. The axes come out in reverse order."""
    sums = np.zeros((GAPS + 1, *table.T.shape[1:]), dtype=table.dtype)
    np.cumsum(table.T, axis=0, out=sums[1:])
    return np.asarray(sums[_STOPS] - sums[_STARTS])


def spacings(pairs: Sequence[tuple[Sites, Sites]], seed: int) -> list[Spacing]:
    """The likeliest spacing of each pair. A motif with itself is given as the same sites twice."""
    random, most = np.random.default_rng([seed, _SPACING_STREAM]), np.zeros(_DRAWS)
    found, reached = [], []
    for a, b in pairs:
        observed, usual = _counted(a, b)
        totals, shares = _in_blocks(observed).sum(axis=1), _in_blocks(usual)
        shares /= shares.sum(axis=1, keepdims=True)
        expected = _by_orientation(totals[:, None] * shares)
        drawn = _by_orientation(random.multinomial(totals, shares, (_DRAWS, len(totals))))
        ratios = _log_ratios(np.concatenate([observed[None], drawn]), expected, totals)
        most = np.maximum(most, ratios[..., 1:].max(axis=(0, 1)))
        best, orientation = divmod(int(ratios[..., 0].argmax()), len(ORIENTATIONS))
        gaps = RANGES[best]
        gap = gaps[observed[orientation, gaps].argmax()]
        found.append(Spacing(observed, expected, orientation, gap, gaps, 1.0))
        reached.append(ratios[best, orientation, 0])
    p_values = family_wise(np.sort(most), np.array(reached) - 1e-9)
    return [each._replace(p_value=p) for each, p in zip(found, p_values, strict=True)]


def _in_blocks(table: Array) -> Array:
    return table.reshape(4, -1, _BLOCK).transpose(1, 0, 2).reshape(-1, 4 * _BLOCK)


def _by_orientation(blocks: Array) -> Array:
    draws = blocks.shape[:-2]
    return blocks.reshape(*draws, -1, 4, _BLOCK).swapaxes(-3, -2).reshape(*draws, 4, GAPS)


def _log_ratios(counts: Array, expected: Array, totals: Array) -> Array:
    """The binomial log-likelihood ratio of an excess, by range, orientation and draw."""
    from scipy import special

    seen, means = by_range(counts.astype(np.int32)), by_range(expected[None])
    first, last = _STARTS // _BLOCK, (_STOPS - 1) // _BLOCK
    trials = (totals[first] + np.where(last > first, totals[last], 0))[:, None, None]
    # Draws differ only in their counts, so each count from the mean up is looked up.
    least = means.astype(np.int32)
    seen = np.maximum(seen - least, 0)
    excess = np.clip(least + np.arange(seen.max() + 1), means, trials)
    table = special.rel_entr(excess, means) + special.rel_entr(trials - excess, trials - means)
    seen += np.arange(0, table.size, table.shape[2], dtype=np.int32).reshape(least.shape)
    return np.asarray(table.take(seen))


def _orientations(left_minus: Array, right_minus: Array, a_left: Array, alone: bool) -> Array:
    """Sites on one strand are read along it. Others point at each other, or away."""
    along = np.where((a_left != left_minus) | alone, 0, 1)
    return np.where(left_minus == right_minus, along, 2 + left_minus)


def _counted(a: Sites, b: Sites) -> tuple[Array, Array]:
    """The sequences with each orientation and gap, and the same across sequences."""
    alone, lengths = a is b, a.sequences.lengths
    sizes = np.array([a.counts, b.counts])
    used = (sizes.min(axis=0) >= (2 if alone else 1)) & (sizes.max(axis=0) <= _MOST_SITES)
    ones, twos = a[used[a.owners]], b[used[b.owners]]
    counts = np.bincount(arrangements(ones, twos, alone)[2], minlength=4 * GAPS)
    # Where sequences differ in length, sites may keep to either end. The sharper view counts.
    origins = [np.zeros_like(lengths), lengths] if np.ptp(lengths) else [np.zeros_like(lengths)]
    views = [_crossed(ones, twos, origin, alone) for origin in origins]
    # The observed pairs stay in: without them, their own cells would seem rarer than the rest.
    usual = max(views, key=np.linalg.norm)
    usual += 1 + _BESIDE * usual.mean()
    if alone:
        usual[1] = 0
    return counts.reshape(4, GAPS), usual


def _crossed(a: Sites, b: Sites, origins: Array, alone: bool) -> Array:
    """Pairs of sites from any two sequences, by orientation and gap."""
    found, shifts = np.zeros((4, GAPS)), origins.max() - origins - a.sequences.starts[:-1]
    size = 1 + max(int((each.ends + shifts[each.owners]).max(initial=0)) for each in (a, b))
    for left, right, a_left in [(a, b, True)] if alone else [(a, b, True), (b, a, False)]:
        for left_minus, right_minus in np.ndindex(2, 2):
            ends = (left.ends + shifts[left.owners])[left.minus == left_minus]
            starts = (right.starts + shifts[right.owners])[right.minus == right_minus]
            row = _orientations(
                np.array(left_minus), np.array(right_minus), np.array(a_left), alone
            )
            found[row] += np.correlate(
                np.bincount(starts, minlength=size + GAPS - 1), np.bincount(ends, minlength=size)
            )
    return found
