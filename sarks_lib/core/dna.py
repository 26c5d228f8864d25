"""The nucleotide alphabet, and a set of sequences held as one array."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import SarksError, examples

Array = NDArray[Any]

BASES = "ACGT"
AMBIGUOUS = 4
END = 5
GAP = "."
MISMATCH_WEIGHT = 0.12
"""ρ: what each mismatch leaves of an occurrence of a wide word."""
IUPAC = {
    "A": "A", "C": "C", "G": "G", "T": "T", "R": "AG", "Y": "CT", "S": "CG", "W": "AT",
    "K": "GT", "M": "AC", "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT",
}  # fmt: skip
COMPLEMENT = np.array([3, 2, 1, 0, AMBIGUOUS, END], dtype=np.uint8)

_FOREIGN = 255
_CODE_OF = {"U": 3, "X": AMBIGUOUS, GAP: AMBIGUOUS, "-": AMBIGUOUS} | {
    letter: BASES.index(letter) if letter in BASES else AMBIGUOUS for letter in IUPAC
}
_ENCODE = bytes(_CODE_OF.get(chr(byte).upper(), _FOREIGN) for byte in range(256))
_DECODE = b"ACGTN$".ljust(256, b"?")
_COMPLEMENT_LETTERS = str.maketrans("ACGTRYKMBDHV", "TGCAYRMKVHDB")


def encode(letters: str) -> Array:
    """Turn letters into codes: 0 to 3 for ACGT, and 4 for any ambiguous base."""
    return np.frombuffer(bytearray(_translate(letters)), dtype=np.uint8)


@cache
def reverse_complements(length: int) -> Array:
    """For each word of this length, numbered in base 4, the number of its reverse complement."""
    return np.arange(4**length)[::-1].reshape([4] * length).T.ravel()


def decode(codes: Array) -> str:
    """Turn codes back into letters."""
    return codes.tobytes().translate(_DECODE).decode()


def spelled(word: str, rna: bool) -> str:
    """A word as it is written out: with U for RNA."""
    return word.replace("T", "U") if rna else word


def reverse_complement(word: str) -> str:
    """Read an IUPAC word from the other strand."""
    return word.translate(_COMPLEMENT_LETTERS)[::-1]


def _translate(letters: str) -> bytes:
    return letters.encode("ascii", "replace").translate(_ENCODE)


@dataclass(frozen=True, eq=False)
class Sequences:
    """Sequences joined in code-point order of their ids, each followed by END (Equation 1)."""

    ids: tuple[str, ...]
    codes: Array
    starts: Array
    """Where each sequence starts in `codes`, and then the length of `codes`."""
    rna: bool = False

    @classmethod
    def from_mapping(cls, sequences: Mapping[str, str]) -> "Sequences":
        """Encode sequences. They are RNA if they hold U and no T."""
        ids = tuple(sorted(sequences))
        parts = [_translate(sequences[name]) for name in ids]
        for name, part in zip(ids, parts, strict=True):
            if (at := part.find(_FOREIGN)) >= 0:
                raise SarksError(
                    f"sequence {examples([name])} has {sequences[name][at]!r} at base {at + 1}, "
                    "which is no nucleotide; give DNA or RNA sequences"
                )

        def holds(letters: str) -> bool:
            return any(letter in sequences[name] for name in ids for letter in letters)

        return cls._joined(ids, parts, rna=not holds("Tt") and holds("Uu"))

    @classmethod
    def _joined(cls, ids: tuple[str, ...], parts: list[bytes], *, rna: bool) -> "Sequences":
        codes = np.frombuffer(bytearray([END]).join([*parts, b""]), dtype=np.uint8)
        starts = np.cumsum([0, *(len(part) + 1 for part in parts)])
        return cls(ids, codes, starts, rna)

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, number: int) -> Array:
        return self.codes[self.starts[number] : self.starts[number + 1] - 1]

    def subset(self, numbers: Array) -> "Sequences":
        """Keep the sequences with these ascending numbers."""
        ids = tuple(self.ids[number] for number in numbers)
        return self._joined(ids, [self[number].tobytes() for number in numbers], rna=self.rna)

    def owner(self, positions: Array) -> Array:
        """The number of the sequence that holds each position of `codes` (Equation 3)."""
        return np.searchsorted(self.starts, positions, side="right") - 1

    def names(self, numbers: Array) -> Array:
        """The ids of these sequences."""
        return np.array(self.ids, dtype=object)[numbers]

    def count(self, mask: Array) -> Array:
        """How many of each sequence's positions are set in a mask over `codes`."""
        bounds = zip(self.starts[:-1].tolist(), self.starts[1:].tolist(), strict=True)
        return np.array([np.count_nonzero(mask[start:stop]) for start, stop in bounds])

    @property
    def lengths(self) -> Array:
        """The length of each sequence."""
        return np.diff(self.starts) - 1

    @cached_property
    def base_counts(self) -> Array:
        """Each sequence's number of A, C, G and T."""
        return np.column_stack([self.count(self.codes == base) for base in range(4)])

    @cached_property
    def dinucleotide_counts(self) -> Array:
        """How often each base (axis 1) is followed by each other (axis 2), in each sequence."""
        pairs = self.codes[:-1] * np.uint8(END + 1) + self.codes[1:]
        bounds = zip(self.starts[:-1].tolist(), self.starts[1:].tolist(), strict=True)
        counts = [np.bincount(pairs[start:stop], minlength=36) for start, stop in bounds]
        return np.reshape(counts, (-1, END + 1, END + 1))[:, :4, :4].copy()

    def background(self, *, both_strands: bool) -> Array:
        """The frequencies of A, C, G and T, none of them zero."""
        counts = self.base_counts.sum(axis=0) + 1.0
        if both_strands:
            counts = counts + counts[::-1]
        return np.asarray(counts / counts.sum())
