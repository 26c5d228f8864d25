"""Read motif files: MEME text and XML, JASPAR's format, and plain matrices under > lines.

Biopython's readers refuse files that HOCOMOCO and JASPAR write, and round the probabilities.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from ...core.dna import Array
from ...core.errors import SarksError, examples
from ...core.log import InputError, Log, blaming
from ...core.motif import Motif, MotifSet
from ..text import read_text

MAX_WIDTH = 200

_NOT_DNA = "its motifs are not DNA or RNA; give nucleotide motifs"


def read_motifs(path: str | Path, log: Log) -> MotifSet:
    """Read motifs in any of the formats. A MEME file may hold none."""
    text = read_text(path, log).strip()
    with blaming(path):
        if text.startswith("<"):
            found = _read_xml(text)
        elif re.search(r"^\s*(MEME version|MOTIF\s)", text, re.MULTILINE):
            found = _read_meme(text)
        elif re.search(r"^\s*>", text, re.MULTILINE) or _numbers(text.partition("\n")[0]):
            found = MotifSet(tuple(_read_matrices(text, Path(path).stem)))
        else:
            raise InputError(
                path, "this is not a motif file; give MEME text, MEME XML or JASPAR format"
            )
    if not found:
        log.warnings.append(f"{path}: holds no motifs.")
    log.counts.setdefault("motifs_read", len(found))
    return replace(found, motifs=tuple(_distinctly_named(found, path, log)))


def _distinctly_named(motifs: MotifSet, path: str | Path, log: Log) -> Iterator[Motif]:
    names, seen, repeated = {motif.name for motif in motifs}, set(), []
    for motif in motifs:
        name, copy = motif.name, 1
        while name in seen or (copy > 1 and name in names):
            copy += 1
            name = f"{motif.name}_{copy}"
        seen.add(name)
        repeated += [name] * (copy > 1)
        yield replace(motif, name=name)
    if repeated:
        log.warnings.append(
            f"{path}: motif ids repeat, so later ones are called {examples(repeated)}."
        )


def _numbers(line: str) -> list[float] | None:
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


def _motif(name: str, description: str, rows: list[list[float]], nsites: float = 0) -> Motif:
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


def _background(values: list[float]) -> Array:
    if len(values) != 4 or not all(0 < value <= 1 for value in values):
        raise SarksError("its background is not four positive frequencies; mend or remove it")
    return np.array(values) / sum(values)


def _number(text: str | None, missing: float = math.nan) -> float:
    try:
        return float((text or "").replace(",", "."))
    except ValueError:
        return missing


def _read_meme(text: str) -> MotifSet:
    head, *blocks = re.split(r"^[ \t]*MOTIF[ \t]+", text, flags=re.MULTILINE)
    alphabet = re.search(r"^\s*ALPHABET\s*=\s*(\S+)", head, re.MULTILINE)
    if alphabet and alphabet[1].upper() not in ("ACGT", "ACGU"):
        raise SarksError(_NOT_DNA)
    background = np.full(4, 0.25)
    if listed := re.search(r"Background letter frequencies.*\n((?:\s*[ACGTU]\s+\S+)+)", head):
        words = listed[1].split()
        shares = dict(zip(words[::2], words[1::2], strict=True))
        background = _background([_number(shares[base]) for base in sorted(shares)])
    strands = re.search(r"^\s*strands:(.*)", head, re.MULTILINE)
    motifs = tuple(_meme_motif(block) for block in blocks)
    return MotifSet(motifs, background, not strands or "-" in strands[1])


def _meme_motif(block: str) -> Motif:
    title, *lines = block.split("\n")
    name, description = [*re.split(r"\bwidth\s*=", title)[0].split(maxsplit=1), "", ""][:2]
    start = next(
        (n for n, line in enumerate(lines) if "letter-probability matrix" in line), len(lines)
    )
    stated = dict(re.findall(r"(\w+)\s*=\s*(\S+)", "".join(lines[start : start + 1])))
    rows = []
    for line in filter(str.strip, lines[start + 1 :]):
        if (row := _numbers(line)) is None:
            if re.match(r"\s*[\d.]", line):
                raise SarksError(
                    f"motif {examples([name])} has the row {examples([line])}; mend it"
                )
            break
        rows.append(row)
    if stated.get("alength", "4") != "4":
        raise SarksError(_NOT_DNA)
    if _number(stated.get("w"), len(rows)) != len(rows):
        raise SarksError(
            f"motif {examples([name])} should have {stated['w']} rows but has {len(rows)}; "
            "download or write the file again"
        )
    return _motif(name, description.strip(), rows, _number(stated.get("nsites"), 0))


def _read_xml(text: str) -> MotifSet:
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        raise SarksError(f"its XML is damaged ({error}); give MEME text or XML") from None
    if root.tag.upper() not in ("MEME", "STREME", "DREME"):
        raise SarksError(
            "this XML is not from MEME, STREME or DREME; give one of their motif files"
        )

    def row(element: ElementTree.Element) -> list[float]:
        """MEME writes a value for each letter, and the others an attribute."""
        values = {value.get("letter_id", ""): value.text for value in element.iter("value")}
        values = values or {
            key: value for key, value in element.items() if len(key) == 1 and key.isupper()
        }
        if len(values) > 4:
            raise SarksError(_NOT_DNA)
        return [_number(values[letter]) for letter in sorted(values)]

    motifs = []
    for motif in root.iter("motif"):
        rows = motif.findall("probabilities//alphabet_array") or motif.findall("pos")
        name = motif.get("name") or motif.get("id", "")
        sites = _number(motif.get("sites") or motif.get("total_sites") or motif.get("nsites"), 0)
        motifs.append(_motif(name, motif.get("alt", ""), [row(each) for each in rows], sites))
    listed = root.find(".//background_frequencies")
    background = np.full(4, 0.25) if listed is None else _background(row(listed))
    return MotifSet(
        tuple(motifs),
        background,
        root.findtext("model/strands") not in ("forward", "none", "given"),
    )


def _read_matrices(text: str, unnamed: str) -> Iterator[Motif]:
    """JASPAR has a row for each base; HOCOMOCO and HOMER have one for each position."""
    text = re.sub(r"^\s*#.*", "", text, flags=re.MULTILINE).strip()
    for block in re.split(
        r"^\s*>", text if text.startswith(">") else f">{unnamed}\n{text}", flags=re.MULTILINE
    )[1:]:
        title, *lines = block.split("\n")
        name, description = [*title.split(maxsplit=1), "", ""][:2]
        lines = [line.strip() for line in lines if line.strip()]
        rows = [row for line in lines if (row := _numbers(line))]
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
        yield _motif(name, description.split("\t")[0].strip(), rows)
