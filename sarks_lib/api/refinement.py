"""The job of `sarks refine`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from ..core.arguments import RefineArguments, ScoreArguments
from ..core.dataset import as_sequences
from ..core.dna import Array
from ..core.errors import OptionError, examples
from ..core.motif import MotifSet, word_motifs
from ..core.options import Options, RefineOptions
from ..core.progress import Progress
from ..inputs.loaded import SHUFFLES, Inputs, Origin
from ..motifs.kmers import clean_words
from ..motifs.occupancy import occupancies
from ..motifs.scanning import Scanner
from ..refinement.contrast import Contrast, control_contrast, score_contrast
from ..refinement.refinement import Refinement, held_out, refine_motifs
from ..search.grid import StoredThresholds, build_grid
from ..search.null import SEARCH_VERSION
from ..search.survey import count_suffixes
from .discovery import find_motifs
from .documenting import with_options
from .given import (
    ById,
    context_of,
    has_scores,
    known_or_jaspar,
    origin_of,
    prepared,
    refuse_unknown,
    scored_of,
    sequences_of,
)
from .logs import job_log
from .plan import Plan

_SEED_Z = 4.3
_MAX_FOUND_SEEDS = 10


@with_options
def refine(
    sequences: Inputs | ById,
    scores: ById | None = None,
    *,
    control: ById | None = None,
    seeds: MotifSet | Sequence[str] | None = None,
    columns: ById | None = None,
    known: MotifSet | None = None,
    **options: Unpack[RefineArguments],
) -> Refinement:
    """Sharpen motifs on the contrast of `scores`, of a `control`, or else of a shuffle.

    Args:
        sequences: What `read_inputs` returns, or a mapping from id to sequence.
        scores: A mapping from id to score, which is cut into classes.
        control: A mapping from id to sequence. Without scores or a control, the contrast is
            with a dinucleotide shuffle.
        seeds: Motifs or IUPAC words to start from. By default, SArKS finds some.
        columns: A DataFrame indexed by id, whose columns `adjust` may name.
        known: The motifs to name the new ones after. The default is `read_jaspar()`.

    Returns:
        The accepted `motifs`, with their `table`, `sites`, `matches`, `pairs` and `occurrence` in
        each class. `candidates` has the verdict on every seed.
    """
    if control is not None and has_scores(sequences, scores):
        raise OptionError("scores and control are two contrasts; give only one")
    refuse_unknown(options, RefineArguments)
    shared = Options.create(
        **{k: v for k, v in options.items() if k in ScoreArguments.__annotations__}
    )
    own = RefineOptions.create(options)
    if (loaded := scored_of(sequences)) and loaded.controlled:
        other = None if loaded.against == SHUFFLES else loaded.side(0)
        contrast = control_contrast(loaded.side(1), other, shared.seed)
    elif has_scores(sequences, scores):
        data, _ = prepared(sequences, scores, columns, {"rna": shared.rna})
        contrast = score_contrast(data, shared.preparation, own.classes)
    else:
        other = None if control is None else as_sequences(control)
        contrast = control_contrast(sequences_of(sequences, shared.rna), other, shared.seed)
    held = held_out(contrast.classes, own.held_out, shared.seed)
    with job_log() as log:
        if seeds is None:
            seeds = _find_seeds(contrast, held, shared, origin_of(sequences), log.progress)
        else:
            seeds = seeds if isinstance(seeds, MotifSet) else word_motifs(clean_words(seeds))
            if short := [seed.name for seed in seeds if seed.width <= max(own.inserts, default=0)]:
                raise OptionError(
                    f"an insert lies beyond the end of {examples(short)}; give positions inside"
                    " every seed"
                )
        both = shared.searches_both_strands(rna=contrast.data.sequences.rna)
        if contrast.graded and seeds:
            scanner = Scanner(contrast.data.sequences, both_strands=both, threads=shared.threads)
            held_fixed = occupancies([seed.probabilities for seed in seeds], scanner).astype(float)
            contrast = score_contrast(contrast.data, shared.preparation, own.classes, [*held_fixed])
        return refine_motifs(
            contrast,
            seeds,
            held,
            own,
            both_strands=both,
            alpha=shared.alpha,
            seed=shared.seed,
            threads=shared.threads,
            progress=log.progress,
        ).compared_with(
            known_or_jaspar(known, rna=contrast.data.sequences.rna),
            context=context_of(scored_of(sequences), rna=contrast.data.sequences.rna),
        )


def _find_seeds(
    contrast: Contrast, held: Array, options: Options, origin: Origin, progress: Progress
) -> MotifSet:
    """SArKS at a relaxed threshold, unpermuted, since MICO's p-value allows for any search."""
    data = contrast.data.subset(np.flatnonzero(~held))
    options = replace(options, direction="both" if contrast.graded else "high")
    both = options.searches_both_strands(rna=data.sequences.rna)
    grid = build_grid(options.grid, count_suffixes(data.sequences, both, bases_only=True))
    stored = StoredThresholds(dict.fromkeys(grid, _SEED_Z), SEARCH_VERSION)
    words = Plan.of(data, options, progress, stored=stored).search(stored=stored)
    found = find_motifs(words, progress, origin).motifs
    return MotifSet(
        tuple(replace(motif, name=motif.consensus) for motif in found.motifs[:_MAX_FOUND_SEEDS])
    )
