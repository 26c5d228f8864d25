"""Without scores: count a matrix from a pseudo-PWM's real sites and their flanks."""

import numpy as np

from ..dna import AMBIGUOUS
from .grouping import MIN_BITS
from .learning import MAX_WIDTH
from .motif import information
from .scanning import Hits, Scanner, base_counts

_FLANK = 8
_CHANCE_G = 21.1  # χ² on three degrees of freedom at p = 1e-4.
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
