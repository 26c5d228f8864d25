"""What the readers hand to a job."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..core.dataset import Dataset
from ..core.dna import Sequences
from ..formats.headers import Locus


@dataclass(frozen=True, eq=False)
class Located:
    """Sequences under their FASTA names, and where on the genome they lie."""

    sequences: Sequences
    loci: Mapping[str, Locus]


@dataclass(frozen=True, eq=False)
class Scored(Located):
    """Sequences with their scores."""

    data: Dataset
    genes: Mapping[str, str]
    """The table's id for each sequence."""
