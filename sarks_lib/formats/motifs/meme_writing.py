"""Motifs as MEME minimal text and as MEME XML."""

import math
from collections.abc import Iterator
from xml.sax.saxutils import quoteattr

import numpy as np

from ...core.dna import BASES, IUPAC, Array, decode
from ...core.motif import Motif, MotifSet, information
from ...motifs.scanning import LogOdds

_LETTERS = [
    ("A", "T", "Adenine"),
    ("C", "G", "Cytosine"),
    ("G", "C", "Guanine"),
    ("T", "A", "Thymine"),
]
_XML_BYTES, _COLUMN_BYTES, _FEWEST_LISTED = 850_000, 400, 20
_REFERENCES = {ord(base): f'<letter_ref letter_id="{base}"/>' for base in BASES}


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
    pairs = zip(BASES, _rounded(motifs.background), strict=True)
    yield (
        f"MEME version 4\n\nALPHABET= ACGT\n\nstrands: {'+ -' if motifs.both_strands else '+'}\n\n"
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
        '<alphabet name="DNA" like="dna">\n'
    )
    for base, complement, name in _LETTERS:
        alias = ' aliases="U"' if base == "T" else ""
        yield (
            f'<letter id="{base}" symbol="{base}"{alias} complement="{complement}"'
            f' name="{name}"/>\n'
        )
    yield '<letter id="N" symbol="N" aliases="X." equals="ACGT" name="Any base"/>\n'
    for letter, bases in _ambiguous_letters():
        yield f'<letter id="{letter}" symbol="{letter}" equals="{bases}"/>\n'
    yield "</alphabet>\n"
    yield '<sequence id="pseudo" name="pseudo_sites" length="0" weight="1.0"/>\n'
    background = _array(_rounded(motifs.background))
    yield f"<letter_frequencies>\n{background}</letter_frequencies>\n</training_set>\n<model>\n"
    for tag, value in _model(motifs).items():
        yield f"<{tag}>{value}</{tag}>\n"
    yield f'<background_frequencies source="--sequences--" order="0">\n{background}'
    yield "</background_frequencies>\n</model>\n<motifs>\n"
    for rank, motif in enumerate(motifs, 1):
        yield from _motif(rank, motif, motifs.background)
        yield "<contributing_sites>\n"
        yield from map(_site, _pseudo_sites(motif.probabilities, min(motif.nsites, listed)))
        yield "</contributing_sites>\n</motif>\n"
    yield "</motifs>\n</MEME>\n"


def _ambiguous_letters() -> list[tuple[str, str]]:
    return [(letter, bases) for letter, bases in IUPAC.items() if 1 < len(bases) < 4]


def _model(motifs: MotifSet) -> dict[str, object]:
    """The elements that MEME's parser demands, in its order. Those of its own search are blank."""
    widths, counts = [m.width for m in motifs] or [0], [m.nsites for m in motifs] or [0]
    return {
        "command_line": "sarks", "host": "none", "type": "anr", "nmotifs": len(motifs),
        "evalue_threshold": 1, "object_function": "SArKS", "min_width": min(widths),
        "max_width": max(widths), "minsites": min(counts), "maxsites": max(counts), "wnsites": 0,
        "spmap": "uni", "spfuzz": 0, "prior": "addone", "beta": 0, "maxiter": 0, "distance": 0,
        "num_positions": 0, "seed": 0,
        "strands": "both" if motifs.both_strands else "forward",
        "priors_file": "", "reason_for_stopping": "No further motif was significant.",
    }  # fmt: skip


def _array(values: list[str]) -> str:
    cells = "".join(
        f'<value letter_id="{b}">{value}</value>' for b, value in zip(BASES, values, strict=True)
    )
    return f"<alphabet_array>{cells}</alphabet_array>\n"


def _motif(rank: int, motif: Motif, background: Array) -> Iterator[str]:
    entropy = information(motif.probabilities, background).sum()
    bits = information(motif.probabilities, np.full(4, 0.25)).sum()
    yield (
        f'<motif id="motif_{rank}" name={quoteattr(motif.name)} alt="{motif.consensus}" '
        f'width="{motif.width}" sites="{motif.nsites}" ic="{bits:.1f}" re="{entropy:.1f}" '
        f'llr="{motif.nsites * entropy * math.log(2):.0f}" e_value="{_e_value(motif)}" '
        'bayes_threshold="0" elapsed_time="0">\n<scores>\n<alphabet_matrix>\n'
    )
    yield from (
        _array(list(map(str, row))) for row in LogOdds(motif.probabilities, background).matrix
    )
    yield "</alphabet_matrix>\n</scores>\n<probabilities>\n<alphabet_matrix>\n"
    yield from (_array(_rounded(row)) for row in motif.probabilities)
    yield "</alphabet_matrix>\n</probabilities>\n"


def _pseudo_sites(probabilities: Array, count: int) -> Array:
    """Words that add up to a matrix."""
    steps = (np.arange(count) + 0.5) / count
    return (steps[:, None, None] > probabilities.cumsum(axis=1)[:, :3]).sum(axis=2).astype(np.uint8)


def _site(word: Array) -> str:
    return (
        '<contributing_site sequence_id="pseudo" position="0" strand="plus" pvalue="1">'
        f"<left_flank/><site>{decode(word).translate(_REFERENCES)}</site><right_flank/>"
        "</contributing_site>\n"
    )
