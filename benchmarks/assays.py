"""On real binding data: how well does the first motif predict sequences that it has not seen?"""

import argparse
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

import sarks_lib
from sarks_lib.core.dna import Array

from .matrices import average_precision, occupancy, similarity
from .peers import HAS_STREME, streme
from .public import DATA


class Assay(NamedTuple):
    """One factor's sequences to learn from, and those to test on."""

    kind: str
    factor: str
    sequences: dict[str, str]
    scores: "pd.Series[float]"
    test: pd.DataFrame

    @property
    def known(self) -> Array:
        """JASPAR's matrix for the factor."""
        name = self.factor.lower()
        return next(
            m for m in sarks_lib.read_jaspar() if m.description.lower() == name
        ).probabilities

    def judge(self, matrix: Array) -> tuple[float, float]:
        """A matrix's average precision on the test rows, and its similarity to JASPAR's."""
        values = occupancy(matrix, self.test["sequence"])
        precision = average_precision(values, self.test["score"].to_numpy() == 1)
        return precision, similarity(matrix, self.known)


def assays() -> Iterator[Assay]:
    """Every table of the public data's assays folder."""
    for path in sorted((DATA / "assays").glob("*.tsv.gz")):
        table = pd.read_csv(path, sep="\t").rename(index="s{:06d}".format)
        learn, test = (table[table["part"] == part] for part in ("learn", "test"))
        kind, factor = path.name.partition(".")[0].split("_")
        yield Assay(kind, factor, learn["sequence"].to_dict(), learn["score"], test)


def _row(assay: Assay, threads: int, peers: bool) -> dict[str, float]:
    found = sarks_lib.discover(assay.sequences, assay.scores, threads=threads)
    first = found.motifs[found.table["direction"].tolist().index("high")]
    precision, alike = assay.judge(first.probabilities)
    row = {"Precision": precision, "Similarity": alike, "Motifs": len(found.motifs)}
    row["JASPAR's precision"] = assay.judge(assay.known)[0]
    if peers:
        scores = assay.scores.to_numpy()
        [motif] = streme(assay.sequences, scores >= np.quantile(scores, 0.98), "--nmotifs", "1")
        row["STREME's precision"], row["STREME's similarity"] = assay.judge(motif.probabilities)
    return row


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--no-peers", action="store_true")
    arguments = parser.parse_args()
    peers = HAS_STREME and not arguments.no_peers
    rows = {(each.kind, each.factor): _row(each, arguments.threads, peers) for each in assays()}
    if not rows:
        raise SystemExit(f"no assays in {DATA}; set SARKS_DATA (see docs/development.md)")
    table = pd.DataFrame(rows).T
    print(f"| Data | {' | '.join(table)} |\n" + "| --- " * (table.shape[1] + 1) + "|")
    for kind, group in table.groupby(level=0):
        for factor, row in [*group.droplevel(0).iterrows(), ("mean", group.mean())]:
            print(f"| {kind} {factor} | {' | '.join(f'{value:.3g}' for value in row)} |")


if __name__ == "__main__":
    main()
