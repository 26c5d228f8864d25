"""Which column of scores a result speaks of, when a job had several."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..analysis.catalogue import Catalogue
from ..core.dataset import MIN_SEQUENCES
from ..core.dna import Array
from ..inputs.loaded import Located, Scored


def has_several(loaded: Located | None) -> bool:
    """Whether there is more than one column of scores."""
    return isinstance(loaded, Scored) and len(loaded.contrasts) > 1


def column_of(found: Catalogue, rank: int, loaded: Located | None) -> str:
    """The title of a motif's strongest contrast, or nothing if there is only one."""
    return str(found.table["column"].iloc[rank]) if has_several(loaded) else ""


def scores_in(loaded: Scored, column: str) -> Array:
    """A column's scores, with NaN where it has none. No title means the only column."""
    return loaded.contrasts[column] if column else loaded.data.scores


def usable_columns(loaded: Scored, ids: Sequence[str]) -> dict[str, Array]:
    """The scores of these sequences, in each column that has enough of them that vary."""
    rows = pd.Index(loaded.sequences.ids).get_indexer(pd.Index(ids))
    columns = {title: scores[rows] for title, scores in loaded.contrasts.items()}
    return {
        title: scores
        for title, scores in columns.items()
        if np.isfinite(scores).sum() >= MIN_SEQUENCES and np.nanmin(scores) < np.nanmax(scores)
    }
