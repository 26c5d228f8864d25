"""What the public functions return."""

from dataclasses import dataclass

import pandas as pd

from ..core.independent import Independent
from ..core.motif import MotifSet
from ..core.options import Options
from ..core.response import Response
from ..motifs.clustering import Clustering
from ..motifs.families import ENRICHMENT_COLUMNS, factors
from ..motifs.spacing import Spacing
from ..smoothing.null import Null
from ..smoothing.peaks import Profile


@dataclass(frozen=True, eq=False)
class Enrichment:
    """Known motifs, tested against the scores."""

    table: pd.DataFrame
    """As in enrichment.tsv."""
    _known: MotifSet
    _columns: tuple[str, ...]
    _options: Options

    @property
    def representatives(self) -> pd.DataFrame:
        """The strongest row of each group's representative, and the `factors` that it may be."""
        groups = self.table.groupby("group")
        rows = (
            self.table[self.table["representative"]].drop_duplicates("group").sort_values("group")
        )
        return rows.assign(factors=[factors(members) for _, members in groups]).reset_index(
            drop=True
        )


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
