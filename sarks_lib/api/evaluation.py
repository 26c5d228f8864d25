"""Cross-validation: how well motifs predict the scores of unseen sequences (Section 3.2.3)."""

from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd

from ..core.arguments import SearchArguments
from ..core.dataset import Dataset
from ..core.dna import Array, Sequences, reverse_complement
from ..core.errors import SarksError, examples
from ..core.options import COMPOSITION, DEFAULT_FOLDS, MAX_FOLDS, Options, require_whole
from ..core.progress import Progress
from ..core.related import find_sharing
from ..inputs.loaded import Inputs
from ..motifs.fitting import posterior_of
from ..motifs.scanning import Scanner
from ..motifs.words import WordIndex
from ..results.findings import Discovery, Evaluation
from ..stats.adjustment import covariates, transformed_scores
from ..stats.regression import pearson, ridge_predict
from .discovery import find_motifs
from .documenting import with_options
from .given import ById, prepared, scored_of
from .logs import job_log
from .plan import Plan

FOLD_COLUMNS = ["fold", "pearson_r", "baseline_r", "combined_r", "sequences", "motifs", "kmers"]
MAX_KMERS = 1000

_FOLD_STREAM = 2


@with_options
def evaluate(
    sequences: Inputs | ById,
    scores: ById | None = None,
    *,
    columns: ById | None = None,
    folds: int = DEFAULT_FOLDS,
    fold_column: str | None = None,
    **options: Unpack[SearchArguments],
) -> Evaluation:
    """Cross-validate `discover`: how well do its motifs predict the scores of unseen sequences?

    Args:
        sequences: The sequences by id, or what `load_inputs` returns, which brings its scores.
        scores: The scores by id.
        columns: A DataFrame indexed by id, whose columns `adjust` and `fold_column` may name.
        folds: The number of random folds. Sequences that share a stretch stay in one fold.
        fold_column: The column that gives each sequence's fold, in place of random ones.

    Returns:
        An `Evaluation`. Its `folds` has each fold's Pearson r from the motifs, from composition
        and from both, and its `predictions` has each sequence's held-out prediction.
    """
    data, chosen = prepared(sequences, scores, columns, options)
    with job_log() as log:
        labels = _fold_labels(data, chosen, folds, fold_column)
        found = _cross_validate(data, chosen, labels, log.progress)
    symbols = loaded.symbols if (loaded := scored_of(sequences)) else {}
    found.predictions["symbol"] = [symbols.get(k, "") for k in found.predictions["sequence"]]
    return found


def _cross_validate(
    data: Dataset, options: Options, labels: Array, progress: Progress
) -> Evaluation:
    """Discover on all folds but one, fit ridge regression on counts, and predict the one."""
    sequences, scores = data.sequences, transformed_scores(data.scores, options.preparation)
    both = options.matches_both_strands(rna=sequences.rna)
    scanner = Scanner(sequences, both_strands=both, threads=options.threads)
    words = WordIndex(scanner)
    composition = np.column_stack(covariates(data, COMPOSITION))
    predicted, baseline, rows = np.zeros(len(scores)), np.zeros(len(scores)), []
    for label in sorted(set(labels), key=lambda text: (len(text), text)):
        held = labels == label
        training = data.subset(np.flatnonzero(~held))
        in_fold = partial(_in_fold, progress, label)
        found = find_motifs(Plan(training, options, in_fold).search(), in_fold)
        counts = _count_features(found, scanner, words)
        target = transformed_scores(training.scores, options.preparation)
        fits = [
            ridge_predict(features[~held], target, features[held])
            for features in (counts, composition, np.hstack([counts, composition]))
        ]
        predicted[held], baseline[held] = fits[:2]
        correlations = [pearson(fit, scores[held]) for fit in fits]
        rows.append((label, *correlations, int(held.sum()), len(found.motifs), len(found.kmers)))
    table = pd.DataFrame({"sequence": sequences.ids, "fold": labels, "score": scores})
    table = table.assign(predicted=predicted, baseline=baseline)
    table = table.sort_values("predicted", ascending=False, kind="stable", ignore_index=True)
    table["rank"] = table.index + 1
    return Evaluation(pd.DataFrame(rows, columns=FOLD_COLUMNS), table, options)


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


def _count_features(found: Discovery, scanner: Scanner, words: WordIndex) -> Array:
    """Each sequence's occurrences of each k-mer, and its chance of a site of each motif."""
    kmers = dict.fromkeys(
        min(kmer, reverse_complement(kmer)) if scanner.both_strands else kmer
        for kmer in (word.replace("U", "T") for word in found.kmers["kmer"])
    )
    count = len(scanner.sequences)
    features = [np.bincount(words.owners(k), minlength=count) for k in list(kmers)[:MAX_KMERS]]
    features += [posterior_of(model, scanner).occupancy for model in found._models]
    return np.array(features, dtype=float).reshape(-1, count).T
