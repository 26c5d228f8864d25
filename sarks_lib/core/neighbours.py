"""The order of sequences along a genome, for a null that keeps neighbours together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .dna import Array
from .locus import Locus


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Which sequences follow each other, and which are a pair that overlaps.

    Divergent promoters are such a pair. A sequence is in one pair at most.
    """

    places: Array
    """For each sequence, twice the rank of its pair or of itself, plus 1 for a pair's second."""

    @classmethod
    def of(cls, loci: Sequence[Locus]) -> "Neighbours":
        """Order the loci, and pair each with the one before it if they overlap and that is free."""
        places, place, last = np.empty(len(loci), dtype=np.int64), -1, None
        for number in sorted(range(len(loci)), key=loci.__getitem__):
            own = loci[number]
            overlaps = last and last.chromosome == own.chromosome and own.start < last.end
            place += 1 if place % 2 or overlaps else 2
            places[number], last = place, own
        return cls(places)

    def subset(self, kept: Array) -> "Neighbours":
        """Those of some sequences, given by their numbers or by a mask."""
        return Neighbours(self.places[kept])

    def are_pairs(self, ones: Array, others: Array) -> Array:
        """Whether the sequences with these numbers are each other's partners."""
        return np.asarray(self.places[ones] ^ self.places[others] == 1)

    @cached_property
    def kinds(self) -> tuple[Array, Array]:
        """The numbers of the single sequences and of the pairs (rows), in the genome's order."""
        order = np.argsort(self.places)
        paired = np.isin(self.places[order] ^ 1, self.places)
        return order[~paired].reshape(-1, 1), order[paired].reshape(-1, 2)
