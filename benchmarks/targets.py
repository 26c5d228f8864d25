"""How well the order of the targets finds the sequences in which a site was planted.

Usage: python -m benchmarks.targets [CASES]
"""

import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd

import sarks_lib
from sarks_lib.core.motif import Motif, MotifSet

from .simulate import promoters, random_motif


def precisions(targets: pd.DataFrame, planted: set[str]) -> dict[str, float]:
    """The average precision of three orders of one motif's list. Ties fall at random."""
    mixed = targets.sample(frac=1, random_state=0)
    orders = {
        "together": targets,
        "score": mixed.sort_values("score", ascending=False, kind="stable"),
        "site": mixed.sort_values("site_score", ascending=False, kind="stable"),
    }
    found = {}
    for name, order in orders.items():
        places = np.flatnonzero(order["sequence"].isin(planted)) + 1
        found[name] = float(np.sum(np.arange(1, len(places) + 1) / places) / max(len(places), 1))
    return found


def case(seed: int) -> Iterator[dict[str, object]]:
    """A random motif and effect. Odd seeds have scores with heavy tails."""
    made = promoters(2000, 400, seed)
    bits, shift = made.random.uniform(11, 15), made.random.uniform(1, 2.5)
    if seed % 2:
        made.scores = made.random.standard_t(4, 2000) / 2**0.5
    made.plant("planted", matrix := random_motif(bits, 10, made.random), 200, shift)
    known = MotifSet((Motif("planted", matrix),))
    found = sarks_lib.discover(made.sequences, made.by_id, known=known, permutations=50, threads=1)
    planted = {site[0] for site in made.sites["planted"]}
    for kind, table in (("new", found.targets), ("known", found.known_targets)):
        own = table[table["motif"].isin(table["motif"][:1])]
        measured = precisions(own, planted) if len(own) else {}
        yield {"seed": seed, "kind": kind, "bits": bits, "shift": shift, **measured}


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 12
    rows = pd.DataFrame([row for seed in range(count) for row in case(seed)])
    print(rows.round(3).to_string(index=False))
    rows = rows.dropna().assign(best=lambda t: t["together"] > np.maximum(t["score"], t["site"]))
    print(rows.groupby("kind")[["together", "score", "site", "best"]].mean().round(3))
