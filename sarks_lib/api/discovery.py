"""The main job: from scored sequences to motifs, and the permutations behind it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

import pandas as pd

from ..analysis.clustering import build_motifs, in_letters
from ..analysis.pairs import pair_table
from ..core.arguments import SearchArguments
from ..core.dataset import Dataset
from ..core.errors import OptionError
from ..core.independent import tell_sharing
from ..core.motif import MotifSet
from ..core.options import MAX_PERMUTATIONS, Options, require_whole
from ..core.progress import Progress, silent
from ..formats.thresholds import read_thresholds
from ..inputs.loaded import Inputs
from ..motifs.kmers import ranked_kmers
from ..results.findings import Calibration, Discovery
from ..search import tables
from ..search.grid import Setting, StoredThresholds
from ..search.null import (
    SEARCH_VERSION,
    Null,
    false_positive_rate,
)
from ..search.retest import Retest
from ..search.survey import TEST_STREAM
from .enrichment import screen_known
from .given import ById, File, Shards, known_or_jaspar, prepared, scored_of, shards_of
from .logs import job_log
from .plan import Plan, training_for

_ENRICH_PERMUTATIONS = 10_000
"""A stored null may have far more, which were spread over a cluster."""
KMER_COLUMNS = ["kmer", "motif", "direction", "z", "p_value", "p_tail", "wide"]


def discover(
    sequences: Inputs | ById,
    scores: ById | None = None,
    *,
    columns: ById | None = None,
    null: Shards = None,
    thresholds: File | None = None,
    known: MotifSet | None = None,
    enrich: bool | None = None,
    **options: Unpack[SearchArguments],
) -> Discovery:
    """Find the motifs that go with high or low scores.

    `options` are the flags of `sarks run`, such as `preset="paper"` or `half_window=[250, 500]`.
    `columns` is a DataFrame indexed by id, whose columns `adjust` may name. `null` is a
    null distribution from `permute` or `read_null`, or all of its shards; `thresholds` is the path
    of a thresholds.tsv. `known` holds the motifs to compare with; the default is `read_jaspar()`.
    They are also tested themselves, unless `enrich` is False or the preset is "paper".
    """
    data, chosen = prepared(sequences, scores, columns, options)
    with job_log() as log:
        stored = read_thresholds(thresholds, chosen.preset, log) if thresholds else None
        found = search_motifs(
            data, chosen, null=shards_of(null), stored=stored, progress=log.progress
        )
        tell_sharing(found._independent.sharing, log)
        if (loaded := scored_of(sequences)) and loaded.controlled:
            found = found.within(loaded.own.sequences.ids)
        known, evidence = known_or_jaspar(known, rna=data.sequences.rna), list[pd.DataFrame]()
        if known and (chosen.standardise if enrich is None else enrich):
            used = replace(
                found.options, permutations=min(found.options.permutations, _ENRICH_PERMUTATIONS)
            )
            contrasts = dict(list(loaded.contrasts.items())[:1]) if loaded else {}
            screen = screen_known(found._independent, contrasts, known, used, loaded, log)
            tested, evidence = screen.beside(found.motifs)
            found = replace(found, _enrichment=tested)
        return found.compared_with(known, evidence)


def search_motifs(
    data: Dataset,
    options: Options,
    *,
    null: Sequence[Null] | None = None,
    stored: StoredThresholds | None = None,
    with_peaks: bool = True,
    progress: Progress = silent,
) -> Discovery:
    """Find motifs, with thresholds that are given, or come from a stored or a new null."""
    thresholds = stored.levels if stored else None
    if thresholds is not None and null is not None:
        raise OptionError("give either thresholds or a null distribution, not both")
    if thresholds and (fixed := options.given & {"half_window", "spatial_length", "min_gini"}):
        listed = {name: {getattr(s, name) for s in thresholds if s.suffixes} for name in fixed}
        for name in sorted(fixed):
            if set(getattr(options, name)) != listed[name]:
                raise OptionError(f"the thresholds bring their own {name}; leave that option out")
    version = stored.version if stored else _version(null)
    grid = tuple(sorted(thresholds)) if thresholds else None
    search = Plan(data, options, progress, grid, version)
    whole = None
    if not thresholds:
        whole = search.whole_null(null)
        thresholds = whole.thresholds(alpha=options.alpha, z=options.z)
    findings, best, profiles = search.survey(thresholds)
    options, independent = search.as_used(whole), search.independent
    kmers = tables.kmer_table(findings, whole)
    retest = Retest(
        kmers.set_index("kmer"), search.index.owners, search.statistic, thresholds, whole
    )
    del search  # The suffix array is the largest thing in memory, and motifs do not need it.

    progress("Building motifs", 0, 1)
    sequences = independent.data.sequences
    training = training_for(independent, options)
    found = build_motifs(
        ranked_kmers(kmers),
        data.sequences,
        training,
        both_strands=options.matches_both_strands(rna=sequences.rna),
        rna=sequences.rna,
        retest=retest,
        threads=options.threads,
    )
    rna = found.motifs.rna
    kmers = in_letters(kmers, rna)
    kmers["motif"] = kmers["kmer"].map(found.clusters.set_index("kmer")["motif"])
    progress("Building motifs", 1, 1)

    def margin(setting: Setting) -> float:
        return (best[setting] - thresholds[setting]) / (abs(thresholds[setting]) or 1)

    nearest = max(
        (setting for setting in profiles if math.isfinite(margin(setting))),
        key=margin,
        default=None,
    )
    real = found.table["motif"][~found.table["repeat"]].tolist() * with_peaks
    pairs, spacings = pair_table(
        real,
        found.sites,
        sequences,
        training.response.basis,
        training.response.residuals,
        scores=independent.data.scores,
        selves=True,
        seed=options.seed,
    )
    findings = findings if with_peaks else []
    return Discovery(
        **vars(found),
        kmers=kmers[KMER_COLUMNS],
        peaks=in_letters(tables.peak_table(findings, "peaks", sequences), rna),
        merged_peaks=in_letters(tables.peak_table(findings, "merged", sequences), rna),
        domains=tables.domain_table(findings, sequences, whole),
        thresholds=tables.threshold_table(
            thresholds, whole, best, standardised=options.standardise, version=version
        ),
        null=whole,
        options=options,
        shared=independent.sharing.table(),
        pairs=pairs,
        _spacings=spacings,
        _every_site=found.sites,
        _independent=independent,
        _response=training.response,
        _profile=profiles[nearest] if nearest else None,
    )


def permute(
    sequences: Inputs | ById,
    scores: ById | None = None,
    *,
    columns: ById | None = None,
    shard: tuple[int, int] = (1, 1),
    null: Shards = None,
    test_permutations: int | None = None,
    **options: Unpack[SearchArguments],
) -> Calibration:
    """Make the null distribution and thresholds, and measure their false-positive rate.

    `shard=(I, N)` makes only the Ith of N parts, and `null` merges such parts.
    """
    data, chosen = prepared(sequences, scores, columns, options)
    shards, part = shards_of(null), (shard[0], shard[1])
    if test_permutations is not None:
        require_whole("test_permutations", test_permutations, 0, MAX_PERMUTATIONS)
    if part != (1, 1) and shards is not None:
        raise OptionError("give either a shard to make or shards to merge, not both")
    with job_log() as log:
        search = Plan(data, chosen, log.progress, version=_version(shards))
        tell_sharing(search.independent.sharing, log)
        if part != (1, 1):
            made, thresholds, trials = search.null(part), {}, 0
        else:
            made = search.whole_null(shards)
            thresholds = made.thresholds(alpha=chosen.alpha, z=chosen.z)
            trials = made.permutations if test_permutations is None else test_permutations
        maxima = search.maxima(made.seed, TEST_STREAM, range(trials), "Testing thresholds")
    return Calibration(
        made,
        tables.threshold_table(
            thresholds, made, standardised=chosen.standardise, version=made.version
        ),
        false_positive_rate(search.grid, maxima, thresholds),
        search.as_used(made),
    )


def _version(shards: Sequence[Null] | None) -> int:
    """A stored null is used with the search that it was made for."""
    return shards[0].version if shards else SEARCH_VERSION
