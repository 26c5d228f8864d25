"""Two motifs that are planted apart, but both near one end: how often do they seem spaced?"""

import argparse
from concurrent.futures import ProcessPoolExecutor

from scipy import stats

import sarks_lib

from .simulate import promoters


def seems_spaced(seed: int) -> bool:
    """Search one data set."""
    made = promoters(400, 200, seed)
    for word in ("TGACCTTG", "GCATTAGC"):
        made.plant(word, word, 200, 1.5, near=0.85)
    found = sarks_lib.discover(
        made.sequences, made.by_id, permutations=32, exact_only=True, half_window=60, seed=seed,
        known=sarks_lib.MotifSet(()),
    )  # fmt: skip
    return bool((found.pairs["spacing_p_value"] <= 0.05).any())


def main() -> None:
    """Print the share."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=300)
    count = parser.parse_args().datasets
    with ProcessPoolExecutor(2) as pool:
        test = stats.binomtest(sum(pool.map(seems_spaced, range(count), chunksize=10)), count)
    print(
        "A spacing in {:.3f} of the sets ({:.3f} to {:.3f}).".format(
            test.statistic, *test.proportion_ci()
        )
    )


if __name__ == "__main__":
    main()
