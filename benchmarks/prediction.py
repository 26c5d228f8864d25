"""How well `evaluate` predicts the real studies, on their own folds."""

import argparse
import time
import warnings

import sarks_lib

from .studies import STUDIES, study

COLUMNS = ["baseline_r", "pearson_r", "ridge_r", "combined_r"]
LEAST_Z = 2


def row(name: str, threads: int) -> list[str]:
    """A study's mean correlations, how many of its folds' motifs hold, and the time taken."""
    real = study(name)
    known = sarks_lib.read_jaspar(real.taxon) if real.taxon else sarks_lib.MotifSet(())
    start = time.process_time()
    found = sarks_lib.evaluate(
        real.sequences, real.scores, columns={"fold": real.folds}, fold_column="fold",
        known=known, rna=real.rna, ranks=real.ranks, threads=threads,
    )  # fmt: skip
    z = found.held_out["z"].where(found.held_out["direction"] == "high", -found.held_out["z"])
    return [
        name,
        *(f"{found.folds[column].mean():.3f}" for column in COLUMNS),
        f"{(z >= LEAST_Z).sum()} of {len(z)}",
        f"{time.process_time() - start:.0f}",
    ]


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", nargs="+", choices=list(STUDIES), default=list(STUDIES))
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    titles = ["Study", *COLUMNS, f"Motifs with z ≥ {LEAST_Z}", "CPU seconds"]
    print(f"| {' | '.join(titles)} |\n" + "| --- " * len(titles) + "|")
    for name in arguments.studies:
        print(f"| {' | '.join(row(name, arguments.threads))} |", flush=True)


if __name__ == "__main__":
    main()
