"""Cross-validation: how well motifs predict the scores of unseen sequences (Section 3.2.3)."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd

from ..analysis.prediction import Predictions, Predictor
from ..core.arguments import SearchArguments
from ..core.dataset import Dataset
from ..core.dna import Array, Sequences
from ..core.errors import SarksError, examples
from ..core.independent import Independent
from ..core.motif import MotifSet
from ..core.options import DEFAULT_FOLDS, MAX_FOLDS, Options, require_whole
from ..core.progress import Progress
from ..core.related import find_sharing
from ..inputs.loaded import Inputs, Origin
from ..motifs.fitting import posterior_of
from ..motifs.scanning import Scanner
from ..results.findings import HELD_OUT_COLUMNS, Discovery, Evaluation
from ..stats.adjustment import prepare_response, transformed_scores
from ..stats.regression import pearson, regress_out
from ..stats.ridge import Splits
from .discovery import find_motifs
from .documenting import with_options
from .given import ById, known_or_jaspar, origin_of, prepared, scored_of
from .logs import job_log
from .plan import Plan

FOLD_COLUMNS = [
    "fold", "pearson_r", "baseline_r", "combined_r", "sequences", "motifs", "kmers", "ridge_r",
]  # fmt: skip

_FOLD_STREAM = 2
_INNER_FOLDS = 5


@with_options
def evaluate(
    sequences: Inputs | ById,
    scores: ById | None = None,
    *,
    columns: ById | None = None,
    folds: int = DEFAULT_FOLDS,
    fold_column: str | None = None,
    known: MotifSet | None = None,
    **options: Unpack[SearchArguments],
) -> Evaluation:
    """Cross-validate `discover`: how well do its motifs predict the scores of unseen sequences?

    Args:
        sequences: The sequences by id, or what `load_inputs` returns, which brings its scores.
        scores: The scores by id.
        columns: A DataFrame indexed by id, whose columns `adjust` and `fold_column` may name.
        folds: The number of random folds. Sequences that share a stretch stay in one fold.
        fold_column: The column that gives each sequence's fold, in place of random ones.
        known: Motifs for the combined model. The default is `read_jaspar()`, or none for RNA.

    Returns:
        An `Evaluation`. Its `folds` has each fold's Pearson r from the new motifs, from
        composition, from the combined model and from ridge regression on 5-mers and 6-mers. Its
        `predictions` has each sequence's held-out predictions, and `held_out` each motif's z.
    """
    data, chosen = prepared(sequences, scores, columns, options)
    symbols = loaded.symbols if (loaded := scored_of(sequences)) else {}
    with job_log() as log:
        labels = _fold_labels(data, chosen, folds, fold_column)
        known = known_or_jaspar(known, rna=data.sequences.rna)
        return _cross_validate(
            data, chosen, labels, known, symbols, origin_of(sequences), log.progress
        )


def _cross_validate(
    data: Dataset,
    options: Options,
    labels: Array,
    known: MotifSet,
    symbols: Mapping[str, str],
    origin: Origin,
    progress: Progress,
) -> Evaluation:
    """Discover and fit on all folds but one, and predict the one."""
    sequences, scores = data.sequences, transformed_scores(data.scores, options.preparation)
    both = options.matches_both_strands(rna=sequences.rna)
    scanner = Scanner(sequences, both_strands=both, threads=options.threads)
    predictor, unseen = Predictor(data, scanner, known), _Unseen(data, options)
    predicted, rows, tests = Predictions(*np.zeros((4, len(scores)))), [], []
    for label in sorted(set(labels), key=lambda text: (len(text), text)):
        held = labels == label
        training = data.subset(np.flatnonzero(~held))
        in_fold = partial(_in_fold, progress, label)
        found = find_motifs(Plan(training, options, in_fold).search(), in_fold, origin)
        inner = np.full(len(scores), -1)
        inner[~held] = _random_folds(training.sequences, options, _INNER_FOLDS)
        target, kmers = transformed_scores(training.scores, options.preparation), found.kmers
        fits = predictor.predict(found._models, list(kmers["kmer"]), target, Splits(inner), in_fold)
        for column, fit in zip(predicted, fits, strict=True):
            column[held] = fit
        *correlations, ridge = (pearson(fit, scores[held]) for fit in fits)
        rows.append((label, *correlations, int(held.sum()), len(found.motifs), len(kmers), ridge))
        tests += [(label, *row) for row in unseen.tests(found, sequences.names(held))]
    table = pd.DataFrame({"sequence": sequences.ids, "fold": labels, "score": scores}).assign(
        predicted=predicted.motifs, baseline=predicted.composition, rank=0,
        symbol=[symbols.get(name, "") for name in sequences.ids], combined=predicted.combined,
    )  # fmt: skip
    table = table.sort_values("predicted", ascending=False, kind="stable", ignore_index=True)
    table["rank"] = table.index + 1
    held_out = pd.DataFrame(tests, columns=[*HELD_OUT_COLUMNS, "direction"])
    return Evaluation(pd.DataFrame(rows, columns=FOLD_COLUMNS), table, options, held_out)


class _Unseen:
    """Tests motifs as the search does: shared stretches count once, and scores are adjusted."""

    def __init__(self, whole: Dataset, options: Options) -> None:
        rna = whole.sequences.rna
        data = Independent.of(
            whole, keep_shared=options.keep_shared,
            both_strands=options.searches_both_strands(rna=rna),
        ).data  # fmt: skip
        both = options.matches_both_strands(rna=rna)
        self._scanner = Scanner(data.sequences, both_strands=both, threads=options.threads)
        self._response = prepare_response(data, options.preparation, winsorise=True)

    def tests(self, found: Discovery, ids: Array) -> Iterator[tuple[str, str, float, str]]:
        """Each motif's name, consensus, z in these sequences, and direction in the others."""
        held, response = pd.Index(self._scanner.sequences.ids).isin(ids), self._response
        directions = found.table["direction"]
        for motif, model, direction in zip(found.motifs, found._models, directions, strict=True):
            rest = regress_out(posterior_of(model, self._scanner).occupancy, response.basis)
            r = pearson(rest[held], response.residuals[held]) if held.any() else np.nan
            yield motif.name, motif.consensus, r * abs(held.sum() - 1) ** 0.5, direction


def _in_fold(progress: Progress, label: str, stage: str, done: int, total: int) -> None:
    progress(f"Fold {label}: {stage.lower()}", done, total)


def _random_folds(sequences: Sequences, options: Options, folds: int) -> Array:
    """Even folds that keep related sequences together, lest one copy predict the other."""
    order = np.random.default_rng([options.seed, _FOLD_STREAM]).permutation(len(sequences))
    if options.keep_shared:
        return order % folds
    sharing = find_sharing(sequences, both_strands=options.searches_both_strands(rna=sequences.rna))
    leaders = sharing.families(len(sequences) // folds)
    members = np.bincount(leaders, minlength=len(leaders))
    labels, sizes = np.zeros(len(leaders), dtype=int), np.zeros(folds, dtype=int)
    for leader in np.lexsort([order, -members]).tolist():
        labels[leader] = sizes.argmin()
        sizes[labels[leader]] += members[leader]
    return np.asarray(labels[leaders])


def _fold_labels(data: Dataset, options: Options, folds: int, column: str | None) -> Array:
    if column is None:
        require_whole("folds", folds, 2, MAX_FOLDS)
        cells = pd.Series(_random_folds(data.sequences, options, folds) + 1)
    else:
        cells = pd.Series(data.column(column))
    labels = np.array(
        [f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells], dtype=object
    )
    sizes = pd.Series(labels).value_counts()
    if not 2 <= len(sizes) <= MAX_FOLDS or sizes.min() < 3:
        raise SarksError(
            f"there are {len(sizes):,} folds ({examples(sizes.index)}) and the smallest has"
            f" {sizes.min():,} sequences; make 2 to {MAX_FOLDS} folds of at least 3"
        )
    return labels
