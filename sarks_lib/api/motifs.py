"""Jobs that start from k-mers or motifs."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ..analysis.clustering import Clustering, group_kmers
from ..analysis.comparison import compare_motifs
from ..core.errors import OptionError
from ..core.motif import MotifSet
from ..core.options import DEFAULT_TOP, reads_both_strands
from ..inputs.loaded import Inputs
from ..motifs.census import Scan, scan_sequences
from ..motifs.kmers import clean_words, ranked_kmers
from .discovery import explained
from .given import (
    ById,
    context_of,
    has_scores,
    known_or_jaspar,
    origin_of,
    prepared,
    scored_of,
    sequences_of,
)
from .logs import job_log
from .plan import independent_of, training_for


def cluster_kmers(
    kmers: pd.DataFrame | Iterable[str],
    sequences: Inputs | ById | None = None,
    scores: ById | None = None,
    *,
    clusters: int | None = None,
    max_edits: int | None = None,
    strand: str | None = None,
    adjust: Sequence[str] | None = None,
    known: MotifSet | None = None,
    threads: int = 1,
    keep_shared: bool | None = None,
    clip: float | None = None,
    ranks: bool | None = None,
    rna: bool | None = None,
) -> Clustering:
    """Group k-mers into motifs.

    Matrices come from the k-mers' letters, or with `sequences` from their sites. With scores too,
    they are fitted to those, and k-mers that have a direction go through forward selection.

    Args:
        kmers: IUPAC words, or a table with a column `kmer`, such as `Discovery.kmers`.
        sequences: What `read_inputs` returns, or a mapping from id to sequence.
        scores: A mapping from id to score, unless `sequences` holds them.
        clusters: The number of groups. By default it follows from the k-mers.
        max_edits: Group k-mers within this edit distance instead.
        strand: "both" or "forward". The default is both, but forward for RNA.
        adjust: The covariates to regress out of the scores. The default is composition.
        known: The motifs to name the new ones after. The default is `read_jaspar()`.
        threads: How many threads to use.
        keep_shared: Count sequence that several records share in each of them.
        clip: Limit the scores to between -clip and clip.
        ranks: Use the scores' ranks.
        rna: Read one strand and write U. The default is to do so if there is U and no T.

    Returns:
        The `motifs`, with their `table`, `sites`, `matches` and `clusters` (each k-mer's motif).
    """
    if scores is not None and sequences is None:
        raise OptionError("scores are of use only with their sequences; give both")
    encoded, trainings = None if sequences is None else sequences_of(sequences), []
    if sequences is not None and has_scores(sequences, scores):
        given = {"adjust": adjust, "strand": strand, "keep_shared": keep_shared, "clip": clip}
        data, options = prepared(sequences, scores, None, given | {"ranks": ranks, "rna": rna})
        trainings = training_for(independent_of(data, options), options)
    rna = bool(rna or (encoded and encoded.rna))
    origin = origin_of(sequences)
    context = context_of(scored_of(sequences), rna=rna) if encoded else None
    fitted = group_kmers(
        ranked_kmers(kmers),
        encoded,
        trainings,
        both_strands=reads_both_strands(strand, rna=rna),
        clusters=clusters,
        max_edits=max_edits,
        threads=threads,
        stranded=origin.stranded,
    )
    found = explained(fitted, trainings, origin, rna=rna)
    return found.compared_with(known_or_jaspar(known, rna=rna), context=context)


def compare(
    motifs: MotifSet, known: MotifSet | None = None, *, top: int = DEFAULT_TOP
) -> pd.DataFrame:
    """Find the known motifs that each motif resembles most, by Tomtom's method.

    Args:
        motifs: The queries.
        known: The motifs to search. The default is `read_jaspar()`.
        top: How many matches to list for each query.

    Returns:
        The table of matches.tsv: each query's best matches first, with their p, E and q-values.
    """
    return compare_motifs(motifs, known_or_jaspar(known, rna=motifs.rna), top=top)


def scan(
    motifs: MotifSet | Sequence[str],
    sequences: Inputs | ById,
    *,
    strand: str | None = None,
    p_value: float | None = None,
    threads: int = 1,
) -> Scan:
    """Find and count the sites of motifs or k-mers.

    Args:
        motifs: Matrices, whose best match of any overlap is kept; or IUPAC words, whose every
            exact occurrence is kept.
        sequences: What `read_inputs` returns, or a mapping from id to sequence.
        strand: "both" or "forward". The default is both, but forward for RNA.
        p_value: The cut-off for a matrix's matches. The default is 1e-4, but moved to admit at
            least half and at most 90% of the motif's own sites.
        threads: How many threads to use.

    Returns:
        `sites`, with a row for each site, and `counts`, of each motif in each sequence.
    """
    encoded = sequences_of(sequences)
    with job_log() as log:
        return scan_sequences(
            motifs if isinstance(motifs, MotifSet) else clean_words(motifs),
            encoded,
            both_strands=reads_both_strands(
                strand, rna=encoded.rna or getattr(motifs, "rna", False)
            ),
            p_value=p_value,
            threads=threads,
            progress=log.progress,
        )
