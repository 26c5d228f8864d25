"""null.tsv: a plain table that says on every row what it was made from."""

import hashlib

import numpy as np
import pandas as pd

from ..smoothing.null import Null
from ..smoothing.tables import SETTING_COLUMNS

NULL_COLUMNS = [
    "permutation", *SETTING_COLUMNS, "maximum", "format_version", "shard", "permutations", "seed",
    "data_checksum", "maxima_checksum", "settings", "shape",
]  # fmt: skip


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
