"""Open regions: whether distal sites are found, how often none are invented, and the cost."""

import argparse
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import ndimage, stats

import sarks_lib
from sarks_lib.core.dna import Array
from sarks_lib.core.motif import MotifSet

from .processes import HEADER, SARKS, measure

SITE, WIDTH, LINE = b"TGACCTTGA", 300, 100
_LETTERS = np.frombuffer(b"ACGT", np.uint8)


def write_study(
    folder: Path, seed: int, contigs: int, genes: int, spacing: int, regions: float
) -> Array:
    """A genome with so many genes on each contig, and so many open regions a gene.

    Open regions lie 2 to 20 kb from a start. Their GC content drifts along the genome, and a word
    of its own is common in each stretch of 10 genes. A fifth of the genes have the site in one
    of their regions; the result tells which.
    """
    random, size = np.random.default_rng(seed), genes * spacing
    plain = _LETTERS[random.integers(4, size=size, dtype=np.uint8)]
    responds = random.random((contigs, genes)) < 0.2
    slots = np.array([side * at for side in (-1, 1) for at in range(2500, 19_500, 500)])
    with (
        open(folder / "genome.fa", "wb") as fasta,
        open(folder / "genes.bed", "w") as annotation,
        open(folder / "open.bed", "w") as peaks,
    ):
        for contig in range(contigs):
            bases, name = np.roll(plain, 1_000_003 * contig), f"chr{contig + 1}"
            words = _LETTERS[random.integers(4, size=(genes // 10 + 1, 8))]
            for gene, gc in enumerate(0.5 + 0.05 * _smooth(random, genes)):
                start, minus = gene * spacing + spacing // 2, random.random() < 0.5
                first, last = (start - 999, start + 1) if minus else (start, start + 1000)
                cells = [name, first, last, f"g{contig * genes + gene}", 0, "+-"[minus]]
                print(*cells, first, first, 0, 1, 1000, 0, sep="\t", file=annotation)
                count = min(1 + random.poisson(regions - 1), len(slots))
                shares = np.array([1 - gc, gc, gc, 1 - gc]) / 2
                for at in start + random.choice(slots, count, replace=False):
                    bases[at : at + WIDTH] = random.choice(_LETTERS, WIDTH, p=shares)
                    if random.random() < 0.3:
                        inside = at + random.integers(WIDTH - 8)
                        bases[inside : inside + 8] = words[gene // 10]
                    print(name, at, at + WIDTH, sep="\t", file=peaks)
                if responds[contig, gene]:
                    at += random.integers(WIDTH - len(SITE))
                    bases[at : at + len(SITE)] = np.frombuffer(SITE, np.uint8)
            fasta.write(f">{name}\n".encode())
            fasta.write(np.pad(bases.reshape(-1, LINE), [(0, 0), (0, 1)], constant_values=10).data)
    return responds.ravel()


def _smooth(random: np.random.Generator, count: int) -> Array:
    """Standard values that are alike over about ten neighbours."""
    return np.asarray(stats.zscore(ndimage.gaussian_filter1d(random.normal(size=count), 3)))


def _write_scores(folder: Path, scores: Array) -> None:
    ids = pd.Index([f"g{k}" for k in range(len(scores))], name="id")
    pd.Series(scores, ids, name="score").to_csv(folder / "scores.csv")


def _motifs(folder: Path, scores: Array, seed: int, *, accessible: bool = True) -> list[str]:
    _write_scores(folder, scores)
    inputs = sarks_lib.load_inputs(
        genome=folder / "genome.fa", annotation=folder / "genes.bed", scores=folder / "scores.csv",
        accessible=folder / "open.bed" if accessible else None,
    )  # fmt: skip
    found = sarks_lib.discover(inputs, permutations=59, seed=seed, known=MotifSet(()))
    return list(found.table["motif"])


def calibration(folder: Path, count: int) -> None:
    """Each data set is 300 genes on a genome of its own."""
    warnings.simplefilter("ignore")
    errors = {"Shuffled scores": 0, "Like scores among neighbours": 0}
    for seed in range(count):
        responds, random = write_study(folder, seed, 1, 300, 42_000, 2), np.random.default_rng(seed)
        scores = 2 * responds + random.normal(size=len(responds))
        for accessible in (True, False) if seed < 3 else ():
            found = _motifs(folder, scores, seed, accessible=accessible)
            print(f"Planted, {'open regions' if accessible else 'promoters'}: {found}", flush=True)
        alike = _smooth(random, len(scores)) + 0.5 * random.normal(size=len(scores))
        for kind, null in zip(errors, [random.permutation(scores), alike], strict=True):
            errors[kind] += bool(_motifs(folder, null, seed))
        if (seed + 1) % 10 == 0 or seed + 1 == count:
            print(f"Of {seed + 1} data sets, these gave a motif: {errors}", flush=True)


def speed(folder: Path) -> None:
    """A genome of 3 Gb without an index, 20,000 genes and 150,000 open regions."""
    with ProcessPoolExecutor(1) as pool:  # A child's peak memory is never below its parent's.
        responds = pool.submit(write_study, folder, 0, 25, 800, 150_000, 7.5).result()
    _write_scores(folder, responds + np.random.default_rng(1).normal(size=len(responds)))
    files = ["--genome", folder / "genome.fa", "--annotation", folder / "genes.bed"]
    files += ["--accessible", folder / "open.bed", "-s", folder / "scores.csv"]
    print(HEADER, flush=True)
    measure([*SARKS, "run", *files, "-t", 2, "-o", folder / "out"]).show("`run --accessible`")
    print(pd.read_csv(folder / "out/motifs.tsv", sep="\t")["motif"].tolist())


def main() -> None:
    """Print the results."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["calibration", "speed"])
    parser.add_argument("--datasets", type=int, default=100)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if arguments.part == "speed":
            speed(Path(name))
        else:
            calibration(Path(name), arguments.datasets)


if __name__ == "__main__":
    main()
