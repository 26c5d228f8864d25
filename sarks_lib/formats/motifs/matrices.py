"""Matrices as JASPAR, HOCOMOCO, HOMER, CIS-BP and TRANSFAC write them."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...core.errors import SarksError, examples, plural
from ...core.log import Log
from ...core.motif import Motif

MAX_WIDTH = 200
LETTERS_LINE = r"(?m)^[ \t]*(?:Pos|P[0O])((?:[ \t]+[ACGTU]){4})[ \t]*$"
_NAMES, _FACTORS = ("Motif", "AC", "ID"), ("TF Name", "RBP Name", "NA", "ID", "Gene", "DE")


def numbers(line: str) -> list[float] | None:
    """A row of a matrix, which may be labelled and bracketed."""
    if len(line) > 20 * MAX_WIDTH or not re.fullmatch(
        r"\s*(?:[ACGTU]\s*[:|]?\s*)?\[?[-+\u2212\d.,eE\s]+\]?\s*", line
    ):
        return None
    body = re.sub(r"^\s*[ACGTU]?\s*[:|]?|[\[\]]", " ", line).replace("\u2212", "-")
    try:
        return [float(word.replace(",", ".")) for word in body.split()] or None
    except ValueError:
        return None


def make_motif(name: str, description: str, rows: list[list[float]], nsites: float = 0) -> Motif:
    """Make a motif from a row of counts or probabilities for each position."""
    what = f"motif {examples([name])}"
    if not rows or any(len(row) != 4 for row in rows):
        raise SarksError(
            f"{what} has no whole matrix of four bases; download or write the file again"
        )
    if len(rows) > MAX_WIDTH:
        raise SarksError(f"{what} has more than {MAX_WIDTH} positions; trim it")
    matrix = np.array(rows)
    if not ((matrix >= 0) & (matrix < 1e15)).all() or not matrix.sum(axis=1).all():
        raise SarksError(
            f"{what} has negative numbers or an empty position; give counts or probabilities"
        )
    totals = matrix.sum(axis=1)
    nsites = nsites if 1 <= nsites < 1e15 else totals.max() if totals.max() > 1.5 else 20
    return Motif(
        "_".join(name.split()) or "motif",
        matrix / totals[:, None],
        round(nsites),
        math.nan,
        description,
    )


def read_matrices(text: str, unnamed: str) -> Iterator[Motif]:
    """JASPAR has a row for each base; HOCOMOCO and HOMER have one for each position."""
    text = re.sub(r"^\s*#.*", "", text, flags=re.MULTILINE).strip()
    for block in re.split(
        r"^\s*>", text if text.startswith(">") else f">{unnamed}\n{text}", flags=re.MULTILINE
    )[1:]:
        title, *lines = block.split("\n")
        name, description = [*title.split(maxsplit=1), "", ""][:2]
        lines = [line.strip() for line in lines if line.strip()]
        rows = [row for line in lines if (row := numbers(line))]
        if len(rows) < len(lines) or len({len(row) for row in rows}) != 1:
            raise SarksError(
                f"{examples([name])} is not followed by a matrix of numbers; give a motif file "
                "here, and sequences with -f"
            )
        labels = "".join(line[0] for line in lines).replace("U", "T")
        if sorted(labels) == list("ACGT"):
            rows = np.array([rows[labels.index(base)] for base in "ACGT"]).T.tolist()
        elif len(rows) == 4 and (
            len(rows[0]) != 4 or np.ptp(np.sum(rows, 0)) <= np.ptp(np.sum(rows, 1))
        ):
            rows = np.array(rows).T.tolist()
        if "\t" in description and "/" in description:  # HOMER: factor(family)/experiment/source.
            description = re.split("[(/]", description.partition("BestGuess:")[2] or description)[0]
        motif = make_motif(name, description.split("\t")[0].strip(), rows)
        yield replace(motif, rna=any(line[0] == "U" for line in lines))


def read_labelled(text: str, unnamed: str, log: Log) -> Iterator[Motif]:
    """CIS-BP and TRANSFAC: numbered rows under a line of letters, and labelled lines before it."""
    before, *parts = re.split(LETTERS_LINE, text)
    empty = []
    for letters, block in zip(parts[::2], parts[1::2], strict=True):
        head = re.split(r"(?m)^//", before)[-1]
        labels = dict(re.findall(r"(?m)^([A-Za-z][A-Za-z ]*?)(?:\t|  | (?=\S+$))\s*(\S.*)", head))
        name = next((labels[key] for key in _NAMES if key in labels), unnamed)
        factor = next((labels[key] for key in _FACTORS if key in labels), "")
        body = re.match(r"(?:\s*\n[ \t]*\d.*)*", block)
        lines, before = body[0].strip().splitlines() if body else [], block
        rows = [numbers(" ".join(line.split()[1:5])) or [] for line in lines]
        if rows:
            order = np.argsort(letters.split())
            motif = make_motif(name, factor.strip(), rows)
            yield replace(
                motif,
                probabilities=motif.probabilities[:, order],
                rna="U" in letters,
                family=labels.get("Family", ""),
            )
        else:
            empty.append(name)
    if empty:
        log.notes.append(
            f"Left out {plural(len(empty), 'motif')} without a matrix ({examples(empty)})."
        )
