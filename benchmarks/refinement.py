"""How near refined motifs come to the true ones, and how long Discrover's Table T4 takes."""

import argparse
import shutil
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

import sarks_lib
from sarks_lib.core.dataset import as_sequences
from sarks_lib.motifs.model import Posterior, SiteModel
from sarks_lib.motifs.scanning import LogOdds, Scanner, site_table
from sarks_lib.refinement.decoding import call_sites
from sarks_lib.refinement.learning import site_candidates

from .processes import HEADER, SARKS, measure
from .scoring import Tally, best_tally
from .simulate import Simulation, promoters, random_motif, uniform


def signal_and_control(
    bits: float, seed: int, count: int = 5000, length: int = 100
) -> tuple[Simulation, Simulation]:
    """A motif of 10 columns in 40% of the signal, and a decoy of 14 bits in 30% of both sets."""
    signal, control = promoters(count, length, seed), promoters(count, length, 1000 + seed)
    decoy = random_motif(14, 10, signal.random)
    for made in (signal, control):
        made.plant("decoy", decoy, 3 * count // 10, 0)
    if bits:
        signal.plant("motif", random_motif(bits, 10, signal.random), 4 * count // 10, 0)
    return signal, control


def true_sites(made: Simulation) -> pd.DataFrame:
    """The sites that the same decoding calls with the true matrix and the true prior."""
    scanner = Scanner(as_sequences(made.sequences), both_strands=True)
    prior = len(made.sites["motif"]) / sum(map(len, made.codes))
    model = SiteModel(made.matrices["motif"] + 1e-9, scanner.background, prior)
    posterior = Posterior(model, site_candidates(model, scanner))
    sites = call_sites(posterior, np.ones(len(made.codes), dtype=bool))
    return site_table("true", LogOdds(model.emissions, scanner.background), sites)


def run_sites(signal: Simulation, control: Simulation, threads: int) -> pd.DataFrame:
    """What `run` finds in the signal, with scores of 1 and 0."""
    others = {f"control_{name}": letters for name, letters in control.sequences.items()}
    scores = dict.fromkeys(signal.ids, 1) | dict.fromkeys(others, 0)
    sites = sarks_lib.discover(
        signal.sequences | others, scores, permutations=100, threads=threads
    ).sites
    return sites[sites["sequence"].isin(signal.ids)]


def accuracy(replicates: int, threads: int, objective: str) -> None:
    """nCC of the refined motif beside that of the true matrix and of `run`."""
    print(
        "| Bits | True matrix | `run` | Refined | Of the true | Decoys reported | Other"
        " motifs |\n" + "| --- " * 7 + "|"
    )
    for bits in (0, 8, 10, 12, 14, 16):
        totals: dict[str, Tally] = defaultdict(Tally)
        decoys = others = 0
        for replicate in range(replicates):
            signal, control = signal_and_control(bits, 50 * bits + replicate)
            found = sarks_lib.refine(
                signal.sequences, control=control.sequences, objective=objective, threads=threads
            )
            matched = None
            if bits:
                totals["true"] += best_tally(signal, "motif", true_sites(signal))[1]
                totals["run"] += best_tally(signal, "motif", run_sites(signal, control, threads))[1]
                matched, counts = best_tally(signal, "motif", found.sites)
                totals["refined"] += counts
            decoys += best_tally(signal, "decoy", found.sites)[0] is not None
            others += len(found.motifs) - (matched is not None)
        cells = [f"{totals[name].ncc:.3f}" for name in ("true", "run", "refined")]
        cells = [*cells, f"{totals['refined'].ncc / totals['true'].ncc:.1%}"] if bits else [""] * 4
        print(f"| {bits or 'No motif'} | {' | '.join(cells)} | {decoys} | {others} |", flush=True)


def speed(threads: int) -> None:
    """10,000 + 10,000 sequences of 1,000 bases with a motif of 14 bits, seeding included."""
    print(HEADER)
    for percent in (1, 20):
        signal, control = uniform(10_000, 1000, 1), uniform(10_000, 1000, 2)
        signal.plant(
            "motif", random_motif(14, 8, signal.random), 100 * percent, 0, both_strands=False
        )
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            first = signal.write(folder)[0].rename(folder / "signal.fa")
            second = control.write(folder)[0]
            cost = measure(
                [
                    *SARKS,
                    "refine",
                    "-f",
                    first,
                    "--control",
                    second,
                    "--strand",
                    "forward",
                    "-t",
                    threads,
                    "-o",
                    folder / "out",
                ]
            )
            found = len(pd.read_csv(folder / "out/motifs.tsv", sep="\t"))
            cost.show(f"`refine`, motif in {percent}%", f"{found} accepted")
            if shutil.which("discrover"):
                flags = ["-m", "8", "--threads", threads, "-o", folder / "peer"]
                measure(["discrover", f"a:{first}", f"control:{second}", *flags]).show(
                    f"Discrover, motif in {percent}%"
                )


def main() -> None:
    """Print Markdown tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["accuracy", "speed"])
    parser.add_argument("--replicates", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--objective", default="mico")
    arguments = parser.parse_args()
    if arguments.part == "speed":
        speed(arguments.threads)
    else:
        accuracy(arguments.replicates, arguments.threads, arguments.objective)


if __name__ == "__main__":
    main()
