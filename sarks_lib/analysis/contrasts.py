"""The columns of scores that motifs are fitted to, and what each motif does in each."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from ..core.dna import Array, Sequences
from ..core.options import Options
from ..stats.adjustment import Response
from ..stats.association import Association, effect
from .catalogue import Draft
from .joint import JOINT_COLUMNS, joint_model

CONTRAST_COLUMNS = ["motif", "column", "z", "effect"]


@dataclass(frozen=True, eq=False)
class Training:
    """One contrast: the sequences without their shared stretches, and their scores."""

    title: str
    sequences: Sequences
    scores: Array
    """NaN where a sequence has none."""
    response: Response
    tested: Response
    """The same as the search tests it, with wild scores pulled in."""
    residuals: Array
    """The adjusted scores of all the whole sequences, for effects."""
    options: Options


def contrast_table(
    names: Iterable[str], drafts: Sequence[Draft], trainings: Sequence[Training]
) -> pd.DataFrame:
    """A row for each motif and contrast, as in contrasts.tsv."""
    associations, rows = [Association(each.response) for each in trainings], []
    for name, draft in zip(names, drafts, strict=True):
        for training, association in zip(trainings, associations, strict=True):
            z = association.predictor_z(draft.term.occupancy) if draft.term else math.nan
            rows.append((name, training.title, z, _effect(draft, training)))
    return pd.DataFrame(rows, columns=CONTRAST_COLUMNS)


def in_own_contrasts(
    table: pd.DataFrame, drafts: Sequence[Draft], trainings: Sequence[Training]
) -> pd.DataFrame:
    """The table of motifs, with each one's effect, alone and jointly, where it is strongest."""
    own = [trainings[draft.contrast] for draft in drafts]
    table = table.assign(
        effect=list(map(_effect, drafts, own)), column=[each.title for each in own]
    )
    for training in dict.fromkeys(own):
        joint = joint_model(training.scores, training.response.basis, [d.term for d in drafts])
        rows = table["column"] == training.title
        table.loc[rows, JOINT_COLUMNS] = joint[rows]
    return table


def _effect(draft: Draft, training: Training) -> float:
    return effect(training.residuals, draft.sites.owners) if draft.sites else math.nan
