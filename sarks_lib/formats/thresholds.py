"""Read thresholds.tsv, or the thresholds of the reference implementation."""

from pathlib import Path

import numpy as np

from ..core.log import InputError, Log
from ..search.grid import HALF_SITES, Setting, StoredThresholds
from .null import AGAIN, note_old_search, read_settings, read_version
from .table.reading import read_table


def read_thresholds(path: str | Path, preset: str, log: Log) -> StoredThresholds:
    """Read our thresholds.tsv or the reference's. Each brings its grid of settings."""
    table = read_table(path, log, known_titles=("half_window",))
    columns = {name: table.find(name) for name in Setting._fields}
    ours, theta, spatial = (table.find(name) for name in ("threshold", "theta", "spatialTheta"))
    if (
        columns["half_window"] is None
        or columns["min_gini"] is None
        or (ours is None and theta is None)
    ):
        raise InputError(path, f"this is not a table of thresholds; {AGAIN} (thresholds.tsv)")
    if not table.rows:
        raise InputError(path, "holds no thresholds; merge the shards with `sarks permute --null`")
    settings = read_settings(table)
    values = table.numbers(ours if ours is not None else theta or 0)
    if ours is None and spatial is not None:
        values = np.where(
            [setting.spatial_length for setting in settings], table.numbers(spatial), values
        )
    scale = table.find("scale")
    scales = {"z": "default", "mean": "paper"}
    made_for = "paper" if ours is None else preset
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
    if made_for != preset:
        raise InputError(path, f"these thresholds are on another scale; add --preset {made_for}")
    if len(set(settings)) < len(settings):
        raise InputError(path, "a setting stands on several lines; keep one")
    version = read_version(table)
    if made_for != "paper":
        note_old_search(log, "The thresholds have format version", version)
    return StoredThresholds(dict(sorted(zip(settings, values.tolist(), strict=True))), version)
