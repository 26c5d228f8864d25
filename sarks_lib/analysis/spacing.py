"""Do two motifs prefer a distance and an orientation?

Pairs of sites in one sequence are counted by their gap and orientation. Under the null, each
motif's sites lie where its sites lie in all the sequences. Only the shares within a block of
like gaps are tested, so that sites which merely crowd in stretches of like composition count as
no spacing. Redrawing within the blocks gives one p-value over all pairs, gaps and orientations.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.dna import Array
from ..motifs.sites import Sites
from ..stats.resampling import family_wise

GAPS, _BLOCK = 100, 20
ORIENTATIONS = ("a_then_b", "b_then_a", "convergent", "divergent")
_DRAWS, _SPACING_STREAM = 999, 8
_MOST_SITES, _BESIDE = 20, 1e-3
"""A sequence with more sites of one motif holds a repeat, and is left out."""


class Spacing(NamedTuple):
    """Sequences by orientation (rows) and gap, and what their blocks would give."""

    observed: Array
    expected: Array
    orientation: int
    gap: int
    p_value: float


def neighbours(a: Sites, b: Sites) -> tuple[Array, Array]:
    """Every site of one motif with every site of the other in its sequence."""
    first, last = (np.searchsorted(b.owners, a.owners, side) for side in ("left", "right"))
    ones = np.repeat(np.arange(len(first)), last - first)
    return ones, np.arange(len(ones)) + (last - np.cumsum(last - first))[ones]


def spacings(pairs: Sequence[tuple[Sites, Sites]], seed: int) -> list[Spacing]:
    """The likeliest spacing of each pair. A motif with itself is given as the same sites twice."""
    random, least = np.random.default_rng([seed, _SPACING_STREAM]), np.ones(_DRAWS)
    found = []
    for a, b in pairs:
        counts, usual = (_in_blocks(each) for each in _counted(a, b))
        totals, shares = counts.sum(axis=1), usual / usual.sum(axis=1, keepdims=True)
        chances = _tails(counts, totals, shares)
        for block in np.flatnonzero(totals):
            drawn = random.multinomial(totals[block], shares[block], _DRAWS)
            table = _tails(np.arange(drawn.max() + 1)[:, None], totals[[block]], shares[[block]])
            least = np.minimum(least, np.take_along_axis(table, drawn, axis=0).min(axis=1))
        best = np.unravel_index(_by_orientation(chances).argmin(), (4, GAPS))
        observed, expected = _by_orientation(counts), _by_orientation(totals[:, None] * shares)
        found.append(Spacing(observed, expected, int(best[0]), int(best[1]), chances.min()))
    reached = np.array([each.p_value for each in found]) * (1 + 1e-9)
    p_values = family_wise(np.sort(-least), -reached)
    return [each._replace(p_value=p) for each, p in zip(found, p_values, strict=True)]


def _in_blocks(table: Array) -> Array:
    return table.reshape(4, -1, _BLOCK).transpose(1, 0, 2).reshape(-1, 4 * _BLOCK)


def _by_orientation(blocks: Array) -> Array:
    return blocks.reshape(-1, 4, _BLOCK).transpose(1, 0, 2).reshape(4, GAPS)


def _tails(counts: Array, totals: Array, shares: Array) -> Array:
    from scipy import special

    return np.asarray(special.bdtrc(counts - 1, totals[:, None], shares))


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
    firsts, seconds = neighbours(ones, twos)
    one, two = ones[firsts], twos[seconds]
    a_left = one.starts < two.starts
    gaps = np.where(a_left, two.starts - one.ends, one.starts - two.ends)
    strands = np.where(a_left, one.minus, two.minus), np.where(a_left, two.minus, one.minus)
    keep = (gaps >= 0) & (gaps < GAPS) & (a_left | (not alone))
    cells = (_orientations(*strands, a_left, alone) * GAPS + gaps)[keep]
    counts = np.bincount(
        np.unique(one.owners[keep] * 4 * GAPS + cells) % (4 * GAPS), minlength=4 * GAPS
    )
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
