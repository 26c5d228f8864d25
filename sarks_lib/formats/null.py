"""null.tsv: a plain table that says on every row what it was made from."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.errors import examples
from ..core.log import InputError, Log
from ..search.grid import SHAPES, Setting
from ..search.null import SEARCH_VERSION, Null
from ..search.tables import SETTING_COLUMNS
from .table.numbers import is_missing
from .table.reading import Table, read_table

AGAIN = "give the file as `sarks permute` wrote it"
NULL_COLUMNS = [
    "permutation", *SETTING_COLUMNS, "maximum", "format_version", "shard", "permutations", "seed",
    "data_checksum", "maxima_checksum", "settings", "shape",
]  # fmt: skip
_OLD_SEARCHES = {
    1: "exact words only, with shared sequence, wild scores and dinucleotides as they are",
    2: "it is slower, and does not adjust for dinucleotides, so false motifs are more likely",
}


def maxima_checksum(null: Null) -> str:
    """A digest that shows whether rows were lost or numbers rounded."""
    return hashlib.sha256(np.ascontiguousarray(null.maxima + 0.0, dtype="<f8").data).hexdigest()[:8]


def null_table(null: Null) -> pd.DataFrame:
    """A row for each permutation and setting. No text in it looks like a date or a number."""
    settings = pd.DataFrame(list(null.grid) * len(null.maxima))
    return settings.assign(
        permutation=np.repeat(null.numbers, len(null.grid)) + 1,
        maximum=null.maxima.ravel(),
        format_version=null.version,
        shard="{} of {}".format(*null.shard),
        permutations=null.permutations,
        seed=null.seed,
        data_checksum="x" + null.checksum,
        maxima_checksum="x" + maxima_checksum(null),
        settings=" ".join(f"{name}={value}" for name, value in null.settings.items()),
    )[NULL_COLUMNS]


def read_null(path: str | Path, log: Log) -> Null:
    """Read a null.tsv, refusing one that is incomplete or altered."""
    table = read_table(path, log, known_titles=("format_version",))
    if "format_version" not in table.titles or not table.rows:
        raise InputError(path, f"this is not a null distribution; {AGAIN} (null.tsv)")
    read_version(table)
    try:
        null, digest = _parse_null(table)
        whole = maxima_checksum(null) == digest
    except (ValueError, KeyError, IndexError, OverflowError):
        whole = False
    if not whole:
        raise InputError(path, f"this null distribution is cut short or was edited; {AGAIN}")
    if null.settings.get("preset") != "paper":
        note_old_search(log, "The null distribution has format version", null.version)
    return null


def read_version(table: Table) -> int:
    """Thresholds of the first two versions do not state theirs. The second has a shape column."""
    if (column := table.find("format_version")) is None:
        return 1 if table.find("shape") is None else 2
    if (version := table.rows[0][column]) not in map(str, range(1, SEARCH_VERSION + 1)):
        cause = f"its format version is {version!r}, not 1 to {SEARCH_VERSION}"
        raise InputError(table.path, f"{cause}; upgrade sarks")
    return int(version)


def note_old_search(log: Log, subject: str, version: int) -> None:
    """Say so if a stored file brings an older search with it."""
    if version == SEARCH_VERSION:
        return
    note = (
        f"{subject} {version}, so this run uses the search of release {version}:"
        f" {_OLD_SEARCHES[version]}. Permute again for today's search."
    )
    if note not in log.notes:
        log.notes.append(note)


def _parse_null(table: Table) -> tuple[Null, str]:
    column = {name: table.titles.index(name) for name in NULL_COLUMNS if name != "shape"}
    first = dict(zip(table.titles, table.rows[0], strict=True))
    if any(len(set(table.cells(column[name]))) > 1 for name in ("shard", "data_checksum", "seed")):
        raise ValueError
    settings = read_settings(table)
    grid = tuple(sorted(set(settings)))
    order = sorted(
        zip(table.numbers(column["permutation"]), settings, range(len(settings)), strict=True)
    )
    maxima = table.numbers(column["maximum"])[[row for *_, row in order]].reshape(-1, len(grid))
    number, count = map(int, first["shard"].split(" of "))
    origin = dict(part.split("=", 1) for part in first["settings"].split(" "))
    null = Null(
        grid, maxima, int(first["permutations"]), int(first["seed"]),
        first["data_checksum"].removeprefix("x"), origin, (number, count), str(table.path),
        int(first["format_version"]),
    )  # fmt: skip
    if len(null.numbers) != len(maxima):
        raise ValueError
    return null, first["maxima_checksum"].removeprefix("x")


def read_settings(table: Table) -> list[Setting]:
    """The setting of each row."""
    values = {
        name: np.zeros(len(table.rows)) if column is None else table.numbers(column)
        for name, column in ((name, table.find(name)) for name in Setting._fields[:4])
    }
    column = table.find("shape")
    shapes = [""] * len(table.rows) if column is None else table.cells(column)
    shapes = ["" if is_missing(shape) else shape for shape in shapes]
    if unknown := set(shapes) - {"", *SHAPES}:
        raise InputError(table.path, f"the shape {examples(unknown)} is unknown; {AGAIN}")
    whole = np.array([values[name] for name in ("half_site", "half_window", "spatial_length")])
    if not np.isfinite(whole).all() or (whole % 1).any() or (whole < 0).any():
        raise InputError(table.path, "a window or length is not a whole number; mend it")
    return [
        Setting(int(site), int(half), float(gini), int(length) if length > 1 else 0, shape)
        for site, half, gini, length, shape in zip(*values.values(), shapes, strict=True)
    ]
