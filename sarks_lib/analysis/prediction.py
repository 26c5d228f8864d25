"""Predict unseen sequences' scores from new motifs, known motifs, words and composition."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.compiled import thread_map
from ..core.dataset import Dataset
from ..core.dna import Array, reverse_complement
from ..core.memory import require_memory
from ..core.motif import MotifSet
from ..core.options import COMPOSITION
from ..core.progress import Progress, counting, silent
from ..motifs.fitting import posterior_of
from ..motifs.model import SiteModel
from ..motifs.occupancy import occupancies
from ..motifs.scanning import Scanner
from ..motifs.words import WordIndex
from ..stats.adjustment import covariates
from ..stats.regression import ridge_predict
from ..stats.ridge import Kernel, Splits, curved, grouped_ridge, kernel_ridge, stacked
from .prediction_features import motif_groups, placed_kernel, plain_kernel, word_kernel

MAX_KMERS = 1000
_BYTES_A_BASE = 32
"""Four sparse tables of words have up to one entry of 8 bytes for each."""


class Predictions(NamedTuple):
    """What each model predicts for the held-out sequences."""

    motifs: Array
    composition: Array
    combined: Array
    ridge: Array


class Predictor:
    """Holds the features that owe nothing to the scores, and so serve every fold."""

    def __init__(self, data: Dataset, scanner: Scanner, known: MotifSet) -> None:
        sequences, both = data.sequences, scanner.both_strands
        needed = _BYTES_A_BASE * len(sequences.codes) + 8 * len(known) * len(sequences)
        require_memory(needed, "give less sequence")
        self._scanner, self._words = scanner, WordIndex(scanner)
        self._composition = np.column_stack(covariates(data, COMPOSITION))
        self._known = _standardised(occupancies([m.probabilities for m in known], scanner).T)
        self._plain = plain_kernel(sequences, both_strands=both)
        self._kernels = [word_kernel(sequences, both_strands=both), placed_kernel(sequences)]

    def predict(
        self,
        models: Sequence[SiteModel],
        kmers: Sequence[str],
        scores: Array,
        splits: Splits,
        progress: Progress = silent,
    ) -> Predictions:
        """Learn from the training sequences, and predict the others.

        The known motifs and the words are each fitted twice: without the new motifs, and to what
        those leave. The inner folds then weigh all the fits.

        Args:
            models: The motifs that were found in the training sequences.
            kmers: The significant k-mers of that search.
            scores: Those of the training sequences.
            splits: Which sequences those are, and their inner folds.
            progress: Told of each fit.
        """
        targets, held = splits.targets(scores), ~splits.training
        groups = motif_groups([posterior_of(model, self._scanner) for model in models])
        composition = _standardised(self._composition)
        motifs = grouped_ridge([*groups, self._counts(kmers)], targets, splits)
        base = grouped_ridge([composition], targets, splits)
        joint = grouped_ridge([*groups, composition], targets, splits)
        remainders = [targets - base, targets - joint] if models else [targets - base]
        tasks = [(self._plain, targets)]
        tasks += [(kernel, rest) for kernel in self._kernels for rest in [targets, *remainders[1:]]]
        tasks += [(self._known_kernel(splits.centred(rest)), rest) for rest in remainders]
        advance = counting(progress, "Fitting predictions", len(tasks))

        def fit(task: tuple[Kernel, Array]) -> Array:
            fitted = kernel_ridge(*task, splits)
            advance()
            return fitted

        fits = thread_map(fit, tasks, self._scanner.threads)
        # A motif's matrix has three free numbers in each column.
        spent = [3 * sum(model.width for model in models), *[0] * (1 + len(fits))]
        return Predictions(
            motifs[held, -1],
            ridge_predict(self._composition[~held], scores, self._composition[held]),
            curved(stacked([joint, base, *fits], spent, scores, splits), scores, splits)[held],
            fits[0][held, -1],
        )

    def _known_kernel(self, centred: Array) -> Kernel:
        """Few known motifs matter, so each one's prior variance is its own slope, squared."""
        variances = (centred.T.astype(np.float32) @ self._known).T.astype(float) ** 2
        shares = (variances / (variances.sum(axis=0) + 1e-300)).astype(np.float32)
        return lambda table: self._known @ (shares * (self._known.T @ table.astype(np.float32)))

    def _counts(self, kmers: Sequence[str]) -> Array:
        """Each sequence's occurrences of each k-mer."""
        distinct = dict.fromkeys(
            min(kmer, reverse_complement(kmer)) if self._scanner.both_strands else kmer
            for kmer in (word.replace("U", "T") for word in kmers)
        )
        count, first = len(self._composition), list(distinct)[:MAX_KMERS]
        counts = [np.bincount(self._words.owners(kmer), minlength=count) for kmer in first]
        return np.array(counts, dtype=float).reshape(-1, count).T


def _standardised(features: Array) -> Array:
    mean, spread = features.mean(axis=0), features.std(axis=0)
    return np.asarray((features - mean) / np.where(spread > 1e-4 * np.abs(mean), spread, np.inf))
