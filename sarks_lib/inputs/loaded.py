"""What the readers hand to a job."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ..core.dataset import Dataset
from ..core.dna import Array, Sequences, decode, spelled
from ..core.locus import Locus
from ..core.replicates import Replicates
from .operons import operon_name

OTHER_GENES, SHUFFLES = "other genes", "shuffles"


class Origin(NamedTuple):
    """What was cut from a genome, and the landmark that positions count from."""

    text: str = ""
    landmark: str = ""
    offset: int = 0
    stranded: bool = True
    """False if the sequences were read along the genome, whichever way their genes run."""
    clustered: bool = False
    """True if neighbours on the genome have like scores, so that the null keeps them together."""
    joined: bool = False
    """True if each sequence is separate regions in a row, where a position means nothing."""
    scored: bool = False
    """True if their FASTA says that it was written with a table of scores."""

    @classmethod
    def of_open_regions(cls, text: str) -> "Origin":
        """That of genes whose sequences are their open regions."""
        return cls(text, stranded=False, clustered=True, joined=True)

    @property
    def position(self) -> int | None:
        """Where the landmark lies in each sequence, if there is one."""
        return self.offset if self.landmark else None


@dataclass(frozen=True, eq=False)
class Located:
    """Sequences under their FASTA names, and where on the genome they lie."""

    sequences: Sequences
    loci: Mapping[str, Locus]
    symbols: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    origin: Origin = field(default=Origin(), kw_only=True)
    operons: Mapping[str, tuple[str, ...]] = field(default_factory=dict, kw_only=True)
    """The genes of each sequence that stands for a transcription unit, as they are transcribed."""
    nearest: Mapping[str, tuple[str, int]] = field(default_factory=dict, kw_only=True)
    """Each peak's nearest gene and its distance, if an annotation came with the peaks."""

    @property
    def own(self) -> "Located":
        """The user's own sequences."""
        return self

    def label(self, name: str) -> str:
        """A sequence as people know it."""
        return operon_name(self.operons.get(name) or [self.symbols.get(name, name)])

    def as_rna(self) -> Self:
        """The same, to be read on one strand and written with U."""
        return replace(self, sequences=replace(self.sequences, rna=True))


@dataclass(frozen=True, eq=False)
class Scored(Located):
    """Sequences with their scores."""

    data: Dataset
    genes: Mapping[str, str]
    """The table's id for each sequence."""
    against: str = ""
    """If the scores are 1 and 0: what the zeros are, such as "other genes" or "shuffles"."""
    contrasts: Mapping[str, Array] = field(default_factory=dict)
    """Each score column by its title, with NaN where it has no value."""
    own_scores: Callable[[Sequence[str]], pd.DataFrame] | None = None
    """Looks genes up by name, and gives their row of those columns."""
    replicates: Replicates | None = None
    """The samples, if the scores came from counts."""

    def label(self, name: str) -> str:
        """Its genes or its symbol, or else the table's id."""
        return operon_name(self.operons.get(name) or [self.symbols.get(name, self.genes[name])])

    @property
    def controlled(self) -> bool:
        """Whether the zeros are controls, whose sites are of no interest."""
        return self.against not in ("", OTHER_GENES)

    def side(self, score: int) -> Sequences:
        """The signal (1) or the controls (0), in the order of their names."""
        numbers = np.flatnonzero(self.data.scores == score).tolist()
        return self.sequences.subset(np.array(sorted(numbers, key=self.sequences.ids.__getitem__)))

    @property
    def own(self) -> Located:
        """The user's own sequences."""
        if not self.controlled:
            return self
        signal = self.side(1)
        loci = {name: self.loci[name] for name in signal.ids if name in self.loci}
        return Located(signal, loci, symbols=self.symbols, origin=self.origin, operons=self.operons)

    def as_rna(self) -> Self:
        """The data set too."""
        data = replace(self.data, sequences=replace(self.data.sequences, rna=True))
        return replace(super().as_rna(), data=data)


@dataclass(frozen=True, eq=False)
class Inputs:
    """Sequences and their contrast. Every job takes it in place of sequences and scores.

    Attributes:
        notes: What was chosen and dropped.
        dropped: Each id that was left out, with the reason.
    """

    notes: tuple[str, ...]
    dropped: pd.DataFrame
    _loaded: Located

    @property
    def _scored(self) -> Scored:
        assert isinstance(self._loaded, Scored)
        return self._loaded

    @cached_property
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

    @property
    def regions(self) -> pd.DataFrame:
        """Where each sequence lies on the genome, if that is known."""
        loaded = self._loaded
        rows = [
            (name, *locus[:3], locus.strand, loaded.symbols.get(name, ""))
            for name, locus in loaded.loci.items()
        ]
        return pd.DataFrame(
            rows, columns=["sequence", "chromosome", "start", "end", "strand", "symbol"]
        )
