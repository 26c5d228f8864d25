"""Tables that stack several contrasts, such as the markers of all clusters."""

from ..core.errors import examples
from ..core.log import InputError
from ..core.tally import grouped
from ..formats.table.reading import Table
from .layouts import recognise

_TITLES = ("cluster", "group", "contrast", "comparison", "cell_type", "condition")
_MOST = 200


def find_groups(table: Table, ids: list[str], taken: set[int]) -> tuple[str, dict[str, list[int]]]:
    """What tells the contrasts apart, and the rows of each. Without any, there are no groups.

    A column does so if ids repeat, but not within its groups. Clusters need not share a marker.
    """
    named = [k for title in _TITLES if (k := table.find(title)) is not None and k not in taken]
    pair = [table.find("sample_1"), table.find("sample_2")]
    labels = {table.label(k): table.cells(k) for k in named}
    if pair[0] is not None and pair[1] is not None:
        labels["the samples"] = [f"{row[pair[0]]} vs {row[pair[1]]}" for row in table.rows]
    repeats = len(ids) - len(set(ids))
    markers = bool(labels) and (layout := recognise(table)) and layout.maker in ("Seurat", "Scanpy")
    if repeats > 0.1 * len(ids):
        labels |= {
            table.label(k): table.cells(k) for k in range(len(table.titles)) if k not in taken
        }
    for label, cells in labels.items():
        count, left = len(set(cells)), len(ids) - len(set(zip(ids, cells, strict=True)))
        if 1 < count <= min(_MOST, len(ids) / 4) and (left < 0.2 * repeats or markers):
            return label, grouped((cell, row) for row, cell in enumerate(cells))
    return "", {}


def one_group(
    table: Table, label: str, groups: dict[str, list[int]], wanted: str | None
) -> list[int]:
    """The rows of the group that the user chose."""
    if wanted in groups:
        return groups[wanted]
    if not groups:
        raise InputError(table.path, "its rows hold only one contrast; leave --group out")
    cause = "it holds several contrasts" if wanted is None else f"it has no group {wanted!r}"
    raise InputError(
        table.path, f"{cause}; choose one with --group: {label} has {examples(groups, 30)}"
    )
