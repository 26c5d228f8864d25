"""What the bases beside a motif's sites say: that it is wider, or that it is part of a repeat."""

import numpy as np

from ..core.dna import AMBIGUOUS, Sequences
from ..core.motif import information
from .grouping import MIN_BITS
from .learning import MAX_WIDTH
from .scanning import Hits, Scanner, base_counts

_FLANK = 8
_CHANCE_G = 21.1  # χ² on three degrees of freedom at p = 1e-4.
_REPEAT_SPAN, _REPEAT_IDENTITY, _COMPARED = 70, 0.65, 300
_LONG = 22
_KIN = 3
"""A paralogue and a shared promoter can give a real site up to two copies."""
_BLANKS = 2
"""So many blank columns may lie between informative ones."""


def with_flanks(scanner: Scanner, hits: Hits) -> Hits:
    """Move the ends out to the last columns that differ clearly from the background."""
    counts = base_counts(hits.resized(_FLANK, _FLANK).letters(scanner.sequences))
    seen = counts.sum(axis=1)
    bits = information(counts / np.maximum(seen, 1)[:, None], scanner.background)
    clear = (bits >= MIN_BITS) & (2 * np.log(2) * seen * bits >= _CHANCE_G)
    clear &= seen >= 0.9 * seen.max()
    ends = [0, 0]
    for side, flank in enumerate([clear[_FLANK - 1 :: -1], clear[-_FLANK:]]):
        for reach in np.flatnonzero(flank) + 1:
            if (
                reach - ends[side] <= _BLANKS + 1
                and hits.width + ends[0] * side + reach <= MAX_WIDTH
            ):
                ends[side] = int(reach)
    resized = hits.resized(*ends)
    whole = resized[resized.letters(scanner.sequences).max(axis=1) < AMBIGUOUS]
    return whole if len(whole) else hits


def is_repeat(hits: Hits, sequences: Sequences, masked: Sequences, seen: int) -> bool:
    """Whether the sites stay alike over far more bases than a factor reads.

    Pairs of sites are compared, so that a family with several branches shows too. For a long motif
    it is enough that its sites crowd in shared stretches: there are more of them than the `seen`
    in the `masked` sequences would give for all the bases.
    """
    if len(hits) < 3:
        return False
    expected = seen * sequences.base_counts.sum() / masked.base_counts.sum()
    if hits.width >= _LONG and len(hits) / max(expected, 1) >= 1.25:
        return True
    hits, side = hits[:: len(hits) // _COMPARED + 1], (_REPEAT_SPAN - hits.width) // 2
    letters = hits.resized(side, side).letters(sequences)
    bases = np.eye(6, dtype=np.float32)[letters][:, :, :4]
    bases[:, side:-side] = 0
    flat, known = bases.reshape(len(hits), -1), bases.sum(axis=2)
    same, compared = flat @ flat.T, known @ known.T
    alike = (same >= _REPEAT_IDENTITY * compared) & (compared >= side)
    return bool(np.mean(alike.sum(axis=1) > min(_KIN, len(hits) - 1)) >= 1 / 3)
