"""Put k-mers from any source into the table that clustering takes."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import SarksError, examples

_WORD = re.compile(r"[ACGTRYSWKMBDHVN.]*[ACGTRYSWKMBDHV][ACGTRYSWKMBDHVN.]*")


def clean_words(words: Any) -> list[str]:
    """Words in capitals, with T for U and a dot for N."""
    cleaned = [
        str(word).strip().upper().replace("U", "T")
        for word in ([words] if isinstance(words, str) else words)
    ]
    if wrong := [word for word in cleaned if len(word) > 1000 or not _WORD.fullmatch(word)]:
        raise SarksError(
            f"{examples(wrong)} is no DNA word; give k-mers of A, C, G, T or IUPAC codes"
        )
    return [word.replace("N", ".") for word in cleaned]


def as_flags(values: Iterable[object]) -> list[bool]:
    """A column of yes and no, as kmers.tsv, pandas or a spreadsheet has it."""
    return [str(value).strip().lower() in ("yes", "true", "1", "1.0") for value in values]


def ranked_kmers(kmers: Any) -> pd.DataFrame:
    """Each distinct k-mer once, strongest first, with a direction, a weight and a p-value.

    The weight is z², or else the square of a `weight` column, or else how often it is listed.
    """
    if not isinstance(kmers, pd.DataFrame):
        kmers = pd.DataFrame({"kmer": [kmers] if isinstance(kmers, str) else list(kmers)})
    if "kmer" not in kmers:
        raise SarksError("the table of k-mers has no column called kmer; add one")
    table = pd.DataFrame(
        {"kmer": [word.strip(".") for word in clean_words(kmers["kmer"])]}, dtype=object
    )
    evidence = next((name for name in ("z", "weight") if name in kmers), None)
    if evidence:
        sizes = np.abs(kmers[evidence].to_numpy(dtype=float))
        if not (sizes < 1e100).all():
            raise SarksError(
                f"the {evidence} of {examples(table['kmer'][~(sizes < 1e100)])} is not a finite"
                " number; mend it or remove the column"
            )
        table["weight"] = np.maximum(sizes**2, 1e-200)
    else:
        table["weight"] = table["kmer"].map(table["kmer"].value_counts()).astype(float)
    for name in ("p_value", "p_tail"):
        table[name] = kmers[name].to_numpy(dtype=float) if name in kmers else np.nan
    table["wide"] = as_flags(kmers["wide"]) if "wide" in kmers else False
    table["direction"] = kmers["direction"].fillna("").to_numpy() if "direction" in kmers else ""
    if wrong := sorted(set(table["direction"]) - {"high", "low", ""}):
        raise SarksError(f"the direction {examples(wrong)} is unknown; write high or low")
    table["length"] = [len(word) for word in table["kmer"]]
    table = table.sort_values(
        ["p_value", "weight", "length", "kmer"], ascending=[True, False, False, True]
    )
    return table.drop_duplicates("kmer", ignore_index=True).drop(columns="length")
