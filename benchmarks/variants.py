"""The time of `variants`, and the error of its sampled p-values."""

import argparse
import gzip
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import sarks_lib
from sarks_lib.variants.affinity import log_matrices
from sarks_lib.variants.alleles import Markov
from sarks_lib.variants.enumeration import Levels
from sarks_lib.variants.tails import Tail, Tails

from .processes import HEADER, SARKS, measure
from .simulate import Simulation, promoters

FACTORS = "MA0139,MA0141,MA0083,MA0080,MA0036,MA0079,MA0497,MA0107,MA0106,MA0004"


def vcf_lines(made: Simulation, spacing: int, indels: float) -> Iterator[str]:
    """Evenly spaced variants, of which this share are indels, mostly short."""
    random = made.random
    for name, letters in made.sequences.items():
        for at in range(50, len(letters) - 49, spacing):
            ref, alt = letters[at], "ACGT".replace(letters[at], "")[random.integers(3)]
            if random.random() < indels:
                size = min(int(random.zipf(2)), 30)
                ref, alt = letters[at : at + 1 + size], ref
                if random.random() < 0.5:
                    ref, alt = alt, alt + "".join(random.choice(list("ACGT"), size))
            yield f"{name}\t{at + 1}\t.\t{ref}\t{alt}\t.\t.\t."


def accuracy() -> None:
    """Sampled p-values against enumeration, for random JASPAR motifs of seven columns."""
    background = Markov.from_pairs(
        np.array([[9, 6, 8, 7], [8, 6, 2, 8], [6, 5, 6, 6], [6, 6, 8, 9.0]])
    )
    sevens = [motif for motif in sarks_lib.read_jaspar() if motif.width == 7]
    print("| Motif | `p_ref`, `p_alt` | `p_diff` | `p_rank` |\n" + "| --- " * 4 + "|")
    for k in np.random.default_rng(0).choice(len(sevens), 4, replace=False):
        logs = log_matrices(sevens[k], 0, both_strands=True)
        found, levels = Tails.of(logs, background, 0), Levels(logs, background)
        refs, alts, chances = levels.pairs(1, 1, 0)
        scores, ranks = levels.scores, np.log(found.allele(levels.scores))
        errors = []
        for tail, values in [
            (found.allele, scores[refs]),
            (found.difference, np.abs(scores[refs] - scores[alts])),
            (found.rank, np.abs(ranks[refs] - ranks[alts])),
        ]:
            exact = Tail.of(values, chances)(values)
            errors.append(np.abs(tail(values) / exact - 1)[exact >= 1e-4].max())
        print(f"| {sevens[k].name} | {' | '.join(f'{e:.1%}' for e in errors)} |", flush=True)


def speed() -> None:
    """26,100 SNPs against 10 motifs as in the atSNP paper, all of JASPAR, and many samples."""
    made, one = promoters(261, 10_000, seed=1), ["--select", "MA0141", "--no-report"]
    samples = "\tGT" + "\t0/1" * 1000
    print(HEADER)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        genome, path = made.write(folder)[0], folder / "variants.vcf.gz"
        cases: list[tuple[str, int, float, str, Sequence[object], int]] = [
            ("SNPs, 10 motifs, one thread", 100, 0, "", ["--select", FACTORS, "-t", 1], 3),
            (
                "variants, all vertebrate motifs, `--p-value 1e-3`",
                260,
                0.15,
                "",
                ["--p-value", 1e-3, "-t", 2],
                1,
            ),
            ("variants, one motif", 26, 0.15, "", one, 1),
            ("variants with 1,000 samples, one motif", 26, 0.15, samples, one, 1),
        ]
        for job, spacing, indels, tail, flags, repeats in cases:
            with gzip.open(path, "wt", compresslevel=1) as file:
                file.write("##fileformat=VCFv4.2\n")
                count = sum(
                    bool(file.write(f"{line}{tail}\n")) for line in vcf_lines(made, spacing, indels)
                )
            command = [
                *SARKS,
                "variants",
                "--variants",
                path,
                "--genome",
                genome,
                "-o",
                folder / "out",
            ]
            measure([*command, *flags], repeats).show(f"`variants`, {count:,} {job}")


def main() -> None:
    """Print a Markdown table."""
    parts = {"accuracy": accuracy, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part]()


if __name__ == "__main__":
    main()
