"""The samples behind scores that were computed from counts."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from .dna import Array


@dataclass(frozen=True, eq=False)
class Replicates:
    """Normalised counts, and the linear model that turned them into scores."""

    samples: pd.DataFrame
    """A row for each sample: `sample`, `condition` (as text), `block`, `reads`, `size_factor`."""
    expression: Array
    """Log2 normalised counts, with a row for each sequence and a column for each sample."""
    design: Array
    """The design matrix, of full rank, with a row for each sample."""
    contrasts: Mapping[str, Array]
    """The weights of the design's columns, under the title of each column of scores."""
    methods: str
    """How the counts were filtered, normalised and scored, in sentences for a paper."""

    @property
    def freedom(self) -> int:
        """The residual degrees of freedom. Without replicates there are none."""
        return int(self.design.shape[0] - self.design.shape[1])
