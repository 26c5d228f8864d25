"""Genes and peaks: how often random ones give a motif, and what a large genome costs."""

import argparse
import subprocess
import tempfile
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import sarks_lib

from .processes import HEADER, SARKS, measure
from .public import DATA

CONTIGS, LENGTH, GENES, TRANSCRIPTS, EXONS = 24, 125_000_000, 60_000, 4, 6


@cache
def _yeast_promoters(folder: Path) -> list[str]:
    return [line.split()[3] for line in (folder / "regions.bed").read_text().splitlines()]


def reports_a_motif(kind: str, folder: Path, seed: int) -> tuple[bool, bool]:
    """Whether random genes of yeast, or windows of E. coli, give a new or a known motif."""
    random, path = np.random.default_rng(seed), folder / f"{kind}{seed}"
    warnings.simplefilter("ignore")
    if kind == "genes":
        genes, background = (
            random.choice(_yeast_promoters(folder), 800, replace=False),
            path.with_suffix(".all"),
        )
        path.write_text("\n".join(genes[:60]))
        background.write_text("\n".join(genes))
        inputs = sarks_lib.load_inputs(
            fasta=folder / "regions.fa", genes=path, background_genes=background
        )
    else:
        starts = random.integers(4_600_000, size=60)
        path.write_text("".join(f"Chromosome\t{at}\t{at + 200}\n" for at in starts))
        inputs = sarks_lib.load_inputs(
            peaks=path, genome=DATA / "peaks/ecoli_genome.fa.gz", seed=seed
        )
    found = sarks_lib.discover(
        inputs, permutations=100, seed=seed, known=sarks_lib.read_jaspar("fungi")
    )
    return bool(found.motifs), bool((found.enrichment["p_value"] <= 0.05).any())


def calibration(folder: Path, count: int) -> None:
    """Print the shares."""
    yeast = ["--genome", DATA / "yeast/genome.fa.gz", "--annotation", DATA / "yeast/genes.gtf.gz"]
    measure([*SARKS, "regions", *yeast, "--upstream", 300, "-o", folder])
    print("| Input | New motif | Known motif |\n| --- | --- | --- |")
    with ProcessPoolExecutor(2) as pool:
        for kind in ("genes", "windows"):
            hits = np.sum(
                list(pool.map(partial(reports_a_motif, kind, folder), range(count))), axis=0
            )
            cells = [
                "{:.3f} ({:.3f} to {:.3f})".format(
                    k / count, *stats.binomtest(k, count).proportion_ci()
                )
                for k in hits
            ]
            print(f"| Random {kind} | {' | '.join(cells)} |", flush=True)


def _write_genome(folder: Path) -> None:
    random, width = np.random.default_rng(0), 100
    lines = np.full((LENGTH // width, width + 1), ord("\n"), dtype=np.uint8)
    lines[:, :width] = np.frombuffer(b"ACGT", np.uint8)[
        random.integers(4, size=(len(lines), width), dtype=np.uint8)
    ]
    with open(folder / "genome.fa", "wb") as fasta, open(folder / "genome.fa.fai", "w") as index:
        for number in range(1, CONTIGS + 1):
            fasta.write(f">chr{number}\n".encode())
            index.write(f"chr{number}\t{LENGTH}\t{fasta.tell()}\t{width}\t{width + 1}\n")
            fasta.write(lines.data)
        fasta.flush()


def _write_genes(folder: Path) -> None:
    filler = ' tag "basic"; level 2; havana_gene "OTTHUMG00000000961.2";' * 6
    with open(folder / "genes.gtf", "w") as gtf:
        for gene in range(GENES):
            start, strand = 5000 + gene // CONTIGS * 49_000, "+-"[gene % 2]
            head = f"chr{gene % CONTIGS + 1}\tHAVANA\t{{}}\t{{}}\t{{}}\t.\t{strand}\t.\t"
            head += f'gene_id "ENSG{gene:011d}.1"; gene_name "G{gene}"; '
            for number in range(TRANSCRIPTS):
                line = f'{head}transcript_id "ENST{gene:010d}{number}.1";{filler}\n'
                gtf.write(line.format("transcript", start + number, start + 6000))
                for at in range(start + number, start + 1000 * EXONS, 1000):
                    gtf.write(
                        line.format("exon", at, at + 200) + line.format("CDS", at + 9, at + 200)
                    )
    ids = [f"ENSG{gene:011d}" for gene in range(0, GENES, 3)]
    pd.Series(np.arange(len(ids)) / 7, ids).to_csv(folder / "scores.csv")


def speed(folder: Path) -> None:
    """A genome of 3 Gb, and a GTF of GENCODE's size."""
    with ProcessPoolExecutor(2) as pool:  # A child's peak memory is never below its parent's.
        for job in [pool.submit(write, folder) for write in (_write_genome, _write_genes)]:
            job.result()
    # Gzip members may be joined, and all contigs have the same bases.
    body = subprocess.check_output(
        f"tail -n {LENGTH // 100} genome.fa | gzip -1", shell=True, cwd=folder
    )
    with open(folder / "genome.fa.gz", "wb") as packed:
        for number in range(1, CONTIGS + 1):
            packed.write(subprocess.check_output("gzip", input=f">chr{number}\n".encode()) + body)
    print(f"The GTF has {(folder / 'genes.gtf').stat().st_size / 1e9:.2f} GB.\n{HEADER}")
    for genome in ("genome.fa", "genome.fa.gz"):
        files = [
            "--genome",
            folder / genome,
            "--annotation",
            folder / "genes.gtf",
            "-s",
            folder / "scores.csv",
        ]
        measure([*SARKS, "regions", *files, "-o", folder / "out"]).show(
            f"`regions`, 20,000 promoters, `{genome}`"
        )


def main(
    about: str | None, calibration: Callable[[Path, int], None], speed: Callable[[Path], None]
) -> None:
    """Run the part that the command line names, in a temporary folder."""
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("part", choices=["calibration", "speed"])
    parser.add_argument("--datasets", type=int, default=200)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if arguments.part == "speed":
            speed(Path(name))
        else:
            calibration(Path(name), arguments.datasets)


if __name__ == "__main__":
    main(__doc__, calibration, speed)
