"""Read k-mers: our kmers.tsv, the reference's peaks table, or a plain list."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.errors import examples, plural
from ..core.log import InputError, Log
from ..motifs.kmers import as_flags
from .table.reading import Table, read_table

MAX_KMERS = 1_000_000

_WORD = re.compile(r"[ACGTURYSWKMBDHVN.$]{1,1000}", re.IGNORECASE)


def read_kmers(path: str | Path, log: Log) -> pd.DataFrame:
    """A row for each k-mer in the file, with whichever of z, p-value and direction it gives."""
    table = read_table(path, log, known_titles=("kmer", "kmers"))
    column = table.find("kmer", "kmers") or 0
    if len(table.rows) > MAX_KMERS:
        raise InputError(path, f"more than {MAX_KMERS:,} k-mers; keep the strongest")
    words = table.cells(column)
    for line, word in zip(table.lines, words, strict=True):
        if not _WORD.fullmatch(word):
            raise InputError(
                path,
                f"line {line} has {examples([word])}, which is no DNA word; give one k-mer "
                "a line, or a table with a column called kmer",
            )
    found = pd.DataFrame({"kmer": words, **_evidence(table)})
    if cut := [word for word in words if "$" in word]:  # The reference reads past a sequence's end.
        found["kmer"] = [word.partition("$")[0] for word in words]
        found = found[found["kmer"] != ""]
        log.notes.append(
            f"{path}: cut {plural(len(cut), 'k-mer')} at the '$' that ends a sequence."
        )
    log.counts["kmers_read"] = len(words)
    return found


def _evidence(table: Table) -> dict[str, object]:
    found: dict[str, object] = {}
    for name, titles in [
        ("z", ("z",)),
        ("weight", ("weight", "windowed", "score")),
        ("p_value", ("p_value",)),
        ("p_tail", ("p_tail",)),
    ]:
        if (column := table.find(*titles)) is not None:
            found[name] = table.numbers(column)
    if (column := table.find("wide")) is not None:
        found["wide"] = as_flags(table.cells(column))
    if (column := table.find("direction")) is not None:
        found["direction"] = [cell.lower() for cell in table.cells(column)]
    elif table.find("windowed") is not None:
        found["direction"] = np.full(len(table.rows), "high")
    return found
