"""Group known motifs that tell the same story, and name new motifs after them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..core.dna import Array
from ..core.motif import Motif, MotifSet, likeness
from .comparison import SIGNIFICANT_Q, benjamini_hochberg, target_label
from .enrichment import Tests

ENRICHMENT_COLUMNS = [
    "motif", "name", "column", "direction", "z", "effect", "p_value", "q_value", "group",
    "representative", "family", "gene_score",
]  # fmt: skip
_KEPT_SHARE = 0.75
"""A motif that keeps less of its z beside a stronger one owes its signal to that."""
_ALIKE, _TOGETHER = 0.7, 0.4
_NEAR, _LEVEL = 0.85, 0.93
"""Members with this share of the best z cannot be told from it, and are named with it.

Among those that are level with it, the factor whose own gene has the largest score comes first.
"""
_NAMED = 5


def correlations(rest: Array, others: Array) -> Array:
    """Of each row with each of the others. All rows are centred."""
    one, two = (
        each / (np.linalg.norm(each, axis=1, keepdims=True) + 1e-12) for each in (rest, others)
    )
    return np.asarray(one @ two.T, dtype=float)


def group_motifs(
    known: MotifSet, tests: Tests, rest: Array, alpha: float, both_strands: bool
) -> Array:
    """The group of each motif that is significant in any column, from 1; 0 for the others.

    The strongest motif takes in those that resemble it and share its sequences, and those that
    are no longer significant beside it. `rest` holds the presences that the covariates leave.
    """
    groups, significant = np.zeros(len(known), dtype=int), tests.p_values <= alpha
    if not significant.any():
        return groups
    sizes, least = np.abs(tests.z) * significant, np.abs(tests.z[significant]).min()
    ranked = [k for k in np.argsort(-sizes.max(axis=1), kind="stable").tolist() if sizes[k].any()]
    least = min(least, np.abs(tests.z[~significant]).max(initial=0) or least)
    related, columns = correlations(rest[ranked], rest[ranked]), sizes.argmax(axis=1)
    for first, leader in enumerate(ranked):
        if groups[leader]:
            continue
        groups[leader] = groups.max() + 1
        for other, member in enumerate(ranked):
            own, theirs = tests.z[[member, leader], columns[member]]
            if groups[member] or own * theirs <= 0 or (r := min(related[first, other], 0.999)) <= 0:
                continue
            left = (abs(own) - r * abs(theirs)) / np.sqrt(1 - r * r)
            matrices = known[member].probabilities, known[leader].probabilities
            if left < min(least, _KEPT_SHARE * abs(own)) or (
                r >= _TOGETHER and likeness(*matrices, both_strands=both_strands) >= _ALIKE
            ):
                groups[member] = groups[leader]
    return groups


def enrichment_table(
    known: MotifSet, titles: Sequence[str], tests: Tests, groups: Array, gene_scores: Array
) -> pd.DataFrame:
    """A row for each motif and column, strongest first."""
    numbers, sizes = np.repeat(np.arange(len(known)), len(titles)), np.abs(tests.z).max(axis=1)
    chosen = np.zeros(len(known), dtype=bool)
    for group in range(1, groups.max() + 1):
        members = np.flatnonzero(groups == group)
        column = np.abs(tests.z[members]).max(axis=0).argmax()
        chosen[_in_order(members, sizes[members], gene_scores[members, column])[0]] = True

    def each(name: str) -> Array:
        return np.array([getattr(motif, name) for motif in known], dtype=object)[numbers]

    columns = [
        each("name"), each("_title"), np.tile(np.array(titles, dtype=object), len(known)),
        np.where(tests.z.ravel() < 0, "low", "high"), tests.z.ravel().round(3),
        tests.effects.ravel(), tests.p_values.ravel(),
        benjamini_hochberg(np.minimum(tests.single_p_values.ravel(), 1)),
        pd.array(np.where(groups, groups, np.nan)[numbers], dtype="Int64"), chosen[numbers],
        each("family"), gene_scores.ravel(),
    ]  # fmt: skip
    table = pd.DataFrame(dict(zip(ENRICHMENT_COLUMNS, columns, strict=True)))
    return table.iloc[np.lexsort([-table["z"].abs(), table["p_value"]])].reset_index(drop=True)


def _in_order(members: Array, strengths: Array, gene_scores: Array) -> Array:
    """Those nearly as strong as the best, the likeliest first."""
    shares = strengths / strengths.max()
    own = np.where(shares >= _LEVEL, np.nan_to_num(np.abs(gene_scores), nan=-1), -2)
    order = np.lexsort([-strengths, -own])
    return np.asarray(members[order][shares[order] >= _NEAR])


def factors(rows: pd.DataFrame) -> str:
    """The names of a group that the scores cannot tell apart, given its rows strongest first."""
    best = rows.drop_duplicates("motif")
    own = rows[rows["column"] == rows["column"].iloc[0]].set_index("motif")["gene_score"]
    names, sizes = best["name"].to_numpy(), best["z"].abs().to_numpy()
    return _joined(_in_order(names, sizes, own[best["motif"]].to_numpy()).tolist())


def _joined(names: list[str]) -> str:
    distinct: dict[str, str] = {}
    for name in "/".join(names).split("/"):
        distinct.setdefault(name.upper(), name)
    return "/".join(list(distinct.values())[:_NAMED]) + "/..." * (len(distinct) > _NAMED)


def name_motif(
    motif: Motif,
    direction: str,
    matches: pd.DataFrame,
    known: MotifSet,
    evidence: pd.DataFrame | None,
    both_strands: bool,
) -> tuple[str, int | None]:
    """The factors that a new motif may be, with the first one's id; and their group.

    Known motifs that resemble it and go with the scores as it does come first, by both together.
    `evidence` has each known motif's row of the enrichment, and its correlation `r` with this one.
    """
    similar = matches[matches["q_value"] <= SIGNIFICANT_Q]
    if evidence is not None:
        fits = evidence["group"].notna() & (evidence["direction"] == direction)
        numbers = np.flatnonzero(fits & (evidence["r"] >= _TOGETHER / 2))
        rows = evidence.iloc[numbers]
        alike = np.array(
            [
                likeness(motif.probabilities, known[k].probabilities, both_strands=both_strands)
                for k in numbers.tolist()
            ]
        )
        close = (alike >= _ALIKE) | rows["motif"].isin(similar["target"]).to_numpy()
        if close.any():
            support = rows["z"].abs().to_numpy() * alike
            order = _in_order(numbers[close], support[close], rows["gene_score"].to_numpy()[close])
            best = known[order[0]]
            names = _joined([known[k]._title for k in order])
            return (
                target_label(best.name, names),
                int(evidence["group"].iloc[order[0]]),
            )
    if similar.empty:
        return "", None
    near = similar[np.log(similar["p_value"]) <= _NEAR * np.log(similar["p_value"].min())]
    names = _joined([name or target for target, name in near[["target", "target_name"]].to_numpy()])
    return target_label(near["target"].iloc[0], names), None
