"""The classes of sequences that a motif is to tell apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..core.dataset import Dataset
from ..core.dna import Array, Sequences
from ..core.errors import SarksError
from ..core.options import COMPOSITION, Preparation, require_whole
from ..core.shuffling import shuffled
from ..stats.adjustment import Response, covariates, prepare_response, transformed_scores
from ..stats.regression import orthonormal, project_out

_FEWEST_IN_A_CLASS = 5
_CLEAR_Z = 5


@dataclass(frozen=True, eq=False)
class Contrast:
    """Sequences in classes that ascend with their scores. The user's own sequences come first."""

    data: Dataset
    classes: Array
    names: tuple[str, ...]
    own: int
    values: Array
    """The adjusted scores, or 1 for signal and 0 for control."""
    regression: tuple[Array, Array] | None = None
    """If there are scores: those before the adjustment, and the basis of their covariates."""

    @property
    def graded(self) -> bool:
        """Whether the classes come from scores, so that a motif may go with either end."""
        return self.own == len(self.classes)

    def basis(self) -> Array:
        """Orthonormal rows that span the composition, which independent motifs may both follow."""
        return orthonormal(covariates(self.data, COMPOSITION), len(self.classes))

    def __post_init__(self) -> None:
        if (sizes := np.bincount(self.classes)).min() < _FEWEST_IN_A_CLASS or len(sizes) < 2:
            raise SarksError(
                f"the classes have {', '.join(map(str, sizes))} sequences, but two or more of at"
                f" least {_FEWEST_IN_A_CLASS} are needed; give more sequences, or ask for fewer"
                " --classes"
            )


def score_contrast(
    data: Dataset, preparation: Preparation, count: int, occupancies: Sequence[Array] = ()
) -> Contrast:
    """Equal classes by adjusted score. Scores with few distinct values are classes already.

    `occupancies` are those of the seeds, whose sites must not be mistaken for composition.
    """
    require_whole("classes", count, 2, 20)
    response = prepare_response(data, preparation)
    values = response.residuals
    if len(np.unique(data.scores)) <= count:
        levels, classes = np.unique(data.scores, return_inverse=True)
        names = tuple(f"score {level:g}" for level in levels)
    else:
        ranks = pd.Series(values + _taken_for_composition(response, occupancies)).rank().to_numpy()
        _, classes = np.unique(
            ((ranks - 0.5) * count / len(ranks)).astype(int), return_inverse=True
        )
        shares = np.concatenate([[0], np.cumsum(np.bincount(classes))]) / len(classes)
        names = tuple(f"{shares[k]:.0%} to {shares[k + 1]:.0%}" for k in range(classes.max() + 1))
    regression = transformed_scores(data.scores, preparation), response.basis
    return Contrast(data, classes, names, len(classes), values, regression)


def _taken_for_composition(response: Response, occupancies: Sequence[Array]) -> Array:
    """What the adjustment took from the effects of clear motifs, whose sites are bases too."""
    taken, basis = np.zeros(len(response.residuals)), response.basis
    for occupancy in occupancies:
        centred = occupancy - occupancy.mean()
        rest = project_out(centred, basis)
        size = np.sqrt(np.sum(rest**2)) + 1e-12
        along = np.sum(rest * response.residuals) / size
        if abs(along) >= _CLEAR_Z * response.deviation:
            taken += along / size * (centred - project_out(centred, response.basis))
            basis = orthonormal([occupancy], len(taken), basis)
    return taken


def control_contrast(signal: Sequences, control: Sequences | None, seed: int) -> Contrast:
    """Signal against control, or against its own dinucleotide shuffle."""
    other = shuffled(signal, seed) if control is None else control
    joined = Sequences(
        (*signal.ids, *(f"control {name}" for name in other.ids)),
        np.concatenate([signal.codes, other.codes]),
        np.concatenate([signal.starts, signal.starts[-1] + other.starts[1:]]),
        signal.rna,
    )
    classes = np.repeat([1, 0], [len(signal), len(other)])
    values = classes.astype(float)
    return Contrast(
        Dataset(joined, values),
        classes,
        ("shuffled" if control is None else "control", "signal"),
        len(signal),
        values,
    )
