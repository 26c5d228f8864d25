"""Windows that stand for the background, each with the probability that it stands for.

They are drawn from a mixture of the paper's tilted distributions (Equation 7), over a ladder of
tilts and every placement, and weighted by f / h.
One such sample serves all scores and all variants. The middle base is not drawn but takes
each of its four values, so every window gives all pairs of alleles.
"""

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from ..core.lanes import LANES, lane_max, lane_sum, load, maximum, splat
from .alleles import Markov

SAMPLES = 120_000
_TILTS = np.array([0, *2.0 ** np.arange(-5, 3)])
_PLAIN_SHARE = 0.2


def tilted_sample(logs: Array, background: Markov, seed: int) -> tuple[Array, Array]:
    """For each window and middle base: the best score, and a weight. These sum to 1."""
    random, unshifted = np.random.default_rng(seed), logs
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
    windows = np.empty((len(sources), 2 * width - 1), dtype=np.uint8)
    chain = np.vstack([background.transitions, background.frequencies])
    _draw(
        ahead.reshape(totals.size, -1, 4),
        chain,
        sources,
        random.random((len(sources), 2 * width - 1), dtype=np.float32),
        windows,
    )
    scores, weights = measure_windows(
        windows, unshifted, powers, draws[:, None, None] / totals, background
    )
    return scores, weights / weights.sum()


def measure_windows(
    windows: Array, logs: Array, powers: Array, scales: Array, background: Markov
) -> tuple[Array, Array]:
    """The best scores, and f / h, where h sums over the mixture and the middle base.

    Each placement has a vector lane. `powers` are the tilted odds, and `scales` their shares.
    """
    strands, width = logs.shape[:2]
    rows, length = -(-strands * width // LANES), 2 * width - 1
    sums, factors = (
        np.zeros((length, 4, rows * LANES)),
        np.ones((length, 4, rows * LANES)),
    )
    centres = np.zeros((len(_TILTS), 4, rows * LANES))
    sums[width - 1] = -1e7  # Lanes without a placement.
    for lane, (strand, start) in enumerate(np.ndindex(strands, width)):
        sums[start : start + width, :, lane] = logs[strand]
        factors[start : start + width, :, lane] = powers[1, strand]
        centres[:, :, lane] = powers[:, strand, width - 1 - start] * scales[:, strand, start, None]
    middles = np.einsum("am,mb->abm", background.transitions, background.transitions).reshape(16, 4)
    tables = [sums, factors, np.einsum("nm,tml->ntl", middles, centres)]
    tables = [np.ascontiguousarray(t.reshape(-1, rows, LANES).transpose(1, 0, 2)) for t in tables]
    scores, density = np.full((len(windows), 4), -1e7), np.zeros(len(windows))
    for row in range(rows):
        _weigh(windows, tables[0][row], tables[1][row], tables[2][row], scores, density)
    return scores, middles[4 * windows[:, width - 2] + windows[:, width]] / density[:, None]


def _shares(powers: Array) -> Array:
    """Give each tilt draws by how far it moves the windows from those of its neighbours."""
    tilted = powers / powers.sum(axis=2, keepdims=True)
    bits = (tilted * np.log2(4 * tilted + 1e-300)).sum(axis=(1, 2))
    shares = np.gradient(np.sqrt(np.maximum(bits, 0)))[1:] + 0.02
    return np.array([_PLAIN_SHARE, *(1 - _PLAIN_SHARE) * shares / shares.sum()])


@kernel
def _draw(ahead: Array, chain: Array, sources: Array, uniform: Array, windows: Array) -> None:
    """Equations 15 and 16. The last row of `chain` is for the first base."""
    for first in range(0, len(windows), 16):  # Each base waits for the last, so rows take turns.
        for at in range(windows.shape[1]):
            for row in range(first, min(first + 16, len(windows))):
                base, source = windows[row, at - 1] if at else 4, np.uint64(sources[row])
                a = chain[base, 0] * ahead[source, at, 0]
                c = a + chain[base, 1] * ahead[source, at, 1]
                g = c + chain[base, 2] * ahead[source, at, 2]
                pick = uniform[row, at] * (g + chain[base, 3] * ahead[source, at, 3])
                windows[row, at] = int(pick >= a) + int(pick >= c) + int(pick >= g)


@kernel
def _weigh(
    windows: Array, sums: Array, factors: Array, centres: Array, scores: Array, density: Array
) -> None:
    """Each tilt doubles the last, so its odds are the square of that one's."""
    middle, least = windows.shape[1] // 2, splat(1e-140)
    for row in range(len(windows)):
        total, odds = load(sums, windows[row, 0]), load(factors, windows[row, 0])
        for at in range(1, windows.shape[1]):
            if at != middle:
                total = total + load(sums, 4 * at + windows[row, at])
                odds = odds * load(factors, 4 * at + windows[row, at])
        for base in range(4):
            scores[row, base] = max(
                scores[row, base], lane_max(total + load(sums, 4 * middle + base))
            )
        first = (4 * windows[row, middle - 1] + windows[row, middle + 1]) * len(_TILTS)
        mixture = load(centres, first)
        for tilt in range(1, len(_TILTS)):
            mixture = mixture + odds * load(centres, first + tilt)
            odds = maximum(odds * odds, least)
        density[row] += lane_sum(mixture)
