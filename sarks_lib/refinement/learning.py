"""Hybrid learning: the motif's emissions follow the objective, and the rest Baum-Welch."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..core.dna import Array
from ..core.motif import information
from ..motifs.learning import MIN_WIDTH, RANKINGS, Objective, best_candidates, idle_ends, optimise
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
        model, offset = SiteModel(seed, background, prior, inserts, 0.3 * moves, 0.4 * moves), 0
        for _ in range(_GROWTHS):
            softened = (1 - _SOFTENING) * model.emissions + _SOFTENING * background
            padded = replace(model, emissions=softened).resized(_FLANK, _FLANK)
            posterior, promising = self._train(padded, padded.emissions)
            padded, counts = posterior.model, posterior.counts(self.labels.signal)
            seen = (counts + background) / (counts.sum(axis=1, keepdims=True) + 1)
            conserved = (information(seen, background) >= _CONSERVED_BITS) & (counts[0].sum() > 20)
            left, right = self._idle_ends(posterior, conserved)
            model, offset = padded.resized(-left, -right), offset + _FLANK - left
            if not promising:
                return model, offset
            if (left and right) or model.width >= _GROWN_WIDTH:
                break
        return self._train(model, seen[left : padded.width - right])[0].model, offset

    def core(self, model: SiteModel) -> tuple[SiteModel, int]:
        """Only the columns that pay their way, conserved or not; and how many went on the left."""
        posterior = Posterior(model, site_candidates(model, self.scanner))
        left, right = self._idle_ends(posterior, np.zeros(model.width, dtype=bool))
        if left or right:
            model = model.resized(-left, -right)
            model = self._train(model, model.emissions)[0].model
        return model, left

    def _idle_ends(self, posterior: Posterior, kept: Array) -> tuple[int, int]:
        mico = make_objective("mico", self.labels, posterior.log_ratios)
        costs = np.full(posterior.model.width, math.log(RANKINGS))
        return idle_ends(posterior.model, posterior.candidates, mico, costs, kept)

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
            rest = rest + rest[::-1] * self.scanner.both_strands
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

    def _train(self, model: SiteModel, anchor: Array) -> tuple[Posterior, bool]:
        """Alternate both kinds of learning. Give up on a motif that is far from significance.

        Where the objective is indifferent, the emissions stay near `anchor`.
        """
        before, pseudocounts = 0.0, _PSEUDOCOUNT + _ANCHOR_SITES * anchor
        for number in range(_ROUNDS + 1):
            posterior = self._baum_welch(model, site_candidates(model, self.scanner))
            nats = make_objective("mico", self.labels, posterior.log_ratios)(posterior.log_ratios)[
                0
            ]
            if number > 1 and nats < MIN_WIDTH * math.log(RANKINGS):
                return posterior, False
            if number == _ROUNDS or (number and abs(nats - before) < 0.5):
                break
            objective, before = self._in_nats(posterior.log_ratios, nats), nats
            model = optimise(
                posterior.model, posterior.candidates, objective, pseudocounts, steps=_STEPS
            )
        return posterior, True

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
