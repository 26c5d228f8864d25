"""Hybrid learning: the motif's emissions follow the objective, and the rest Baum-Welch."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..core.dna import Array
from ..core.motif import information
from ..motifs.learning import (
    MIN_WIDTH,
    RANKINGS,
    EndRule,
    Fit,
    Objective,
    best_candidates,
    grow,
    idle_ends,
    optimise,
)
from ..motifs.model import Posterior, SiteModel, emission_gradient
from ..motifs.scanning import Scanner
from ..motifs.sites import Sites
from .objectives import Labels, make_objective

_FLANK, _CONSERVED_BITS = 3, 0.4
_GROWTHS, _GROWN_WIDTH = 3, 24
_SOFTENING, _SOFTENING_PENALTY = 0.12, 10
_PSEUDOCOUNT, _ANCHOR_SITES = 0.1, 8
_STEPS, _ROUNDS = 8, 4
_FEWEST_SITES, _MOST_SITES = 0.005, 5.0
"""Bounds on the expected sites in a sequence, which keep the prior from collapsing or exploding."""


def site_candidates(model: SiteModel, scanner: Scanner) -> Sites:
    """The best hundredth of all places, or more where the data are small."""
    places = len(scanner.sequences.codes) * (1 + scanner.both_strands)
    return best_candidates(model, scanner, float(np.clip(100_000 / places, 0.01, 0.1)))


@dataclass(frozen=True, eq=False)
class Learner:
    """Trains motifs on labelled sequences."""

    scanner: Scanner
    labels: Labels
    objective: str

    def learn(self, seed: Array, inserts: tuple[int, ...]) -> tuple[SiteModel, int]:
        """A trained model, and where the seed starts in it.

        The seed is padded so that it can grow. An end column is trimmed if it adds less to MICO
        than it costs in the corrected p-value. But a strong motif would tell the classes apart
        without all its columns, so one stays if it is clearly conserved in the sites.
        """
        background, moves = self.scanner.background, np.ones(len(inserts))
        prior = 0.2 / self.labels.lengths.mean()
        for fit, gained in grow(
            SiteModel(seed, background, prior, inserts, 0.3 * moves, 0.4 * moves),
            self._candidates,
            self._train_padded,
            self._end_rule,
            flank=lambda _: _FLANK,
            rounds=_GROWTHS,
        ):
            if gained < _FLANK or fit.model.width >= _GROWN_WIDTH:
                break
        return (self._train(fit) if fit.promising else fit).model, fit.offset

    def core(self, model: SiteModel) -> tuple[SiteModel, int]:
        """Only the columns that pay their way, conserved or not; and how many went on the left."""
        fit = Fit(model, model, self._candidates(model))
        rule = self._end_rule(fit)._replace(keep=np.zeros(model.width, dtype=bool))
        left, right = idle_ends(fit, rule)
        if left or right:
            model = self._train(fit.resized(-left, -right, self._candidates)).model
        return model, left

    def _candidates(self, model: SiteModel) -> Sites:
        return site_candidates(model, self.scanner)

    def _train_padded(self, fit: Fit) -> Fit:
        """Train from softened emissions. The anchor is then counted from the signal's sites."""
        background, emissions = self.scanner.background, fit.model.emissions.copy()
        inner = slice(_FLANK, -_FLANK)
        emissions[inner] = (1 - _SOFTENING) * emissions[inner] + _SOFTENING * background
        model = replace(fit.model, emissions=emissions)
        fit = self._train(Fit(model, model, self._candidates(model), fit.offset))
        counts = fit.posterior.counts(self.labels.signal)
        seen = (counts + background) / (counts.sum(axis=1, keepdims=True) + 1)
        return replace(fit, anchor=replace(fit.model, emissions=seen))

    def _end_rule(self, fit: Fit) -> EndRule:
        conserved = information(fit.anchor.emissions, self.scanner.background) >= _CONSERVED_BITS
        sites = fit.posterior.counts(self.labels.signal)[0].sum()
        mico = make_objective("mico", self.labels, fit.posterior.log_ratios)
        return EndRule(mico, np.full(fit.model.width, math.log(RANKINGS)), conserved & (sites > 20))

    def calibrate(self, model: SiteModel) -> SiteModel:
        """Soften each column, and set the prior, so that the posteriors can be taken at their word.

        Objectives that count sequences reward a model that is surer than its data, which would
        miss the weaker sites. The order of the bases in each column stays as it was learned.
        """
        # The classes next to the signal hold real sites too, so only the far half is the control.
        classes, signal, lengths = self.labels.classes, self.labels.signal, self.labels.lengths
        used = signal | (np.abs(classes - classes[signal][0]) > classes.max() / 2)
        logs, candidates = np.log(model.emissions), site_candidates(model, self.scanner)
        stiffness = np.array([1, 1, *[_SOFTENING_PENALTY] * model.width])
        odds = math.log(signal.sum() / (used.sum() - signal.sum()))

        def changed(values: Array) -> SiteModel:
            emissions = scipy.special.softmax(np.exp(values[2:, None]) * logs, axis=1)
            return replace(
                model, emissions=emissions, prior=min(model.prior * math.exp(values[0]), 0.1)
            )

        def loss(values: Array) -> tuple[float, Array]:
            """Logistic regression of the class on the model's own log-likelihood ratio."""
            trial = changed(values)
            posterior = Posterior(trial, candidates)
            logits = posterior.log_ratios - trial.prior * lengths + odds + values[1]
            errors = used * (signal - scipy.special.expit(logits))
            columns = emission_gradient(posterior.counts(errors), trial.emissions) * logs
            gradient = [
                posterior.prior_gradient(errors) - trial.prior * np.sum(errors * lengths),
                errors.sum(),
                *np.exp(values[2:]) * columns.sum(axis=1),
            ]
            deviance = np.logaddexp(0, np.where(signal, -logits, logits))[used].sum()
            return float(deviance + stiffness @ values**2 / 2), stiffness * values - gradient

        bounds = [(-3, 3), (-5, 5), *[(-1.5, 0)] * model.width]
        found = scipy.optimize.minimize(
            loss,
            np.zeros(len(bounds)),
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options={"maxfun": 25, "ftol": 1e-6},
        )
        return changed(found.x)

    def _baum_welch(self, model: SiteModel, candidates: Sites) -> Posterior:
        """Re-estimate the transitions and the background from the signal sequences."""
        signal = self.labels.signal
        totals = self.scanner.sequences.base_counts[signal].sum(axis=0) + 1.0
        for _ in range(3):
            posterior = Posterior(model, candidates)
            emitted = posterior.counts(signal).sum(axis=0)
            chances = (posterior.sites * signal[candidates.owners])[:, None]
            sites = emitted.sum() / model.width
            opened, inserted = (
                (chances * k).sum(0) for k in (candidates.gaps > 0, candidates.gaps)
            )
            rest = totals - emitted
            if self.scanner.both_strands:
                rest = rest + rest[::-1]
            choices = totals.sum() - emitted.sum() - inserted.sum() + sites
            bounded = np.clip(sites, _FEWEST_SITES * signal.sum(), _MOST_SITES * signal.sum())
            model = replace(
                model,
                background=rest / rest.sum(),
                prior=min(float(bounded / choices), 0.1),
                opening=(opened + 0.1) / (sites + 1),
                extending=np.minimum((inserted - opened + 0.1) / (inserted + 1), 0.8),
            )
        return Posterior(model, candidates)

    def _train(self, fit: Fit) -> Fit:
        """Alternate both kinds of learning. Give up on a motif that is far from significance.

        Where the objective is indifferent, the emissions stay near the anchor.
        """
        model, candidates, before = fit.model, fit.candidates, 0.0
        pseudocounts = _PSEUDOCOUNT + _ANCHOR_SITES * fit.anchor.emissions
        for number in range(_ROUNDS + 1):
            posterior = self._baum_welch(model, candidates)
            ratios = posterior.log_ratios
            nats, _ = make_objective("mico", self.labels, ratios)(ratios)
            promising = number < 2 or nats >= MIN_WIDTH * math.log(RANKINGS)
            if not promising or number == _ROUNDS or (number and abs(nats - before) < 0.5):
                break
            model = optimise(posterior, self._in_nats(ratios, nats), pseudocounts, steps=_STEPS)
            candidates, before = self._candidates(model), nats
        return replace(fit, model=posterior.model, candidates=candidates, promising=promising)

    def _in_nats(self, log_ratios: Array, mico: float) -> Objective:
        """The pseudocounts need the objective on a likelihood's scale."""
        objective = make_objective(self.objective, self.labels, log_ratios)
        if self.objective not in ("mcc", "dfreq"):
            return objective
        scale = 2 * max(mico, 1) / max(abs(objective(log_ratios)[0]), 1e-4)

        def scaled(ratios: Array) -> tuple[float, Array]:
            value, slopes = objective(ratios)
            return scale * value, scale * slopes

        return scaled
