"""Group k-mers by their letters alone, and make a pseudo-PWM of each group."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from ..core.dna import Array, reverse_complement
from ..core.motif import information, word_matrix
from .alignment import align, pack

MIN_BITS = 0.25


def group_by_alignment(
    kmers: Sequence[str], directions: Array, *, both_strands: bool, count: int | None
) -> Array:
    """The leader of each k-mer's group. The k-mers come strongest first.

    A k-mer leads a group unless it is close to a stronger leader of its direction. With
    `count`, weaker leaders are dropped, or the k-mers least like their leaders are added. Each
    direction keeps a group of its own.
    """
    packed = pack(kmers, both_strands=both_strands)
    leader_of = np.zeros(len(kmers), dtype=np.int64)
    quality = np.full(len(kmers), -(10**6))
    placed = np.zeros(len(kmers), dtype=bool)
    firsts = sorted(np.unique(directions, return_index=True)[1].tolist())
    for number in range(min(len(kmers), max(count or len(kmers), len(firsts)))):
        if placed.all() and count is None:
            break
        leader = int(quality.argmin() if placed.all() else placed.argmin())
        leader = firsts[number] if number < len(firsts) else leader
        fit = align(packed, packed[leader : leader + 1])
        same = directions == directions[leader]
        score = np.where(same, fit.quality, fit.quality - 10**4)
        score[leader] = 10**6
        leader_of[score > quality] = leader
        quality = np.maximum(quality, score)
        placed |= fit.close & same
        placed[leader] = True
    return leader_of


def group_by_edits(
    kmers: Sequence[str], directions: Array, *, both_strands: bool, max_edits: int
) -> Array:
    """Join each k-mer to the first leader within `max_edits` edits (doi:10.1101/133934)."""
    strands = [kmers, [reverse_complement(kmer) for kmer in kmers]] if both_strands else [kmers]
    leader_of = np.full(len(kmers), -1)
    for leader, kmer in enumerate(kmers):
        if leader_of[leader] >= 0:
            continue
        free = (leader_of < 0) & (directions == directions[leader])
        for words in strands:
            edits = process.cdist(
                [kmer], words, scorer=Levenshtein.distance, score_cutoff=max_edits
            )
            leader_of[free & (edits[0] <= max_edits)] = leader
    return leader_of


def pseudo_matrix(
    kmers: Sequence[str], weights: Array, background: Array, both_strands: bool
) -> Array:
    """Align k-mers to the first, pile them up, and trim uninformative ends.

    Within the leader, a column is the vote of the k-mers that reach it. Beyond the leader,
    those that do not reach it vote for the background.
    """
    packed = pack(kmers, both_strands=both_strands)
    fit = align(packed, packed[:1])
    fit.offset[0], fit.flipped[0] = 0, False
    # A short or distant member says little about the motif, however often it occurs.
    reach = np.minimum(packed[:, 0, 4] / packed[0, 0, 4], 1) ** 2
    weights = weights * reach * np.where(fit.close, 1, 0.1)
    left = -int(fit.offset.min())
    right = max(offset + len(kmer) for offset, kmer in zip(fit.offset, kmers, strict=True))
    votes = np.zeros((left + right, 4))
    for kmer, offset, flipped, weight in zip(kmers, fit.offset, fit.flipped, weights, strict=True):
        matrix = word_matrix(reverse_complement(kmer) if flipped else kmer)
        votes[left + offset : left + offset + len(kmer)] += weight * matrix
    core = slice(left, left + len(kmers[0]))
    absent = np.maximum(weights.sum() - votes.sum(axis=1), 0)
    absent[core] = 0
    votes += absent[:, None] * background
    probabilities = votes / votes.sum(axis=1, keepdims=True)
    informative = np.flatnonzero(information(probabilities, background) >= 2 * MIN_BITS)
    if len(informative) < min(4, len(kmers[0])):
        return np.asarray(probabilities[core])
    return np.asarray(probabilities[informative[0] : informative[-1] + 1])
