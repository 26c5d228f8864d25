"""What the readers hand to a job."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from ..core.dataset import Dataset
from ..core.dna import Sequences, decode, spelled
from ..core.locus import Locus


@dataclass(frozen=True, eq=False)
class Located:
    """Sequences under their FASTA names, and where on the genome they lie."""

    sequences: Sequences
    loci: Mapping[str, Locus]
    control: Sequences | None = field(default=None, kw_only=True)

    def as_rna(self) -> Self:
        """The same, to be read on one strand and written with U."""
        return replace(self, sequences=replace(self.sequences, rna=True))


@dataclass(frozen=True, eq=False)
class Scored(Located):
    """Sequences with their scores."""

    data: Dataset
    genes: Mapping[str, str]
    """The table's id for each sequence."""

    def as_rna(self) -> Self:
        """The data set too."""
        data = replace(self.data, sequences=replace(self.data.sequences, rna=True))
        return replace(super().as_rna(), data=data)


@dataclass(frozen=True, eq=False)
class Inputs:
    """Sequences and their contrast. Every job takes it in place of sequences and scores."""

    notes: tuple[str, ...]
    """What was chosen and dropped."""
    _loaded: Located

    @property
    def sequences(self) -> dict[str, str]:
        """The letters of each sequence."""
        found = self._loaded.sequences
        return {name: spelled(decode(found[k]), found.rna) for k, name in enumerate(found.ids)}

    @property
    def scores(self) -> "pd.Series[float] | None":
        """The score of each sequence, if there is a contrast."""
        if not isinstance(loaded := self._loaded, Scored):
            return None
        return pd.Series(loaded.data.scores, index=loaded.data.sequences.ids, name="score")
