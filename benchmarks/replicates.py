"""How often does a motif pass `p_replicates` when yeast cultures are split at random?

Wild type against wild type should give one in 5% of the splits, and snf2 against wild type in all.
"""

import argparse
import tempfile
import time
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import sarks_lib
from sarks_lib.analysis.enrichment import Column, enrichment_tests
from sarks_lib.analysis.replicates import (
    WORD_SHAPES,
    Samples,
    known_p_values,
    word_cosines,
)
from sarks_lib.api.plan import independent_of
from sarks_lib.core.motif import MotifSet
from sarks_lib.core.options import Options
from sarks_lib.inputs.loaded import Inputs
from sarks_lib.motifs.occupancy import occupancies
from sarks_lib.motifs.scanning import Scanner
from sarks_lib.search.wide import WordTable
from sarks_lib.stats.adjustment import adjusted
from sarks_lib.stats.differential import moderated_t

from .public import DATA

YEAST, WILD, ALPHA = DATA / "yeast", "wild_type", 0.05
COUNTS, SAMPLES = YEAST / "snf2_counts.tsv.gz", YEAST / "snf2_samples.tsv.gz"


def load(counts: Path, samples: Path) -> Inputs:
    """The counts, with the promoters of their genes."""
    return sarks_lib.load_inputs(
        counts=counts, samples=samples,
        genome=YEAST / "genome.fa.gz", annotation=YEAST / "genes.gtf.gz",
    )  # fmt: skip


def _splits(strain: str, size: int, count: int) -> Iterator[list[str]]:
    """The names of so many wild types, and then of as many other cultures of the strain."""
    strains = pd.read_csv(SAMPLES, sep="\t", index_col=0)["strain"]
    for seed in range(count):
        order = strains.sample(frac=1, random_state=np.random.default_rng([size, seed]))
        yield [*order.index[order == WILD][:size], *order.index[order == strain][-size:]]


class Yeast:
    """All cultures, normalised together, with the known motifs scanned and the words listed."""

    def __init__(self, known: MotifSet, *, words: bool) -> None:
        loaded, options = load(COUNTS, SAMPLES)._scored, Options(permutations=199)
        assert loaded.replicates
        independent = independent_of(loaded.data, options)
        self.samples = Samples.of(loaded.replicates, independent, options)
        sequences, matrices = independent.data.sequences, [motif.probabilities for motif in known]
        scanner = Scanner(sequences, both_strands=True, threads=1)
        self.occupancies = occupancies(matrices, scanner, covariates=self.samples.basis)
        self.words = [WordTable.of(sequences, *shape, True) for shape in WORD_SHAPES if words]

    def split(self, names: list[str], seed: int) -> Samples:
        """These cultures alone, the second half against the first."""
        whole = self.samples.replicates
        columns = pd.Index(whole.samples["sample"]).get_indexer(pd.Index(names))
        replicates = replace(
            whole, samples=whole.samples.iloc[columns], expression=whole.expression[:, columns],
            design=np.repeat(np.eye(2), len(names) // 2, axis=0),
            contrasts={"split": np.array([-1.0, 1.0])},
        )  # fmt: skip
        return Samples(replicates, self.samples.basis, replace(self.samples.options, seed=seed))

    def smallest(self, samples: Samples) -> list[float]:
        """The smallest `p_value`, `p_replicates` and greater of the two; and the best word's."""
        model = samples.replicates
        scores = moderated_t(model.expression, model.design, model.contrasts["split"][None])[:, 0]
        response = adjusted(scores, list(samples.basis), winsorise=True)
        column = Column(np.ones(len(scores), dtype=bool), response)
        tests = enrichment_tests(self.occupancies, [column], samples.options)
        rotated = known_p_values(samples, self.occupancies, ["split"], tests.z)
        found = [tests.p_values.min(), rotated.min(), np.maximum(rotated, tests.p_values).min()]
        if not self.words:
            return found
        components = samples.components("split")
        words = np.vstack([word_cosines(w, components)[w.one_strand] for w in self.words])
        word = samples.p_values(samples.maxima(words), np.abs(words[:, 0]).max())
        return [*found, float(word)]


def _whole_run(names: list[str], seed: int) -> list[float]:
    """The new motifs' smallest `p_value` and `p_replicates`, from these cultures' counts alone."""
    with tempfile.TemporaryDirectory() as folder:
        counts, samples = Path(folder, "counts.tsv"), Path(folder, "samples.tsv")
        pd.read_csv(COUNTS, sep="\t", index_col=0)[names].to_csv(counts, sep="\t")
        sheet = {"sample": names, "condition": np.repeat(["control", "other"], len(names) // 2)}
        pd.DataFrame(sheet).to_csv(samples, sep="\t", index=False)
        inputs = load(counts, samples)
    table = sarks_lib.discover(inputs, known=MotifSet(()), permutations=100, seed=seed).table
    return [min(table[column], default=1.0) for column in ("p_value", "p_replicates")]


def main() -> None:
    """Print the share of the splits that give a motif, as a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--new", action="store_true", help="make whole runs, for new motifs")
    parser.add_argument("--words", action="store_true", help="add the bound for new motifs")
    parser.add_argument("--splits", type=int, default=200)
    parser.add_argument("--sizes", type=int, nargs="+", default=[2, 3, 6])
    parser.add_argument("--strains", nargs="+", default=[WILD, "snf2"])
    parser.add_argument("--taxon", default="fungi")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    yeast = None if given.new else Yeast(sarks_lib.read_jaspar(given.taxon), words=given.words)
    titles = ["Against wild type", "`p_value`", "`p_replicates`"]
    if yeast:
        titles += ["Both", "Any word"] if given.words else ["Both"]
    titles.append("Seconds")
    print(f"| {' | '.join(titles)} |\n|{' --- |' * len(titles)}")
    for strain in given.strains:
        for size in given.sizes:
            start = time.process_time()
            smallest = [
                yeast.smallest(yeast.split(names, seed)) if yeast else _whole_run(names, seed)
                for seed, names in enumerate(_splits(strain, size, given.splits))
            ]
            shares = " | ".join(f"{s:.3f}" for s in np.mean(np.array(smallest) <= ALPHA, axis=0))
            seconds = (time.process_time() - start) / given.splits
            print(f"| {strain}, {size} + {size} | {shares} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()
