"""Motifs as MEME minimal text and as MEME XML."""

import math
from collections.abc import Iterator
from xml.sax.saxutils import quoteattr

import numpy as np

from ...core.dna import BASES, IUPAC, Array, decode, spelled
from ...core.motif import Motif, MotifSet, information
from ...motifs.scanning import LogOdds

_LETTERS = [
    ("Adenine", "CC0000"),
    ("Cytosine", "0000CC"),
    ("Guanine", "FFB300"),
    ("Thymine", "008000"),
]
_CODES = {
    "V": "Not T", "H": "Not G", "D": "Not C", "B": "Not A", "M": "Amino", "R": "Purine",
    "W": "Weak", "S": "Strong", "Y": "Pyrimidine", "K": "Keto",
}  # fmt: skip
_XML_BYTES, _COLUMN_BYTES, _FEWEST_LISTED = 850_000, 400, 20
_REFERENCES = {ord(base): f'<letter_ref letter_id="{base}"/>' for base in "ACGTU"}


def _rounded(frequencies: Array) -> list[str]:
    """Six decimals that still sum to 1."""
    millionths = np.rint(frequencies * 1e6)
    millionths[millionths.argmax()] += 1e6 - millionths.sum()
    return [f"{value / 1e6:.6f}" for value in millionths]


def _e_value(motif: Motif) -> str:
    """The family-wise p-value stands in for the E-value. Readers need a number, so unknown is 1."""
    return f"{1.0 if math.isnan(motif.p_value) else motif.p_value:.2e}"


def format_meme(motifs: MotifSet) -> Iterator[str]:
    """MEME minimal text."""
    letters = spelled(BASES, motifs.rna)
    pairs = zip(letters, _rounded(motifs.background), strict=True)
    strands = f"strands: {'+ -' if motifs.both_strands else '+'}\n\n"
    yield (
        f"MEME version 4\n\nALPHABET= {letters}\n\n{strands}"
        f"Background letter frequencies\n{' '.join(f'{base} {share}' for base, share in pairs)}\n\n"
    )
    for motif in motifs:
        yield (
            f"MOTIF {motif.name} {motif.consensus}\n"
            f"letter-probability matrix: alength= 4 w= {motif.width} nsites= {motif.nsites} "
            f"E= {_e_value(motif)}\n"
        )
        yield "".join(" ".join(_rounded(row)) + "\n" for row in motif.probabilities) + "\n"


def format_meme_xml(motifs: MotifSet) -> Iterator[str]:
    """MEME XML. Biopython rebuilds a matrix from the listed sites, so words stand in for them."""
    room = _XML_BYTES - sum(_COLUMN_BYTES * motif.width for motif in motifs)
    listed = max(room // (sum(160 + 27 * motif.width for motif in motifs) or 1), _FEWEST_LISTED)
    yield (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        '<MEME version="5.4.1" release="MEME format, written by SArKS">\n'
        '<training_set primary_sequences="sequences" primary_count="1" primary_positions="0">\n'
    )
    yield from _alphabet(motifs.rna)
    yield '<sequence id="pseudo" name="pseudo_sites" length="0" weight="1.0"/>\n'
    background = _array(_rounded(motifs.background), motifs.rna)
    yield f"<letter_frequencies>\n{background}</letter_frequencies>\n</training_set>\n<model>\n"
    for tag, value in _model(motifs).items():
        yield f"<{tag}>{value}</{tag}>\n"
    yield f'<background_frequencies source="--sequences--" order="0">\n{background}'
    yield "</background_frequencies>\n</model>\n<motifs>\n"
    for rank, motif in enumerate(motifs, 1):
        yield from _motif(rank, motif, motifs.background, motifs.rna)
        yield "<contributing_sites>\n"
        for word in _pseudo_sites(motif.probabilities, min(motif.nsites, listed)):
            yield _site(spelled(decode(word), motifs.rna))
        yield "</contributing_sites>\n</motif>\n"
    yield "</motifs>\n</MEME>\n"


def _alphabet(rna: bool) -> Iterator[str]:
    """Tomtom compares alphabets whole, down to their names and colours, so these are MEME's."""
    kind, letters = "RNA" if rna else "DNA", spelled(BASES, rna)
    yield f'<alphabet name="{kind}" like="{kind.lower()}">\n'
    for base, other, (name, colour) in zip(letters, BASES[::-1], _LETTERS, strict=True):
        more = {"T": ' aliases="U"', "U": ' aliases="T"'}.get(base, "")
        more += "" if rna else f' complement="{other}"'
        name = "Uracil" if base == "U" else name
        yield f'<letter id="{base}" symbol="{base}"{more} name="{name}" colour="{colour}"/>\n'
    yield f'<letter id="N" symbol="N" aliases="X." equals="{letters}" name="Any base"/>\n'
    for code, name in _CODES.items():
        bases, name = spelled(IUPAC[code], rna), spelled(name, rna)
        yield f'<letter id="{code}" symbol="{code}" equals="{bases}" name="{name}"/>\n'
    yield "</alphabet>\n"


def _model(motifs: MotifSet) -> dict[str, object]:
    """The elements that MEME's parser demands, in its order. Those of its own search are blank."""
    widths, counts = [m.width for m in motifs] or [0], [m.nsites for m in motifs] or [0]
    return {
        "command_line": "sarks", "host": "none", "type": "anr", "nmotifs": len(motifs),
        "evalue_threshold": 1, "object_function": "SArKS", "min_width": min(widths),
        "max_width": max(widths), "minsites": min(counts), "maxsites": max(counts), "wnsites": 0,
        "spmap": "uni", "spfuzz": 0, "prior": "addone", "beta": 0, "maxiter": 0, "distance": 0,
        "num_positions": 0, "seed": 0,
        "strands": "both" if motifs.both_strands else "none" if motifs.rna else "forward",
        "priors_file": "", "reason_for_stopping": "No further motif was significant.",
    }  # fmt: skip


def _array(values: list[str], rna: bool) -> str:
    cells = "".join(
        f'<value letter_id="{b}">{value}</value>'
        for b, value in zip(spelled(BASES, rna), values, strict=True)
    )
    return f"<alphabet_array>{cells}</alphabet_array>\n"


def _motif(rank: int, motif: Motif, background: Array, rna: bool) -> Iterator[str]:
    entropy = information(motif.probabilities, background).sum()
    bits = information(motif.probabilities, np.full(4, 0.25)).sum()
    yield (
        f'<motif id="motif_{rank}" name={quoteattr(motif.name)} alt="{motif.consensus}" '
        f'width="{motif.width}" sites="{motif.nsites}" ic="{bits:.1f}" re="{entropy:.1f}" '
        f'llr="{motif.nsites * entropy * math.log(2):.0f}" e_value="{_e_value(motif)}" '
        'bayes_threshold="0" elapsed_time="0">\n<scores>\n<alphabet_matrix>\n'
    )
    yield from (
        _array(list(map(str, row)), rna) for row in LogOdds(motif.probabilities, background).matrix
    )
    yield "</alphabet_matrix>\n</scores>\n<probabilities>\n<alphabet_matrix>\n"
    yield from (_array(_rounded(row), rna) for row in motif.probabilities)
    yield "</alphabet_matrix>\n</probabilities>\n"


def _pseudo_sites(probabilities: Array, count: int) -> Array:
    """Words that add up to a matrix."""
    steps = (np.arange(count) + 0.5) / count
    return (steps[:, None, None] > probabilities.cumsum(axis=1)[:, :3]).sum(axis=2).astype(np.uint8)


def _site(word: str) -> str:
    return (
        '<contributing_site sequence_id="pseudo" position="0" strand="plus" pvalue="1">'
        f"<left_flank/><site>{word.translate(_REFERENCES)}</site><right_flank/>"
        "</contributing_site>\n"
    )
