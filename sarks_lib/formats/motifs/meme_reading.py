"""Read MEME text, and the XML of MEME, STREME and DREME."""

import math
import re
from xml.etree import ElementTree

import numpy as np

from ...core.dna import Array
from ...core.errors import SarksError, examples
from ...core.motif import Motif, MotifSet
from .matrices import make_motif, numbers

_NOT_DNA = "its motifs are not DNA or RNA; give nucleotide motifs"
_MATRIX = "letter-probability matrix"
_OTHER_FORMAT = re.compile(
    r"(?m)^(>.*|(?:Pos|P[0O])(?:[ \t]+[ACGTUacgtu]){4}.*)\n[ \t]*(?:A[ \t:|\[]+)?[\d.]+[ \t]"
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


def read_meme(text: str) -> MotifSet:
    """Minimal or full MEME text."""
    head, *blocks = re.split(r"^[ \t]*MOTIF\b", text, flags=re.MULTILINE)
    if _MATRIX in head or any(block.count(_MATRIX) > 1 for block in blocks):
        raise SarksError("a matrix has no MOTIF line above it; give each one its own")
    if other := _OTHER_FORMAT.search(text):
        raise SarksError(
            f"it mixes MEME text with another format, at {examples([other[1].strip()])}; give"
            " those motifs in a file of their own"
        )
    alphabet = re.search(r"^[ \t]*ALPHABET\s*=\s*(\S+)", head, re.MULTILINE)
    if alphabet and alphabet[1].upper() not in ("ACGT", "ACGU"):
        raise SarksError(_NOT_DNA)
    background, shares = np.full(4, 0.25), {}
    if listed := re.search(r"Background letter frequencies.*\n((?:\s*[ACGTU]\s+\S+)+)", head):
        words = listed[1].split()
        shares = dict(zip(words[::2], words[1::2], strict=True))
        background = _background([_number(shares[base]) for base in sorted(shares)])
    strands = re.search(r"^[ \t]*strands:(.*)", head, re.MULTILINE)
    motifs = tuple(_meme_motif(block) for block in blocks)
    rna = "U" in shares or bool(re.search(r"(?mi)^[ \t]*ALPHABET\s*(=\s*ACGU|.*RNA-LIKE)", head))
    return MotifSet(motifs, background, not rna and (not strands or "-" in strands[1]), rna=rna)


def _meme_motif(block: str) -> Motif:
    title, *lines = block.split("\n")
    name, description = [*re.split(r"\bwidth\s*=", title)[0].split(maxsplit=1), "", ""][:2]
    start = next((n for n, line in enumerate(lines) if _MATRIX in line), len(lines))
    stated = dict(re.findall(r"(\w+)\s*=\s*(\S+)", "".join(lines[start : start + 1])))
    rows = []
    for line in filter(str.strip, lines[start + 1 :]):
        if (row := numbers(line)) is None:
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
    return make_motif(name, description.strip(), rows, _number(stated.get("nsites"), 0))


def read_xml(text: str) -> MotifSet:
    """The XML of any of the three programs."""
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
        name = motif.get("name") or motif.get("seq") or motif.get("id", "")
        sites = _number(motif.get("sites") or motif.get("total_sites") or motif.get("nsites"), 0)
        motifs.append(make_motif(name, motif.get("alt", ""), [row(each) for each in rows], sites))
    listed = root.find(".//background_frequencies")
    background = np.full(4, 0.25) if listed is None else _background(row(listed))
    rna = root.find(".//alphabet/letter[@symbol='U']") is not None
    one_strand = rna or root.findtext("model/strands") in ("forward", "none", "given")
    return MotifSet(tuple(motifs), background, not one_strand, rna=rna)
