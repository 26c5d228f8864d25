"""Notice when one matrix has swallowed the sites of two related factors.

GTCACGTGAC and GTCAGCTGAC both fit GTCASSTGAC, and the scores cannot object, since the other words
of that pattern hardly occur. But the columns of the sites then depend on each other.
"""

import numpy as np

from ..core.dna import Array

_FEWEST_SITES, _MOST_SITES = 40, 4000
_LEAST_SHARE, _SURE = 0.15, 0.75
_LEAST_NATS = 0.5
"""What two matrices must gain for each site. Two wholly dependent columns give up to 0.69."""


def is_blend(letters: Array) -> bool:
    """Whether aligned sites come near to being of two kinds."""
    return _split(_one_hot(letters))[1] >= 0.7 * _LEAST_NATS


def two_kinds(letters: Array) -> Array | None:
    """Split aligned sites in two, if two matrices describe them far better than one.

    The two must also disagree, since a factor's half-sites differ from its whole ones too.
    """
    sites = _one_hot(letters)
    first, gain = _split(sites)
    if gain < _LEAST_NATS:
        return None
    one, two = (sites[each].mean(axis=0).reshape(-1, 4) for each in (first, ~first))
    sure = np.minimum(one.max(axis=1), two.max(axis=1)) >= _SURE
    return first if np.sum(sure & (one.argmax(axis=1) != two.argmax(axis=1))) >= 2 else None


def _one_hot(letters: Array) -> Array:
    return np.eye(6)[letters][:, :, :4].reshape(len(letters), 4 * letters.shape[1])


def _split(sites: Array) -> tuple[Array, float]:
    """Part the sites along their first principal axis, let them settle, and give the gain."""
    everything = np.ones(len(sites), dtype=bool)
    if len(sites) < _FEWEST_SITES:
        return everything, 0.0
    centred = sites - sites.mean(axis=0)
    sample = centred[:: len(sites) // _MOST_SITES + 1]
    axis = np.linalg.eigh(np.einsum("ni,nj->ij", sample, sample))[1][:, -1]
    first = np.einsum("ni,i->n", centred, axis) > 0
    for _ in range(10):
        if not _LEAST_SHARE <= first.mean() <= 1 - _LEAST_SHARE:
            return everything, 0.0
        members, own, other = first, _log_chances(sites, first), _log_chances(sites, ~first)
        first = own > other
    return members, float(np.mean(np.logaddexp(own, other) - _log_chances(sites, everything)))


def _log_chances(sites: Array, members: Array) -> Array:
    counts = sites[members].sum(axis=0).reshape(-1, 4) + 0.5
    logs = np.log(counts / counts.sum(axis=1, keepdims=True)).ravel()
    return np.asarray(np.einsum("ni,i->n", sites, logs) + np.log(members.mean()))
