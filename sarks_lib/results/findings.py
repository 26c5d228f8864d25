"""What the public functions return."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ..analysis.clustering import Clustering
from ..analysis.contrasts import Training
from ..analysis.families import ENRICHMENT_COLUMNS
from ..analysis.partners import Partner
from ..analysis.spacing import Spacing
from ..core.dataset import Dataset
from ..core.dna import Array
from ..core.independent import Independent
from ..core.motif import MotifSet
from ..core.options import Options
from ..inputs.loaded import Scored
from ..search.grid import BOXES
from ..search.null import Null
from ..search.peaks import Profile
from .targets import TARGET_COLUMNS, known_sites, target_table

ACTIVITY_COLUMNS = ["motif", "sample", "condition", "activity"]
PARTNER_COLUMNS = ["motif", "partner", "best_match", "z", "p_value"]
HELD_OUT_COLUMNS = ["fold", "motif", "consensus", "z"]


def _no_activity() -> pd.DataFrame:
    return pd.DataFrame(columns=ACTIVITY_COLUMNS)


@dataclass(frozen=True, eq=False)
class Enrichment:
    """Known motifs, tested against the scores.

    Attributes:
        table: A row for each motif and score column, as in enrichment.tsv.
        activity: Each significant motif's activity in each sample. It is empty without counts.
    """

    table: pd.DataFrame
    _known: MotifSet
    _data: Dataset
    _columns: dict[str, Array]
    """The scores that were tested, by title."""
    _options: Options
    _factors: tuple[str, ...]
    _loaded: Scored
    activity: pd.DataFrame = field(default_factory=_no_activity)

    @property
    def representatives(self) -> pd.DataFrame:
        """The row in which each group's representative adds most, and the `factors` it may be."""
        table = self.table
        rows = table[table["representative"] & (table["p_value"] <= self._options.alpha)]
        adds = rows["joint_z"] * np.sign(rows["z"])
        rows = rows.iloc[np.lexsort([-adds, rows["group"].astype(int)])]
        return rows.drop_duplicates("group").assign(factors=self._factors).reset_index(drop=True)

    @cached_property
    def known_targets(self) -> pd.DataFrame:
        """The sequences with a site of each representative, likeliest targets first."""
        groups = self.representatives
        sites = known_sites(groups["motif"], self._known, self._loaded, self._options)
        return target_table(groups, sites, self._loaded)


@dataclass(frozen=True, eq=False)
class Discovery(Clustering):
    """Everything that a run finds. Each table is as in the file of its name.

    Attributes:
        motifs: The new motifs, strongest first.
        table: A row for each, as in motifs.tsv.
        sites: Their sites: sequence, start, end, motif, score (in bits), strand and p_value.
        matches: The known motifs that each resembles.
        clusters: Each k-mer, aligned to the motif that it fits best.
        kmers: The significant k-mers.
        peaks: The significant suffix windows.
        merged_peaks: The k-mers merged from the peaks within spatial windows.
        domains: The stretches that pass under spatial smoothing.
        thresholds: Each setting's threshold and observed maximum.
        null: The null distribution, unless thresholds were given.
        options: The options as they were used, with the defaults filled in.
        shared: The stretches that were masked because another sequence holds them too.
        pairs: The tests of co-occurrence, interaction and spacing.
        contrasts: Each motif's z and effect in each column of scores.
        activity: The activity of the new and the significant known motifs in each sample. It is
            empty without counts.
        partners: The words and known motifs that change a leading motif's effect.
    """

    kmers: pd.DataFrame
    peaks: pd.DataFrame
    merged_peaks: pd.DataFrame
    domains: pd.DataFrame
    thresholds: pd.DataFrame
    null: Null | None
    options: Options
    shared: pd.DataFrame
    pairs: pd.DataFrame
    _spacings: list[Spacing]
    _every_site: pd.DataFrame
    """The sites of the controls too."""
    _independent: Independent
    _trainings: dict[str, Training]
    """By the titles of the contrasts."""
    _profile: Profile | None
    _enrichment: Enrichment | None = None
    contrasts: pd.DataFrame = field(default_factory=pd.DataFrame)
    activity: pd.DataFrame = field(default_factory=_no_activity)
    partners: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=PARTNER_COLUMNS))
    _partners: tuple[tuple[int, list[Partner]], ...] = ()
    """The number of each motif that was searched, and its partners."""
    _loaded: Scored | None = None

    @property
    def _boxed(self) -> bool:
        """Whether the search also looked for boxes."""
        return bool((self.thresholds["shape"] == BOXES.shape).any())

    @property
    def _leading(self) -> Training:
        """The contrast of the first motif."""
        return self._trainings[next(iter(self.table["column"] if self.motifs else self._trainings))]

    @cached_property
    def targets(self) -> pd.DataFrame:
        """The sequences with a site of each new motif, likeliest targets first."""
        assert self._loaded
        sites = (self.sites[self.sites["motif"] == motif.name] for motif in self.motifs)
        return target_table(self.table, sites, self._loaded)

    @property
    def known_targets(self) -> pd.DataFrame:
        """The same for each group of known motifs. It is empty if their tests were skipped."""
        tested = self._enrichment
        return tested.known_targets if tested else pd.DataFrame(columns=TARGET_COLUMNS)

    @property
    def enrichment(self) -> pd.DataFrame:
        """The known motifs' own tests. It is empty if they were skipped."""
        return (
            self._enrichment.table if self._enrichment else pd.DataFrame(columns=ENRICHMENT_COLUMNS)
        )


@dataclass(frozen=True, eq=False)
class Calibration:
    """A null distribution and what follows from it. For one shard, both tables are empty.

    Attributes:
        null: Each permutation's maximum in each setting, to pass as `null`.
        thresholds: Each setting's threshold.
        false_positives: How often further permutations pass the thresholds.
        options: The options as they were used.
    """

    null: Null
    thresholds: pd.DataFrame
    false_positives: pd.DataFrame
    options: Options


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The result of cross-validation. Each table is as in the file of its name.

    Attributes:
        folds: The held-out correlations of each fold.
        predictions: Each sequence's score, and what the other folds predict for it.
        held_out: The z of each fold's motifs on the sequences that their search never saw.
    """

    folds: pd.DataFrame
    predictions: pd.DataFrame
    _options: Options
    held_out: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=HELD_OUT_COLUMNS))
