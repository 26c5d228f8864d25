"""What the public functions return."""

from dataclasses import dataclass

import pandas as pd

from ..core.independent import Independent
from ..core.options import Options
from ..core.response import Response
from ..motifs.clustering import Clustering
from ..smoothing.null import Null
from ..smoothing.peaks import Profile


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
    _every_site: pd.DataFrame
    """The sites of the controls too."""
    _independent: Independent
    _response: Response
    _profile: Profile | None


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
