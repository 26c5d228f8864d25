"""The main job: from scored sequences to motifs, and the permutations behind it."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Unpack

import pandas as pd

from ..analysis.clustering import (
    Clustering,
    Fitted,
    explain_motifs,
    fit_motifs,
    in_letters,
    locate_motifs,
)
from ..analysis.contrasts import Training
from ..analysis.pairs import PAIR_COLUMNS
from ..core.arguments import SearchArguments
from ..core.errors import OptionError
from ..core.independent import tell_sharing
from ..core.log import Log
from ..core.motif import MotifSet
from ..core.options import MAX_PERMUTATIONS, Options, require_whole
from ..core.progress import Progress, silent
from ..formats.thresholds import read_thresholds
from ..inputs.loaded import Inputs, Origin, Scored
from ..motifs.kmers import ranked_kmers
from ..results.findings import Calibration, Discovery
from ..search import tables
from ..search.null import (
    false_positive_rate,
)
from ..search.survey import TEST_STREAM
from .documenting import with_options
from .enrichment import Screen, screen_known
from .given import (
    ById,
    File,
    Shards,
    context_of,
    described,
    known_or_jaspar,
    origin_of,
    prepared,
    scored_of,
    shards_of,
    with_contrasts,
)
from .logs import job_log
from .pairs import with_pairs
from .partners import with_partners
from .plan import Plan, Words, training_for
from .replicates import with_replicates

_ENRICH_PERMUTATIONS = 10_000
"""A stored null may have far more, which were spread over a cluster."""
KMER_COLUMNS = ["kmer", "motif", "direction", "z", "p_value", "p_tail", "wide"]


@with_options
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

    Args:
        sequences: The sequences by id, or what `load_inputs` returns, which brings its scores.
        scores: The scores by id. A DataFrame may hold several contrasts, with missing values.
        columns: A DataFrame indexed by id, whose columns `adjust` may name.
        null: A null distribution from `permute` or `read_null`, or all of its shards.
        thresholds: The path of a thresholds.tsv, to use instead of permuting.
        known: The motifs that name the new ones. The default is `read_jaspar()`, or none for RNA.
        enrich: Whether the known motifs are tested too. By default they are, but not by "paper".

    Returns:
        A `Discovery`, with the `motifs`, their `table` and their `sites`.
    """
    with job_log() as log:
        data, chosen = with_contrasts(sequences, scores, columns, options, log)
        loaded, known = scored_of(sequences), known_or_jaspar(known, rna=data.sequences.rna)
        stored = read_thresholds(thresholds, chosen.preset, log) if thresholds else None
        # Adjust: mask what sequences share, and regress composition out of the scores.
        plan = Plan.of(data, chosen, log.progress, shards_of(null), stored)
        tell_sharing(plan.independent.sharing, log)
        # Search: find the words that beat the strongest of permuted scores.
        words = plan.search(shards_of(null), stored)
        tested = known if (chosen.standardise if enrich is None else enrich) else MotifSet(())
        with _screening(tested, words, loaded, log) as screened:
            # Fit and test: grow a word into a motif, and keep it if it adds to those before it.
            found = find_motifs(words, log.progress, origin_of(sequences))
            # Explain: which motifs act together?
            found = with_pairs(found)
            screen = screened()
        if loaded and loaded.controlled:
            found = found.within(loaded.own.sequences.ids)
        found = replace(found, _loaded=described(data, loaded))
        # Name: after the known motifs that are alike, and go with the scores as the new one does.
        enrichment, evidence = screen.beside(found.motifs) if screen else (None, [])
        context = context_of(loaded, rna=data.sequences.rna)
        found = replace(found, _enrichment=enrichment).compared_with(known, evidence, context)
        # Partners: what changes the effects of the first motifs?
        found = with_partners(found, known, screen)
        # Replicate: would other samples show it too?
        return with_replicates(found, loaded, log)


def find_motifs(words: Words, progress: Progress, origin: Origin) -> Discovery:
    """Fit and test the motifs behind a search's words, and tabulate both."""
    independent, options = words.independent, words.options
    sequences, trainings = independent.data.sequences, training_for(independent, options)
    fitted = fit_motifs(
        ranked_kmers(words.kmers), independent.whole.sequences, trainings,
        both_strands=options.matches_both_strands(rna=sequences.rna), retests=words.retests,
        stranded=origin.stranded, threads=options.threads, progress=progress,
    )  # fmt: skip
    found = explained(fitted, trainings, origin, rna=sequences.rna)
    titles = [training.title for training in trainings]
    kmers = in_letters(words.kmers, found.motifs.rna)
    motifs = kmers["kmer"].map(found.clusters.set_index("kmer")["motif"])
    kmers = kmers.assign(motif=motifs, column=[titles[k] for k in kmers["contrast"]])
    return Discovery(
        **vars(found),
        kmers=kmers[[*KMER_COLUMNS, "column"] if titles[1:] else KMER_COLUMNS],
        peaks=in_letters(words.peaks, found.motifs.rna),
        merged_peaks=in_letters(words.merged_peaks, found.motifs.rna),
        domains=words.domains,
        thresholds=words.thresholds,
        null=words.null,
        options=options,
        shared=independent.sharing.table(),
        pairs=pd.DataFrame(columns=PAIR_COLUMNS),
        _spacings=[],
        _every_site=found.sites,
        _independent=independent,
        _trainings=dict(zip(titles, trainings, strict=True)),
        _profile=words.profile,
        contrasts=found._by_contrast,
    )


def explained(
    fitted: Fitted, trainings: Sequence[Training], origin: Origin, *, rna: bool
) -> Clustering:
    """Rank and tabulate motifs, with their strands and windows where a position has a meaning."""
    if not origin.joined:
        fitted = locate_motifs(
            fitted, trainings, landmark=origin.position, stranded=origin.stranded
        )
    return explain_motifs(fitted, trainings, rna=rna)


@contextmanager
def _screening(
    known: MotifSet, words: Words, loaded: Scored | None, log: Log
) -> Iterator[Callable[[], Screen | None]]:
    """A function that gives the known motifs' tests. They run meanwhile, given more threads."""
    permutations = min(words.options.permutations, _ENRICH_PERMUTATIONS)
    if len(words.retests) > 1 and "permutations" not in words.options.given:
        permutations = Options.permutations
    options = replace(words.options, permutations=permutations)
    screen = partial(screen_known, words.independent, known, options, loaded)
    if not known:
        yield lambda: None
    elif options.threads == 1:
        yield partial(screen, log)
    else:
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(screen, replace(log, progress=silent))

            def result() -> Screen:
                log.progress("Testing known motifs", 0, 1)
                wait([future])
                log.progress("Testing known motifs", 1, 1)
                return future.result()

            yield result


@with_options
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

    Args:
        sequences: The sequences by id, or what `load_inputs` returns, which brings its scores.
        scores: The scores by id.
        columns: A DataFrame indexed by id, whose columns `adjust` may name.
        shard: (I, N) makes only the Ith of N parts.
        null: Such parts, to merge.
        test_permutations: How many fresh permutations measure the rate. The default is as many.

    Returns:
        A `Calibration`, whose `null` can be given to `discover`.
    """
    data, chosen = prepared(sequences, scores, columns, options)
    shards, part = shards_of(null), (shard[0], shard[1])
    if test_permutations is not None:
        require_whole("test_permutations", test_permutations, 0, MAX_PERMUTATIONS)
    if part != (1, 1) and shards is not None:
        raise OptionError("give either a shard to make or shards to merge, not both")
    with job_log() as log:
        search = Plan.of(data, chosen, log.progress, shards)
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
