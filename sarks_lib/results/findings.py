"""What the public functions return."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..analysis.clustering import Clustering
from ..analysis.families import ENRICHMENT_COLUMNS
from ..analysis.spacing import Spacing
from ..core.dataset import Dataset
from ..core.dna import Array
from ..core.independent import Independent
from ..core.motif import MotifSet
from ..core.options import Options
from ..search.null import Null
from ..search.peaks import Profile
from ..stats.adjustment import Response


@dataclass(frozen=True, eq=False)
class Enrichment:
    """Known motifs, tested against the scores."""

    table: pd.DataFrame
    """As in enrichment.tsv."""
    _known: MotifSet
    _data: Dataset
    _columns: dict[str, Array]
    """The scores that were tested, by title."""
    _options: Options
    _factors: tuple[str, ...]

    @property
    def representatives(self) -> pd.DataFrame:
        """The row in which each group's representative adds most, and the `factors` it may be."""
        table = self.table
        rows = table[table["representative"] & (table["p_value"] <= self._options.alpha)]
        adds = rows["joint_z"] * np.sign(rows["z"])
        rows = rows.iloc[np.lexsort([-adds, rows["group"].astype(int)])]
        return rows.drop_duplicates("group").assign(factors=self._factors).reset_index(drop=True)


@dataclass(frozen=True, eq=False)
class Discovery(Clustering):
    """Everything that a run finds. Each table is as in the file of its name."""

    kmers: pd.DataFrame
    peaks: pd.DataFrame
    merged_peaks: pd.DataFrame
    domains: pd.DataFrame
    thresholds: pd.DataFrame
    null: Null | None
    options: Options
    """The options as they were used, with the defaults filled in."""
    shared: pd.DataFrame
    pairs: pd.DataFrame
    _spacings: list[Spacing]
    _every_site: pd.DataFrame
    """The sites of the controls too."""
    _independent: Independent
    _response: Response
    _profile: Profile | None
    _enrichment: Enrichment | None = None

    @property
    def enrichment(self) -> pd.DataFrame:
        """The known motifs' own tests. It is empty if they were skipped."""
        return (
            self._enrichment.table if self._enrichment else pd.DataFrame(columns=ENRICHMENT_COLUMNS)
        )


@dataclass(frozen=True, eq=False)
class Calibration:
    """A null distribution and what follows from it. For one shard, both tables are empty."""

    null: Null
    thresholds: pd.DataFrame
    false_positives: pd.DataFrame
    options: Options


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Each table is as in the file of its name."""

    folds: pd.DataFrame
    predictions: pd.DataFrame
    _options: Options
