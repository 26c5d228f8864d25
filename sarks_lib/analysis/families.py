"""Group redundant known motifs, and name new motifs after them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..core.dna import Array
from ..core.motif import MotifSet, similarity
from ..stats.fdr import benjamini_hochberg
from .comparison import SIGNIFICANT_Q, compare_motifs
from .enrichment import Tests
from .naming import LEVEL, NEAR, family

ENRICHMENT_COLUMNS = [
    "motif", "name", "column", "direction", "z", "effect", "p_value", "q_value", "group",
    "representative", "family", "gene_score", "joint_z", "p_replicates",
]  # fmt: skip
_SIMILAR, _CORRELATED = 0.7, 0.4
"""Matrices this similar, whose occupancies have this correlation, describe the same sites."""
_RESPONDING, _FEWEST_GENES = 0.9, 20
"""A factor's gene responds if its score passes this quantile of at least so many factors'."""


@dataclass(frozen=True, eq=False)
class Groups:
    """The known motifs that add to the model, each with those that it accounts for."""

    numbers: Array
    """Each known motif's group, from 1; or 0 if it has none."""
    candidates: list[Array]
    """For each group, the motifs that the scores cannot tell apart. The first represents it."""
    joint_z: Array
    """A row for each known motif, and a column for each column of scores."""


class Namesakes(NamedTuple):
    """The numbers of the known motifs that a new one may be."""

    close: Array
    likeliest: Array
    """The best of them by similarity times z, in order."""


def namesakes(
    new: MotifSet, known: MotifSet, tests: Tests, gene_scores: Array, alpha: float
) -> list[Namesakes]:
    """For each new motif, the significant known ones that resemble it and share its sequences.

    Args:
        new: The new motifs, which are the further rows of the tests' regression.
        known: The known motifs.
        tests: Their tests. Each new motif is named in the column in which it is strongest.
        gene_scores: The score of each factor's own gene, in each column.
        alpha: The family-wise error rate.
    """
    model, count, found = tests.regression, len(known), []
    significant_z = np.where(tests.p_values <= alpha, tests.z, 0)
    for row, motif in enumerate(new, count):
        column = np.abs(model.z[row]).argmax()
        z = significant_z[:, column] * np.sign(model.z[row, column])
        correlations = model.correlations(row)[:count, column]
        numbers = np.flatnonzero((z > 0) & (correlations >= _CORRELATED / 2))
        if not len(numbers):
            found.append(Namesakes(numbers, numbers))
            continue
        similar_to = partial(similarity, motif.probabilities, both_strands=new.both_strands)
        alike = np.array([similar_to(known[k].probabilities) for k in numbers.tolist()])
        matches = compare_motifs(replace(new, motifs=(motif,)), known)
        similar = matches["target"][matches["q_value"] <= SIGNIFICANT_Q]
        close = (alike >= _SIMILAR) | np.isin([known[k].name for k in numbers.tolist()], similar)
        numbers, support = numbers[close], (z[numbers] * alike)[close]
        found.append(Namesakes(numbers, _in_order(numbers, support, gene_scores[:, column])))
    return found


def group_motifs(
    known: MotifSet,
    tests: Tests,
    named: Sequence[Namesakes],
    gene_scores: Array,
    *,
    alpha: float,
    both_strands: bool,
) -> Groups:
    """Select known motifs forwards, beside the new ones, while one adds at the family-wise rate.

    Each starts a group, unless it is another matrix for the sites of an earlier one. The known
    motif that names a new one is a group too. A significant motif that adds nothing joins the group
    that takes most from its z. Groups are numbered by their joint z.

    Args:
        known: The known motifs.
        tests: Their tests. The further rows of their regression are the new motifs.
        named: The `namesakes` of each new motif.
        gene_scores: The score of each factor's own gene, in each column.
        alpha: The family-wise error rate.
        both_strands: Whether a reverse complement is as similar.
    """
    selection = _Selection(tests, alpha)
    candidates = selection.enter_new(named)
    numbers, signs = selection.numbers, selection.signs
    leaders, entries = [int(each[0]) for each in candidates], []

    def same_sites(one: int, other: int, column: int) -> bool:
        matrices = known[one].probabilities, known[other].probabilities
        return bool(
            signs[one, column] == signs[other, column]
            and tests.regression.correlations(one)[other, column] >= _CORRELATED
            and similarity(*matrices, both_strands=both_strands) >= _SIMILAR
        )

    while best := selection.best_addition():
        motif, column = best
        if not numbers[motif]:
            numbers[motif] = next((numbers[k] for k in leaders if same_sites(motif, k, column)), 0)
        if not numbers[motif]:
            leaders.append(motif)
            numbers[motif] = len(leaders)
            entries.append((len(leaders), column, selection.z))
        selection.joint_z[motif] = selection.z[motif]
        selection.enter(motif, numbers[motif])
    selection.assign_redundant()
    for group, column, z in entries:
        members = np.flatnonzero(numbers == group)
        strengths = (z * signs)[members, column]
        candidates.append(_in_order(members, strengths, gene_scores[:, column]))
        selection.joint_z[candidates[-1][0]] = z[candidates[-1][0]]

    joint_z = np.where(np.isnan(selection.joint_z), selection.z, selection.joint_z)
    order = np.argsort([-(joint_z * signs)[each[0]].max() for each in candidates], kind="stable")
    ranks = np.append(0, np.argsort(order) + 1)
    return Groups(ranks[numbers], [candidates[k] for k in order], joint_z)


class _Selection:
    """A forward selection under way. Groups are numbered from 1, in their order of entry."""

    def __init__(self, tests: Tests, alpha: float) -> None:
        self.tests, self.alpha, self.model = tests, alpha, tests.regression
        self.signs = np.where(tests.p_values <= alpha, np.sign(tests.z), 0)
        self.numbers = np.zeros(len(tests.z), dtype=int)
        self.joint_z = np.full(tests.z.shape, np.nan)
        self._losses: dict[int, Array] = {}
        """What each group took from each z. Group 0 holds the new motifs without a namesake."""

    @property
    def z(self) -> Array:
        """Each known motif's z beside the motifs that have entered."""
        return self.model.z[: len(self.numbers)]

    def enter(self, row: int, group: int) -> None:
        """Make a motif a covariate, on behalf of a group."""
        before, self.model = self.z, self.model.beside(row)
        self._losses[group] = self._losses.get(group, 0) + (before - self.z) * self.signs

    def enter_new(self, named: Sequence[Namesakes]) -> list[Array]:
        """Enter the new motifs and the known ones that name them, and list those groups' names.

        A namesake's joint z leaves out the new motifs that it may be, or it would be held against
        itself.
        """
        count, candidates = len(self.numbers), []
        for row, (close, likeliest) in enumerate(named, count):
            if not len(close):
                self.enter(row, 0)
                continue
            if not self.numbers[first := likeliest[0]]:
                candidates.append(likeliest)
                self.numbers[close[self.numbers[close] == 0]] = len(candidates)
                others = [k for k, each in enumerate(named, count) if first not in each.close]
                self.joint_z[first] = self.tests.regression.beside(*others).z[first]
            self.enter(row, self.numbers[first])
        for group, likeliest in enumerate(candidates, 1):
            self.enter(likeliest[0], group)
        return candidates

    def best_addition(self) -> tuple[int, int] | None:
        """The motif and column that add most, if any is significant both alone and in the model."""
        adds = np.where(self.tests.family_wise(self.z) <= self.alpha, self.z * self.signs, 0)
        motif, column = divmod(int(adds.argmax()), adds.shape[1])
        return (motif, column) if adds[motif, column] > 0 else None

    def assign_redundant(self) -> None:
        """Put each significant motif without a group into the one that took most from its z."""
        for motif in np.flatnonzero(self.signs.any(axis=1) & (self.numbers == 0)):
            column = (self.tests.z[motif] * self.signs[motif]).argmax()
            losses = [each[motif, column] for each in self._losses.values()]
            self.numbers[motif] = list(self._losses)[np.argmax(losses)]


def enrichment_table(
    known: MotifSet,
    titles: Sequence[str],
    tests: Tests,
    groups: Groups,
    gene_scores: Array,
    p_replicates: Array,
) -> pd.DataFrame:
    """A row for each motif and column, strongest first."""
    numbers = np.repeat(np.arange(len(known)), len(titles))
    chosen = np.isin(numbers, [each[0] for each in groups.candidates])

    def each(name: str) -> Array:
        return np.array([getattr(motif, name) for motif in known], dtype=object)[numbers]

    columns = [
        each("name"), each("_title"), np.tile(np.array(titles, dtype=object), len(known)),
        np.where(tests.z.ravel() < 0, "low", "high"), tests.z.ravel().round(3),
        tests.effects.ravel(), tests.p_values.ravel(),
        benjamini_hochberg(tests.single_p_values.ravel()),
        pd.array(np.where(groups.numbers, groups.numbers, np.nan)[numbers], dtype="Int64"), chosen,
        each("family"), gene_scores.ravel(), groups.joint_z.ravel().round(3) + 0.0,
        p_replicates.ravel(),
    ]  # fmt: skip
    table = pd.DataFrame(dict(zip(ENRICHMENT_COLUMNS, columns, strict=True)))
    return table.iloc[np.lexsort([-table["z"].abs(), table["p_value"]])].reset_index(drop=True)


def _in_order(members: Array, strengths: Array, gene_scores: Array) -> Array:
    """Those nearly as strong as the best, the likeliest first.

    Factors whose own genes respond lead, and then those that are level with the best, each by the
    size of its gene's score. Of the rest, those whose genes have no score come last.
    """
    shares, sizes = strengths / strengths.max(initial=0), np.abs(gene_scores)
    scored, own = sizes[~np.isnan(sizes)], np.nan_to_num(sizes[members], nan=-1)
    bar = np.quantile(scored, _RESPONDING) if len(scored) >= _FEWEST_GENES else np.inf
    tiers = np.where(own > bar, 2, shares >= LEVEL)
    order = np.lexsort([-strengths, -np.where(tiers, own, own >= 0), -tiers])
    return np.asarray(members[order][shares[order] >= NEAR])


def factors(known: MotifSet, numbers: Array) -> str:
    """These known motifs, in a few words."""
    return family(known[k]._title for k in numbers.tolist())
