"""A motif, and a set of them with its background."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from .dna import BASES, GAP, IUPAC, Array, spelled

_LETTER = {bases: letter for letter, bases in IUPAC.items()}


@dataclass(frozen=True, eq=False)
class Motif:
    """A position probability matrix.

    Attributes:
        name: Its id, which is unique in its set.
        probabilities: A row for each position, and a column for each of A, C, G and T.
        nsites: How many sites the matrix was counted from.
        p_value: That of its discovery, or NaN.
        description: Its other name, such as that of its factor.
        rna: Whether it is written with U.
        family: Its factor's structural family, if known.
    """

    name: str
    probabilities: Array
    nsites: int = 20
    p_value: float = math.nan
    description: str = ""
    rna: bool = False
    family: str = ""

    @property
    def width(self) -> int:
        """The number of positions."""
        return len(self.probabilities)

    @property
    def _title(self) -> str:
        return self.description or self.name

    @property
    def consensus(self) -> str:
        """The motif as an IUPAC word."""
        return spelled(consensus(self.probabilities), self.rna)


@dataclass(frozen=True, eq=False)
class MotifSet:
    """Motifs in order, as a MEME file holds them. It can be indexed and iterated.

    Attributes:
        motifs: Each `Motif`.
        background: The frequencies of A, C, G and T.
        both_strands: Whether sites lie on either strand.
        source: How a paper would name where they come from.
        rna: Whether they are written with U.
        taxon: The kind of organism that they were chosen for, such as "fungi" or "bacteria".
        assumed: Whether that is only the default, since the inputs do not tell.
    """

    motifs: tuple[Motif, ...]
    background: Array = field(default_factory=lambda: np.full(4, 0.25))
    both_strands: bool = True
    source: str = "the given motifs"
    rna: bool = False
    taxon: str = ""
    assumed: bool = False

    def __len__(self) -> int:
        return len(self.motifs)

    def __iter__(self) -> Iterator[Motif]:
        return iter(self.motifs)

    def __getitem__(self, number: int) -> Motif:
        return self.motifs[number]


def consensus(probabilities: Array) -> str:
    """An IUPAC letter for each position, after Cavener (doi:10.1093/nar/15.4.1353)."""
    letters = []
    for column in probabilities:
        order = np.argsort(-column, kind="stable")
        first, second, _, last = column[order]
        enough = [first > max(0.5, 2 * second), first + second > 0.75, last < 0.03, True]
        letters.append(_LETTER["".join(BASES[b] for b in sorted(order[: enough.index(True) + 1]))])
    return "".join(letters)


def motif_name(rank: int, probabilities: Array, rna: bool) -> str:
    """A name that is unique in its file, plain ASCII, and no date to a spreadsheet."""
    return f"m{rank}_{spelled(consensus(probabilities), rna)}"


def word_matrix(word: str) -> Array:
    """The matrix of an IUPAC word, whose gaps count as N."""
    allowed = np.array([[base in IUPAC.get(letter, BASES) for base in BASES] for letter in word])
    return np.asarray(allowed / allowed.sum(axis=1, keepdims=True))


def word_motifs(words: Iterable[str]) -> MotifSet:
    """A motif for each distinct word, named by it."""
    return MotifSet(
        tuple(Motif(word.replace(GAP, "N"), word_matrix(word)) for word in dict.fromkeys(words))
    )


def information(probabilities: Array, background: Array) -> Array:
    """Each position's relative entropy against the background, in bits."""
    ratio = np.maximum(probabilities, 1e-300) / background
    return np.asarray((probabilities * np.log2(ratio)).sum(axis=-1))


def similarity(first: Array, second: Array, *, both_strands: bool) -> float:
    """The best cosine of two matrices over all offsets. Unpaired columns count against it."""
    first, second = first - 0.25, second - 0.25
    strands = [second, second[::-1, ::-1]] if both_strands else [second]
    best = max(
        np.sum(
            [np.correlate(first[:, base], strand[:, base], "full") for base in range(4)], 0
        ).max()
        for strand in strands
    )
    return float(best / max(np.sqrt(np.sum(first**2) * np.sum(second**2)), 1e-12))
