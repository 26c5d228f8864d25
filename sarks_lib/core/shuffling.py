"""Shuffles that keep each sequence's dinucleotides."""

import numpy as np

from .compiled import kernel
from .dna import END, Array, Sequences

_SHUFFLE_STREAM = 3


def shuffled(sequences: Sequences, seed: int) -> Sequences:
    """Each sequence in a random order that keeps its dinucleotides (Altschul and Erickson)."""
    random = np.random.default_rng([seed, _SHUFFLE_STREAM])
    codes = sequences.codes.copy()
    for number, start in enumerate(sequences.starts[:-1]):
        letters = sequences[number]
        if len(letters) > 3:
            mixed = random.permutation(len(letters) - 1)
            order = mixed[np.argsort(letters[:-1][mixed], kind="stable")]
            successors = letters[1:][order]
            bounds = np.searchsorted(letters[:-1][order], np.arange(END + 1))
            _choose_exits(successors, bounds.tolist(), int(letters[-1]), random)
            _walk(successors, bounds, codes[start : start + len(letters)])
    return Sequences(sequences.ids, codes, sequences.starts, sequences.rna)


def _choose_exits(
    successors: Array, bounds: list[int], end: int, random: np.random.Generator
) -> None:
    """Give each base a last successor, such that all lead to the end (Wilson's random tree)."""
    reached, exits = {end}, {}
    for start in (base for base in range(END) if bounds[base + 1] > bounds[base]):
        base = start
        while base not in reached:
            exits[base] = int(random.integers(bounds[base], bounds[base + 1]))
            base = int(successors[exits[base]])
        while start not in reached:
            reached.add(start)
            start = int(successors[exits[start]])
    for base, chosen in exits.items():
        last = bounds[base + 1] - 1
        successors[chosen], successors[last] = successors[last], successors[chosen]


@kernel
def _walk(successors: Array, cursors: Array, out: Array) -> None:
    for at in range(1, len(out)):
        out[at] = successors[cursors[out[at - 1]]]
        cursors[out[at - 1]] += 1
