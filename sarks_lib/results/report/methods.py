"""The words of a report that say what was done, ready for a paper."""

from collections.abc import Sequence

from ... import __version__
from ...core.errors import plural
from ...core.log import Log
from ...core.options import Options
from ...inputs.loaded import Scored
from ...motifs.comparison import SIGNIFICANT_Q
from ..findings import Discovery, Enrichment
from .blocks import Alert, Block, Heading, Paragraph, Report

SOFTWARE = f"SArKS for Galaxy {__version__}"
SARKS = "suffix array kernel smoothing (Wylie et al. 2019, doi:10.1093/bioinformatics/btz198)"

_COVARIATES = {
    "gc": "GC content",
    "cpg": "CpG content",
    "dinucleotides": "dinucleotide frequencies",
    "length": "length",
}


def finished(
    title: str, blocks: Sequence[Block], log: Log, text: str, *, rna: bool = False
) -> Report:
    """A report starts with its warnings, and ends with what was read and its methods."""
    read: list[Block] = [Heading("What was read"), *map(Paragraph, log.notes)] if log.notes else []
    warnings = [Alert(f"Warning: {warning}") for warning in dict.fromkeys(log.warnings)]
    return Report(title, [*warnings, *blocks, *read, Heading("Methods"), Paragraph(text)], rna)


def _listed(values: tuple[object, ...]) -> str:
    return ", ".join(map(str, values))


def preparation(options: Options) -> str:
    """How the scores were prepared."""
    steps = [f"limited to ±{options.clip:g}"] if options.clip else []
    steps += ["replaced by their ranks"] * options.ranks
    if options.adjust:
        steps.append(
            "adjusted for "
            + ", ".join(_COVARIATES.get(name, f"column {name}") for name in options.adjust)
        )
    return f"Scores were {' and '.join(steps) or 'used as given'}."


def input_methods(loaded: Scored) -> str:
    """Where the sequences and their contrast came from, if they were made here."""
    text = f"The sequences were {loaded.origin.text}. " * bool(loaded.origin.text)
    return text + f"They scored 1, against {loaded.against} with 0. " * bool(loaded.against)


def search_methods(found: Discovery, sequences: int) -> str:
    """The search and its test."""
    options = found.options
    direction = "high or low" if options.direction == "both" else options.direction
    strands = "both strands" if options.strand == "both" else "the given strand"
    text = (
        f"Motifs associated with {direction} scores were sought on {strands} of {sequences:,}"
        f" sequences by {SARKS}, using {SOFTWARE} with its {options.preset} preset."
        f" {preparation(options)} Half-windows were {_listed(options.half_window)}, with a Gini"
        f" filter of {_listed(options.min_gini)}"
    )
    if any(options.spatial_length):
        text += f" and spatial lengths of {_listed(options.spatial_length)}"
    text += (
        f". Gapped words with gaps of up to {options.max_gap} bases were tested too. "
        if options.gapped
        else ". "
    )
    if not options.exact_only:
        text += "Whole and two-part words with mismatches were tested too. "
    if not options.keep_shared:
        text += "Sequence that several records share counted once. "
    if not found.null:
        return text + "Thresholds were supplied from an earlier analysis."
    drawn = f"{options.permutations:,} permutations of the scores (seed {options.seed})"
    if options.z is not None:
        return text + (
            f"Thresholds were set {options.z:g} standard deviations above the mean maximum of"
            f" {drawn}."
        )
    return (
        text
        + f"The family-wise error rate over all settings was held at {options.alpha:g} by {drawn}."
    )


def enrichment_methods(found: Enrichment) -> str:
    """The test of known motifs."""
    options = found._options
    return (
        f"Each of {len(found._known):,} motifs from {found._known.source} was tested, using"
        f" {SOFTWARE}, by the correlation of its chance of a site with the scores."
        f" {preparation(options)} The family-wise error rate over all motifs and"
        f" {plural(len(found._columns), 'score column')} was held at {options.alpha:g} by"
        f" {options.permutations:,} permutations (seed {options.seed})."
    )


def comparison_methods(database: str) -> str:
    """The comparison with known motifs."""
    return (
        f"Motifs were compared with {database} by Tomtom's method with Euclidean distance (Gupta et"
        f" al. 2007, doi:10.1186/gb-2007-8-2-r24), and matches with q ≤ {SIGNIFICANT_Q} were named."
    )
