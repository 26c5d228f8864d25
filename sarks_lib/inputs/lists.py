"""Lists of genes as people paste them, and the other genes as their control."""

import re
from pathlib import Path

from ..core.choices import ReadOptions
from ..core.errors import examples, plural
from ..core.log import InputError, Log
from ..formats.table.cells import read_rows
from ..formats.table.numbers import is_number
from ..formats.table.reading import ID_TITLE, read_table
from ..formats.text import ZIP, decode_text, read_bytes
from .genes import GeneSource
from .identifiers import find_ids
from .joining import report_matching
from .sources import Source

MAX_IDS = 1_000_000
_FEWEST = 3


def read_list(path: str | Path, source: Source, options: ReadOptions, log: Log) -> list[str]:
    """Ids one to a line or with commas between them, or the id column of a table."""
    data = read_bytes(path, log)
    if data.startswith(ZIP):
        lines = ["\t".join(row.cells) for row in read_rows(path, log, options.sheet)[0]]
    else:
        lines = decode_text(data, path, log).split("\n")
    lines = [line for line in lines if line.strip() and not line.startswith("#")]
    if lines[:1] and lines[0].startswith(">"):
        raise InputError(path, "this is FASTA, not a list of genes; give sequences with -f")
    rows = [re.findall(r"""[^\s,;"'\[\]“”‘’]+""", line) for line in lines]
    words = [word for row in rows for word in row]
    if len(words) > 20 * MAX_IDS or len(rows) > MAX_IDS:
        raise InputError(path, f"more than {MAX_IDS:,} ids; give each gene once")
    source = source.suited_to([words])
    if len(rows) > 2 and min(map(len, rows[1:])) > 1:
        figures = any(is_number(word) and not word.isdecimal() for word in words)
        numbered = [row[0] for row in rows[-2:]] == [str(len(rows) - k) for k in (2, 1)]
        if figures or numbered or 1.2 * len(rows) > len(source.match(words).ids):
            table = read_table(path, Log(), sheet=options.sheet)
            ids, columns, _ = find_ids(table, source, options.id_column)
            log.notes.append(
                f"{path}: this is a table, so all ids of {table.label(columns[0])} are listed."
            )
            rows = [[name] for name in ids]
    title = rows[0] if rows[1:] and not source.match(rows[0]).ids else []
    if title and (len(title) > len(rows[1]) or ID_TITLE.fullmatch(title[0]) or title[0].isalpha()):
        log.notes.append(f"{path}: passed over the title {examples([' '.join(rows.pop(0))])}.")
    return list(dict.fromkeys(word for row in rows for word in row))


def listed(path: str | Path, ids: list[str], source: Source, log: Log) -> dict[int, str]:
    """The items that a list names."""
    if not ids:
        raise InputError(path, "holds no ids; give one on each line")
    return report_matching(source.match(ids), source, ids, path, log, whole=False)


def others(chosen: dict[int, str], source: Source, log: Log) -> dict[int, str]:
    """All other items. Pseudogenes and RNA genes are no control for a list of coding genes."""
    numbers = [number for number in range(len(source.names)) if number not in chosen]
    if isinstance(source, GeneSource):
        genes = source.genes
        coding = [number for number in numbers if genes[number].coding]
        if sum(genes[k].coding for k in chosen) >= 0.9 * len(chosen) and len(coding) < len(numbers):
            log.notes.append(
                f"The listed genes code for proteins, so {len(numbers) - len(coding):,} that do not"
                " are no control."
            )
            numbers = coding
    return {number: source.own_id(number) for number in numbers}


def check_sizes(path: str | Path, ones: int, zeros: int, log: Log) -> None:
    """Say what stands against what, or stop if either side is too small."""
    if min(ones, zeros) < _FEWEST:
        raise InputError(
            path,
            f"{ones:,} listed genes stand against {zeros:,} others, and each side needs at least"
            f" {_FEWEST}; list only the genes of interest, and let the background hold more",
        )
    log.notes.append(f"Set {plural(ones, 'listed gene')} against {zeros:,} others.")
