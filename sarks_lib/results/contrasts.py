"""Which column of scores a result speaks of, when a job had several."""

from ..analysis.catalogue import Catalogue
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
