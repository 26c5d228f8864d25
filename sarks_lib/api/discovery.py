"""The main job: from scored sequences to motifs, and the permutations behind it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..core.dataset import Dataset
from ..core.errors import OptionError, SarksError
from ..core.independent import Independent
from ..core.options import MAX_PERMUTATIONS, Options, require_whole
from ..core.progress import Progress, silent
from ..core.response import prepare_response
from ..motifs.clustering import Guide, build_motifs
from ..motifs.evidence import ranked_kmers
from ..results.findings import Calibration, Discovery
from ..smoothing import tables
from ..smoothing.grid import Setting, StoredThresholds
from ..smoothing.null import (
    SEARCH_VERSION,
    Null,
    allowed_exceedances,
    check_origin,
    false_positive_rate,
    merge_shards,
)
from ..smoothing.search import TEST_STREAM, Search

KMER_COLUMNS = ["kmer", "motif", "direction", "z", "p_value", "p_tail", "wide"]


def run_discovery(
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
    search = Search(data, options, progress, grid, version)
    whole = None
    if not thresholds:
        whole = _whole_null(search, null)
        thresholds = whole.thresholds(alpha=options.alpha, z=options.z)
    findings, best, profiles = search.survey(thresholds)
    options, independent = _as_used(search, whole), search.independent
    del search  # The suffix array is the largest thing in memory, and motifs do not need it.

    progress("Building motifs", 0, 1)
    sequences = independent.data.sequences
    guide = guide_for(data, options, independent)
    kmers = tables.kmer_table(findings, whole)
    found = build_motifs(
        ranked_kmers(kmers),
        data.sequences,
        guide,
        both_strands=options.matches_both_strands(rna=sequences.rna),
        threads=options.threads,
    )
    kmers["motif"] = kmers["kmer"].map(found.clusters.set_index("kmer")["motif"])
    progress("Building motifs", 1, 1)

    def margin(setting: Setting) -> float:
        return (best[setting] - thresholds[setting]) / (abs(thresholds[setting]) or 1)

    nearest = max(
        (setting for setting in profiles if math.isfinite(margin(setting))),
        key=margin,
        default=None,
    )
    findings = findings if with_peaks else []
    return Discovery(
        **vars(found),
        kmers=kmers[KMER_COLUMNS],
        peaks=tables.peak_table(findings, "peaks", sequences),
        merged_peaks=tables.peak_table(findings, "merged", sequences),
        domains=tables.domain_table(findings, sequences, whole),
        thresholds=tables.threshold_table(
            thresholds, whole, best, standardised=options.standardise, version=version
        ),
        null=whole,
        options=options,
        shared=independent.sharing.table(),
        _sharing=independent.sharing,
        _response=guide.response,
        _profile=profiles[nearest] if nearest else None,
    )


def run_permutations(
    data: Dataset,
    options: Options,
    *,
    shard: tuple[int, int] = (1, 1),
    null: Sequence[Null] | None = None,
    test_permutations: int | None = None,
    progress: Progress = silent,
) -> Calibration:
    """Make one shard of a null distribution, or a whole one with its false-positive rate."""
    if test_permutations is not None:
        require_whole("test_permutations", test_permutations, 0, MAX_PERMUTATIONS)
    search = Search(data, options, progress, version=_version(null))
    if shard != (1, 1):
        if null is not None:
            raise OptionError("give either a shard to make or shards to merge, not both")
        made, thresholds, trials = search.null(shard), {}, 0
    else:
        made = _whole_null(search, null)
        thresholds = made.thresholds(alpha=options.alpha, z=options.z)
        trials = made.permutations if test_permutations is None else test_permutations
    maxima = search.maxima(made.seed, TEST_STREAM, range(trials), "Testing thresholds")
    return Calibration(
        made,
        tables.threshold_table(
            thresholds, made, standardised=options.standardise, version=made.version
        ),
        false_positive_rate(search.grid, maxima, thresholds),
        _as_used(search, made),
        search.independent.sharing,
    )


def guide_for(data: Dataset, options: Options, independent: Independent | None = None) -> Guide:
    """What motifs are fitted to."""
    both = options.searches_both_strands(rna=data.sequences.rna)
    independent = independent or Independent.of(
        data, keep_shared=options.keep_shared, both_strands=both
    )
    response = prepare_response(independent.data, options)
    whole = response if independent.data is data else prepare_response(data, options)
    return Guide(independent.data.sequences, response, whole.residuals)


def _version(shards: Sequence[Null] | None) -> int:
    """A stored null is used with the search that it was made for."""
    return shards[0].version if shards else SEARCH_VERSION


def _whole_null(search: Search, shards: Sequence[Null] | None) -> Null:
    options = search.options
    if shards is None:
        if options.z is None:
            allowed_exceedances(options.alpha, options.permutations)
        return search.null()
    for shard in shards:
        check_origin(shard, *search.origin, "this run")
    null = merge_shards(shards)
    if null.grid != search.grid:
        raise SarksError(f"{null.source}: some of its settings are missing; make it again")
    for name in sorted(options.given & {"seed", "permutations"}):
        if getattr(null, name) != getattr(options, name):
            raise SarksError(
                f"{null.source}: made with {name} {getattr(null, name)}, but this run has "
                f"{getattr(options, name)}; leave --{name} out, or permute again"
            )
    return null


def _as_used(search: Search, null: Null | None) -> Options:
    smoothing = [setting for setting in search.grid if setting.suffixes]
    lists = {
        name: tuple(sorted({getattr(setting, name) for setting in smoothing}))
        for name in ("half_window", "spatial_length", "min_gini")
        if smoothing
    }
    drawn = {"seed": null.seed, "permutations": null.permutations} if null else {}
    changes = {"strand": "both" if search.both_strands else "forward", **lists, **drawn}
    return replace(search.options, **changes)  # type: ignore[arg-type]
