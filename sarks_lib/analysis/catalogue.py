"""Name finished motifs, and tabulate them and their sites."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ..core.dna import Array
from ..core.motif import Motif, MotifSet, consensus, motif_name
from ..motifs.model import SiteModel
from ..motifs.scanning import LogOdds, join_sites, site_table
from ..motifs.sites import Sites
from .comparison import MATCH_COLUMNS, compare_motifs
from .elements import Context
from .joint import JOINT_COLUMNS, Term
from .location import LOCATION_COLUMNS, Location, Placed
from .naming import factor_name, with_element

_COLUMNS = [
    "motif", "consensus", "direction", "p_value", "sequences", "effect", "best_match", "sites",
    "z", "p_tail", "repeat",
]  # fmt: skip
DIRECTIONS = {1: "high", -1: "low", 0: ""}


@dataclass(frozen=True, eq=False)
class Draft:
    """A motif before it has a rank and a name."""

    probabilities: Array
    nsites: int
    sign: int
    sites: Sites | None = None
    z: float = math.nan
    effect: float = math.nan
    p_value: float = math.nan
    p_tail: float = math.nan
    repeat: bool = False
    model: SiteModel | None = None
    term: Term | None = None
    contrast: int = 0
    """The contrast in which it is strongest."""
    placed: Placed | None = None
    location: Location | None = None

    @property
    def consensus(self) -> str:
        """The motif as an IUPAC word."""
        return consensus(self.probabilities)

    def located(self, location: Location | None) -> "Draft":
        """The motif with its location, and read along the strand on which it acts more.

        If that is not known, it is read along the strand on which clearly more of its sites lie.
        """
        draft = replace(self, placed=None, location=location)
        if not location:
            return draft
        assert self.model
        assert self.sites is not None
        excess = 2 * np.count_nonzero(self.sites.minus) - len(self.sites)
        lie_on_minus = len(location.effects) > 1 and excess > 3 * math.sqrt(len(self.sites))
        if location.strand > 0 or not (location.strand or lie_on_minus):
            return draft
        emissions = self.probabilities[::-1, ::-1].copy()
        return replace(
            draft,
            probabilities=emissions,
            sites=replace(self.sites, minus=~self.sites.minus),
            model=replace(self.model, emissions=emissions, stranded=False),
            location=location.flipped(),
        )


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Motifs, strongest first."""

    motifs: MotifSet
    table: pd.DataFrame
    """A row for each motif, as in motifs.tsv."""
    sites: pd.DataFrame
    """A row for each site, as in sites.bed."""
    matches: pd.DataFrame
    """The known motifs that each resembles, as in matches.tsv."""

    def within(self, names: Sequence[str]) -> Self:
        """The same results, with only the sites of these sequences listed and counted."""
        sites = self.sites[self.sites["sequence"].isin(names)].reset_index(drop=True)
        own = [sites["sequence"][sites["motif"] == motif.name] for motif in self.motifs]
        table = self.table.assign(
            sequences=[each.nunique() for each in own], sites=list(map(len, own))
        )
        motifs = [
            replace(m, nsites=max(len(each), 1)) for m, each in zip(self.motifs, own, strict=True)
        ]
        return replace(
            self, motifs=replace(self.motifs, motifs=tuple(motifs)), table=table, sites=sites
        )

    def with_joint(self, joint: pd.DataFrame) -> Self:
        """The same results, with the columns of their `joint_model`."""
        return replace(self, table=self.table.assign(**{k: joint[k] for k in JOINT_COLUMNS}))

    def compared_with(
        self, known: MotifSet, evidence: Sequence[pd.DataFrame] = (), context: Context | None = None
    ) -> Self:
        """The same results, named after these known motifs, and after any `evidence` for each.

        Given the `context` of the sequences, core elements are named too.
        """
        matches, both, names = compare_motifs(self.motifs, known), self.motifs.both_strands, []
        for k, row in enumerate(self.table.to_dict("records")):
            motif, own = self.motifs[k], evidence[k] if evidence else None
            name = factor_name(motif, known, matches, own, both_strands=both)
            if context:
                name = with_element(name, motif, row, known, context, both_strands=both)
            names.append(name)
        table = self.table.assign(
            best_match=[each.text for each in names],
            group=pd.array([each.group for each in names], dtype="Int64"),
            members=[each.members for each in names],
        )
        return replace(self, table=table, matches=matches)


def catalogue(
    drafts: Sequence[Draft], background: Array, *, both_strands: bool, rna: bool
) -> Catalogue:
    """Name and tabulate motifs in the order given. What a draft lacks is left empty."""
    motifs, tables, rows = [], [], []
    for rank, draft in enumerate(drafts, 1):
        name, carriers, total = motif_name(rank, draft.probabilities, rna), None, None
        motifs.append(Motif(name, draft.probabilities, draft.nsites, draft.p_value, rna=rna))
        if draft.sites is not None:
            tables.append(site_table(name, LogOdds(draft.probabilities, background), draft.sites))
            carriers, total = np.count_nonzero(draft.sites.counts), len(draft.sites)
        rows.append([
            name, motifs[-1].consensus, DIRECTIONS[draft.sign], draft.p_value, carriers,
            draft.effect, "", total, draft.z, draft.p_tail, draft.repeat,
        ])  # fmt: skip
    table = pd.DataFrame(rows, columns=_COLUMNS).assign(
        group=None, **dict.fromkeys(JOINT_COLUMNS, math.nan), p_replicates=math.nan, column=None
    )
    nowhere = [math.nan] * len(LOCATION_COLUMNS)
    places = [draft.location.row if draft.location else nowhere for draft in drafts]
    table[LOCATION_COLUMNS] = np.reshape(places, (len(drafts), len(LOCATION_COLUMNS)))
    table["members"] = ""
    whole_numbers = dict.fromkeys(["group", "window_start", "window_end"], "Int64")
    return Catalogue(
        MotifSet(tuple(motifs), background, both_strands, rna=rna),
        table.astype({"z": float, "p_tail": float, "repeat": bool, **whole_numbers}),
        join_sites(tables),
        pd.DataFrame(columns=MATCH_COLUMNS),
    )
