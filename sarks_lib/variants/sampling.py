"""Windows that stand for the background, each with the probability that it stands for.

For a short motif these are all windows. For a longer one they are drawn from a mixture of the
paper's tilted distributions (Equation 7), over a ladder of tilts and every placement, and weighted
by f / h. One such sample serves all scores and all variants. The middle base is not drawn but takes
each of its four values, so every window gives all pairs of alleles.
"""

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from .affinity import flank_score
from .snps import Markov

WIDEST_EXACT = 6
SAMPLES = 120_000

_TILTS = np.array([0, *2.0 ** np.arange(-5, 3)])
_PLAIN_SHARE = 0.2


def weighted_windows(logs: Array, background: Markov, seed: int) -> tuple[Array, Array]:
    """Windows, and for each its weight with every middle base. The weights sum to 1."""
    if logs.shape[1] <= WIDEST_EXACT:
        return _every_window(logs.shape[1], background)
    return _tilted_sample(logs, background, np.random.default_rng(seed))


def _every_window(width: int, background: Markov) -> tuple[Array, Array]:
    chances = background.frequencies
    for _ in range(2 * width - 2):
        chances = (chances.reshape(-1, 4, 1) * background.transitions).ravel()
    side = 4 ** (width - 1)
    words = (np.arange(side)[:, None] >> 2 * np.arange(width - 2, -1, -1) & 3).astype(np.uint8)
    windows = np.zeros((side, side, 2 * width - 1), dtype=np.uint8)
    windows[:, :, : width - 1], windows[:, :, width:] = words[:, None], words
    return windows.reshape(side * side, -1), chances.reshape(side, 4, side).transpose(
        0, 2, 1
    ).reshape(-1, 4)


def _tilted_sample(
    logs: Array, background: Markov, random: np.random.Generator
) -> tuple[Array, Array]:
    strands, width = logs.shape[:2]
    logs = logs - logs.max(axis=2, keepdims=True)
    powers = np.exp(_TILTS[:, None, None, None] * logs)
    # The recursion of Equations 11 to 13, for each tilt, strand and start.
    ahead = np.ones((len(_TILTS), strands, width, 2 * width - 1, 4))
    for start in range(width):
        ahead[:, :, start, start : start + width] = powers
    for at in range(2 * width - 3, -1, -1):
        ahead[..., at, :] *= np.einsum(
            "ab,...b->...a", background.transitions, ahead[..., at + 1, :]
        )
    totals = np.einsum("...b,b->...", ahead[..., 0, :], background.frequencies)
    draws = np.ceil(_shares(powers[:, 0]) * SAMPLES / (strands * width)).astype(np.int64)
    sources = np.repeat(np.arange(totals.size), np.repeat(draws, strands * width))
    windows, weights = (
        np.empty((len(sources), 2 * width - 1), dtype=np.uint8),
        np.empty((len(sources), 4)),
    )
    chain = np.vstack([background.transitions, background.frequencies])
    _draw(
        ahead.reshape(totals.size, -1, 4),
        chain,
        sources,
        random.random((len(sources), 2 * width - 1), dtype=np.float32),
        windows,
    )
    _weigh(windows, logs, background.transitions, powers, draws[:, None, None] / totals, weights)
    return windows, weights / weights.sum()


def _shares(powers: Array) -> Array:
    """Give each tilt draws by how far it moves the windows from those of its neighbours."""
    tilted = powers / powers.sum(axis=2, keepdims=True)
    bits = (tilted * np.log2(4 * tilted + 1e-300)).sum(axis=(1, 2))
    shares = np.gradient(np.sqrt(np.maximum(bits, 0)))[1:] + 0.02
    return np.array([_PLAIN_SHARE, *(1 - _PLAIN_SHARE) * shares / shares.sum()])


@kernel
def _draw(ahead: Array, chain: Array, sources: Array, uniform: Array, windows: Array) -> None:
    """Equations 15 and 16. The last row of `chain` is for the first base."""
    for row in range(len(windows)):
        base, future = 4, ahead[sources[row]]
        for at in range(windows.shape[1]):
            a = chain[base, 0] * future[at, 0]
            c = a + chain[base, 1] * future[at, 1]
            g = c + chain[base, 2] * future[at, 2]
            pick = uniform[row, at] * (g + chain[base, 3] * future[at, 3])
            base = int(pick >= a) + int(pick >= c) + int(pick >= g)
            windows[row, at] = base


@kernel
def _weigh(
    windows: Array, logs: Array, transitions: Array, powers: Array, scales: Array, weights: Array
) -> None:
    """f / h, where h sums over the mixture and the middle base. Each tilt doubles the last."""
    strands, width = logs.shape[:2]
    for row in range(len(windows)):
        window, middle = windows[row], weights[row]
        for base in range(4):
            middle[base] = transitions[window[width - 2], base] * transitions[base, window[width]]
        density = 0.0
        for strand in range(strands):
            for start in range(width):
                flanks, following = (
                    1.0,
                    np.exp(_TILTS[1] * flank_score(window, logs, strand, start)),
                )
                for tilt in range(len(_TILTS)):
                    column = powers[tilt, strand, width - 1 - start]
                    centre = (
                        middle[0] * column[0]
                        + middle[1] * column[1]
                        + middle[2] * column[2]
                        + middle[3] * column[3]
                    )
                    density += scales[tilt, strand, start] * flanks * centre
                    flanks, following = following, following * following * (following > 1e-140)
        for base in range(4):
            middle[base] /= density
