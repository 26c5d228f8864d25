"""Core elements of promoters and transcripts, which no database of factors holds."""

from typing import NamedTuple

import numpy as np

from ..core.dna import Array
from ..core.motif import similarity, word_matrix

PROMOTER, UTR5, UTR3, UNSPLICED = "promoters", "5' UTRs", "3' UTRs", "unspliced RNAs"
_TAXA = {
    "bacterial": {"bacteria"},
    "eukaryotic": {"vertebrates", "plants", "insects", "nematodes", "fungi", "urochordates"},
    "animal": {"vertebrates", "insects", "nematodes", "urochordates"},
    "vertebrate": {"vertebrates"},
    "insect": {"insects"},
}
_WHOLE, _MOST = 0.85, 0.7
"""The least similarity of an element to its stretch of a motif, and to the whole motif."""
_NARROW, _SLACK = 50, 5
"""An element with a fixed place needs a window this narrow, which comes this near to the place."""


class Element(NamedTuple):
    """A consensus on the sense strand, where it applies, and the paper that it comes from."""

    name: str
    consensus: str
    organisms: str
    kinds: tuple[str, ...]
    doi: str
    place: int | None = None
    """Where its middle must lie, from the transcription start."""
    vague: bool = False
    """Whether it says too little to be suggested for an unknown kind of sequence."""


_CORE, _SIGMA, _SPLICE = "10.1101/gad.1026202", "10.1093/nar/15.5.2343", "10.1093/nar/10.2.459"
ELEMENTS = (
    Element("TATA box", "TATAWAW", "eukaryotic", (PROMOTER,), "10.1016/0022-2836(90)90223-9"),
    Element("initiator", "YYANWYY", "vertebrate", (PROMOTER,), _CORE, place=1),
    Element("initiator", "TCAKTY", "insect", (PROMOTER,), _CORE, place=1),
    Element("DPE", "RGWYV", "animal", (PROMOTER,), _CORE, place=29),
    Element("sigma-70 -10 box", "TATAAT", "bacterial", (PROMOTER,), _SIGMA),
    Element("sigma-70 -35 box", "TTGACA", "bacterial", (PROMOTER,), _SIGMA),
    Element("Shine-Dalgarno", "AGGAGG", "bacterial", (UTR5, PROMOTER), "10.1073/pnas.71.4.1342"),
    Element("poly(A) signal", "AATAAA", "eukaryotic", (UTR3,), "10.1038/263211a0"),
    Element("AU-rich element", "TATTTATT", "eukaryotic", (UTR3,), "10.1016/0092-8674(86)90341-7"),
    Element(
        "Pumilio or Puf3 site", "TGTAHATA", "eukaryotic", (UTR3,), "10.1371/journal.pbio.0020079"
    ),
    Element("Kozak sequence", "GCCRCCATGG", "vertebrate", (UTR5,), "10.1093/nar/15.20.8125"),
    Element("upstream AUG", "ATG", "eukaryotic", (UTR5,), "10.1073/pnas.0810916106", vague=True),
    Element("5' splice site", "MAGGTRAGT", "eukaryotic", (UNSPLICED,), _SPLICE),
    Element("3' splice site", "YYYYYYNYAGG", "eukaryotic", (UNSPLICED,), _SPLICE),
)


class Context(NamedTuple):
    """What is known of the sequences."""

    kinds: tuple[str, ...] = ()
    """The kinds of sequence that they may be."""
    certain: bool = False
    """Whether the inputs say so."""
    start: int | None = None
    """Where transcription starts in each."""


class Resemblance(NamedTuple):
    """An element that a motif looks like."""

    element: Element
    similarity: float
    condition: str
    """What must be so for the name to hold, if the inputs do not tell."""


def best_element(
    matrix: Array, context: Context, taxon: str, window: tuple[int, int] | None = None
) -> Resemblance | None:
    """The likest of the elements that can apply.

    Args:
        matrix: A motif that acts on the sense strand, and is read along it.
        context: What kind of sequence it was found in.
        taxon: The kind of organism, or "" if that is not known.
        window: Where in the sequences it acts, if that was shown.
    """
    found = []
    for element in ELEMENTS:
        kinds = [kind for kind in element.kinds if kind in context.kinds]
        if not kinds or (taxon and taxon not in _TAXA[element.organisms]):
            continue
        if (element.vague and not context.certain) or not _in_place(element, context, window):
            continue
        word = word_matrix(element.consensus)
        alike = similarity(matrix, word, both_strands=False)
        if alike >= _MOST and _held(word, matrix) >= _WHOLE:
            condition = f"if these are {'' if taxon else f'{element.organisms} '}{kinds[0]}"
            found.append(
                Resemblance(element, alike, "" if taxon and context.certain else condition)
            )
    return max(found, key=lambda each: each.similarity, default=None)


def _in_place(element: Element, context: Context, window: tuple[int, int] | None) -> bool:
    if element.place is None:
        return True
    if context.start is None or window is None or window[1] - window[0] > _NARROW:
        return False
    return window[0] - _SLACK <= context.start + element.place <= window[1] + _SLACK


def _held(word: Array, matrix: Array) -> float:
    """The best cosine of a word and a stretch of the matrix that is as wide."""
    width, word = len(word), word - 0.25
    padded = np.pad(matrix - 0.25, ((width - 1, width - 1), (0, 0)))
    stretches = np.lib.stride_tricks.sliding_window_view(padded, word.shape)[:, 0]
    norms = np.sqrt((stretches**2).sum(axis=(1, 2)) * (word**2).sum())
    return float(((stretches * word).sum(axis=(1, 2)) / np.maximum(norms, 1e-12)).max())
