"""Are a motif's strand and window found, and how often does one that acts anywhere get either?

Run `python -m benchmarks.location [SETS] [CASE...]`. Each motif is fitted to the scores from a
planted word, as it would be from a seed of the search.
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import sarks_lib
from sarks_lib.core.dna import Array, decode, encode
from sarks_lib.core.motif import consensus

from .simulate import Simulation, promoters, random_motif, uniform

COUNT, LENGTH, WINDOW, TOLERANCE = 2000, 400, 100, 40


def sloping(count: int, length: int, seed: int) -> Simulation:
    """GC content rises from 30% to 70%, with skew. The last fifth has a level of its own."""
    random = np.random.default_rng(seed)
    gc = np.tile(np.linspace(0.3, 0.7, length), (count, 1))
    gc[:, -length // 5 :] += random.normal(0, 0.08, (count, 1))
    bounds = np.cumsum([0.55 * (1 - gc), 0.45 * gc, 0.55 * gc], axis=0)
    codes = (random.random((count, length)) > bounds).sum(axis=0).astype(np.uint8)
    return Simulation(list(codes), random.normal(size=count), random)


def local_gc(count: int, length: int, seed: int) -> Simulation:
    """The same, and the scores follow the GC content of the last fifth."""
    made = sloping(count, length, seed)
    gc = np.isin(np.array(made.codes)[:, -length // 5 :], (1, 2)).mean(axis=1)
    made.scores += 0.7 * (gc - gc.mean()) / gc.std()
    return made


def unequal(count: int, length: int, seed: int) -> Simulation:
    """Log-normal lengths, like those of UTRs."""
    made = uniform(count, 5 * length, seed)
    sizes = np.clip(made.random.lognormal(np.log(0.8 * length), 0.6, count), 40, None)
    made.codes = [codes[: int(size)] for codes, size in zip(made.codes, sizes, strict=True)]
    return made


def located(made: Simulation, matrix: Array) -> "pd.Series[float]":
    """The row of the motif that is fitted from a matrix's likeliest word."""
    seed = decode(matrix.argmax(axis=1).astype(np.uint8))
    found = sarks_lib.cluster_kmers(
        [seed], made.sequences, made.by_id, known=sarks_lib.MotifSet(()), keep_shared=True
    )
    return found.table.iloc[0]


def anywhere(
    background: Callable[[int, int, int], Simulation], seed: int, *, top: float = 0,
    chance_sites: bool = False,
) -> bool:  # fmt: skip
    """Whether a random motif that acts anywhere gets a strand or a window.

    With `top`, that share of the scores are 1 and the others 0. With `chance_sites`, the motif is a
    word that acts wherever it stands, planted or not.
    """
    made = background(COUNT, LENGTH, seed)
    matrix = random_motif(made.random.uniform(11, 14), 9, made.random)
    if chance_sites:
        matrix = np.eye(4)[made.random.integers(4, size=6)]
        words = consensus(matrix), consensus(matrix[::-1, ::-1])
        made.scores += [any(word in text for word in words) for text in made.sequences.values()]
    else:
        made.plant("motif", matrix, COUNT // 4, 1.0)
    if top:
        made.scores = (made.scores > np.quantile(made.scores, 1 - top)).astype(float)
    row = located(made, matrix)
    return bool(row["strand_p_value"] <= 0.05 or row["window_p_value"] <= 0.05)


def in_window(
    background: Callable[[int, int, int], Simulation], seed: int, *, from_end: bool = False
) -> bool:
    """Whether a word that is planted everywhere gets the one strand and window in which it acts."""
    made = background(COUNT, LENGTH, seed)
    word = decode(made.random.integers(4, size=8).astype(np.uint8))
    start = int(made.random.integers(LENGTH // (1 + from_end) - WINDOW + 1))
    start = -start - WINDOW if from_end else start
    made.plant("motif", word, 3 * COUNT // 4, 0)
    for name, at, _, strand in made.sites["motif"]:
        number = int(name[3:]) - 1
        at -= from_end * len(made.codes[number])
        made.scores[number] += 2.0 * (strand == "+" and start <= at < start + WINDOW)
    row = located(made, np.eye(4)[encode(word)][::-1, ::-1])
    if pd.isna(row["window_start"]) or not row["strand_p_value"] <= 0.05:
        return False
    misses = row["window_start"] - start, row["window_end"] - start - WINDOW
    return word[1:-1] in str(row["consensus"]) and bool(np.abs(misses).max() <= TOLERANCE)


CASES: dict[str, Callable[[int], bool]] = {
    "found": partial(in_window, uniform),
    "found_sloping": partial(in_window, sloping),
    "found_from_end": partial(in_window, unequal, from_end=True),
    "false_uniform": partial(anywhere, uniform),
    "false_promoters": partial(anywhere, promoters),
    "false_sloping": partial(anywhere, sloping),
    "false_chance_sites": partial(anywhere, sloping, chance_sites=True),
    "false_local_gc": partial(anywhere, local_gc),
    "false_unequal": partial(anywhere, unequal),
    "false_list": partial(anywhere, uniform, top=0.08),
}


def main() -> None:
    """Print each case's count."""
    sets = int(sys.argv[1]) if sys.argv[1:] else 100
    for number, (name, case) in enumerate(CASES.items()):
        if name in (sys.argv[2:] or CASES):
            hits = sum(case(1000 * number + seed) for seed in range(sets))
            print(f"{name}\t{hits} of {sets}", flush=True)


if __name__ == "__main__":
    main()
