"""Which files each kind of result becomes."""

from collections.abc import Mapping

import pandas as pd

from ..analysis.catalogue import Catalogue
from ..core.dna import decode, spelled
from ..core.locus import Locus, on_genome
from ..formats.bed import format_domains, format_regions, format_sites
from ..formats.fasta import format_fasta
from ..formats.headers import SCORED, format_place
from ..formats.motifs.meme_writing import format_meme, format_meme_xml
from ..formats.null import null_table
from ..formats.table.writing import format_table
from ..inputs.loaded import Located, Scored
from .contrasts import has_several
from .findings import Calibration, Discovery, Enrichment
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


def motif_files(found: Catalogue, loaded: Located | None) -> Files:
    """The motifs in both MEME formats, their table, and given sequences their sites."""
    return {
        "motifs.meme": format_meme(found.motifs),
        "motifs.xml": format_meme_xml(found.motifs),
        "motifs.tsv": format_table(found.table),
        "matches.tsv": format_table(found.matches),
        **(site_files(found.sites, loaded.loci) if loaded else {}),
    }


def discovery_files(found: Discovery, loaded: Scored) -> Files:
    """What `sarks run` writes."""
    files = motif_files(found, loaded)
    files["domains.bed"] = format_domains(found.domains)
    if loaded.loci:
        files["genome_domains.bed"] = format_domains(on_genome(found.domains, loaded.loci))
    return files | table_files(
        found,
        "kmers",
        "clusters",
        "peaks",
        "merged_peaks",
        "thresholds",
        "shared",
        "enrichment",
        "pairs",
        "contrasts",
        "partners",
        "targets",
        "known_targets",
    )


def activity_files(found: Discovery | Enrichment, loaded: Scored, *, asked: bool) -> Files:
    """The activities, if there are counts. A file that is `asked` for is written even without."""
    return table_files(found, "activity") if loaded.replicates or asked else {}


def region_files(loaded: Located) -> Files:
    """What `sarks regions` writes."""
    return {"regions.fa": _fasta(loaded), "regions.bed": format_regions(loaded.loci)}


def analysed_files(loaded: Scored) -> Files:
    """The sequences and scores as they were analysed, which any command takes as -f and -s."""
    table = pd.DataFrame(loaded.contrasts if has_several(loaded) else {"score": loaded.data.scores})
    table.insert(0, "id", list(loaded.sequences.ids), allow_duplicates=True)
    return {"analysed.fa": _fasta(loaded, SCORED), "analysed.tsv": format_table(table)}


def _fasta(loaded: Located, *marks: str) -> Content:
    def header(name: str) -> str:
        locus = loaded.loci.get(name)
        place = format_place(locus) if locus else ""
        return " ".join(filter(None, [name, place, loaded.symbols.get(name), *marks]))

    sequences = loaded.sequences
    return format_fasta(
        (header(name), spelled(decode(sequences[k]), sequences.rna))
        for k, name in enumerate(sequences.ids)
    )


def calibration_files(made: Calibration) -> Files:
    """What `sarks permute` writes."""
    return {
        "null.tsv": format_table(null_table(made.null)),
        **table_files(made, "thresholds", "false_positives"),
    }
