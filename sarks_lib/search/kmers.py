"""Read k-mers off the text, and reduce their redundancy (Section S2.3)."""

import numpy as np
import pandas as pd

from ..core.compiled import kernel
from ..core.dna import Array, decode
from ..core.options import MAX_KMER


def readable_lengths(text: Array, positions: Array, lengths: Array) -> Array:
    """Cut each k-mer short of the first N or sequence end."""
    lengths = lengths.astype(np.int64)
    alive = np.arange(len(positions))
    for offset in range(int(lengths.max(initial=0))):
        alive = alive[lengths[alive] > offset]
        lengths[alive[text[positions[alive] + offset] > 3]] = offset
    return lengths


def _keys(text: Array, positions: Array, lengths: Array) -> Array:
    """Two bits a base, behind a leading 1 that tells the length."""
    keys = np.ones(len(positions), dtype=np.int64)
    for offset in range(int(lengths.max(initial=0))):
        bases = text[np.minimum(positions + offset, len(text) - 1)]
        keys = np.where(offset < lengths, keys * 4 + bases, keys)
    return keys


def spell(text: Array, positions: Array, lengths: Array) -> Array:
    """The k-mers as strings. Equal ones are decoded once."""
    keys = _keys(text, positions, np.minimum(lengths, MAX_KMER))
    keys = np.where(lengths > MAX_KMER, -1 - np.arange(len(keys)), keys)
    which, distinct = pd.factorize(keys)
    example = np.empty(len(distinct), dtype=np.int64)
    example[which] = np.arange(len(which))
    words = [decode(text[positions[i] : positions[i] + lengths[i]]) for i in example]
    return np.array(words, dtype=object)[which]


def unnested(positions: Array, lengths: Array) -> Array:
    """Which k-mers do not lie inside one that starts earlier (Equation S7). Positions ascend."""
    ends = positions + lengths
    keep = np.ones(len(ends), dtype=bool)
    keep[1:] = ends[1:] > np.maximum.accumulate(ends)[:-1]
    return keep


def extend(text: Array, positions: Array, lengths: Array) -> tuple[Array, Array]:
    """Grow each k-mer into the longest other one that the text around it spells (Equation S8)."""
    starts, sizes = positions.copy(), lengths.copy()
    if len(starts):
        _extend(text, np.unique(_keys(text, positions, lengths)), int(lengths.max()), starts, sizes)
    return starts, sizes


@kernel
def _extend(text: Array, known: Array, longest: int, starts: Array, sizes: Array) -> None:
    for i in range(len(starts)):
        position, length = starts[i], sizes[i]
        for left in range(min(longest - length, position) + 1):
            key, size = 1, 0
            while size < longest and text[position - left + size] < 4:
                key = key * 4 + text[position - left + size]
                size += 1
                # Ties go to the larger shift to the left, which comes later.
                if size >= length + left and size >= sizes[i]:
                    low, high = 0, len(known) - 1
                    while low < high:
                        middle = (low + high) >> 1
                        low, high = (middle + 1, high) if known[middle] < key else (low, middle)
                    if known[low] == key:
                        starts[i], sizes[i] = position - left, size
