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
from ..motifs.scanning import Hits, LogOdds, Scanner, base_counts, join_sites
from ..stats.association import effect
from .comparison import MATCH_COLUMNS, compare_motifs
from .families import name_motif
from .joint import JOINT_COLUMNS, Term

_FIRST_COLUMNS = [
    "motif", "consensus", "direction", "p_value", "sequences", "effect", "best_match", "sites",
]  # fmt: skip
DIRECTIONS = {1: "high", -1: "low", 0: ""}


@dataclass(frozen=True, eq=False)
class Draft:
    """A motif before it has a rank and a name."""

    probabilities: Array
    nsites: int
    sign: int
    hits: Hits | None
    z: float = math.nan
    model: SiteModel | None = None
    repeat: bool = False
    term: Term | None = None

    @classmethod
    def from_sites(cls, scanner: Scanner, hits: Hits, sign: int) -> "Draft":
        """Count a matrix from real sites."""
        return cls(base_counts(hits.letters(scanner.sequences)) / len(hits), len(hits), sign, hits)

    @property
    def consensus(self) -> str:
        """The motif as an IUPAC word."""
        return consensus(self.probabilities)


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

    def compared_with(self, known: MotifSet, evidence: Sequence[pd.DataFrame] = ()) -> Self:
        """The same results, named after these known motifs, and after any `evidence` for each."""
        matches = compare_motifs(self.motifs, known)
        names = [
            name_motif(matches[matches["motif"] == motif.name], evidence[k] if evidence else None)
            for k, motif in enumerate(self.motifs)
        ]
        table = self.table.assign(
            best_match=[each[0] for each in names],
            group=pd.array([each[1] for each in names], dtype="Int64"),
        )
        return replace(self, table=table, matches=matches)


def catalogue(
    drafts: Sequence[Draft],
    p_values: Sequence[float],
    p_tails: Sequence[float],
    scanner: Scanner | None,
    residuals: Array | None,
    *,
    both_strands: bool,
    rna: bool,
) -> Catalogue:
    """Finish motifs in the order given. What needs absent sequences or scores is left empty."""
    motifs, sites, effects = [], [], []
    for rank, (draft, p_value) in enumerate(zip(drafts, p_values, strict=True), 1):
        name = motif_name(rank, draft.probabilities, rna)
        motifs.append(Motif(name, draft.probabilities, draft.nsites, p_value, rna=rna))
        effects.append(math.nan)
        sites.append(join_sites([]) if scanner else None)
        if scanner and draft.hits:
            sites[-1] = scanner.table(
                name, LogOdds(draft.probabilities, scanner.background), draft.hits
            )
            if residuals is not None:
                effects[-1] = effect(residuals, scanner.sequences.owner(draft.hits.positions))
    background = scanner.background if scanner else np.full(4, 0.25)
    return tabulate(
        MotifSet(tuple(motifs), background, both_strands, rna=rna),
        [draft.sign for draft in drafts],
        sites,
        effects,
        [draft.z for draft in drafts],
        p_tails,
        [draft.repeat for draft in drafts],
    )


def tabulate(
    motifs: MotifSet,
    signs: Sequence[int],
    sites: Sequence[pd.DataFrame | None],
    effects: Sequence[float],
    strengths: Sequence[float],
    p_tails: Sequence[float],
    repeats: Sequence[bool],
) -> Catalogue:
    """Gather motifs with their directions, sites and statistics."""
    rows = []
    for motif, sign, own, change in zip(motifs, signs, sites, effects, strict=True):
        carriers, total = (None, None) if own is None else (own["sequence"].nunique(), len(own))
        rows.append(
            (
                motif.name,
                motif.consensus,
                DIRECTIONS[sign],
                motif.p_value,
                carriers,
                change,
                "",
                total,
            )
        )
    every = join_sites([own for own in sites if own is not None])
    return Catalogue(
        motifs,
        pd.DataFrame(rows, columns=_FIRST_COLUMNS).assign(
            z=strengths,
            p_tail=p_tails,
            repeat=np.array(repeats, dtype=bool),
            group=pd.array([None] * len(rows), dtype="Int64"),
            **dict.fromkeys(JOINT_COLUMNS, math.nan),
        ),
        every,
        pd.DataFrame(columns=MATCH_COLUMNS),
    )
