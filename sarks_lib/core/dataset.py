"""Sequences paired with their scores: the input of every analysis."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .dna import Array, Sequences
from .errors import SarksError, examples, plural
from .neighbours import Neighbours

MIN_SEQUENCES = 8


@dataclass(frozen=True, eq=False)
class Dataset:
    """Sequences, a finite score for each, and further columns that go with them."""

    sequences: Sequences
    scores: Array
    columns: Mapping[str, Array] = field(default_factory=dict)
    unmasked: Sequences | None = None
    """The whole sequences, if shared stretches were masked."""
    contrasts: Mapping[str, Array] = field(default_factory=dict)
    """Each column of scores that a search tests, by its title, with NaN where it has none."""
    neighbours: Neighbours | None = None
    """Their order on the genome, if the null is to keep neighbours together."""

    def __post_init__(self) -> None:
        if len(self.sequences) < MIN_SEQUENCES:
            raise SarksError(
                f"only {plural(len(self.sequences), 'sequence')} with a score, and at least "
                f"{MIN_SEQUENCES} are needed; give all measured genes, not only the top ones"
            )
        if self.scores.min() == self.scores.max():
            raise SarksError(
                f"every sequence has the score {self.scores[0]:g}, so no motif can go with high "
                "or low scores; choose a column that varies, or add unchanged genes"
            )
        if np.abs(self.scores).max() > 1e30 or np.ptp(self.scores) < 1e-30:
            raise SarksError(
                "the scores reach beyond 1e30 or differ by less than 1e-30; take their logarithm"
            )
        if not self.sequences.base_counts.any():
            raise SarksError("the sequences hold no A, C, G or T; give unmasked sequences")

    @classmethod
    def create(cls, sequences: Any, scores: Any, columns: Any = None) -> "Dataset":
        """Pair mappings or pandas objects that have the same ids."""
        letters = by_id(sequences, "sequences")
        numbers = by_id(scores, "scores")
        if unpaired := sorted(letters.keys() ^ numbers.keys()):
            raise SarksError(
                f"{plural(len(unpaired), 'id')} without a sequence or without a score "
                f"({examples(unpaired)}); give both for the same ids"
            )
        encoded = as_sequences(letters)
        column = pd.Series([numbers[name] for name in encoded.ids], dtype=object)
        values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float)
        if (bad := ~np.isfinite(values)).any():
            raise SarksError(
                f"the scores of {examples(encoded.names(bad))} are not finite numbers; "
                "leave those sequences out"
            )
        further = {}
        for title, cells in ({} if columns is None else columns).items():
            found = by_id(cells, f"values of {title}")
            further[str(title)] = np.array([found.get(name) for name in encoded.ids], dtype=object)
        return cls(encoded, values, further)

    @property
    def by_title(self) -> Mapping[str, Array]:
        """The contrasts, or else the scores alone."""
        return self.contrasts or {"score": self.scores}

    def column(self, name: str) -> Array:
        """A further column, which must have a value for every sequence."""
        if name not in self.columns:
            raise SarksError(f"there is no column {name!r}; give it among the columns")
        if (missing := pd.isna(self.columns[name])).any():
            raise SarksError(
                f"column {name!r} has no value for {examples(self.sequences.names(missing))}; "
                "fill those cells or remove those rows"
            )
        return self.columns[name]

    def subset(self, numbers: Array) -> "Dataset":
        """Keep the sequences with these ascending numbers."""
        columns = {title: cells[numbers] for title, cells in self.columns.items()}
        unmasked = self.unmasked and self.unmasked.subset(numbers)
        contrasts = {title: scores[numbers] for title, scores in self.contrasts.items()}
        sequences = self.sequences.subset(numbers)
        neighbours = self.neighbours and self.neighbours.subset(numbers)
        return Dataset(sequences, self.scores[numbers], columns, unmasked, contrasts, neighbours)

    def checksum(self, columns: tuple[str, ...] = ()) -> str:
        """A digest of the sequences, the scores and the named columns, however they were filed."""
        digest = hashlib.sha256(self.sequences.codes.data)
        digest.update((self.scores + 0.0).astype("<f8").tobytes())
        for scores in list(self.by_title.values())[1:]:
            digest.update(np.nan_to_num(scores + 0.0, nan=np.inf).astype("<f8").tobytes())
        for title in sorted(set(columns) & set(self.columns)):
            digest.update("\t".join(map(str, self.columns[title])).encode())
        if self.neighbours:
            digest.update(self.neighbours.places.astype("<i8").tobytes())
        return digest.hexdigest()[:16]


def by_id(values: Any, what: str) -> dict[str, Any]:
    """Turn a mapping or a pandas Series into a dict with text keys."""
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        values = values.iloc[:, 0]
    if isinstance(values, pd.DataFrame) or not hasattr(values, "items"):
        raise SarksError(f"the {what} must be a mapping or a pandas Series indexed by id")
    found: dict[str, Any] = {}
    for key, value in values.items():
        if str(key) in found:
            raise SarksError(f"the id {examples([key])} is repeated in the {what}; keep one")
        found[str(key)] = value
    return found


def as_sequences(sequences: Any) -> Sequences:
    """Encode a mapping from id to a string, or to a Biopython Seq or SeqRecord."""
    if isinstance(sequences, Sequences):
        return sequences
    records = by_id(sequences, "sequences")
    if missing := [name for name, record in records.items() if not hasattr(record, "upper")]:
        raise SarksError(f"the sequences of {examples(missing)} are not text; leave them out")
    return Sequences.from_mapping(
        {name: str(getattr(record, "seq", record)) for name, record in records.items()}
    )
