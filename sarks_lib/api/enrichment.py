"""The job of `sarks enrich`, which is also a part of `sarks run`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Unpack

import numpy as np
import pandas as pd

from ..analysis.enrichment import Column, enrichment_tests, remove_expected
from ..analysis.families import enrichment_table, factors, group_motifs, namesakes
from ..core.arguments import EnrichArguments
from ..core.compiled import thread_map
from ..core.dataset import MIN_SEQUENCES, Dataset
from ..core.dna import Array
from ..core.errors import OptionError, SarksError, examples
from ..core.independent import Independent, tell_sharing
from ..core.log import Log
from ..core.memory import require_memory
from ..core.motif import MotifSet
from ..core.options import SIGNS, Options
from ..inputs.known import warn_of_species
from ..inputs.loaded import Inputs, Scored
from ..motifs.occupancy import expected_occupancies, occupancies
from ..motifs.scanning import Scanner
from ..results.findings import Enrichment
from ..stats.adjustment import adjusted, covariates, transformed_scores
from ..stats.regression import orthonormal
from ..stats.resampling import allowed_exceedances
from .given import ById, known_or_jaspar, prepared, refuse_unknown, scored_of
from .logs import job_log
from .plan import independent_of

_FEW = 500
"""A column with fewer values gets covariates of its own, with fewer bends."""


def enrich(
    sequences: Inputs | ById,
    scores: ById | None = None,
    *,
    columns: ById | None = None,
    known: MotifSet | None = None,
    **options: Unpack[EnrichArguments],
) -> Enrichment:
    """Test which known motifs go with high or low scores. The default is `read_jaspar()`.

    `scores` may be a DataFrame of several columns with missing values, which share one error rate.
    """
    refuse_unknown(options, EnrichArguments)
    loaded, frame = scored_of(sequences), None
    if isinstance(scores, pd.DataFrame):
        frame = (
            scores.apply(pd.to_numeric, errors="coerce")
            .replace([np.inf, -np.inf], np.nan)
            .rename(index=str)
        )
        scores = frame.bfill(axis=1).iloc[:, 0].fillna(0)
    data, chosen = prepared(sequences, scores, columns, options)
    contrasts = loaded.contrasts if loaded else {}
    if frame is not None:
        contrasts = {
            str(k): v.loc[list(data.sequences.ids)].to_numpy(float) for k, v in frame.items()
        }
    if not (known := known_or_jaspar(known, rna=data.sequences.rna)):
        raise OptionError("there are no known motifs to test; for RNA, give some with --database")
    allowed_exceedances(chosen.alpha, chosen.permutations)
    with job_log() as log:
        independent = independent_of(data, chosen)
        tell_sharing(independent.sharing, log)
        return known_evidence(independent, contrasts, known, MotifSet(()), chosen, loaded, log)[0]


def known_evidence(
    independent: Independent,
    contrasts: Mapping[str, Array],
    known: MotifSet,
    new: MotifSet,
    options: Options,
    loaded: Scored | None,
    log: Log,
) -> tuple[Enrichment, list[pd.DataFrame]]:
    """The enrichment, and for each `new` motif the evidence that `name_motif` takes."""
    data, whole = independent.data, independent.whole
    require_memory((8 + 8 * options.threads) * len(known) * len(data.scores), "test fewer motifs")
    warn_of_species(whole.sequences.ids, known, log)
    kept = pd.Index(whole.sequences.ids).get_indexer(pd.Index(data.sequences.ids))
    scores = {k: v[kept] for k, v in (contrasts or {"score": whole.scores}).items()}
    shared = covariates(data, options.adjust)
    by_title = _columns(data, scores, shared, options, log)
    titles = list(by_title)
    both = options.searches_both_strands(rna=data.sequences.rna or known.rna)
    scanner = Scanner(data.sequences, both_strands=both, threads=options.threads)
    matrices = [motif.probabilities for motif in (*known, *new)]
    found = occupancies(matrices, scanner, log.progress)
    if "dinucleotides" in options.adjust:
        basis = orthonormal(shared, len(data.scores))
        remove_expected(found, expected_occupancies(matrices, scanner, log.progress), basis)
    tests = enrichment_tests(
        found,
        list(by_title.values()),
        tested=len(known),
        signs=SIGNS[options.direction],
        permutations=options.permutations,
        seed=options.seed,
        threads=options.threads,
        progress=log.progress,
    )
    own = np.full((len(known), len(titles)), np.nan)
    if loaded and loaded.own_scores:
        own = loaded.own_scores([m._title.partition("::")[0] for m in known])[titles].to_numpy(
            float
        )
    named = namesakes(new, known, tests, own, options.alpha)
    groups = group_motifs(known, tests, named, own, alpha=options.alpha, both_strands=both)
    table = enrichment_table(known, titles, tests, groups, own)
    rows = pd.DataFrame([(m.name, m._title) for m in known], columns=["motif", "name"])
    rows["group"] = groups.numbers
    names = tuple(factors(known, each) for each in groups.candidates)
    used = replace(options, strand="both" if both else "forward")
    evidence = [rows.iloc[each.likeliest] for each in named]
    tested = {title: scores[title] for title in titles}
    return Enrichment(table, known, data, tested, used, names), evidence


def _columns(
    data: Dataset, contrasts: Mapping[str, Array], shared: list[Array], options: Options, log: Log
) -> dict[str, Column]:
    def column(scores: Array) -> Column | None:
        present = ~np.isnan(scores)
        if present.sum() < MIN_SEQUENCES or not np.ptp(scores[present]):
            return None
        regressors = [each[present] for each in shared]
        if present.sum() < min(_FEW, len(present)):
            some = replace(data, scores=np.nan_to_num(scores)).subset(np.flatnonzero(present))
            regressors = covariates(some, options.adjust)
        return Column(
            present,
            adjusted(
                transformed_scores(scores[present], options.preparation), regressors, winsorise=True
            ),
        )

    found = dict(
        zip(contrasts, thread_map(column, contrasts.values(), options.threads), strict=True)
    )
    lacking = [title for title, each in found.items() if each is None]
    cause = f"{examples(lacking)} has under {MIN_SEQUENCES} scores, or they do not vary"
    if len(lacking) == len(found):
        raise SarksError(f"{cause}; choose other columns")
    log.warnings += [f"Left out a column: {cause}."] * bool(lacking)
    return {title: each for title, each in found.items() if each}
