"""Variants in their surroundings, and the background that these suggest."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.dna import AMBIGUOUS, Array, encode

BACKGROUND_FLANK = 30
MAX_CHANGE, MAX_REPEAT = 50, 100
"""The longest allele, and the furthest that an indel may slide."""


def justified(left: str, ref: str, alt: str, right: str) -> tuple[str, str, str, str]:
    """The one form of a variant, however it was aligned or padded.

    What the alleles share goes to the flanks. An insertion or deletion that could as well lie
    elsewhere in a repeat then takes in the whole of that repeat, in both alleles.
    """
    shared = len(os.path.commonprefix([ref, alt]))
    left, ref, alt = left + ref[:shared], ref[shared:], alt[shared:]
    if shared := len(os.path.commonprefix([ref[::-1], alt[::-1]])):
        ref, alt, right = ref[:-shared], alt[:-shared], ref[-shared:] + right
    if bool(ref) == bool(alt):
        return left, ref, alt, right
    unit = ref or alt
    after = len(os.path.commonprefix([unit + right, right]).partition("N")[0])
    before = len(os.path.commonprefix([(left + unit)[::-1], left[::-1]]).partition("N")[0])
    head, tail = left[len(left) - before :], right[:after]
    return left[: len(left) - before], head + ref + tail, head + alt + tail, right[after:]


@dataclass(frozen=True, eq=False)
class Variants:
    """Both alleles of each variant, between flanks that have N for whatever is not known."""

    ids: Array
    codes: Array
    starts: Array
    """Where the changed bases start in `codes`, for the reference and the alternative."""
    lengths: Array
    shared: Array
    """How many bases of a repeat stand in both alleles."""
    flank: int
    strands: Array
    """The strand that one-strand motifs are read on: 1, -1, or 0 if it is not known."""

    @classmethod
    def of(
        cls, ids: Sequence[str], forms: Sequence[tuple[str, str, str, str]], flank: int
    ) -> "Variants":
        """Encode variants that are `justified`."""
        texts = [
            left[-flank:].rjust(flank, "N") + allele + right[:flank].ljust(flank, "N")
            for left, *alleles, right in forms
            for allele in alleles
        ]
        sizes = np.array([len(text) for text in texts], dtype=np.int64)
        starts = (np.cumsum(sizes) - sizes + flank).reshape(-1, 2)
        codes = encode(re.sub("[^ACGT]", "N", "".join(texts)))
        pairs = (sorted(form[1:3], key=len) for form in forms)
        shared = np.array([len(short) * long.startswith(short) for short, long in pairs], dtype=int)
        strands = np.zeros(len(ids), dtype=np.int8)
        return cls(
            np.array(ids, dtype=object),
            codes,
            starts,
            sizes.reshape(-1, 2) - 2 * flank,
            shared,
            flank,
            strands,
        )

    @cached_property
    def single(self) -> Array:
        """Which are SNPs."""
        return np.asarray((self.lengths == 1).all(axis=1))

    @cached_property
    def reach(self) -> Array:
        """The widest motif whose every placement over the variant meets only known bases."""
        unknown = np.concatenate(
            [[-self.flank], np.flatnonzero(self.codes >= AMBIGUOUS), [len(self.codes) + self.flank]]
        )
        first, last = self.starts[:, 0], self.starts[:, 0] + self.lengths[:, 0]
        after = np.searchsorted(unknown, first)
        return np.minimum(
            np.minimum(first - unknown[after - 1], unknown[after] - last + 1), self.flank + 1
        )

    def letters(self, number: int, allele: int, flank: int) -> Array:
        """One allele with so many bases on either side."""
        start = self.starts[number, allele]
        return self.codes[start - flank : start + self.lengths[number, allele] + flank]


@dataclass(frozen=True, eq=False)
class Markov:
    """A stationary first-order model that reads alike on both strands (Equation 3)."""

    transitions: Array

    @classmethod
    def fit(cls, variants: Variants) -> "Markov":
        """Count neighbouring bases near the variants, with a pseudocount of 1."""
        flank, marks = (
            min(variants.flank, BACKGROUND_FLANK),
            np.zeros(len(variants.codes) + 1, np.int8),
        )
        marks[variants.starts[:, 0] - flank] = 1
        marks[variants.starts[:, 0] + variants.lengths[:, 0] + flank - 1] = -1
        codes, near = np.minimum(variants.codes, AMBIGUOUS), marks.cumsum(dtype=np.int8)[:-2] > 0
        counts = np.bincount((5 * codes[:-1] + codes[1:])[near], minlength=25).reshape(5, 5)[:4, :4]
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
