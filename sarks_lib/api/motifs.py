"""Jobs that start from k-mers or motifs."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ..analysis.clustering import Clustering, build_motifs
from ..analysis.comparison import compare_motifs
from ..core.errors import OptionError
from ..core.motif import MotifSet
from ..core.options import DEFAULT_TOP, reads_both_strands
from ..inputs.loaded import Inputs
from ..motifs.census import Scan, scan_sequences
from ..motifs.kmers import clean_words, ranked_kmers
from .given import ById, has_scores, known_or_jaspar, prepared, sequences_of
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
    """Group k-mers into motifs. They are a list, or a table like `Discovery.kmers`.

    `clusters` sets the number of groups; `max_edits` groups by edit distance instead.
    """
    if scores is not None and sequences is None:
        raise OptionError("scores are of use only with their sequences; give both")
    encoded, training = None if sequences is None else sequences_of(sequences), None
    if sequences is not None and has_scores(sequences, scores):
        given = {"adjust": adjust, "strand": strand, "keep_shared": keep_shared, "clip": clip}
        data, options = prepared(sequences, scores, None, given | {"ranks": ranks, "rna": rna})
        training = training_for(independent_of(data, options), options)
    rna = bool(rna or (encoded and encoded.rna))
    return build_motifs(
        ranked_kmers(kmers),
        encoded,
        training,
        both_strands=reads_both_strands(strand, rna=rna),
        rna=rna,
        clusters=clusters,
        max_edits=max_edits,
        threads=threads,
    ).compared_with(known_or_jaspar(known, rna=rna))


def compare(
    motifs: MotifSet, known: MotifSet | None = None, *, top: int = DEFAULT_TOP
) -> pd.DataFrame:
    """The `top` known motifs that each motif resembles most. The default is `read_jaspar()`."""
    return compare_motifs(motifs, known_or_jaspar(known, rna=motifs.rna), top=top)


def scan(
    motifs: MotifSet | Sequence[str],
    sequences: Inputs | ById,
    *,
    strand: str | None = None,
    p_value: float | None = None,
    threads: int = 1,
) -> Scan:
    """Find and count the sites of motifs, or of a list of k-mers."""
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
