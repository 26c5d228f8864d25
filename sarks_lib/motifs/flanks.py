"""What the bases beside a motif's sites say: that it is wider, or that it is part of a repeat."""

from dataclasses import replace

import numpy as np
import scipy

from ..core.dna import AMBIGUOUS, Array, Sequences
from ..core.motif import information
from ..core.related import find_sharing
from .grouping import MIN_BITS
from .learning import MAX_WIDTH
from .sites import Sites

_FLANK = 8
_CHANCE_G = 21.1  # χ² on three degrees of freedom at p = 1e-4.
_REPEAT_SPAN, _REPEAT_IDENTITY, _COMPARED = 70, 0.65, 300
_LONG = 22
_FAR = 50
"""The bases on either side in which diverged copies are compared."""
_CHANCE_KIN = 0.2
"""How many of the other sites may pass for a site's diverged copies by chance."""
_SHIFT = 6
"""Out of step by so many bases, short tandem repeats and codons stay alike, and copies do not."""
_KIN = 3
"""A paralogue and a shared promoter can give a real site up to two copies."""
_BLANKS = 2
"""So many blank columns may lie between informative ones."""


def with_flanks(sites: Sites, background: Array) -> Sites:
    """Move the ends out to the last columns that differ clearly from the background."""
    counts = sites.resized(_FLANK, _FLANK).base_counts
    seen = counts.sum(axis=1)
    bits = information(counts / np.maximum(seen, 1)[:, None], background)
    clear = (bits >= MIN_BITS) & (2 * np.log(2) * seen * bits >= _CHANCE_G)
    clear &= seen >= 0.9 * seen.max()
    ends = [0, 0]
    for side, flank in enumerate([clear[_FLANK - 1 :: -1], clear[-_FLANK:]]):
        room = MAX_WIDTH - sites.width - sum(ends)
        for reach in np.flatnonzero(flank) + 1:
            if reach <= min(ends[side] + _BLANKS + 1, room):
                ends[side] = int(reach)
    resized = sites.resized(*ends)
    whole = resized[resized.letters.max(axis=1) < AMBIGUOUS]
    return whole if len(whole) else sites


def is_repeat(sites: Sites, masked: Sequences, seen: int, favoured: Array | None = None) -> bool:
    """Whether the sites stay alike over far more bases than a factor reads.

    Pairs of sites are compared, so that a family with several branches shows too. For a long motif
    it is enough that its sites crowd in shared stretches: there are more of them than the `seen`
    in the `masked` sequences would give for all the bases. A short core of a diverged family
    also matches by chance anywhere, so it is judged in the masked sequences whose scores it
    explains, the `favoured` ones, if those are known.
    """
    if len(sites) < 3:
        return False
    expected = seen * sites.sequences.base_counts.sum() / masked.base_counts.sum()
    if sites.width >= _LONG and len(sites) / max(expected, 1) >= 1.25:
        return True
    if _is_family(_close_copies(_sample(sites))):
        return True
    alone = _unshared(_sample(_alone(sites, masked)))
    judged = slice(None) if favoured is None else favoured[alone.owners]
    return len(alone) > _KIN and _is_family(_diverged_copies(alone), judged)


def _sample(sites: Sites) -> Sites:
    return sites[:: len(sites) // _COMPARED + 1]


def _is_family(copies: Array, judged: Array | slice = slice(None)) -> bool:
    """Whether a third of the judged sites have more copies than a real site would."""
    kin = (copies.sum(axis=1) - copies.diagonal())[judged]
    return len(kin) > 0 and bool(np.mean(kin >= min(_KIN, len(copies) - 1)) >= 1 / 3)


def _unshared(sites: Sites) -> Sites:
    """Divergent promoters both keep what they share, but a site there is no copy of itself."""
    if not len(sites):
        return sites
    holders, owners = np.unique(sites.owners, return_inverse=True)
    once = find_sharing(sites.sequences.subset(holders), both_strands=True).masked()
    own = replace(sites, sequences=once, owners=owners, starts=once.starts[owners] + sites.offsets)
    before, after = (each.resized(_FLANK, _FLANK).letters for each in (sites, own))
    return sites[(before == after).all(axis=1)]


def _alone(sites: Sites, masked: Sequences) -> Sites:
    """The sites outside shared stretches, with their own bases masked too.

    Overlapping promoters then make no family, and neither do boxes that come in tandem.
    """
    sites = sites.on(masked)
    sites = sites[sites.owners >= 0]
    sites, codes = sites[sites.letters.max(axis=1) < AMBIGUOUS], masked.codes.copy()
    codes[sites.starts[:, None] + np.arange(sites.width)] = AMBIGUOUS
    return replace(sites, sequences=replace(masked, codes=codes))


def _one_hot(sites: Sites, side: int) -> Array:
    """The bases around each site, with none for the site itself and for unknown ones."""
    bases = np.eye(5, dtype=np.float32)[sites.resized(side, side).letters][:, :, :4]
    bases[:, side:-side] = 0
    return np.asarray(bases)


def _close_copies(sites: Sites) -> Array:
    """Which pairs of sites have mostly the same bases on both sides."""
    side = (_REPEAT_SPAN - sites.width) // 2
    bases = _one_hot(sites, side)
    flat, known = bases.reshape(len(sites), -1), bases.sum(axis=2)
    same, compared = flat @ flat.T, known @ known.T
    return np.asarray((same >= _REPEAT_IDENTITY * compared) & (compared >= side))


def _diverged_copies(sites: Sites) -> Array:
    """Which pairs of sites have flanks that are more alike than chance allows, as in tRNA genes.

    Chance is the normal tail, or what the same flanks reach out of step, if that is more. Sites at
    the same place in their sequences are not compared, since a library's adapters are alike there.
    """
    bases = _one_hot(sites, _FAR)
    flanks, chance = np.stack([bases[:, :_FAR], bases[:, -_FAR:]]), _CHANCE_KIN / len(sites)
    in_step, shifted = _likeness(flanks, flanks), _likeness(flanks, np.roll(flanks, _SHIFT, axis=2))
    comparisons = 6  # Left, right and both, on either strand.
    least = max(-scipy.special.ndtri(chance / comparisons), np.quantile(shifted, 1 - chance))
    elsewhere = [
        places[:, None] != places
        for places in (sites.offsets, sites.sequences.lengths[sites.owners] - sites.offsets)
    ]
    return np.asarray((in_step > least) & elsewhere[0] & elsewhere[1])


def _likeness(flanks: Array, others: Array) -> Array:
    """For each pair, the highest z of its matches, given each flank's own composition.

    A site may lie at either end of an element, so each side counts alone too. A palindrome may
    have been read either way, so the other strand is tried as well.
    """

    def centred(bases: Array) -> tuple[Array, Array]:
        known = bases.sum(axis=3, keepdims=True)
        shares = bases.sum(axis=2, keepdims=True) / known.sum(axis=2, keepdims=True).clip(1)
        left = bases - known * shares
        return left.reshape(*left.shape[:2], -1), (left**2).sum(axis=3)

    (own, own_squares), best = centred(flanks), []
    for strand in (others, others[::-1, :, ::-1, ::-1]):
        other, squares = centred(strand)
        excess, variance = own @ other.swapaxes(1, 2), own_squares @ squares.swapaxes(1, 2) / 3
        for sides in ([0], [1], [0, 1]):
            best.append(excess[sides].sum(axis=0) / np.sqrt(variance[sides].sum(axis=0).clip(1)))
    return np.asarray(np.max(best, axis=0))
