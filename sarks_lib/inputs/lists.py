"""Lists of genes as people paste them."""

import re
from collections.abc import Iterator
from pathlib import Path

from ..core.choices import ReadOptions
from ..core.errors import examples
from ..core.log import InputError, Log
from ..core.tally import most
from ..formats.table.cells import read_rows
from ..formats.table.numbers import is_number
from ..formats.table.reading import ID_TITLE, read_table
from ..formats.text import ZIP, decode_text, read_once
from .account import report_matching
from .identifiers import find_ids
from .sources import Source

MAX_IDS = 1_000_000
_WORD = re.compile(r"""[^\s,;"'\[\]“”‘’]+""")
_R_COUNTER = re.compile(r"^\s*\[\d+\] ")
_MOST_PIECES = 4
_SUFFIX = re.compile(r"[;,]\d{1,2}(?![^\s,;\"'])|'+(?![^\s,;\"])")


def read_list(path: str | Path, source: Source, options: ReadOptions, log: Log) -> list[str]:
    """Ids one to a line or with commas between them, or the id column of a table."""
    path = read_once(path, log)  # A pipe cannot be read again as a table.
    data = path.data
    if data.startswith(ZIP):
        lines = ["\t".join(row.cells) for row in read_rows(path, log, options.sheet)[0]]
    else:
        lines = decode_text(data, path, log).split("\n")
    lines = [line for line in lines if line.strip() and not line.startswith("#")]
    if lines[:1] and lines[0].startswith(">"):
        raise InputError(path, "this is FASTA, not a list of genes; give sequences with -f")
    lines = [_R_COUNTER.sub("", line) for line in lines]
    rows = [_WORD.findall(line) for line in lines]
    words = [word for row in rows for word in row]
    if len(words) > 20 * MAX_IDS or len(rows) > MAX_IDS:
        raise InputError(path, f"more than {MAX_IDS:,} ids; give each gene once")
    source = source.suited_to([words])
    spans = [span for line in lines for span in _compounds(line)]
    known = source.match(spans).known if spans else set()
    rows = [row for line in lines if (row := _split(line, known))]
    if _is_table(rows, source):
        table = read_table(path, Log(), sheet=options.sheet)
        source = source.suited_to(map(table.cells, range(len(table.titles))))
        ids, columns, _ = find_ids(table, source, options.id_column)
        log.notes.append(
            f"{path}: this is a table, so all ids of {table.label(columns[0])} are listed."
        )
        rows = [[name] for name in ids]
    else:
        rows = _without_ranks([_split(line, known, whole=True) for line in lines])
    title = rows[0] if rows[1:] and not source.match(rows[0]).known else []
    if title and (len(title) > len(rows[1]) or ID_TITLE.fullmatch(title[0]) or title[0].isalpha()):
        log.notes.append(f"{path}: passed over the title {examples([' '.join(rows.pop(0))])}.")
    return list(dict.fromkeys(word for row in rows for word in row))


def _ends(line: str, words: list[re.Match[str]], first: int) -> Iterator[int]:
    """Where a name could end that starts with this word, from the furthest on."""
    for word in reversed(words[first : first + _MOST_PIECES]):
        text = line[words[first].start() : word.end()]
        if "\t" not in text and "|" not in text and ", " not in text:
            for extra in (2, 1):
                if line[word.end() : word.end() + extra] in ("'" * extra, "]" * extra):
                    yield word.end() + extra
            if word is not words[first]:
                yield word.end()


def _compounds(line: str) -> Iterator[str]:
    """The stretches that could be one name although they hold a separator, as PIP1;2 does."""
    words = list(_WORD.finditer(line))
    for number, word in enumerate(words):
        yield from (line[word.start() : end] for end in _ends(line, words, number))


def _split(line: str, known: set[str], *, whole: bool = False) -> list[str]:
    """A line's names. A known name is never split, nor, if `whole`, one that looks like PIP1;2."""
    words, names, end = list(_WORD.finditer(line)), [], 0
    for number, word in enumerate(words):
        if (start := word.start()) >= end:
            ends = _ends(line, words, number) if known else ()
            end = next((at for at in ends if line[start:at] in known), word.end())
            quoted = line[:start].endswith("'") if line.startswith("'", end) else False
            if whole and not (word[0].isdecimal() or quoted) and (more := _SUFFIX.match(line, end)):
                end = more.end()
            names.append(line[start:end])
    return names


def _is_table(rows: list[list[str]], source: Source) -> bool:
    """Whether each line tells of one gene, so that its other words and numbers are no genes."""
    body = [row for row in rows if row[1:]]
    if len(body) < 3 or 2 * len(body) <= len(rows):
        return False
    words = [word for row in body for word in row]
    if any(is_number(word) and not word.isdecimal() for word in words):
        return True
    if most(len(set(map(str.isdecimal, row))) == 2 for row in body):
        return True
    columns = [[row[k] for row in body[1:]] for k in (0, 1, -1)]
    counts = [column for column in columns if all(map(str.isdecimal, column))]
    if any(len(set(column)) < len(column) or _are_ranks(column) for column in counts):
        return True
    return all(row[1:] for row in rows[1:]) and 1.2 * len(rows) > len(source.match(words).ids)


def _are_ranks(numbers: list[str]) -> bool:
    return any(numbers == [str(first + k) for k in range(len(numbers))] for first in (0, 1, 2))


def _without_ranks(rows: list[list[str]]) -> list[list[str]]:
    """Numbers that count the names beside them are no Entrez ids."""
    words = [word for row in rows for word in row]
    numbers = [word for word in words if word.isdecimal()]
    if 1 < len(numbers) < len(words) and _are_ranks(numbers):
        rows = [[word for word in row if not word.isdecimal()] for row in rows]
    return [row for row in rows if row]


def listed(path: str | Path, ids: list[str], source: Source, log: Log) -> dict[int, str]:
    """The items that a list names."""
    if not ids:
        raise InputError(path, "holds no ids; give one on each line")
    return report_matching(source.match(ids), source, ids, path, log, whole=False)
