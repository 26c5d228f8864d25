"""What scores are predicted from: motifs by strand, position and pair, and counts of words."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import scipy

from ..core.dna import AMBIGUOUS, Array, Sequences, reverse_complements
from ..motifs.fitting import footprint
from ..motifs.model import Posterior
from ..motifs.sites import Sites
from ..stats.ridge import Kernel

_COARSE_KNOTS, _FINE_KNOTS = 5, 17
"""Of a motif's curves along the sequences: one for both strands, and one for each."""
_LEADING = 12
"""So many motifs get terms for strand, position and pairs."""
_SPACED, _REACH, _GAP_KNOTS = 4, 48, 33
"""The pairs of so many motifs get a curve over distances of up to so many bases either way."""
_WORD, _PLACED_WORD, _BINS = 8, 5, 16
_MISMATCH = 0.3
"""What a mismatch leaves of the likeness of two words."""
_BATCH = 1000


def places(sequences: Sequences, owners: Array, offsets: Array) -> Array:
    """Positions from 0 to 1. Each counts from its nearer end, so unequal lengths align at both."""
    lengths, typical = sequences.lengths[owners], max(np.median(sequences.lengths), 1)
    from_start, from_end = offsets / typical, 1 - (lengths - offsets) / typical
    return np.where(2 * offsets < lengths, np.minimum(from_start, 0.5), np.maximum(from_end, 0.5))


def curve(owners: Array, at: Array, weights: Array, count: int, knots: int) -> Array:
    """Each sequence's weights, shared between the two nearest of even knots from 0 to 1."""
    left = np.minimum((at * (knots - 1)).astype(int), knots - 2)
    onward, cells = at * (knots - 1) - left, owners * knots + left
    table = np.bincount(cells, weights * (1 - onward), count * knots)
    return (table + np.bincount(cells + 1, weights * onward, count * knots)).reshape(count, knots)


def motif_groups(posteriors: Sequence[Posterior]) -> list[Array]:
    """Features in groups: a motif's dose, strand and position, and a pair's product and gap."""
    groups = []
    for number, posterior in enumerate(posteriors):
        doses = np.column_stack(footprint(posterior))
        groups.append(doses / (doses.std(axis=0) + 1e-12))
        if number < _LEADING:
            groups += _located(posterior)
    chances = [each.occupancy - each.occupancy.mean() for each in posteriors[:_LEADING]]
    if products := [one * other for one, other in combinations(chances, 2)]:
        groups.append(np.column_stack(products))
    return groups + [_spaced(*pair) for pair in combinations(posteriors[:_SPACED], 2)]


def _located(posterior: Posterior) -> list[Array]:
    """A sequence's chance of a site, divided among strands and positions as its sites are."""
    sites, count = posterior.candidates, len(posterior.occupancy)
    shares = posterior.shares
    at = places(sites.sequences, sites.owners, sites.offsets + sites.lengths / 2)
    strands = [shares * (sites.minus == minus) for minus in range(sites.strands)]
    return [
        np.column_stack([np.bincount(sites.owners, own, count) for own in strands]),
        curve(sites.owners, at, shares, count, _COARSE_KNOTS),
        *(curve(sites.owners, at, own, count, _FINE_KNOTS) for own in strands),
    ]


def _spaced(first: Posterior, second: Posterior) -> Array:
    """The chance of both motifs' best sites, by their distance and relative orientation."""
    (one, chances), (other, more) = _best_sites(first), _best_sites(second)
    owners, a, b = np.intersect1d(one.owners, other.owners, return_indices=True)
    one, other = one[a], other[b]
    distances = (other.starts + other.ends - one.starts - one.ends) / np.where(one.minus, -2, 2)
    weights = chances[a] * more[b] * (np.abs(distances) <= _REACH)
    at, count = np.clip(distances / (2 * _REACH) + 0.5, 0, 1), len(first.occupancy)
    sides = [one.minus == other.minus, one.minus != other.minus][: one.strands]
    return np.hstack([curve(owners, at, weights * side, count, _GAP_KNOTS) for side in sides])


def _best_sites(posterior: Posterior) -> tuple[Sites, Array]:
    """Each sequence's likeliest site, and its chance."""
    owners = posterior.candidates.owners
    order = np.lexsort([-posterior.sites, owners])
    best = order[np.unique(owners[order], return_index=True)[1]]
    return posterior.candidates[best], posterior.sites[best]


def word_counts(sequences: Sequences, length: int, bins: int = 1) -> "scipy.sparse.csr_array":
    """How often each sequence holds each word, in each of so many stretches along it."""
    parts = []
    for first in range(0, len(sequences), _BATCH):
        starts = sequences.starts[first : first + _BATCH + 1]
        codes = np.pad(sequences.codes[starts[0] : starts[-1]], (0, length - 1))
        size = starts[-1] - starts[0]
        words, clear = np.zeros(size, dtype=np.int32), np.ones(size, dtype=bool)
        for shift in range(length):
            words = 4 * words + codes[shift : shift + size]
            clear &= codes[shift : shift + size] < AMBIGUOUS
        rows = np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))
        if bins > 1:
            offsets = np.arange(starts[0], starts[-1]) - starts[rows] + length / 2
            at = np.minimum(places(sequences, first + rows, offsets) * bins, bins - 1)
            words += at.astype(np.int32) * 4**length
        cells = np.ones(clear.sum(), dtype=np.float32), (rows[clear], words[clear])
        parts.append(scipy.sparse.csr_array(cells, shape=(len(starts) - 1, bins * 4**length)))
    return scipy.sparse.vstack(parts, format="csr")


def plain_kernel(sequences: Sequences, *, both_strands: bool) -> Kernel:
    """The counts of all 5-mers and 6-mers, on the given strand and pooled over both."""
    counts = scipy.sparse.hstack([word_counts(sequences, k) for k in (5, 6)], format="csr")
    other = np.append(reverse_complements(5), 4**5 + reverse_complements(6))

    def kernel(table: Array) -> Array:
        weights = counts.T @ table.astype(np.float32)
        return np.asarray(counts @ (2 * weights + weights[other] if both_strands else weights))

    return kernel


def word_kernel(sequences: Sequences, *, both_strands: bool) -> Kernel:
    """8-mers anywhere, each of which shares its weight with like words and its other strand."""
    counts, other = _normalised(word_counts(sequences, _WORD)), reverse_complements(_WORD)

    def kernel(table: Array) -> Array:
        weights = counts.T @ table.astype(np.float32)
        weights = weights + weights[other] if both_strands else weights
        return np.asarray(counts @ _with_mismatches(weights, _WORD))

    return kernel


def placed_kernel(sequences: Sequences) -> Kernel:
    """5-mers by strand and position, which share their weights with like words nearby."""
    counts = _normalised(word_counts(sequences, _PLACED_WORD, _BINS))
    near = np.exp(-np.abs(np.arange(_BINS) - np.arange(_BINS)[:, None]) * 4 / _BINS)

    def kernel(table: Array) -> Array:
        weights = _with_mismatches(counts.T @ table.astype(np.float32), _PLACED_WORD)
        spread = near.astype(np.float32) @ weights.reshape(_BINS, -1)
        return np.asarray(counts @ spread.reshape(weights.shape))

    return kernel


def _normalised(counts: "scipy.sparse.csr_array") -> "scipy.sparse.csr_array":
    """Square roots of shares, so that neither a repeat nor a long sequence outweighs the rest."""
    counts.data = np.sqrt(counts.data / np.repeat(counts.sum(axis=1), np.diff(counts.indptr)))
    return counts


def _with_mismatches(weights: Array, length: int) -> Array:
    """Give each word the weights of all others, less for each mismatch, two bases at a time."""
    base = np.where(np.eye(4), 1, _MISMATCH).astype(np.float32)
    mixed = weights
    for done in range(0, length, 2):
        likeness = np.kron(base, base) if done + 1 < length else base
        mixed = likeness @ mixed.reshape(-1, len(likeness), 4**done * weights.shape[1])
    return mixed.reshape(weights.shape)
