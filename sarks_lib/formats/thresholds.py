"""Read null distributions and thresholds."""

from pathlib import Path

import numpy as np

from ..core.errors import examples
from ..core.options import Options
from ..smoothing.grid import HALF_SITES, WIDE_SHAPES, Setting, StoredThresholds
from ..smoothing.null import SEARCH_VERSION, Null
from .null import NULL_COLUMNS, maxima_checksum
from .table.numbers import is_missing
from .table.reading import Table, read_table
from .text import InputError, Log

_AGAIN = "give the file as `sarks permute` wrote it"


def read_null(path: str | Path, log: Log) -> Null:
    """Read a null.tsv, refusing one that is incomplete or altered."""
    table = read_table(path, log, known_titles=("format_version",))
    if "format_version" not in table.titles or not table.rows:
        raise InputError(path, f"this is not a null distribution; {_AGAIN} (null.tsv)")
    version = table.rows[0][table.titles.index("format_version")]
    if version not in map(str, range(1, SEARCH_VERSION + 1)):
        raise InputError(
            path, f"its format version is {version!r}, not 1 to {SEARCH_VERSION}; upgrade sarks"
        )
    try:
        null, digest = _parse_null(table)
        whole = maxima_checksum(null) == digest
    except (ValueError, KeyError, IndexError, OverflowError):
        whole = False
    if not whole:
        raise InputError(path, f"this null distribution is cut short or was edited; {_AGAIN}")
    if null.version < SEARCH_VERSION and null.settings.get("preset") != "paper":
        _note_old_search(log, "The null distribution has format version 1")
    return null


def _note_old_search(log: Log, cause: str) -> None:
    note = (
        f"{cause}, so this run uses the search of release 1: exact words only, with shared sequence"
        " and wild scores as they are. Permute again for today's search."
    )
    log.notes += [note] * (note not in log.notes)


def _parse_null(table: Table) -> tuple[Null, str]:
    column = {name: table.titles.index(name) for name in NULL_COLUMNS if name != "shape"}
    first = dict(zip(table.titles, table.rows[0], strict=True))
    if any(len(set(table.cells(column[name]))) > 1 for name in ("shard", "data_checksum", "seed")):
        raise ValueError
    settings = _settings(table)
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


def _settings(table: Table) -> list[Setting]:
    values = {
        name: np.zeros(len(table.rows)) if column is None else table.numbers(column)
        for name, column in ((name, table.find(name)) for name in Setting._fields[:4])
    }
    column = table.find("shape")
    shapes = [""] * len(table.rows) if column is None else table.cells(column)
    shapes = ["" if is_missing(shape) else shape for shape in shapes]
    if unknown := set(shapes) - {"", *WIDE_SHAPES}:
        raise InputError(table.path, f"the shape {examples(unknown)} is unknown; {_AGAIN}")
    whole = np.array([values[name] for name in ("half_site", "half_window", "spatial_length")])
    if not np.isfinite(whole).all() or (whole % 1).any() or (whole < 0).any():
        raise InputError(table.path, "a window or length is not a whole number; mend it")
    return [
        Setting(int(site), int(half), float(gini), int(length) if length > 1 else 0, shape)
        for site, half, gini, length, shape in zip(*values.values(), shapes, strict=True)
    ]


def read_thresholds(path: str | Path, options: Options, log: Log) -> StoredThresholds:
    """Read our thresholds.tsv or the reference's. Each brings its grid of settings."""
    table = read_table(path, log, known_titles=("half_window",))
    columns = {name: table.find(name) for name in Setting._fields}
    ours, theta, spatial = (table.find(name) for name in ("threshold", "theta", "spatialTheta"))
    if (
        columns["half_window"] is None
        or columns["min_gini"] is None
        or (ours is None and theta is None)
    ):
        raise InputError(path, f"this is not a table of thresholds; {_AGAIN} (thresholds.tsv)")
    if not table.rows:
        raise InputError(path, "holds no thresholds; merge the shards with `sarks permute --null`")
    settings = _settings(table)
    values = table.numbers(ours if ours is not None else theta or 0)
    if ours is None and spatial is not None:
        values = np.where(
            [setting.spatial_length for setting in settings], table.numbers(spatial), values
        )
    scale = table.find("scale")
    scales = {"z": "default", "mean": "paper"}
    made_for = "paper" if ours is None else options.preset
    for line, setting, value, row in zip(table.lines, settings, values, table.rows, strict=True):
        known = (
            setting.half_window > 0
            if setting.suffixes
            else setting.half_site in ((0,) if setting.shape else HALF_SITES)
        )
        if np.isnan(value) or not known or not 0 <= setting.min_gini < np.inf:
            raise InputError(path, f"line {line} has no usable setting and threshold; mend it")
        if scale is not None and setting.suffixes:
            made_for = scales.get(row[scale], made_for)
    if made_for != options.preset:
        raise InputError(path, f"these thresholds are on another scale; add --preset {made_for}")
    if len(set(settings)) < len(settings):
        raise InputError(path, "a setting stands on several lines; keep one")
    version = 1 if columns["shape"] is None else SEARCH_VERSION
    if version == 1 and made_for != "paper":
        _note_old_search(log, "The thresholds have no column called shape")
    return StoredThresholds(dict(sorted(zip(settings, values.tolist(), strict=True))), version)
