"""Many columns of scores in one search: its error rate, and motifs planted in different columns."""

import argparse

import numpy as np
import pandas as pd
from scipy import stats

import sarks_lib

from .simulate import promoters

WORDS = ("TGACCTTG", "GCATTAGC", "AATCGGAC")
NO_KNOWN = sarks_lib.MotifSet(())


def columns(
    seed: int, count: int, *, planted: bool, sequences: int = 300, missing: float = 0.1
) -> tuple[dict[str, str], pd.DataFrame]:
    """Correlated columns with gaps. Word k moves column k, and half as much the next but two."""
    made = promoters(sequences, 200, seed)
    random = np.random.default_rng([seed, 1])
    scores = (random.normal(size=(sequences, count)) + random.normal(size=(sequences, 1))) / 2**0.5
    for k, word in enumerate(WORDS if planted else ()):
        carriers = random.choice(sequences, sequences // 4, replace=False)
        made.plant(word, word, carriers, 0)
        scores[carriers, k] += 2 * (-1) ** k
        scores[carriers, (k + 3) % count] += 1
    scores[random.random(scores.shape) < missing] = np.nan
    titles = [f"c{k}" for k in range(count)]
    return made.sequences, pd.DataFrame(scores, list(made.sequences), titles)


def main() -> None:
    """Print the share of null sets with a motif, and of planted motifs that come out rightly."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--null-sets", type=int, default=100)
    parser.add_argument("--planted-sets", type=int, default=10)
    arguments = parser.parse_args()
    right = others = 0
    for seed in range(arguments.planted_sets):
        table = sarks_lib.discover(*columns(seed, 10, planted=True), known=NO_KNOWN).table
        for k, word in enumerate(WORDS):
            core = word[1:-1] + "|" + word[-2:0:-1].translate(str.maketrans("ACGT", "TGCA"))
            alike = table["consensus"].str.contains(core)
            right += table["column"][alike].tolist() == [f"c{k}"]
            table = table[~alike]
        others += len(table)
    total = len(WORDS) * arguments.planted_sets
    print(f"Once, in the right column: {right} of {total}. Other motifs: {others}.", flush=True)
    sets = (columns(1000 + seed, 10, planted=False) for seed in range(arguments.null_sets))
    hits = sum(bool(sarks_lib.discover(*each, known=NO_KNOWN).motifs) for each in sets)
    low, high = stats.binomtest(hits, arguments.null_sets).proportion_ci()
    print(f"Null sets with a motif: {hits} of {arguments.null_sets} ({low:.3f} to {high:.3f}).")


if __name__ == "__main__":
    main()
