"""The planted panel: JASPAR motifs, drawn at random, in real promoters. Every case counts."""

import argparse
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

import sarks_lib
from sarks_lib.core.dna import Array, encode
from sarks_lib.core.motif import information

from .matrices import FOUND, occupancy, similarity
from .peers import HAS_STREME, streme_on_scores
from .public import mo2015
from .simulate import Simulation

SEQUENCES, LENGTH, MOTIFS, CARRIERS, LEAST_BITS = 4000, 500, 4, 300, 10


@cache
def _promoters() -> list[str]:
    return [letters[:LENGTH] for letters in mo2015()[0].values() if len(letters) >= LENGTH]


def planted_set(seed: int, z: float) -> Simulation:
    """Four motifs, whose carriers' scores rise until each true matrix reaches this z."""
    random, pool = np.random.default_rng(seed), _promoters()
    codes = [encode(pool[k]) for k in random.choice(len(pool), SEQUENCES, replace=False)]
    made = Simulation(codes, random.normal(size=SEQUENCES), random)
    known = [
        motif
        for motif in sarks_lib.read_jaspar()
        if information(motif.probabilities, np.full(4, 0.25)).sum() >= LEAST_BITS
    ]
    for k in random.choice(len(known), MOTIFS, replace=False):
        made.plant(known[k].name, known[k].probabilities, CARRIERS, 0)
    carriers, predictors = [], []
    for name, matrix in made.matrices.items():
        carriers.append(np.isin(made.ids, [site[0] for site in made.sites[name]]))
        odds = occupancy(matrix, made.sequences.values()) / (2 * LENGTH)
        odds *= CARRIERS / (SEQUENCES - CARRIERS)
        predictors.append(odds / (1 + odds))
    noise, shifts = made.scores, np.zeros(MOTIFS)
    standard = np.array([(each - each.mean()) / each.std() for each in predictors])
    slopes = standard @ np.transpose(carriers) / SEQUENCES**0.5
    for _ in range(20):  # The shifts widen the scores' spread, which z is measured in.
        reached = standard @ noise / SEQUENCES**0.5
        shifts = np.clip(np.linalg.solve(slopes, z * made.scores.std() - reached), 0, 10)
        made.scores = noise + shifts @ carriers
    return made


def recovery(made: Simulation, matrices: Sequence[Array]) -> tuple[list[float], int]:
    """The similarity of each planted motif that was found, and how many others were reported."""
    best = [
        max((similarity(m, true) for m in matrices), default=0) for true in made.matrices.values()
    ]
    found = [value for value in best if value >= FOUND]
    return found, max(len(matrices) - len(found), 0)


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-z", type=float, nargs="+", default=[8, 14])
    parser.add_argument("--sets", type=int, default=8)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--no-peers", action="store_true")
    arguments = parser.parse_args()
    methods: dict[str, Callable[[Simulation], Sequence[sarks_lib.Motif]]] = {
        "SArKS": lambda made: list(
            sarks_lib.discover(made.sequences, made.by_id, threads=arguments.threads).motifs
        )
    }
    if HAS_STREME and not arguments.no_peers:
        methods["STREME"] = lambda made: streme_on_scores(made.sequences, made.scores)
    print("| z | Method | Found | Mean similarity | Other motifs |\n" + "| --- " * 5 + "|")
    for z in arguments.z:
        sets = [planted_set(arguments.first_seed + k, z) for k in range(arguments.sets)]
        for name, find in methods.items():
            results = [recovery(made, [m.probabilities for m in find(made)]) for made in sets]
            found = [value for values, _ in results for value in values]
            print(
                f"| {z:g} | {name} | {len(found)} of {MOTIFS * len(sets)} |"
                f" {np.mean(found or [0]):.3f} | {sum(others for _, others in results)} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
