"""Single-base variants in their surroundings, and the background that these suggest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.dna import AMBIGUOUS, Array

BACKGROUND_FLANK = 30


@dataclass(frozen=True, eq=False)
class Snps:
    """Variants, each in the middle of a row of reference bases."""

    ids: Array
    windows: Array
    """Codes, with N for whatever lies past a contig's end."""
    alternatives: Array

    @property
    def flank(self) -> int:
        """The number of bases on either side."""
        return self.windows.shape[1] // 2

    @cached_property
    def reach(self) -> Array:
        """The widest motif whose every placement over the variant meets only known bases."""
        distance = np.abs(np.arange(-self.flank, self.flank + 1, dtype=np.int16))
        return np.asarray(
            np.where(self.windows >= AMBIGUOUS, distance, np.int16(self.flank + 1)).min(axis=1)
        )

    def around(self, which: Array, flank: int) -> Array:
        """Some of the variants with fewer bases on either side."""
        return np.ascontiguousarray(
            self.windows[which, self.flank - flank : self.flank + flank + 1]
        )


@dataclass(frozen=True, eq=False)
class Markov:
    """A stationary first-order model that reads alike on both strands (Equation 3)."""

    transitions: Array

    @classmethod
    def fit(cls, snps: Snps) -> "Markov":
        """Count neighbouring bases near the variants, with a pseudocount of 1."""
        codes = np.minimum(
            snps.around(np.arange(len(snps.ids)), min(snps.flank, BACKGROUND_FLANK)), AMBIGUOUS
        )
        counts = np.bincount((5 * codes[:, :-1] + codes[:, 1:]).ravel(), minlength=25).reshape(
            5, 5
        )[:4, :4]
        return cls.from_pairs(counts + 1.0)

    @classmethod
    def from_pairs(cls, counts: Array) -> "Markov":
        """Average the chain of these dinucleotide counts with its reverse complement."""
        chain = cls(counts / counts.sum(axis=1, keepdims=True))
        pairs = chain.frequencies[:, None] * chain.transitions
        pairs = pairs + pairs[::-1, ::-1].T
        return cls(pairs / pairs.sum(axis=1, keepdims=True))

    @cached_property
    def frequencies(self) -> Array:
        """The stationary frequencies of the bases."""
        system = np.vstack([(self.transitions.T - np.eye(4))[:3], np.ones(4)])
        return np.asarray(np.linalg.solve(system, [0, 0, 0, 1]))
