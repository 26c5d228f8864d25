"""Which files each kind of result becomes."""

from collections.abc import Mapping

import pandas as pd

from ..core.dna import Sequences
from ..core.locus import Locus, on_genome
from ..formats.bed import format_domains, format_sites
from ..formats.motifs.meme_writing import format_meme, format_meme_xml
from ..formats.null import null_table
from ..formats.table.writing import format_table
from ..motifs.catalogue import Catalogue
from .findings import Calibration, Discovery
from .folder import Content

Files = dict[str, Content]


def table_files(found: object, *names: str) -> Files:
    """The tables of a result that are written under their own names."""
    return {f"{name}.tsv": format_table(getattr(found, name)) for name in names}


def site_files(sites: pd.DataFrame, loci: Mapping[str, Locus]) -> Files:
    """Sites on their sequences, and on the genome where the headers tell how."""
    files: Files = {"sites.bed": format_sites(sites)}
    if loci:
        files["genome_sites.bed"] = format_sites(on_genome(sites, loci))
    return files


def motif_files(found: Catalogue, sequences: Sequences | None, loci: Mapping[str, Locus]) -> Files:
    """The motifs in both MEME formats, their table, and given sequences their sites."""
    return {
        "motifs.meme": format_meme(found.motifs),
        "motifs.xml": format_meme_xml(found.motifs),
        "motifs.tsv": format_table(found.table),
        "matches.tsv": format_table(found.matches),
        **(site_files(found.sites, loci) if sequences else {}),
    }


def discovery_files(found: Discovery, sequences: Sequences, loci: Mapping[str, Locus]) -> Files:
    """What `sarks run` writes."""
    files = motif_files(found, sequences, loci)
    files["domains.bed"] = format_domains(found.domains)
    if loci:
        files["genome_domains.bed"] = format_domains(on_genome(found.domains, loci))
    return files | table_files(
        found, "kmers", "clusters", "peaks", "merged_peaks", "thresholds", "shared"
    )


def calibration_files(made: Calibration) -> Files:
    """What `sarks permute` writes."""
    return {
        "null.tsv": format_table(null_table(made.null)),
        **table_files(made, "thresholds", "false_positives"),
    }
