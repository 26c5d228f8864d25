"""The words of a report that say what was done, ready for a paper."""

from collections.abc import Sequence

import pandas as pd

from ... import __version__
from ...analysis.catalogue import Catalogue
from ...analysis.clustering import Clustering
from ...analysis.comparison import SIGNIFICANT_Q
from ...analysis.elements import ELEMENTS
from ...analysis.naming import GOOD, GOOD_ALONE
from ...core.dna import Sequences, spelled
from ...core.errors import in_words, plural
from ...core.log import Log
from ...core.motif import MotifSet
from ...core.options import Options
from ...inputs.loaded import Scored
from ...inputs.operons import MAX_GAP
from ...stats.composition import dinucleotide_detail
from ..contrasts import has_several
from ..findings import Discovery, Enrichment
from ..verdict import is_replicated
from .blocks import Alert, Block, Heading, Paragraph, Report

SOFTWARE = f"SArKS for Galaxy {__version__}"
SARKS = "suffix array kernel smoothing (Wylie et al. 2019, doi:10.1093/bioinformatics/btz198)"
COMPOSITION_METHODS = (
    "The share of the variance that composition explains is the adjusted R² of the winsorised"
    " scores on GC content, CpG content, dinucleotides and length."
)

_SCORED_GAPS = (
    " The scores of each range were also compared with those of the other gaps, weak sites"
    " included, with Bonferroni's correction."
)
_COVARIATES = {
    "gc": "GC content",
    "cpg": "CpG content",
    "dinucleotides": "dinucleotide frequencies",
    "length": "length",
}


def finished(
    title: str, blocks: Sequence[Block], log: Log, text: str, *, rna: bool = False
) -> Report:
    """A report starts with its warnings, and ends with what was read and its methods.

    Each line of the `text` is a paragraph of the methods.
    """
    notes = [note for note in log.notes if note not in text]
    read: list[Block] = [Heading("What was read"), *map(Paragraph, notes)] if notes else []
    warnings = [Alert(f"Warning: {warning}") for warning in dict.fromkeys(log.warnings)]
    described = [Paragraph(line.strip()) for line in text.splitlines() if line]
    return Report(title, [*warnings, *blocks, *read, Heading("Methods"), *described], rna)


def _listed(values: tuple[object, ...]) -> str:
    return ", ".join(map(str, values))


def adjusted_for(adjust: Sequence[str], sequences: Sequences | None = None) -> str:
    """The covariates in words. The `sequences` decide the dinucleotides' detail."""
    names = dict(_COVARIATES)
    if sequences is not None:
        names["dinucleotides"] = dinucleotide_detail(sequences)
    return in_words([name for k in adjust if (name := names.get(k, f"column {k}"))])


def preparation(options: Options, sequences: Sequences | None = None) -> str:
    """How the scores were prepared."""
    steps = [f"limited to ±{options.clip:g}"] if options.clip else []
    if options.ranks:
        steps.append("replaced by their ranks")
    if adjusted := adjusted_for(options.adjust, sequences):
        steps.append(f"adjusted for {adjusted}")
    return f"Scores were {' and '.join(steps) or 'used as given'}."


def input_methods(loaded: Scored) -> str:
    """Where the sequences and their contrast came from, if they were made here."""
    text = f"The sequences were {loaded.origin.text}. " if loaded.origin.text else ""
    if loaded.operons:
        text += (
            "Genes formed one unit if the annotation put them in one operon, or else if at most"
            f" {MAX_GAP} bases lay between them on one strand. A unit had the most extreme score or"
            " the summed counts of its genes, and was listed if any of them was. "
        )
    if loaded.replicates:
        text += f"{loaded.replicates.methods}\n"
    return f"{text}They scored 1, against {loaded.against} with 0. " if loaded.against else text


def run_methods(found: Discovery, loaded: Scored, known: MotifSet) -> str:
    """All that `sarks run` did, with a line for each paragraph."""
    text = input_methods(loaded) + search_methods(found, len(loaded.sequences))
    if has_several(loaded):
        text += (
            f" All {len(found._independent.data.by_title):,} contrasts were searched together,"
            " under one family-wise error rate: each permutation was applied to all of them alike,"
            " and gave its maximum over all. Each motif is reported once, with the contrast in"
            " which it is strongest."
        )
    if found._independent.data.neighbours:
        text += " Scores were permuted in blocks along the genome."
        if not loaded.origin.joined:
            text += (
                " Two neighbours that overlap both kept the shared bases, and their scores moved"
                " only to other such pairs."
            )
    text += f" {COMPOSITION_METHODS}"
    if len(found.kmers):
        text += f"\n{selection_methods(found)}{joint_methods(found)}{location_methods(found)}"
    if found.motifs and known:
        text += f" {comparison_methods(known.source)}"
    text += element_methods(found)
    if found._enrichment:
        text += f"\n{enrichment_methods(found._enrichment, in_run=True)}"
    text += replicate_methods(loaded, new=bool(found.motifs))
    return text + pair_methods(found.pairs, by_scores=True) + partner_methods(found)


def replicate_methods(loaded: Scored, *, new: bool) -> str:
    """The activities and the rotation test, on a new line; or nothing without counts."""
    if (replicates := loaded.replicates) is None:
        return ""
    text = (
        "\nA motif's activity in a sample is the slope of the centred log2 normalised counts, less"
        " any blocks' effects, on its probability of a site, beside the covariates. Rows that vary"
        " more between replicates weighed less."
    )
    if not is_replicated(loaded):
        return f"{text} There were no replicates to test it against."
    text += (
        " Motifs were tested against the variation between replicates by a rotation test (Langsrud"
        " 2005, doi:10.1007/s11222-005-4789-5), as in ROAST (Wu et al. 2010,"
        " doi:10.1093/bioinformatics/btq401). Each row of log counts was projected on the contrast"
        f" and on the model's {plural(replicates.freedom, 'residual direction')}, and a motif's t"
        " set its sum along the contrast against its sums along those. Random rotations, the same"
        " for all rows, gave the null of the largest t over all motifs, and so a family-wise"
        " p_replicates. A motif had to pass both this and the permutation test."
    )
    if new:
        text += (
            " A new motif was chosen for its contrast, so it was held against the largest t of all"
            " 6-mers, 8-mers and two-part words instead, and counted for no more than the best"
            " word that it spells."
        )
    if has_several(loaded):
        text += (
            f" Bonferroni's correction held one error rate over the {len(loaded.contrasts):,}"
            " contrasts."
        )
    return text


def search_methods(found: Discovery, sequences: int) -> str:
    """The search and its test."""
    options = found.options
    direction = "high or low" if options.direction == "both" else options.direction
    strands = "both strands" if options.strand == "both" else "the given strand"
    text = (
        f"Motifs associated with {direction} scores were sought on {strands} of {sequences:,}"
        f" sequences by {SARKS}, using {SOFTWARE} with its {options.preset} preset."
        f" {preparation(options, found._independent.whole.sequences)} Half-windows were"
        f" {_listed(options.half_window)}, with a Gini filter of {_listed(options.min_gini)}"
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
    if found._boxed:
        text += "The most extreme sequences were also aligned in search of a wide box. "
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


def selection_methods(found: Discovery) -> str:
    """How k-mers became motifs."""
    null = "permutation null" if found.null else "thresholds"
    text = (
        "Motifs were chosen by forward selection. The strongest significant k-mer seeded a matrix,"
        " which was fitted to the scores. Each remaining seed's window was then measured again on"
        " the residuals of any covariates and the earlier motifs, against the same family-wise"
        f" {null}. A motif was reported only if both its seed and the fitted motif passed"
    )
    text += ", and its p-value is that of its own conditional test." if found.null else "."
    if any(found.options.spatial_length):
        text += (
            " A seed from a spatial window was instead tested by its own z, with Bonferroni's"
            " correction for all words of its length."
        )
    return text


def joint_methods(found: Catalogue) -> str:
    """The joint model, with a space before it; or nothing if none was fitted."""
    if found.table["explained"].isna().all():
        return ""
    return (
        " The winsorised scores were regressed by least squares on any covariates and on each"
        " motif's probability of a site, all together. A motif's joint z is its partial correlation"
        " times √n, and the share that it explains is the fall in R² when it is left out."
    )


def location_methods(found: Clustering) -> str:
    """The tests of strand and window, with a space before them; or nothing if none was made."""
    if not any(found._locations):
        return ""
    text = (
        " To find where a motif acts, its probability of a site was divided among bins of position."
        " Each run of bins was tested for a larger slope than the rest by a score test, beside the"
        " covariates, the bases around the bin and the other motifs. The p-value of the best window"
        " allows for all that were tried."
    )
    if found.table["strand_p_value"].notna().any():
        text += (
            " The two strands were compared likewise, and one error rate holds for a motif's strand"
            " and window together. A motif that acts more on one strand is written as it reads"
            " there."
        )
    return text


def partner_methods(found: Discovery) -> str:
    """The search for partners, on a new line; or nothing if none was made."""
    if not found._partners:
        return ""
    candidates = ["words", "the other new motifs"]
    if found._enrichment:
        candidates.append("the known motifs")
    return (
        f"\nPartners were sought for {plural(len(found._partners), 'leading motif')}, among"
        f" {in_words(candidates)}. A candidate had to go with the scores of the sequences that hold"
        " the motif, beside the covariates and all new motifs, and to depart from what its slope in"
        " the other sequences gives if effects add, saturate or add on a latent scale. Permutations"
        f" among the holders kept the family-wise error rate at {found.options.alpha:g} over all"
        " candidates and motifs."
    )


def pair_methods(pairs: pd.DataFrame, *, by_scores: bool = False) -> str:
    """The tests of pairs, on a new line; or nothing if there is no pair.

    With `by_scores`, the scores of each gap were tested too.
    """
    if pairs.empty:
        return ""
    spacing = (
        "Spacings of sites, as ranges of gaps, were tested against redrawn sites, family-wise."
    )
    if (pairs["motif_a"] == pairs["motif_b"]).all():
        return f"\n{spacing}"
    return (
        "\nCo-occurrence of two motifs had to pass Mantel-Haenszel tests with and without"
        " conditioning on composition and on the score. An interaction had to depart from additive,"
        " saturating and latent-scale (logit or probit) effects, and from a shared cause. Each took"
        " the largest of its p-values, with Benjamini-Hochberg correction over pairs."
        f" {spacing}{_SCORED_GAPS * by_scores} The three tests shared an error rate of 0.05."
    )


def enrichment_methods(found: Enrichment, *, in_run: bool = False) -> str:
    """The test of known motifs. A run has already named the software and the preparation."""
    options, source = found._options, found._known.source
    text = f"Each of {len(found._known):,} known motifs"
    text += f" from {source} was tested" if source else " was tested"
    text += "" if in_run else f", using {SOFTWARE},"
    text += " by the correlation of its probability of a site with the scores."
    if not in_run:
        text += f" {preparation(options, found._data.unmasked or found._data.sequences)}"
    if "dinucleotides" in options.adjust:
        text += (
            " Each motif's expected occupancy, under a first-order Markov chain of each 200-base"
            " block, was a further covariate."
        )
    earlier = "the new motifs and the known ones" if in_run else "the motifs"
    return text + (
        " The family-wise error rate over all motifs and"
        f" {plural(len(found._columns), 'score column')} was held at {options.alpha:g} by"
        f" {options.permutations:,} permutations (seed {options.seed}). Groups were formed by"
        f" forward selection on joint z, a motif's z beside {earlier} selected before it, at the"
        " same threshold."
    )


def comparison_methods(database: str) -> str:
    """The comparison with known motifs."""
    return (
        f"Motifs were compared with {database} by Tomtom's method with Euclidean distance (Gupta et"
        f" al. 2007, doi:10.1186/gb-2007-8-2-r24), and matches with q ≤ {SIGNIFICANT_Q} were named."
        f" A match is called weak if the matrices' cosine is below {GOOD_ALONE}, or below {GOOD}"
        " where the known motif goes with the scores too."
    )


def element_methods(found: Catalogue) -> str:
    """The sources of the core elements that name any of these motifs."""
    cited = [
        f"{element.name}, {spelled(element.consensus, found.motifs.rna)} (doi:{element.doi})"
        for element in ELEMENTS
        if any(name.startswith(element.name) for name in found.table["best_match"])
    ]
    opening = " Motifs on the sense strand were named after these core elements: "
    return f"{opening}{'; '.join(cited)}." if cited else ""
