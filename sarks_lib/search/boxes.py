"""Wide, degenerate boxes in the few most extreme sequences, or in a short list.

No word of such a box is common enough to pass, and winsorising hides how far its few sequences
stand out. So those sequences are aligned, and so are the first of each permutation.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..core.compiled import thread_map
from ..core.dna import Array, Sequences
from ..stats.adjustment import Response, normal_scores
from ..stats.association import Association
from .box_alignment import Text, box_of, surprises
from .box_kernels import BARRED, FEWEST_SITES, NO_BOX
from .grid import Setting
from .peaks import Findings
from .permutations import Draw

_SIZES = (10, 20, 40)
_LONGEST_LIST, _SMALL_SET = 60, 100
_USUAL_LENGTH, _LONGEST = 1500, 5000
"""Chance alone spells a box in longer sequences: if most are, or for any one."""
_FEW, _FEW_SHARE, _BEYOND_NORMAL = 20, 0.15, 2.0
"""A few stand out if so many hold this share of the variance, and so many times a normal share."""
_MOST_BOXES = 3


def box_sizes(scores: Array, sign: int) -> tuple[int, ...]:
    """How many of one side's first sequences are aligned. The scores' order does not matter."""
    scores = sign * scores
    if len(np.unique(scores)) <= 2:
        listed = int(np.sum(scores == scores.max()))
        short = FEWEST_SITES <= listed <= min(_LONGEST_LIST, len(scores) / 2)
        return (listed,) if short else ()

    def share(values: Array) -> float:
        squares = np.sort(values - np.median(values)) ** 2
        return float(squares[-_FEW:].sum() / (squares.sum() or 1))

    normal = share(normal_scores(np.arange(len(scores))))
    if len(scores) > _SMALL_SET and share(scores) < max(_FEW_SHARE, _BEYOND_NORMAL * normal):
        return ()
    return tuple(size for size in _SIZES if size <= len(scores) / 2)


def box_sides(
    sequences: Sequences, scores: Array, signs: Sequence[int]
) -> dict[int, tuple[int, ...]]:
    """The `box_sizes` of each side that has any."""
    lengths, present = sequences.lengths, ~np.isnan(scores)
    if np.median(lengths[present]) > _USUAL_LENGTH:
        return {}
    scores = scores[present & (lengths <= _LONGEST)]
    return {sign: sizes for sign in signs if (sizes := box_sizes(scores, sign))}


@dataclass(frozen=True, eq=False)
class BoxSearch:
    """Aligns the first sequences of each contrast, by real or permuted scores."""

    sequences: Sequences
    responses: Sequence[Response]
    """Each contrast's adjusted scores, with wild ones as they are. Empty without any side."""
    sides: Sequence[dict[int, tuple[int, ...]]]
    """Each contrast's `box_sides`."""
    both_strands: bool
    threads: int

    def maxima(self, draws: Sequence[Draw], advance: Callable[[], None]) -> Array:
        """The best box of each permutation and, within that, of each contrast."""
        surprise = self._surprise

        def measure(draw: Draw) -> list[float]:
            found = [NO_BOX] * len(self.sides)
            for k, sides in enumerate(self.sides):
                for sign, sizes in sides.items():
                    response = self.responses[k]
                    first = self._first(response, sign * response.permuted(*draw), sizes)
                    text = Text.of(self.sequences, surprise, first, self.both_strands)
                    found[k] = max(found[k], text.best_box(sizes).evidence)
            advance()
            return found

        return np.ravel(thread_map(measure, draws, self.threads))

    def search(
        self, setting: Setting, threshold: float, contrast: int
    ) -> tuple[list[Findings], float]:
        """The boxes that pass, each found with those before it masked, and the best evidence."""
        findings, best = [], NO_BOX
        for sign, sizes in self.sides[contrast].items():
            response = self.responses[contrast]
            first = self._first(response, sign * response.residuals, sizes)
            surprise = self._surprise.copy()
            for _ in range(_MOST_BOXES):
                text = Text.of(self.sequences, surprise, first, self.both_strands)
                found = text.best_box(sizes)
                best = max(best, found.evidence)
                if found.evidence < threshold or found.evidence == NO_BOX:
                    break
                box = box_of(text, text.polished(found, sizes), sign, first)
                z = Association(response).z(self.sequences.owner(box.starts))
                words = pd.DataFrame({"kmer": [box.word], "z": z, "strength": found.evidence})
                findings.append(Findings(setting, sign, words[:0], words[:0], words=words, box=box))
                surprise[box.starts[:, None] + np.arange(len(box.word))] = BARRED
        return findings, best

    @cached_property
    def _surprise(self) -> Array:
        return surprises(self.sequences, self.both_strands)

    @cached_property
    def _shuffled(self) -> Array:
        """The order that breaks ties. That of the ids would put relatives side by side."""
        order = np.random.default_rng(0).permutation(len(self.sequences))
        return np.asarray(order[self.sequences.lengths[order] <= _LONGEST])

    def _first(self, response: Response, values: Array, sizes: Sequence[int]) -> Array:
        order = self._shuffled
        if response.present is not None:
            order = order[response.present[order]]
        return np.asarray(order[np.argsort(-values[order], kind="stable")[: max(sizes)]])
