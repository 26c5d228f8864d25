"""The site model: the binding-site HMM of Discrover's Figure S5 (doi:10.1093/nar/gku1083).

Between sites, the model emits a background base or, with probability `prior`, enters the motif on
either strand. Insert states emit background bases between two of the motif's positions. All
probabilities are taken relative to the path without any site. So a sequence's log ratio ℓ gives
the posterior of at least one site as 1 - exp(-ℓ) (Equations 65 to 67 of that supplement).

Nearly all of ℓ comes from a few positions. So the forward-backward algorithm runs over a list of
candidate sites, which is found once and serves many steps of a fit.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..core.compiled import kernel
from ..core.dna import AMBIGUOUS, Array
from .scanning import QUADS
from .sites import Sites

_HUGE = 1e100


@dataclass(frozen=True, eq=False)
class SiteModel:
    """The parameters of one motif."""

    emissions: Array
    background: Array
    prior: float
    inserts: tuple[int, ...] = ()
    """The positions, counted from 1, that an insert state follows."""
    opening: Array = field(default_factory=lambda: np.zeros(0))
    extending: Array = field(default_factory=lambda: np.zeros(0))
    stranded: bool = False
    """Whether only its sites on the sense strand count."""

    @property
    def width(self) -> int:
        """The number of motif states."""
        return len(self.emissions)

    def resized(self, left: int, right: int) -> "SiteModel":
        """Add columns of background on either side; negative numbers trim."""
        kept = self.emissions[max(-left, 0) : self.width - max(-right, 0)]
        before, after = (np.tile(self.background, (max(side, 0), 1)) for side in (left, right))
        inserts = tuple(at + left for at in self.inserts)
        return replace(self, emissions=np.vstack([before, kept, after]), inserts=inserts)

    def insert_chances(self, sizes: Array) -> Array:
        """The probability that each insert state (columns) emits so many bases."""
        longer = self.opening * self.extending ** (sizes - 1.0) * (1 - self.extending)
        return np.where(sizes, longer, 1 - self.opening)


class Posterior:
    """What a model expects of some candidate sites and their sequences (Equations 57 to 62)."""

    def __init__(self, model: SiteModel, candidates: Sites) -> None:
        self.model, self.candidates = model, candidates
        ratios = np.ones((4 * candidates.quads.shape[1], AMBIGUOUS + 1))
        ratios[: model.width, :4] = model.emissions / model.background
        tables = ratios.reshape(-1, 4, 5)[:, np.arange(4), QUADS].prod(axis=2).copy(order="C")
        entry = model.prior / candidates.strands / (1 - model.prior) ** model.width
        self.sites = np.full(len(candidates), entry)
        """The probability that each candidate is a site."""
        if model.inserts:
            sizes = np.arange(candidates.gaps.max(initial=0) + 1)[:, None]
            chances = model.insert_chances(sizes) / (1 - model.prior) ** sizes
            self.sites *= np.take_along_axis(chances, candidates.gaps, axis=0).prod(axis=1)
        self.log_ratios = np.zeros(len(candidates.bounds) - 1)
        _forward_backward(
            candidates.quads, tables, candidates.bounds, candidates.clear, self.sites,
            self.log_ratios,
        )  # fmt: skip

    @cached_property
    def occupancy(self) -> Array:
        """Each sequence's probability of at least one site."""
        return np.asarray(-np.expm1(-self.log_ratios))

    @property
    def shares(self) -> Array:
        """Each candidate's part of its sequence's occupancy."""
        owners = self.candidates.owners
        totals = np.bincount(owners, self.sites, len(self.occupancy))
        return np.asarray(self.sites * (self.occupancy / np.maximum(totals, 1e-300))[owners])

    def counts(self, weights: Array) -> Array:
        """The expected emissions of each motif state and base, with a weight for each sequence."""
        candidates = self.candidates
        totals = np.zeros((candidates.quads.shape[1], len(QUADS)))
        _tally(candidates.quads, candidates.bounds, self.sites, weights.astype(float), totals)
        cube = totals.reshape(-1, 5, 5, 5, 5)
        margins = [np.einsum(f"nabcd->n{letter}", cube) for letter in "abcd"]
        return np.stack(margins, axis=1).reshape(-1, 5)[: self.model.width, :4]

    def column_evidence(self, slopes: Array) -> Array:
        """For each column, the nats that freeing it would gain, by a robust score test."""
        emissions = self.model.emissions
        variance = np.sum((self.sites * slopes[self.candidates.owners]) ** 2) + 1e-300
        gradient = emission_gradient(self.counts(slopes), emissions)
        return np.asarray((gradient**2 / emissions).sum(axis=1) / variance / 2)

    def prior_gradient(self, slopes: Array) -> float:
        """The slope of an objective in the prior's logarithm, given that in each log ratio."""
        candidates, prior = self.candidates, self.model.prior
        each = self.sites * (1 + candidates.lengths * prior / (1 - prior))
        return float(np.sum(each * slopes[candidates.owners]))


def emission_gradient(counts: Array, emissions: Array) -> Array:
    """The gradient in the emissions' logits (Equation 85), from counts weighted by the slopes."""
    return np.asarray(counts - counts.sum(axis=1, keepdims=True) * emissions)


@kernel
def _forward_backward(
    quads: Array, tables: Array, bounds: Array, clear: Array, sites: Array, log_ratios: Array
) -> None:
    """Turn `sites` from prior odds into posteriors.

    Going backwards, `onward` sums the paths from each candidate on, and `passing` is the share of
    them that passes it by. Going forwards, these shares divide the paths.
    """
    most = 0
    for sequence in range(len(log_ratios)):
        most = max(most, bounds[sequence + 1] - bounds[sequence])
    onward, passing, joining = np.empty(most + 1), np.empty(most), np.empty(most + 1)
    for sequence in range(len(log_ratios)):
        first, count = bounds[sequence], bounds[sequence + 1] - bounds[sequence]
        total = onward[count] = 1.0
        for back in range(count):
            at, site = np.uint64(count - 1 - back), np.uint64(first + count - 1 - back)
            odds = sites[site]
            for block in range(len(tables)):
                odds *= tables[block, quads[site, block]]
            odds *= onward[np.uint64(clear[site] - first)]
            share = 1 / (total + odds)
            passing[at], sites[site], joining[at] = total * share, odds * share, 0.0
            total = onward[at] = total + odds
            if total > _HUGE:
                log_ratios[sequence] += np.log(total)
                for later in range(count - 1 - back, count + 1):
                    if not onward[later]:
                        break
                    onward[later] *= share
                total = 1.0
        log_ratios[sequence] += np.log(total)
        reaching, joining[count] = 1.0, 0.0
        for step in range(count):
            at, site = np.uint64(step), np.uint64(first + step)
            reaching += joining[at]
            sites[site] *= reaching
            joining[np.uint64(clear[site] - first)] += sites[site]
            reaching *= passing[at]


@kernel
def _tally(quads: Array, bounds: Array, sites: Array, weights: Array, totals: Array) -> None:
    for sequence in range(len(weights)):
        weight = weights[sequence]
        if weight != 0:
            for site in range(bounds[sequence], bounds[sequence + 1]):
                share = weight * sites[np.uint64(site)]
                for block in range(len(totals)):
                    totals[block, quads[np.uint64(site), block]] += share
