"""Find each matrix of a text, with the lines that name it, whatever program laid it out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.errors import SarksError, examples, plural
from ...core.log import Log
from ...core.motif import Motif
from ...core.tally import most
from .matrices import MAX_WIDTH, make_motif, numbers

_LETTERS = re.compile(r"(?i)(?:(\S+)\s+)??((?:[ACGTU]\s+){3}[ACGTU])(?:\s+[a-z]\w+)*")
_BASE = re.compile(r"(?i)([ACGTU])(?:\s*[:|=]\s*|\s+|(?=\[))(.*)")
_LABEL = re.compile(r"(TF Name|RBP Name|Motif|Gene|Family|TF|RBP|AC|ID|NA|DE):?\s+(\S.*)")
_NAMES = ("Motif", "AC", "ID", "NA", "DE", "Gene")
_FACTORS = ("TF Name", "RBP Name", "NA", "ID", "Gene", "DE")


@dataclass
class _Block:
    """A matrix and what stands above it."""

    title: str | None = None
    head: list[str] = field(default_factory=list)
    letters: str = ""
    """The bases of the columns, if a line names them."""
    bases: str = ""
    """The bases of the rows, if they name them."""
    rows: list[list[float]] = field(default_factory=list)

    @property
    def labels(self) -> dict[str, str]:
        return {found[1]: found[2] for line in self.head if (found := _LABEL.fullmatch(line))}


def read_matrices(text: str, unnamed: str, log: Log) -> Iterator[Motif]:
    """Each matrix is read by its own layout. None is passed over without a word."""
    blocks, empty = list(_blocks(text)), []
    if not any(block.rows or block.letters or block.title is not None for block in blocks):
        raise SarksError(
            "this is not a motif file; give MEME text or XML, or matrices from JASPAR, CIS-BP,"
            " TRANSFAC or HOMER"
        )
    for block in blocks:
        name, description = _names(block, unnamed)
        if block.rows:
            motif = make_motif(name, description, _positions(block, name))
            rna = "U" in block.letters + block.bases
            yield replace(motif, rna=rna, family=block.labels.get("Family", ""))
        elif block.title is not None:
            raise SarksError(
                f"{examples([name])} is not followed by a matrix of numbers; give a whole motif"
                " file here, and sequences with -f"
            )
        elif block.letters or block.labels:
            empty.append(name)
        elif block.head and block is blocks[-1]:
            log.warnings.append(f"No matrix follows {examples(block.head)}, so it was passed over.")
    if empty:
        log.warnings.append(
            f"Left out {plural(len(empty), 'motif')} without a matrix ({examples(empty)})."
        )


def _cells(line: str) -> str:
    """A row with spaces between its cells. A comma beside spaces or semicolons is decimal."""
    line = line.replace('"', "").replace(";", " ").strip()
    if line.count(",") > 2 and not re.search(r"[\d.]\s+[\d.]", line):
        line = line.replace(",", " ").strip()
    return line


def _row(cells: str, block: _Block) -> tuple[str, list[float]] | None:
    """A row's base, if it names one, and its numbers. TRANSFAC adds a consensus to each row."""
    if (labelled := _BASE.fullmatch(cells)) and (row := numbers(labelled[2])):
        return labelled[1].upper(), row
    if numbered := re.fullmatch(r"(\d+(?:\s+\S+){4})\s+[A-Za-z](\s+[\d.]+)?", cells):
        cells = numbered[1]
    elif block.letters:
        cells = re.sub(r"^\[(\d+),\]", r"\1", cells)  # As R prints a matrix.
    return ("", row) if (row := numbers(cells)) else None


def _blocks(text: str) -> Iterator[_Block]:
    block, gap, closes = _Block(), "", bool(re.search(r"(?m)^[ \t]*//", text))
    spaced = not re.search(r"\S[ \t]*\n[ \t]*\S", text)
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        cells = _cells(line)
        if not cells or line.startswith("#") or re.match(r";(\s|$)", line):
            gap += "#" if cells else "" if spaced else " "
            continue
        if len(block.rows) > 5 * MAX_WIDTH:
            raise SarksError(f"at line {number}, a matrix has over {MAX_WIDTH} positions; trim it")
        row, letters = _row(cells, block), _LETTERS.fullmatch(cells)
        if block.rows and _ends(block, row, gap):
            mistyped = not row and line[0] != ">" and not gap and len(block.bases) != 4
            if mistyped and _mostly_numbers(cells):
                raise SarksError(f"line {number} has the row {examples([line])}; mend it")
            yield block
            block = _Block()
        gap = ""
        if row:
            if row[0] and not block.bases and len(block.rows) == 1:
                block.rows.clear()  # The numbers of the positions.
            block.bases += row[0]
            block.rows.append(row[1])
        elif line.startswith((">", "//")):
            if block.title is not None or block.letters or line[0] == "/":
                yield _Block() if _is_tail(block) else block
            block = _Block(line[1:].strip() if line[0] == ">" else None)
        else:
            if block.letters:  # The line of letters had no rows.
                yield block
                block = _Block()
            if letters:
                block.letters = "".join(letters[2].upper().split())
            else:
                block.head.append(line)
    if closes and block.rows and block.labels.keys() & {"AC", "ID", "NA", "DE"}:
        raise SarksError(
            "its last matrix is not closed by //, so the file is cut short; download it again"
        )
    yield block


def _is_tail(block: _Block) -> bool:
    """Whether these are the lines between a TRANSFAC matrix and its //."""
    return block.head[:1] == ["XX"] and not block.letters and "AC" not in block.labels


def _mostly_numbers(cells: str) -> bool:
    words = cells.split()
    return bool(numbers(words[0])) or most(map(numbers, words))


def _ends(block: _Block, row: tuple[str, list[float]] | None, gap: str) -> bool:
    """Whether the next line is no longer part of the matrix."""
    if not row or len(block.bases) == 4:
        return True
    if block.bases:
        return False
    if row[0]:
        return block.rows != [list(range(1, len(row[1]) + 1))]
    titled = block.title is not None or bool(block.letters or block.head)
    return len(block.rows) >= 4 and (" #" in gap if titled else bool(gap))


def _names(block: _Block, unnamed: str) -> tuple[str, str]:
    labels = block.labels
    if block.title is None and labels:
        name = next((labels[key] for key in _NAMES if key in labels), unnamed)
        factor = next((labels[key] for key in _FACTORS if key in labels), "")
        return re.split(r"\t|  ", name)[0], re.split(r"\t|  ", factor)[0]
    titles = [line for line in block.head if not _mostly_numbers(line)]
    title = block.title if block.title is not None else titles[-1] if titles else ""
    name, description = [*title.split(maxsplit=1), "", ""][:2]
    if "\t" in description and "/" in description:  # HOMER: factor(family)/experiment/source.
        description = re.split("[(/]", description.partition("BestGuess:")[2] or description)[0]
    return name or unnamed, description.split("\t")[0].strip()


def _positions(block: _Block, name: str) -> list[list[float]]:
    """A row for each position, in the order A, C, G, T. Nothing if the matrix is not whole."""
    order = (block.bases or block.letters or "ACGT").replace("U", "T")
    if sorted(order) != list("ACGT") or len({len(row) for row in block.rows}) != 1:
        return []
    matrix = np.array(block.rows)
    if not np.isfinite(matrix).all():
        return []
    count, width = matrix.shape
    numbered = width == 5 and matrix[0, 0] in (0, 1) and (np.diff(matrix[:, 0]) == 1).all()
    by_position = matrix[:, 1:] if numbered else matrix
    if block.bases or (
        count == 4
        and not block.letters
        and (by_position.shape[1] != 4 or np.ptp(matrix.sum(0)) <= np.ptp(by_position.sum(1)))
    ):
        by_position = matrix.T
    elif width == 5 and not numbered:
        raise SarksError(f"the rows of motif {examples([name])} are not numbered in order; mend it")
    if by_position.shape[1] != 4:
        return []
    return list(by_position[:, [order.index(base) for base in "ACGT"]].tolist())
