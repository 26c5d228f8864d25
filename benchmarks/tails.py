"""Does `p_tail`, fitted to 500 permutations, follow the share among many more?"""

import argparse
from dataclasses import replace

import numpy as np

import sarks_lib

from .assays import assays
from .public import DATA, EXAMPLE

SHARES = (1e-2, 1e-3, 1e-4)


def main() -> None:
    """Print a Markdown table of the fitted p-value over the counted share."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--permutations", type=int, default=50_000)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    peaks = next(assays())
    half_lives = DATA / "yeast/utr3.fa.gz", DATA / "yeast/half_lives_sun.tsv.gz"
    cases = {
        "The example": sarks_lib.read_inputs(EXAMPLE / "promoters.fa", EXAMPLE / "deseq2.tsv"),
        "Yeast half-lives": sarks_lib.read_inputs(*half_lives),
        f"{peaks.factor} peaks": (peaks.sequences, peaks.scores),
    }
    print(f"| Data | {' | '.join(f'At {s:g}' for s in SHARES)} | Fits within 3 times |")
    print("| --- " * (len(SHARES) + 2) + "|")
    for name, data in cases.items():
        whole = sarks_lib.permute(
            *data, permutations=arguments.permutations, test_permutations=0,
            strand="forward" if "half" in name else None, threads=arguments.threads,
        ).null  # fmt: skip
        ratios = []
        for first in range(0, len(whole.maxima) - 499, 500):
            part = replace(whole, maxima=whole.maxima[first : first + 500], permutations=500)
            columns = zip(whole.grid, whole.maxima.T, strict=True)
            family = np.max([part.standardise(*column) for column in columns], axis=0)
            levels = np.quantile(family, 1 - np.array(SHARES))
            ratios.append(part.tail_p_values(levels) / SHARES)
        within = np.mean(np.abs(np.log(ratios)).max(axis=1) < np.log(3))
        cells = " | ".join(f"{ratio:.2f}" for ratio in np.median(ratios, axis=0))
        print(f"| {name} | {cells} | {within:.0%} |", flush=True)


if __name__ == "__main__":
    main()
