"""Which motifs stand out from the variation between replicates, and how to say so."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from ..analysis.naming import assumption, noted, shortened
from ..core.errors import plural
from ..inputs.loaded import Scored
from .findings import Discovery, Enrichment

SET_APART = "With the scores, but not beyond the replicates' variation"
FROM_SCORES = (
    "These p-values take genes as the units and cannot see the variation between replicates, which"
    " a run from --counts would show."
)

_LISTED = 10


def is_replicated(loaded: Scored) -> bool:
    """Whether the scores came from counts with replicates."""
    return loaded.replicates is not None and loaded.replicates.freedom > 0


def blind_spot(loaded: Scored, *, from_table: bool) -> list[str]:
    """A summary's last line: what the p-values cannot see, if replicates could have shown it."""
    if loaded.replicates is not None and not is_replicated(loaded):
        return [
            "There are no replicates, so p_replicates is NA, and the p-values cannot tell a"
            " response from the way in which samples differ anyway."
        ]
    return [FROM_SCORES] if from_table else []


def shown_p(p_value: float, alpha: float) -> str:
    """A p-value to two digits, or to more if rounding would carry it across alpha."""
    if np.isnan(p_value):
        return "NA"
    short = f"{p_value:.2g}"
    return short if (float(short) <= alpha) == (p_value <= alpha) else f"{p_value:.6g}"


@dataclass(frozen=True, eq=False)
class Side:
    """The motifs on one side of the test against replicates."""

    new: pd.DataFrame
    """Rows of motifs.tsv, indexed by rank from 0."""
    known: pd.DataFrame
    """A row of enrichment.tsv for each group, with the `factors` that it may be."""
    assumed: str = ""
    """What to say beside those, if their taxon was assumed."""

    def __len__(self) -> int:
        return len(self.new) + len(self.known)

    @property
    def counted(self) -> str:
        """How many there are, in words."""
        new = [plural(len(self.new), "new motif")] if len(self.new) else []
        known = [f"{plural(len(self.known), 'group')} of known motifs"] if len(self.known) else []
        return " and ".join(new + known)

    def named(self) -> list[tuple[str, dict[Any, Any]]]:
        """Each motif's name for people, and its row."""
        named = []
        for row in self.new.to_dict("records"):
            factor = shortened(row["best_match"])
            named.append((f"{row['motif']} ({factor})" if factor else row["motif"], row))
        return named + [
            (noted(row["factors"], self.assumed), row) for row in self.known.to_dict("records")
        ]


@dataclass(frozen=True, eq=False)
class Verdict:
    """The motifs that go with the scores, parted by their p_replicates."""

    leading: Side
    apart: Side
    alpha: float

    @classmethod
    def of(cls, found: Discovery | Enrichment, loaded: Scored) -> Self:
        """Part the new motifs, and the groups of known ones."""
        if isinstance(found, Discovery):
            new, tested, alpha = found.table, found._enrichment, found.options.alpha
        else:
            new, tested, alpha = _no_rows(), found, found._options.alpha
        passes = new["p_replicates"] <= alpha
        known = _known_rows(tested, alpha, echoes=not passes.any()) if tested else _no_rows()
        leads = known["p_replicates"] <= alpha
        assumed = assumption(tested._known) if tested else ""
        leading = Side(
            new[passes].sort_values("p_replicates", kind="stable"),
            known[leads].sort_values("p_replicates", kind="stable"),
            assumed,
        )
        return cls(leading, Side(new[~passes], known[~leads], assumed), alpha)

    @property
    def headline(self) -> str:
        """The answer, in one sentence."""
        beyond = "the scores beyond the variation between replicates"
        if self.leading:
            verb = "goes" if len(self.leading) == 1 else "go"
            return f"{self.leading.counted} {verb} with {beyond}."
        if not self.apart:
            return f"No motif goes with {beyond}."
        least = np.fmin.reduce([row["p_replicates"] for _, row in self.apart.named()])
        return f"No motif goes with {beyond} (least p_replicates: {shown_p(least, self.alpha)})."

    def summary(self) -> list[str]:
        """The answer, the motifs that pass, and then those that do not."""
        apart = [f"{SET_APART}:", *self._listed(self.apart)] if self.apart else []
        return [self.headline, *self._listed(self.leading), *apart]

    def _listed(self, side: Side) -> list[str]:
        lines = [
            f"  {name}: p_replicates = {shown_p(row['p_replicates'], self.alpha)},"
            f" {row['direction']} in {row['column']}, z = {row['z']:.1f}"
            for name, row in side.named()
        ]
        more = [f"  and {len(lines) - _LISTED:,} more"] if len(lines) > _LISTED else []
        return lines[:_LISTED] + more


def _no_rows() -> pd.DataFrame:
    return pd.DataFrame({"p_replicates": np.empty(0)})


def _known_rows(found: Enrichment, alpha: float, *, echoes: bool) -> pd.DataFrame:
    """Each group's representative, and its best member if only that passes against the replicates.

    Such a member may be another factor altogether, so it stands alone, without a group. Known
    motifs that echo a nameless new one have no group either; with `echoes`, their best counts too.
    """
    table, groups = found.table, found.representatives
    passing = table[(table["p_replicates"] <= alpha) & (table["p_value"] <= alpha)]
    members = passing.sort_values("p_replicates", kind="stable").drop_duplicates("group")
    members = members[~members["group"].isin(groups["group"][groups["p_replicates"] <= alpha])]
    if not echoes:
        members = members[members["group"].notna()]
    alone = members.assign(factors=members["name"], group=pd.array([None] * len(members), "Int64"))
    return pd.concat([groups, alone], ignore_index=True)
