"""The composition of each sequence: its bases, its dinucleotides and its length."""

from itertools import product

import numpy as np

from ..core.dna import BASES, Array, Sequences

DINUCLEOTIDES = tuple(map("".join, product(BASES, repeat=2)))

_FOR_SKEWS, _FOR_POOLED, _FOR_ALL = 50, 100, 200
"""The sequences that each level of detail needs: about ten for each term that is fitted."""


def composition(sequences: Sequences) -> dict[str, Array]:
    """Each sequence's GC share, CpG share and number of unambiguous bases."""
    counts = sequences.base_counts
    length = counts.sum(axis=1)
    known = np.maximum(length, 1)
    return {
        "gc": (counts[:, 1] + counts[:, 2]) / known,
        "cpg": sequences.dinucleotide_counts[:, 1, 2] / known,
        "length": length,
    }


def dinucleotide_shares(sequences: Sequences) -> Array:
    """The share of each first and second base (axes 1 and 2) in each sequence."""
    counts = sequences.dinucleotide_counts
    return np.asarray(counts / np.maximum(counts.sum(axis=(1, 2), keepdims=True), 1))


def dinucleotide_detail(sequences: Sequences) -> str:
    """What `dinucleotide_terms` holds for these sequences, in words; empty if nothing."""
    if (count := _independent(sequences)) >= _FOR_ALL:
        return "the frequencies of all 16 dinucleotides"
    if count >= _FOR_POOLED:
        return "AT and GC skew, dinucleotide frequencies pooled over both strands"
    return "AT and GC skew" if count >= _FOR_SKEWS else ""


def dinucleotide_terms(sequences: Sequences) -> list[Array]:
    """Regressors for the dinucleotide frequencies, in as much detail as the sequences bear.

    Few sequences give only the AT and GC skews. More add each dinucleotide pooled with its reverse
    complement, and many give all 16 with the strands apart.
    """
    shares, count = dinucleotide_shares(sequences), _independent(sequences)
    if count >= _FOR_ALL:
        return list(shares.reshape(-1, 16).T)
    if count < _FOR_SKEWS:
        return []
    a, c, g, t = shares.sum(axis=2).T
    if count < _FOR_POOLED:
        return [a - t, g - c]
    pooled = shares + shares[:, ::-1, ::-1].transpose(0, 2, 1)
    return [a - t, g - c, *pooled.reshape(-1, 16).T]


def _independent(sequences: Sequences) -> int:
    """The number of sequences, or 1 if they are variants of one backbone.

    Those differ less than half as much as random sequences would. Their composition is then no
    confounder, since it changes only with the sites that were put in.
    """
    shares = dinucleotide_shares(sequences)
    mean, pairs = shares.mean(axis=0), np.maximum(sequences.lengths - 1, 1)
    by_chance = np.sum(mean * (1 - mean)) * np.mean(1 / pairs)
    return len(sequences) if shares.var(axis=0).sum() >= by_chance / 2 else 1
