"""Score genes by differential expression, from their read counts.

Size factors follow doi:10.1186/gb-2010-11-10-r106, the filter doi:10.12688/f1000research.8987.2,
the moderated t doi:10.2202/1544-6115.1027, and its trend doi:10.1186/gb-2014-15-2-r29.

PyDESeq2 is not used: for six yeast samples it takes 29 s, and it needs anndata, h5py, zarr and
scikit-learn. Its statistic correlates with this one at over 0.99 (benchmarks/counts.py).
"""

import numpy as np
from scipy import special

from ..core.dna import Array

LEAST_READS, LEAST_TOTAL = 10, 15
PRIOR_COUNT = 1.0
SHRINKING_COUNT = 10.0
"""Added to the counts when there are no replicates, so that few reads give no large fold change."""
_FEW_GENES = 50


def expressed(counts: Array, group: float) -> Array:
    """Which genes have enough reads in as many samples as the smallest group, in any groups."""
    depths = counts.sum(axis=0)
    needed = min(group, 10 + 0.7 * (group - 10))
    enough = (counts >= LEAST_READS * depths / np.median(depths)).sum(axis=1)
    return np.asarray((enough >= needed - 1e-9) & (counts.sum(axis=1) >= LEAST_TOTAL))


def size_factors(counts: Array) -> Array:
    """Each sample's median ratio to the geometric mean; its total if few genes have no zero."""
    complete = counts[(counts > 0).all(axis=1)]
    if len(complete) < min(_FEW_GENES, len(counts) / 2):
        logs = np.log(counts.sum(axis=0))
    else:
        logs = np.log(complete)
        logs = np.median(logs - logs.mean(axis=1, keepdims=True), axis=0)
    return np.asarray(np.exp(logs - logs.mean()))


def log_counts(counts: Array, factors: Array, prior: float = PRIOR_COUNT) -> Array:
    """Log2 of the normalised counts."""
    return np.asarray(np.log2(counts / factors + prior))


def effects(expression: Array, design: Array, contrasts: Array) -> Array:
    """Each gene's least-squares estimate of each contrast. A contrast is a row of weights."""
    return np.asarray(np.einsum("gs,cs->gc", expression, contrasts @ np.linalg.pinv(design)))


def moderated_t(expression: Array, design: Array, contrasts: Array) -> Array:
    """Each effect over its standard error, with variances drawn towards those of like genes."""
    freedom, inverse = design.shape[0] - design.shape[1], np.linalg.pinv(design)
    fitted = np.einsum("gc,sc->gs", effects(expression, design, np.eye(len(inverse))), design)
    variances = ((expression - fitted) ** 2).sum(axis=1) / freedom
    prior, weight = prior_variances(variances, freedom, expression.mean(axis=1))
    posterior = weight * prior + (1 - weight) * variances
    errors = np.sqrt(np.outer(posterior, ((contrasts @ inverse) ** 2).sum(axis=1)))
    return np.asarray(effects(expression, design, contrasts) / errors)


def prior_variances(variances: Array, freedom: int, means: Array) -> tuple[Array, float]:
    """The prior variance at each gene's mean, and its weight d0 / (d0 + d), by moments of logs."""
    half = freedom / 2
    floor = max(1e-5 * float(np.median(variances)), 1e-12)
    logs = np.log(np.maximum(variances, floor)) - special.digamma(half) + np.log(half)
    trend = _trend(means, logs)
    excess = float(np.var(logs - trend, ddof=1) - special.polygamma(1, half))
    if excess < 1e-6:
        return np.exp(trend), 1.0
    prior_half = _inverse_trigamma(excess)
    scale = np.exp(trend + special.digamma(prior_half) - np.log(prior_half))
    return scale, prior_half / (prior_half + half)


def _trend(means: Array, values: Array) -> Array:
    """A line through the averages of up to 20 bins of equal size."""
    bins = np.array_split(np.argsort(means, kind="stable"), np.clip(len(means) // 100, 1, 20))
    return np.asarray(
        np.interp(means, [means[k].mean() for k in bins], [values[k].mean() for k in bins])
    )


def _inverse_trigamma(value: float) -> float:
    """Newton's method on the reciprocal, which is nearly linear."""
    root = 0.5 + 1 / value
    for _ in range(50):
        trigamma = special.polygamma(1, root)
        step = float(trigamma * (1 - trigamma / value) / special.polygamma(2, root))
        root += step
        if abs(step) < 1e-10 * root:
            break
    return root
