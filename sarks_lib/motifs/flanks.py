"""What the bases beside a motif's sites say: that it is wider, or that it is part of a repeat."""

import numpy as np

from ..core.dna import AMBIGUOUS, Array, Sequences
from ..core.motif import information
from .grouping import MIN_BITS
from .learning import MAX_WIDTH
from .sites import Sites

_FLANK = 8
_CHANCE_G = 21.1  # χ² on three degrees of freedom at p = 1e-4.
_REPEAT_SPAN, _REPEAT_IDENTITY, _COMPARED = 70, 0.65, 300
_LONG = 22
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


def is_repeat(sites: Sites, masked: Sequences, seen: int) -> bool:
    """Whether the sites stay alike over far more bases than a factor reads.

    Pairs of sites are compared, so that a family with several branches shows too. For a long motif
    it is enough that its sites crowd in shared stretches: there are more of them than the `seen`
    in the `masked` sequences would give for all the bases.
    """
    if len(sites) < 3:
        return False
    expected = seen * sites.sequences.base_counts.sum() / masked.base_counts.sum()
    if sites.width >= _LONG and len(sites) / max(expected, 1) >= 1.25:
        return True
    sites, side = sites[:: len(sites) // _COMPARED + 1], (_REPEAT_SPAN - sites.width) // 2
    letters = sites.resized(side, side).letters
    bases = np.eye(5, dtype=np.float32)[letters][:, :, :4]
    bases[:, side:-side] = 0
    flat, known = bases.reshape(len(sites), -1), bases.sum(axis=2)
    same, compared = flat @ flat.T, known @ known.T
    alike = (same >= _REPEAT_IDENTITY * compared) & (compared >= side)
    return bool(np.mean(alike.sum(axis=1) > min(_KIN, len(sites) - 1)) >= 1 / 3)
