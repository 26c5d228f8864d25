"""Rank the sequences that hold a motif by the chance that it acts there.

Their scores are a mixture. Where the sites are idle, a score is like those of the sequences without
a site; where they act, it is shifted towards the motif's end. The prior odds of acting grow with
the strength of the sites. This is the two-groups model with a covariate (Scott et al. 2015,
doi:10.1080/01621459.2014.990973).
"""

import numpy as np
import scipy

from ..core.dna import Array

_TYPICAL = np.array([0, np.log(0.5), np.log(2)])
"""The log odds of acting, and the logarithms of their slope per bit and of the shift."""
_LEEWAY = np.array([2.0, 1.0, 1.0])
"""The deviations of a normal prior around those, which steadies a motif with few sites."""


def acting_odds(strengths: Array, scores: Array, others: Array) -> Array:
    """The posterior log odds that each sequence's sites act. They serve to rank, not to test.

    `strengths` are in bits. `scores` rise towards the motif's end, as do those of the `others`,
    which have no site. None is missing.
    """
    every = np.concatenate([scores, others])
    if not len(scores) or len(np.unique(every)) <= 2:
        # Two classes leave no doubt as to which responded, so the sites rank within each.
        return np.asarray(strengths + (scores > every.min(initial=np.inf)) * 1e6)
    idle = others if len(others) >= len(every) / 10 and np.ptp(others) else every
    z, bits = (scores - np.median(idle)) / idle.std(), strengths - strengths.mean()

    def log_odds(parameters: Array) -> tuple[Array, Array]:
        slope, shift = np.exp(parameters[1:])
        prior = parameters[0] + slope * bits
        return prior, prior + shift * (z - shift / 2)

    def loss(parameters: Array) -> tuple[float, Array]:
        (prior, posterior), (slope, shift) = log_odds(parameters), np.exp(parameters[1:])
        acts, away = scipy.special.expit(posterior), (parameters - _TYPICAL) / _LEEWAY
        surplus = acts - scipy.special.expit(prior)
        nats = np.sum(np.logaddexp(0, posterior) - np.logaddexp(0, prior))
        gradient = np.sum([surplus, slope * surplus * bits, shift * acts * (z - shift)], axis=1)
        return float(np.sum(away**2) / 2 - nats), away / _LEEWAY - gradient

    bounds = [(mean - 4 * sd, mean + 4 * sd) for mean, sd in zip(_TYPICAL, _LEEWAY, strict=True)]
    return log_odds(scipy.optimize.minimize(loss, _TYPICAL, jac=True, bounds=bounds).x)[1]
