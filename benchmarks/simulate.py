"""Seeded promoter-like sequences with planted motifs, for tests, benchmarks and the example."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from sarks_lib.core.dna import Array, decode
from sarks_lib.core.motif import information, word_matrix
from sarks_lib.formats.motifs.jaspar import read_jaspar


@dataclass
class Simulation:
    """Sequences, scores, and where each motif was planted."""

    codes: list[Array]
    scores: Array
    random: np.random.Generator
    sites: dict[str, list[tuple[str, int, int, str]]] = field(default_factory=dict)
    matrices: dict[str, Array] = field(default_factory=dict)

    @property
    def ids(self) -> list[str]:
        """Ids that sort in the order of the records."""
        return [f"SIM{number:06d}" for number in range(1, len(self.codes) + 1)]

    @property
    def sequences(self) -> dict[str, str]:
        """The sequences by id."""
        return dict(zip(self.ids, map(decode, self.codes), strict=True))

    @property
    def by_id(self) -> dict[str, float]:
        """The scores by id."""
        return dict(zip(self.ids, self.scores.tolist(), strict=True))

    def plant(
        self, name: str, motif: str | Array, carriers: int | Array, shift: float, *,
        both_strands: bool = True, near: float | None = None,
    ) -> None:  # fmt: skip
        """Put one site into each carrier, clear of earlier sites, and shift its score."""
        random, ids = self.random, self.ids
        matrix = word_matrix(motif) if isinstance(motif, str) else motif
        self.matrices[name], width = matrix, len(matrix)
        if isinstance(carriers, int):
            carriers = random.choice(len(ids), carriers, replace=False)
        taken: dict[str, list[tuple[int, int]]] = {}
        for sequence, start, end, _ in (site for sites in self.sites.values() for site in sites):
            taken.setdefault(sequence, []).append((start, end))
        for carrier in carriers:
            room = len(self.codes[carrier]) - width
            while True:
                start = int(
                    random.integers(room + 1) if near is None else random.normal(near, 0.1) * room
                )
                others = taken.get(ids[carrier], [])
                if 0 <= start <= room and all(start >= b or start + width <= a for a, b in others):
                    break
            site = (random.random((width, 1)) > matrix.cumsum(axis=1)[:, :3]).sum(axis=1)
            minus = both_strands and random.random() < 0.5
            self.codes[carrier][start : start + width] = 3 - site[::-1] if minus else site
            self.sites.setdefault(name, []).append(
                (ids[carrier], start, start + width, "+-"[minus])
            )
            self.scores[carrier] += shift

    def write(self, folder: Path) -> tuple[Path, Path]:
        """Save the sequences as FASTA and the scores as a table."""
        fasta, table = folder / "sequences.fa", folder / "scores.tsv"
        fasta.write_text(
            "".join(f">{name}\n{letters}\n" for name, letters in self.sequences.items())
        )
        table.write_text("id\tscore\n" + "".join(f"{n}\t{s!r}\n" for n, s in self.by_id.items()))
        return fasta, table


def random_motif(bits: float, width: int, random: np.random.Generator) -> Array:
    """A matrix of random columns, sharpened or flattened to hold this much information."""
    shape = np.log(random.dirichlet([0.5] * 4, width) + 1e-9)
    low, high = 0.0, 50.0
    for _ in range(50):
        weights = np.exp((low + high) / 2 * (shape - shape.max(axis=1, keepdims=True)))
        matrix = weights / weights.sum(axis=1, keepdims=True)
        sharp = information(matrix, np.full(4, 0.25)).sum() > bits
        low, high = (low, (low + high) / 2) if sharp else ((low + high) / 2, high)
    return np.asarray(matrix)


def jaspar_motif(matrix_id: str) -> Array:
    """A matrix of JASPAR 2024."""
    return next(m for m in read_jaspar("all", "2024") if m.name == matrix_id).probabilities


def four_motifs(seed: int) -> Simulation:
    """An 8-mer, a palindrome, a degenerate motif (SRF) and a motif of low scores."""
    made = promoters(4000, 500, seed)
    made.plant("8-mer", "TGACCTTG", 300, 0.7)
    made.plant("palindrome", "TGACGTCA", 300, 0.7)
    made.plant("SRF", jaspar_motif("MA0083.3"), 300, 0.7)
    made.plant("low", "GCATTAGC", 300, -0.7)
    return made


def uniform(count: int, length: int, seed: int) -> Simulation:
    """Independent, equally likely bases, and N(0, 1) scores."""
    random = np.random.default_rng(seed)
    codes = random.integers(4, size=(count, length), dtype=np.uint8)
    return Simulation(list(codes), random.normal(size=count), random)


def promoters(count: int, length: int, seed: int, *, repeats: float = 0.1) -> Simulation:
    """Sequences like mammalian promoters, and N(0, 1) scores.

    GC content differs between them and rises towards the end. CpG is scarce outside the GC-rich
    ones, bases tend to form runs, and a share of the sequences holds a tandem repeat.
    """
    random = np.random.default_rng(seed)
    gc = np.clip(random.normal(0.53, 0.08, count), 0.3, 0.75)
    cpg = np.clip(0.25 + 3 * (gc - 0.48), 0.2, 0.9)
    codes = np.zeros((count, length), dtype=np.uint8)
    for at in range(length):
        strong = gc + 0.1 * (at / length - 0.5)
        weights = np.column_stack([1 - strong, strong, strong, 1 - strong])
        weights[np.arange(count), codes[:, at - 1]] *= 1.2
        weights[:, 2] *= np.where(codes[:, at - 1] == 1, cpg, 1)
        weights[:, 0] *= np.where(codes[:, at - 1] == 3, 0.7, 1)
        bounds = weights.cumsum(axis=1)
        codes[:, at] = (random.random((count, 1)) * bounds[:, 3:] > bounds[:, :3]).sum(axis=1)
    units = [[1, 0], [2, 3], [0], [3], [1, 2, 2], [1, 0, 2], [2, 0, 3, 0]]
    for row in np.flatnonzero(random.random(count) < repeats):
        size = int(random.integers(12, min(80, length // 3)))
        start = random.integers(length - size)
        codes[row, start : start + size] = np.resize(units[random.integers(len(units))], size)
    return Simulation(list(codes), random.normal(size=count), random)
