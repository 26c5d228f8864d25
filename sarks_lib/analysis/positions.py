"""Do a motif's sites prefer a stretch of the sequences, beyond what composition would give?

Each site keeps its word and its sequence. Under the null it lies in a bin as often as a Markov
chain of that bin's dinucleotides spells the word. So a GC-rich motif is expected to crowd where the
sequences are GC-rich, and that is no preference.
"""

from dataclasses import dataclass

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array, Sequences
from ..motifs.sites import Sites

BINS = 20

_SPANS = (1, 2, 4, 8)
_PRIOR_PAIRS = 200
"""A bin's dinucleotides are drawn towards those of all bins by so many."""


@dataclass(frozen=True, eq=False)
class Positions:
    """Sites by the bin in which their middle lies. Bins are equal shares of each sequence."""

    observed: Array
    expected: Array
    bins: range
    """The stretch with the clearest excess."""
    p_value: float
    """It allows for all stretches."""


def bin_pairs(sequences: Sequences) -> Array:
    """How often each base (second axis) is followed by each other, in each bin."""
    counts = np.zeros((BINS, 4, 4))
    _count_pairs(sequences.codes, sequences.starts, counts)
    return counts


def site_positions(sites: Sites, pairs: Array) -> Positions:
    """Test sites against the `bin_pairs` of their sequences."""
    from scipy import special

    sequences, owners, width = sites.sequences, sites.owners, sites.width
    lengths = sequences.lengths[owners]
    bins = (2 * sites.offsets + width) * BINS // (2 * lengths)
    edges = np.ceil(np.arange(BINS + 1) * lengths[:, None] / BINS - width / 2)
    room = np.diff(np.clip(edges, 0, lengths[:, None] - width + 1))
    # Masked bases hold no sites.
    held = pairs.sum(axis=(1, 2))
    sizes = np.diff(np.ceil(np.arange(BINS + 1) * (sequences.lengths[:, None] - 1) / BINS)).sum(0)
    joint = pairs + _PRIOR_PAIRS * (pairs.sum(axis=0) + 1) / (pairs.sum() + 16)
    joint /= joint.sum(axis=(1, 2), keepdims=True)
    first = joint.sum(axis=2)
    steps = np.log(joint / first[:, :, None]).transpose(1, 2, 0)
    words = sequences.codes[sites.starts[:, None] + np.arange(width)] & 3
    logs = np.log(first).T[words[:, 0]]
    for at in range(1, width):
        logs += steps[words[:, at - 1], words[:, at]]
    chances = room * (held + 1) / (sizes + 1) * np.exp(logs - logs.max(axis=1, keepdims=True))
    chances /= chances.sum(axis=1, keepdims=True)

    # Sites of one sequence are not independent, so the test takes one of each.
    mixed = np.random.default_rng(0).permutation(len(owners))
    single = mixed[np.unique(owners[mixed], return_index=True)[1]]
    counts, shares = np.bincount(bins[single], minlength=BINS), chances[single].mean(axis=0)
    stretches = [range(at, at + span) for span in _SPANS for at in range(BINS - span + 1)]
    inside = np.array([counts[stretch].sum() for stretch in stretches])
    share = np.clip([shares[stretch].sum() for stretch in stretches], 1e-12, 1 - 1e-12)
    tails = special.bdtrc(inside - 1, len(single), share)
    best = np.lexsort([-(inside - len(single) * share) / np.sqrt(share * (1 - share)), tails])[0]
    return Positions(
        np.bincount(bins, minlength=BINS),
        chances.sum(axis=0),
        stretches[best],
        float(np.clip(tails[best] * len(stretches), 1e-300, 1)),
    )


@kernel
def _count_pairs(codes: Array, starts: Array, counts: Array) -> None:
    for sequence in range(len(starts) - 1):
        first, pairs = starts[sequence], starts[sequence + 1] - starts[sequence] - 2
        for at in range(pairs):
            if codes[first + at] < 4 and codes[first + at + 1] < 4:
                counts[at * len(counts) // pairs, codes[first + at], codes[first + at + 1]] += 1
