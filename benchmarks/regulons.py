"""Small regulons: real ones of E. coli, the same with no regulon left, and planted ones.

`planted` calls only released functions, so it also measures an older sarks_lib on PYTHONPATH.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import sarks_lib
from sarks_lib.core.dna import Array, encode
from sarks_lib.core.motif import information, word_matrix

from .matrices import FOUND, similarity
from .peers import HAS_MEME, markov_background, meme
from .public import DATA
from .simulate import Simulation

GENOMES: dict[str, dict[str, Any]] = {
    "ecoli": {
        "genome": DATA / "peaks/ecoli_genome.fa.gz",
        "annotation": DATA / "peaks/ecoli_refseq.gff3.gz",
    },
    "yeast": {"genome": DATA / "yeast/genome.fa.gz", "annotation": DATA / "yeast/genes.gtf.gz"},
}
BOXES = {
    "ArgR": "TGAATWWWWATTCA",
    "MetJ": "AGACGTCTAGACGTCT",
    "Fnr": "TTGATNNNNATCAA",
    "Fur-1": "GATAATGATAATCATTATC",
    "Crp-2": "TGTGANNNNNNTCACA",
    "CysB": "",
}
ALPHA = 0.05

Find = Callable[..., sarks_lib.Discovery]


def _weights() -> pd.DataFrame:
    """Each gene's weight in each regulon. The genes' numbers follow the chromosome."""
    return pd.read_csv(DATA / "studies/ecoli_regulons.tsv.gz", sep="\t", index_col=0).sort_index()


def _on_ecoli(find: Find, weights: "pd.Series[float]", top: int = 0) -> sarks_lib.Discovery:
    """Search from a table of the weights, or from a list of the `top` genes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "genes.tsv"
        if top:
            path.write_text("\n".join(weights.nlargest(top).index) + "\n")
            return find(sarks_lib.load_inputs(genes=path, **GENOMES["ecoli"]))
        weights.rename("score").to_csv(path, sep="\t")
        return find(sarks_lib.load_inputs(scores=path, **GENOMES["ecoli"]))


def _reported(found: sarks_lib.Discovery) -> list[sarks_lib.Motif]:
    """The motifs that are not labelled as repeats."""
    return [m for m, repeat in zip(found.motifs, found.table["repeat"], strict=True) if not repeat]


def _header(*titles: str) -> None:
    _row(*titles)
    _row(*["---"] * len(titles))


def _row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def real(find: Find, columns: Sequence[str], tops: Sequence[int]) -> None:
    """Each regulon's motif that is most like its known box, or else its first."""
    _header("Regulon", "Input", "Motifs", "Nearest to the box", "Similarity", "p", "Seconds")
    for column in columns:
        for top in tops:
            start = time.perf_counter()
            found = _on_ecoli(find, _weights()[column], top)
            seconds = f"{time.perf_counter() - start:.0f}"
            motifs, box, best = _reported(found), BOXES[column], ["", "", ""]
            if motifs:
                alike = [similarity(m.probabilities, word_matrix(box)) for m in motifs if box]
                row = found.table[~found.table["repeat"]].iloc[int(np.argmax(alike or [0]))]
                best = [row["consensus"], f"{max(alike):.2f}" if box else "", f"{row.p_value:.2g}"]
            _row(column, f"top {top}" if top else "weights", len(motifs), *best, seconds)


def turned(find: Find, columns: Sequence[str], tops: Sequence[int], seeds: range) -> None:
    """How often anything is reported when the weights are moved round the chromosome."""
    table = _weights()
    _header("Input", "Seed", "Regulon", "Turned by", "Motifs")
    for top in tops:
        reporting = 0
        for seed in seeds:
            column = columns[seed % len(columns)]
            # A short turn would leave weights within their own operons.
            turn = int(np.random.default_rng(seed).integers(50, len(table) - 50))
            found = _on_ecoli(find, pd.Series(np.roll(table[column], turn), table.index), top)
            names = found.table["consensus"] + np.where(found.table["repeat"], " (repeat)", "")
            reporting += bool(len(names))
            _row(f"top {top}" if top else "weights", seed, column, turn, ", ".join(names))
        _row("", "", "", "In all", f"{reporting} of {len(seeds)} sets")


class Planted(NamedTuple):
    """Promoters, those that are listed, and the matrix that was planted in some of those."""

    sequences: dict[str, str]
    listed: list[str]
    matrix: Array


def promoters(species: str, folder: Path | None) -> dict[str, str]:
    """The default regions of all genes. Those kept in a folder are the same for every version."""
    kept = folder / f"{species}.tsv" if folder else None
    if kept and kept.exists():
        return dict(line.split("\t") for line in kept.read_text().splitlines())
    cut = sarks_lib.load_inputs(**GENOMES[species], contrast=False).sequences
    cut = {name: letters for name, letters in cut.items() if len(letters) >= 50}
    if kept:
        kept.write_text("".join(f"{name}\t{letters}\n" for name, letters in cut.items()))
    return cut


def planted_lists(
    pool: Mapping[str, str], seeds: range, *, listed: int, carriers: int, others: int | None,
    bits: Sequence[float],
) -> Iterator[Planted]:  # fmt: skip
    """Random lists, each with a random matrix of JASPAR whose information is within `bits`."""
    known = sorted(sarks_lib.read_jaspar("all", "2024"), key=lambda motif: motif.name)
    matrices = [m.probabilities for m in known if bits[0] <= _bits(m.probabilities) < bits[1]]
    for seed in seeds:
        random = np.random.default_rng(seed)
        matrix, ids = matrices[random.integers(len(matrices))], random.permutation(sorted(pool))
        chosen, rest = ids[:listed].tolist(), ids[listed:][:others].tolist()
        made = Simulation([encode(pool[name]).copy() for name in chosen], np.zeros(listed), random)
        made.plant("box", matrix, carriers, 0)
        sequences = dict(zip(chosen, made.sequences.values(), strict=True))
        yield Planted(sequences | {name: pool[name] for name in rest}, chosen, matrix)


def _bits(matrix: Array) -> float:
    return float(information(matrix, np.full(4, 0.25)).sum())


def _by_sarks(find: Find, case: Planted) -> list[tuple[Array, bool]]:
    scores = {name: float(name in case.listed) for name in case.sequences}
    return [(motif.probabilities, True) for motif in _reported(find(case.sequences, scores))]


def _by_meme(background: str, case: Planted) -> list[tuple[Array, bool]]:
    matrix, e_value = meme({name: case.sequences[name] for name in case.listed}, background)
    return [(matrix, e_value < ALPHA)]


def planted(find: Find, seeds: range, given: argparse.Namespace) -> None:
    """How often the first motif is the planted one, and how often it is significant too."""
    _header(
        "Species", "Method", "Carriers", "Sets", "Right", "Right and significant",
        "Wrong and significant",
    )  # fmt: skip
    for species in given.species:
        pool = promoters(species, given.promoters)
        methods = {
            "SArKS": partial(_by_sarks, find),
            "MEME": partial(_by_meme, markov_background(pool.values())),
        }
        for method in given.methods:
            for carriers in given.carriers:
                counts = np.zeros(3, dtype=int)
                cases = planted_lists(
                    pool, seeds, listed=given.listed, carriers=carriers, others=given.others,
                    bits=given.bits,
                )  # fmt: skip
                for seed, case in zip(seeds, cases, strict=True):
                    first = methods[method](case)[:1]
                    alike = similarity(first[0][0], case.matrix) if first else 0
                    right, passes = carriers and alike >= FOUND, bool(first) and first[0][1]
                    counts += [right, right and passes, passes and not right]
                    if given.each:
                        print(
                            f"{species} {method} carriers={carriers} seed={seed}"
                            f" bits={_bits(case.matrix):.1f} width={len(case.matrix)}"
                            f" similarity={alike:.2f} significant={passes}",
                            flush=True,
                        )
                _row(species, method, f"{carriers} of {given.listed}", len(seeds), *counts)


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("check", choices=["real", "turned", "planted"])
    add("--sets", type=int, default=100)
    add("--first-seed", type=int, default=0)
    add("--permutations", type=int)
    add("--threads", type=int, default=2)
    add("--columns", nargs="+", choices=BOXES, default=list(BOXES))
    add("--top", type=int, nargs="+", help="lengths of gene lists; 0 stands for the weights")
    add("--species", nargs="+", choices=GENOMES, default=list(GENOMES))
    methods = ["SArKS", "MEME"]
    add("--methods", nargs="+", choices=methods, default=methods[: 1 + HAS_MEME])
    add("--listed", type=int, default=15)
    add("--carriers", type=int, nargs="+", default=[12, 0])
    add("--bits", type=float, nargs=2, default=[14, np.inf])
    add("--others", type=int, help="set a list against only so many other promoters")
    add("--promoters", type=Path, help="a folder that keeps the promoters between runs")
    add("--each", action="store_true", help="print each planted set too")
    given = parser.parse_args()
    options: dict[str, Any] = {"permutations": given.permutations} if given.permutations else {}
    find = partial(
        sarks_lib.discover, known=sarks_lib.MotifSet(()), threads=given.threads, **options
    )
    seeds = range(given.first_seed, given.first_seed + given.sets)
    if given.check == "real":
        real(find, given.columns, given.top or [0, 20])
    elif given.check == "turned":
        turned(find, given.columns, given.top or [0], seeds)
    else:
        planted(find, seeds, given)


if __name__ == "__main__":
    main()
