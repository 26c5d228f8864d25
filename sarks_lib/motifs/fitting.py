"""Grow a seed into a whole motif, by fitting the site model to the adjusted scores.

The objective is the likelihood of the scores, as a straight line in each sequence's probability of
a site. It has no cut-off, so weak sites count by their weight. Left free, it would blur a weak
motif with noise or drift to composition. So it is held to a matrix that is counted from the sites,
by pseudocounts which strong evidence outweighs.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..core.dna import Array
from ..core.motif import consensus, information
from ..stats.association import Association
from .learning import (
    MAX_WIDTH,
    MIN_WIDTH,
    RANKINGS,
    EndRule,
    Fit,
    best_candidates,
    better_prior,
    grow,
    idle_ends,
    optimise,
)
from .model import Posterior, SiteModel
from .scanning import LogOdds, Scanner
from .sites import Sites

_CORE_SITES, _FLANK_SITES, _SITES_A_NAT = 60, 20, 0.1
"""The weight of the counted matrix, in sites: for conserved columns, and for the others."""
NOISE = 2.0
"""Nats that the objective may lose to a change which the sites' letters call for."""
_COLUMN_SHARE = 0.015
"""What an end column must add, as a share of the evidence, or else it models composition."""
_BLANK_BITS, _CONSERVED_BITS = 0.1, 0.15
_FLANK, _GROWTHS, _RECOUNTS, _STEPS = 6, 4, 4, 25


@dataclass(frozen=True, eq=False)
class Fitter:
    """Fits motifs of one direction to what earlier motifs have left of the scores."""

    scanner: Scanner
    association: Association
    sign: int
    stranded: bool = True
    """Whether the sequences have an orientation, so that a motif may act on one strand."""

    def fit(self, seed: Array) -> Posterior:
        """Grow a seed on both strands, or on the sense strand if that explains the scores better.

        Fitted to both, a motif that acts on one comes out in pieces, or as a false palindrome.
        """
        background = self.scanner.background
        start = SiteModel(0.98 * seed + 0.02 * background, background, 0.1 / self._length)
        both = self._grown(start)
        if not (self.scanner.both_strands and self.stranded):
            return both
        nats, sides = self.nats(both), [self._on_one_strand(both, minus) for minus in (False, True)]
        if max(sides) < nats - _column_cost(nats):
            return both
        emissions = both.model.emissions
        sense = emissions[::-1, ::-1].copy() if sides[1] > sides[0] else emissions
        one = self._grown(replace(both.model, emissions=sense, stranded=True))
        return one if self.nats(one) > nats + _column_cost(nats) else both

    def _on_one_strand(self, posterior: Posterior, minus: bool) -> float:
        candidates = posterior.candidates
        return self.nats(Posterior(posterior.model, candidates[candidates.minus == minus]))

    def _grown(self, start: SiteModel) -> Posterior:
        """Keep the width with the best penalised likelihood, and cut blank ends."""
        stages = list[Fit]()
        for fit, gained in grow(
            start,
            self._candidates,
            lambda fit: self._optimise(self._recount(fit)),
            self._end_rule,
            flank=lambda width: int(np.clip((MAX_WIDTH - width) // 2, 0, _FLANK)),
            rounds=_GROWTHS,
            threads=self.scanner.threads,
        ):
            stages.append(fit)
            if len(stages) > 1 and gained <= 0:
                break
        fit = max(stages, key=lambda each: self.nats(each.posterior) - _costs(each.anchor, 0).sum())
        while any(ends := self._blank_ends(fit := self._optimise(fit))):
            fit = fit.resized(-ends[0], -ends[1], self._candidates)
        return fit.posterior

    def beyond(self, predictors: list[Array]) -> "Fitter":
        """The same fits, with these predictors regressed out of the scores."""
        return replace(self, association=self.association.beyond(predictors))

    def nats(self, posterior: Posterior) -> float:
        """The log-likelihood that a motif gains."""
        return self._objective(posterior.log_ratios)[0]

    def sites(self, model: SiteModel) -> Sites:
        """A motif's sites, at the strictest cut-off that suits the scores about as well as any."""
        scanner = self.scanner.on_strands(stranded=model.stranded)
        odds = LogOdds(model.emissions, scanner.background)
        floor = min(odds.cut_at(_share(self.scanner)), odds.default_cut())
        sites, scores = scanner.scan(odds.matrix, floor)
        if not len(sites):
            return sites
        order = np.argsort(-scores, kind="stable")
        z = self.sign * self.association.running_z(sites.owners[order])
        ends = np.flatnonzero(np.diff(scores[order], append=floor - 1))
        # A weak motif gains a little from any similarity to it, but sites everywhere tell nothing.
        usual = scores[order][ends] >= odds.default_cut()
        ends = ends[usual | (ends <= max(len(scanner.sequences), ends[0]))]
        deskewed = self.association.deskewed
        z = self.sign * np.array([deskewed(self.sign * z[end], end + 1) for end in ends.tolist()])
        nats = z * np.abs(z) / 2
        end = ends[np.argmax(nats >= nats.max() - NOISE - _COLUMN_SHARE * abs(nats.max()))]
        return sites[scores >= scores[order][end]]

    @property
    def _length(self) -> float:
        return float(self.scanner.sequences.lengths.mean())

    @property
    def _weights(self) -> Array:
        """How much each sequence lies on the motif's side. They add up to an effective number."""
        weights = np.maximum(self.sign * self.association.values, 0)
        return np.asarray(weights * weights.sum() / (np.sum(weights**2) or 1))

    def _candidates(self, model: SiteModel) -> Sites:
        return best_candidates(model, self.scanner, _share(self.scanner))

    def _end_rule(self, fit: Fit) -> EndRule:
        # Candidates were chosen for fitting the strong columns, so blanking one seems harmless.
        strong = information(fit.model.emissions, fit.model.background) >= 1
        return EndRule(self._objective, _costs(fit.anchor, self.nats(fit.posterior)), strong)

    def _blank_ends(self, fit: Fit) -> tuple[int, int]:
        """How many columns to cut on the left and on the right, where the consensus reads N.

        A flank ends at its first blank column, and what is left of it must pay its cost.
        """
        model = fit.model
        lettered = np.array([letter != "N" for letter in consensus(model.emissions)])
        core = np.flatnonzero(lettered if lettered.any() else ~lettered)
        blank = np.flatnonzero(information(model.emissions, model.background) < _BLANK_BITS)
        left = int(blank[blank < core[0]].max(initial=-1)) + 1
        right = model.width - int(blank[blank > core[-1]].min(initial=model.width))
        if left + right and model.width - left - right >= MIN_WIDTH:
            return left, right
        costs = np.full(model.width, _column_cost(self.nats(fit.posterior)))
        return idle_ends(fit, EndRule(self._objective, costs, lettered), self.scanner.threads)

    def _objective(self, log_ratios: Array) -> tuple[float, Array]:
        absence = np.exp(-log_ratios)
        value, slopes = self.association.likelihood(1 - absence, self.sign)
        return value, slopes * absence

    def _optimise(self, fit: Fit) -> Fit:
        model, anchor, posterior = fit.model, fit.anchor, fit.posterior
        priors = 1e-3 / self._length, 1 / self._length
        nats, slopes = self._objective(posterior.log_ratios)
        # Fitted together, a dozen blank columns could single out a few sequences of extreme score.
        # So each must first show on its own that it bears on the scores.
        blank = np.isclose(model.emissions, model.background, rtol=0.05).all(axis=1)
        shown = posterior.column_evidence(slopes) >= math.log(RANKINGS)
        idle = blank & ~_conserved(anchor) & ~shown
        core = _CORE_SITES + _SITES_A_NAT * max(nats, 0)
        pseudocounts = np.where(_conserved(anchor), core, _FLANK_SITES)[:, None] * anchor.emissions
        model = optimise(
            posterior, self._objective, pseudocounts, steps=_STEPS, priors=priors, fixed=idle
        )
        return replace(fit, model=model)

    def _recount(self, fit: Fit) -> Fit:
        """Take the conserved columns from the sites in sequences on the motif's side of the mean.

        Counting alone would drift to repeats, so it stops when the scores disagree.
        """
        model, anchor, posterior = fit.model, fit.anchor, fit.posterior
        weights, core = self._weights, np.flatnonzero(_conserved(anchor))
        inside = np.isin(np.arange(model.width), np.arange(core[0], core[-1]) if len(core) else [])
        needed = np.where(inside, 1, 2) * math.log(RANKINGS)
        best = self.nats(posterior)
        for step in range(_RECOUNTS):
            counts = posterior.counts(weights) + 0.2 * model.background
            seen = counts / counts.sum(axis=1, keepdims=True)
            bits = information(seen, model.background)
            clear = bits * math.log(2) * counts.sum(axis=1) > needed
            taken = (bits >= _CONSERVED_BITS) & clear
            taken |= information(anchor.emissions, model.background) >= 1
            trial, counted = (
                replace(each, emissions=np.where(taken[:, None], seen, each.emissions))
                for each in (model, anchor)
            )
            lost = information(model.emissions, model.background).sum()
            lost -= information(trial.emissions, model.background).sum()
            posterior = better_prior(trial, lost, fit.candidates, self._objective)
            if (nats := self.nats(posterior)) < best - NOISE:
                return replace(fit, model=model, anchor=anchor if step else counted)
            model, anchor, best = posterior.model, counted, max(best, nats)
        return replace(fit, model=model, anchor=anchor)


def posterior_of(model: SiteModel, scanner: Scanner) -> Posterior:
    """What a fitted model expects of any sequences."""
    return Posterior(model, best_candidates(model, scanner, _share(scanner)))


def footprint(posterior: Posterior) -> list[Array]:
    """A motif as several predictors, so that no shape of dose response leaves a remainder."""
    ratios = posterior.log_ratios
    typical = np.quantile(ratios, 0.98) or 1.0
    return [posterior.occupancy, ratios, *(ratios / (ratios + k * typical) for k in (0.03, 0.3))]


def _column_cost(nats: float) -> float:
    return math.log(RANKINGS) + _COLUMN_SHARE * nats


def _costs(anchor: SiteModel, nats: float) -> Array:
    """What each column must add to stay at an end. A conserved one need only do no harm."""
    return np.where(_conserved(anchor), -NOISE, _column_cost(nats))


def _conserved(anchor: SiteModel) -> Array:
    return np.asarray(information(anchor.emissions, anchor.background) >= _CONSERVED_BITS)


def _share(scanner: Scanner) -> float:
    """The share of all places that are candidates. Small data can afford more."""
    places = len(scanner.sequences.codes) * (1 + scanner.both_strands)
    return float(np.clip(40_000 / places, 0.004, 0.02))
