"""How often is a motif reported when there is none? It should be 5% of the time."""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy import stats

import sarks_lib
from sarks_lib.core.dna import Array

from .simulate import Simulation, promoters


def _gc(made: Simulation) -> Array:
    return np.asarray(stats.zscore([np.isin(codes, (1, 2)).mean() for codes in made.codes]))


def _by_length(made: Simulation) -> Array:
    lengths = made.random.integers(40, 201, len(made.codes))
    made.codes = [codes[:length] for codes, length in zip(made.codes, lengths, strict=True)]
    return np.asarray(made.scores + 3 * np.log(lengths))


def _overlapping(made: Simulation) -> Array:
    """Half of the sequences stand in threes of windows, shifted by up to half their length."""
    for first in range(0, len(made.codes) // 2, 3):
        joined = np.concatenate(made.codes[first : first + 2])
        for k in (first + 1, first + 2):
            made.codes[k] = joined[(shift := made.random.integers(100)) : shift + 200].copy()
            made.scores[k] = made.scores[first] + made.random.normal(0, 0.1)
    return made.scores


def _copies(made: Simulation) -> Array:
    """Families of five, with 3% of each copy's bases changed, on either strand."""
    for k in range(len(made.codes) // 2):
        if k % 5:
            changes = (made.random.random(200) < 0.03) * made.random.integers(1, 4, 200)
            copy = ((made.codes[k - k % 5] + changes) % 4).astype(np.uint8)
            made.codes[k] = 3 - copy[::-1] if made.random.random() < 0.5 else copy
            made.scores[k] = made.scores[k - k % 5] + made.random.normal(0, 0.1)
    return made.scores


SCORES: dict[str, Callable[[Simulation], Array]] = {
    "Normal scores": lambda made: made.scores,
    "Heavy tails (t, 2 degrees of freedom)": lambda made: made.random.standard_t(
        2, len(made.codes)
    ),
    "0/1 scores, a fifth of them 1": lambda made: (made.scores > 0.84).astype(float),
    "30 sequences": lambda made: made.scores,
    "Tandem repeats in 80% of sequences": lambda made: made.scores,
    "Scores follow GC": lambda made: made.scores + 1.5 * _gc(made),
    "Scores follow log length": _by_length,
    "Spread follows GC": lambda made: made.scores * np.exp(0.4 * _gc(made)),
    "With -l 0,10": lambda made: made.scores,
    "With --gapped --max-gap 4": lambda made: made.scores,
    "Overlapping windows with like scores": _overlapping,
    "Copies with 3% of their bases changed": _copies,
    "0/1 scores, 2% of 600 sequences 1": lambda made: 1.0 * (made.scores.argsort() < 12),
    "0/1 scores whose odds follow GC": lambda made: 1.0 * (made.scores + _gc(made) > 1.5),
}


def null_data(case: str, seed: int) -> Simulation:
    """One data set without a motif."""
    count = 30 if case.startswith("30") else 600 if "600" in case else 300
    repeats = 0.8 if "repeats" in case else 0.1
    made = promoters(count, 200, 1000 * seed + list(SCORES).index(case), repeats=repeats)
    made.scores = SCORES[case](made)
    return made


def further_scores(case: str, made: Simulation) -> Array:
    """Another column of the same kind, for the same sequences."""
    noise, lengths = made.random.normal(size=len(made.codes)), [len(each) for each in made.codes]
    if SCORES[case] is _by_length:
        return np.asarray(noise + 3 * np.log(lengths))
    return SCORES[case](Simulation([each.copy() for each in made.codes], noise, made.random))


def reports_a_motif(case: str, seed: int, permutations: int = 200) -> bool:
    """Simulate one data set without a motif, and search it."""
    made = null_data(case, seed)
    found = sarks_lib.discover(
        made.sequences, made.by_id, permutations=permutations, seed=seed, max_gap=4,
        known=sarks_lib.MotifSet(()),
        gapped="--gapped" in case, spatial_length=[0, 10] if "-l " in case else 0,
    )  # fmt: skip
    return bool(found.motifs)


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=500)
    parser.add_argument("--processes", type=int, default=2)
    parser.add_argument("--only", default="", help="run the cases whose name holds this")
    arguments = parser.parse_args()
    print("| Null data | Share with a motif | 95% interval |\n| --- | --- | --- |")
    with ProcessPoolExecutor(arguments.processes) as pool:
        for case in (case for case in SCORES if arguments.only in case):
            hits = sum(
                pool.map(partial(reports_a_motif, case), range(arguments.datasets), chunksize=10)
            )
            low, high = stats.binomtest(hits, arguments.datasets).proportion_ci()
            print(
                f"| {case} | {hits / arguments.datasets:.3f} | {low:.3f} to {high:.3f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
