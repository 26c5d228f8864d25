"""Two checks on real studies: the shuffled null, and replication in unseen sequences."""

import argparse
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from .studies import STUDIES, block_shuffled, replication_t, study

LEAST_T = 2


def false_findings(name: str, seed: int) -> tuple[int, int]:
    """The new motifs and the groups of known ones, with real scores on shuffled sequences."""
    real = study(name)
    mixed = real._replace(sequences=block_shuffled(real.sequences, seed))
    found = mixed.discover(threads=1, seed=seed)
    return len(found.motifs), found.enrichment["group"].nunique()


def replicated(name: str) -> tuple[int, list[str]]:
    """How many motifs three fifths of a study give, and which of them fail in the rest."""
    found = study(name).part([0, 1, 2]).discover(threads=1)
    t = replication_t(found, study(name).part([3, 4]))
    return len(t), [found.motifs[k].consensus for k in range(len(t)) if not t[k] >= LEAST_T]


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=["shuffled", "replication"])
    parser.add_argument("--studies", nargs="+", choices=list(STUDIES), default=list(STUDIES))
    parser.add_argument("--draws", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--processes", type=int, default=2)
    arguments = parser.parse_args()
    names = arguments.studies
    quiet = partial(warnings.simplefilter, "ignore")
    with ProcessPoolExecutor(arguments.processes, initializer=quiet) as pool:
        if arguments.check == "replication":
            print("| Study | Motifs | Hold | Those that fail |\n" + "| --- " * 4 + "|")
            for name, (count, failed) in zip(names, pool.map(replicated, names), strict=True):
                cells = [name, count, count - len(failed), ", ".join(failed)]
                print(f"| {' | '.join(map(str, cells))} |", flush=True)
            return
        print("| Study | Sets | With a new motif | With a known one |\n" + "| --- " * 4 + "|")
        seeds = range(arguments.first_seed, arguments.first_seed + arguments.draws)
        for name in names:
            new, known = zip(*pool.map(partial(false_findings, name), seeds), strict=True)
            tested = sum(map(bool, known)) if study(name).taxon else "none tested"
            print(f"| {name} | {len(seeds)} | {sum(map(bool, new))} | {tested} |", flush=True)


if __name__ == "__main__":
    main()
