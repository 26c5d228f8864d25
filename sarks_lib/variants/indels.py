"""P-values for alleles of any length, which differ in their number of placements.

For a short motif each allele's p-value is exact, and so are those of the change wherever all
windows can be listed. Otherwise the alleles are taken as unrelated. That is conservative, since
the bases that they share make their scores more alike.
"""

import numpy as np

from ..core.dna import Array
from .affinity import TIE
from .enumeration import MOST_LETTERS, Levels
from .tails import Tail, Tails

_BINS = 128


def indel_p_values(
    tails: Tails, scores: Array, lengths: Array, shared: Array
) -> tuple[Array, Array, Array]:
    """Both alleles' p-values (columns, as in `scores`), and then p_diff and p_rank.

    `shared` counts the bases of a repeat that stand in both alleles.
    """
    width, allele = tails.width, tails.allele
    placements, changes = lengths + width - 1, np.abs(scores[:, 0] - scores[:, 1])
    if levels := tails.levels:
        used, which = np.unique(np.searchsorted(levels.scores, scores - TIE), return_inverse=True)
        p_values = levels.reached(used, int(placements.max()))[placements - 1, which.reshape(-1, 2)]
    else:
        p_values = _among(allele(scores), placements, width)
    ranks = np.abs(np.log(p_values[:, 0] / p_values[:, 1]))
    # Unrelated p-values differ so much with chance exp(-rank) times twice their mean.
    mean = np.sum(allele.chances * -np.diff(allele.chances, append=0))
    p_diff, p_rank = np.ones(len(scores)), np.minimum(2 * mean * np.exp(-ranks), 1)
    step = np.ptp(allele.values) / _BINS or 1.0
    edges = allele(allele.values[0] + step * np.arange(_BINS + 1))
    shares = -np.diff(_among(edges, np.arange(placements.max() + 1)[:, None], width), append=0)
    keys = (placements[:, 0] * len(shares) + placements[:, 1]) * 2 + (shared > 0)
    order = np.argsort(keys, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        (ref, alt), both = lengths[rows[0]].tolist(), int(shared[rows[0]])
        if levels and 2 * (width - 1) + ref + alt - both <= MOST_LETTERS:
            difference, rank = _exact(levels, ref, alt, both)
            p_diff[rows], p_rank[rows] = difference(changes[rows]), rank(ranks[rows])
        else:
            apart = np.correlate(shares[ref + width - 1], shares[alt + width - 1], "full")
            beyond = np.cumsum((apart[_BINS:] + apart[_BINS::-1])[::-1])[::-1]
            p_diff[rows] = np.clip(
                beyond[np.minimum(changes[rows] // step, _BINS).astype(int)], 1e-300, 1
            )
    same = changes <= TIE
    return p_values, np.where(same, 1, p_diff), np.where(same, 1, p_rank)


def _among(p_values: Array, placements: Array, width: int) -> Array:
    """From the chance among a SNP's placements, that among more. Sites clump, so it is not less."""
    logs = np.log1p(-np.minimum(p_values, 1 - 1e-16))
    return np.asarray(-np.expm1(logs * np.maximum(placements / width, 1)))


def _exact(levels: Levels, ref: int, alt: int, shared: int) -> tuple[Tail, Tail]:
    count = levels.width - 1
    refs, alts, chances = levels.pairs(ref - shared, alt - shared, shared)
    log_p = np.log(levels.reached(np.arange(len(levels.scores)), max(ref, alt) + count))
    changes = np.abs(levels.scores[refs] - levels.scores[alts])
    ranks = np.abs(log_p[ref + count - 1, refs] - log_p[alt + count - 1, alts]) * (changes > TIE)
    return Tail.of(changes, chances), Tail.of(ranks, chances)
