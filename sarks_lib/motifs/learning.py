"""The loop that every fit of the site model runs: pad, optimise, trim, and repeat."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ..core.compiled import thread_map
from ..core.dna import Array
from ..core.motif import information
from .model import Posterior, SiteModel, emission_gradient
from .scanning import PER_BIT, LogOdds, Scanner
from .sites import Sites

Objective = Callable[[Array], tuple[float, Array]]
"""From each sequence's log ratio to a value in nats, and its slope in each log ratio."""

RANKINGS = 149
"""The ways to rank one to four bases at a position. A column costs their logarithm."""
MIN_WIDTH, MAX_WIDTH = 4, 30
LONGEST_INSERT = 8

_MOST_PRIOR = 0.05


@dataclass(frozen=True, eq=False)
class Fit:
    """A model in training, and the candidate sites that it is judged on."""

    model: SiteModel
    anchor: SiteModel
    """The mean of the emissions' Dirichlet prior."""
    candidates: Sites
    offset: int = 0
    """Where the seed starts in the model."""
    promising: bool = True

    @cached_property
    def posterior(self) -> Posterior:
        """What the model expects of the candidates."""
        return Posterior(self.model, self.candidates)

    def resized(self, left: int, right: int, find: Callable[[SiteModel], Sites]) -> "Fit":
        """Add columns on either side, or trim them, and `find` the new model's candidates."""
        model, anchor = self.model.resized(left, right), self.anchor.resized(left, right)
        return Fit(model, anchor, find(model), self.offset + left, self.promising)


class EndRule(NamedTuple):
    """An end column stays if it is in `keep`, or adds more to the objective than it costs."""

    objective: Objective
    costs: Array
    keep: Array


def grow(
    seed: SiteModel,
    find: Callable[[SiteModel], Sites],
    train: Callable[[Fit], Fit],
    end_rule: Callable[[Fit], EndRule],
    *,
    flank: Callable[[int], int],
    rounds: int,
    threads: int = 1,
) -> Iterator[tuple[Fit, int]]:
    """Pad a model, train it and trim it, for as long as the caller asks and it is promising.

    `find` gives a model's candidate sites, and `flank` the columns to add on each side of a width.
    `train` raises the objective of a padded fit, and `end_rule` says which end columns then stay.
    Each round yields its fit, and the most columns that it gained on one side.
    """
    fit = Fit(seed, seed, find(seed))
    for _ in range(rounds):
        pad = flank(fit.model.width)
        padded = fit.candidates.resized(pad, pad)
        fit = train(fit.resized(pad, pad, lambda _: padded))  # noqa: B023
        left, right = idle_ends(fit, end_rule(fit), threads)
        fit = fit.resized(-left, -right, find)
        yield fit, pad - min(left, right)
        if not fit.promising:
            return


def best_candidates(model: SiteModel, scanner: Scanner, share: float) -> Sites:
    """The sites that score as well as this share of random words."""
    odds = LogOdds(model.emissions, model.background)
    chances = model.insert_chances(np.arange(LONGEST_INSERT + 1)[:, None])
    costs = PER_BIT * np.log2(np.maximum(chances / chances.max(axis=0), 1e-9))
    scanner = scanner.on_strands(stranded=model.stranded)
    return scanner.matches(odds.matrix, odds.cut_at(share) - 1, model.inserts, costs)


def optimise(
    start: Posterior,
    objective: Objective,
    pseudocounts: Array,
    *,
    steps: int,
    priors: tuple[float, float] | None = None,
    fixed: Array | None = None,
) -> SiteModel:
    """Raise the objective by L-BFGS. `fixed` columns stay, and so does a prior without a range."""
    from scipy import optimize, special

    model, candidates = start.model, start.candidates
    # A logit is known about as well as its base is frequent and the evidence is strong.
    evidence = abs(objective(start.log_ratios)[0])
    scale = 1 / math.sqrt(pseudocounts.sum(axis=1).mean() + evidence / 2)
    stretch = scale * np.append(4, 1 / np.sqrt(model.emissions + 0.02))
    if fixed is not None:
        stretch[1:] *= np.repeat(~fixed, 4)
    origin = np.log(np.append(model.prior, model.emissions))

    def moved(step: Array) -> SiteModel:
        logs = origin + stretch * step
        emissions = special.softmax(logs[1:].reshape(-1, 4), axis=1)
        return replace(model, emissions=emissions, prior=math.exp(logs[0]))

    def loss(step: Array) -> tuple[float, Array]:
        trial = moved(step)
        posterior = Posterior(trial, candidates)
        value, slopes = objective(posterior.log_ratios)
        gradient = np.append(
            posterior.prior_gradient(slopes),
            emission_gradient(posterior.counts(slopes) + pseudocounts, trial.emissions),
        )
        return -value - np.sum(pseudocounts * np.log(trial.emissions)), -stretch * gradient

    span = np.log(np.minimum(priors, _MOST_PRIOR)) - origin[0] if priors else np.zeros(2)
    found = optimize.minimize(
        loss,
        np.zeros(len(origin)),
        jac=True,
        method="L-BFGS-B",
        bounds=[span / stretch[0], *[(-2 / scale, 2 / scale)] * model.emissions.size],
        options={"maxiter": steps, "maxfun": 2 * steps, "ftol": 1e-5},
    )
    return moved(found.x)


def better_prior(
    model: SiteModel, lost_bits: float, candidates: Sites, objective: Objective
) -> Posterior:
    """A changed model with its old prior, or with one that gives a typical site its old odds."""
    posterior = Posterior(model, candidates)
    if abs(lost_bits) < 0.1:
        return posterior
    other = Posterior(
        replace(model, prior=min(model.prior * 2**lost_bits, _MOST_PRIOR)), candidates
    )
    return max(posterior, other, key=lambda each: objective(each.log_ratios)[0])


def idle_ends(fit: Fit, rule: EndRule, threads: int = 1) -> tuple[int, int]:
    """How many columns on the left and on the right do not stay."""
    model, (objective, costs, keep) = fit.model, rule
    bits = information(model.emissions, model.background)

    @cache
    def value(left: int, right: int) -> float:
        kept, posterior = slice(left, model.width - right), fit.posterior
        if left or right:
            blanked = model.resized(-left, -right).resized(left, right)
            lost = bits.sum() - bits[kept].sum()
            posterior = better_prior(blanked, lost, fit.candidates, objective)
        return objective(posterior.log_ratios)[0] - float(costs[kept].sum())

    beside_inserts = [at - side for at in model.inserts for side in (1, 0)]
    fixed = [*np.flatnonzero(keep if keep.any() else bits == bits.max()), *beside_inserts]
    spare = max(model.width - MIN_WIDTH, 0)
    lefts = range(min(*fixed, spare) + 1)
    left = int(np.argmax(thread_map(lambda k: value(k, 0), lefts, threads)))
    rights = range(min(model.width - 1 - max(fixed), spare - left) + 1)
    return left, int(np.argmax(thread_map(lambda k: value(left, k), rights, threads)))
