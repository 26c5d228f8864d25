"""Which short words and known motifs go with the scores among the sequences that hold a motif?"""

from dataclasses import dataclass

import numpy as np

from ..core.dna import BASES, Array, Sequences, reverse_complements
from ..core.lanes import LANES
from ..search.gapped import sorted_owners, word_keys
from ..search.kernels import no_extremes, segment_extremes
from ..search.permutations import rounded
from ..stats.adjustment import Response
from ..stats.regression import regress_out
from ..stats.resampling import freedman_lane
from ..stats.skew import CORNISH_FISHER, skew_weights

WORD_LENGTHS = (6, 7, 8)
_FIRSTS = np.cumsum([0, *(4**length for length in WORD_LENGTHS)])
"""Words are numbered by length, and then alphabetically."""
_FEWEST_SEQUENCES = 5


@dataclass(frozen=True, eq=False)
class Associations:
    """The z of each candidate, and the largest size of any in each permutation."""

    words: Array
    """By the words' numbers. It is 0 for one that is too rare, or read from the second strand."""
    known: Array
    maxima: Array


def associations(
    sequences: Sequences, known: Array, response: Response, *,
    both_strands: bool, permutations: int, seed: int, stream: int,
) -> Associations:  # fmt: skip
    """Test every word and known motif against Freedman-Lane permutations of the residuals.

    Args:
        sequences: The holders, with the motif's own sites masked.
        known: Each known motif's (rows) occupancy of them.
        response: What the covariates leave of their scores.
        both_strands: Whether a word and its reverse complement are one.
        permutations: How many maxima to draw.
        seed: Of the permutations.
        stream: Makes them independent of other motifs'.
    """
    count, values = len(sequences), response.residuals / response.deviation
    reach = CORNISH_FISHER * abs(np.mean(values**3))

    def weights(squares: Array, leverages: Array, tested: Array) -> Array:
        plain = 1 / np.sqrt(np.where(tested, squares, np.inf))
        return skew_weights(plain, np.abs(leverages), reach, 0).astype(np.float32)

    owners, bounds = word_owners(sequences, both_strands)
    sizes = np.diff(bounds)
    tested, shares = np.minimum(sizes, count - sizes) >= _FEWEST_SEQUENCES, sizes / count
    # Regressing each word on the covariates would cost more than all the permutations.
    by_word = weights(response.freedom * shares * (1 - shares), 1 - 2 * shares, tested)
    rest = regress_out(known, response.basis)
    squares = np.einsum("mn,mn->m", rest, rest) + 1e-20
    leverages = np.einsum("mn,mn,mn->m", rest, rest, rest) / squares
    rest *= weights(squares, leverages, squares > 1e-8)[:, None]
    spreads = np.ones(count) if response.spreads is None else response.spreads
    errors, maxima = response.errors / response.deviation / spreads, []
    for first in range(0, permutations, LANES):
        orders = np.array([response.order(seed, stream, first + k) for k in range(LANES)])
        drawn = freedman_lane(errors[orders] * spreads, response.basis, response.freedom**0.5)
        batch, extremes = rounded(drawn, count, narrow=True), no_extremes()
        segment_extremes(batch.table, owners, bounds, by_word, extremes)
        of_words = np.maximum(extremes[0], -extremes[1]) * batch.units
        of_known = np.abs(rest @ drawn.T.astype(np.float32)).max(axis=0, initial=0)
        maxima.append(np.maximum(of_words, of_known))
    sums = np.zeros(len(sizes))
    sums[sizes > 0] = np.add.reduceat(values[owners], bounds[:-1][sizes > 0])
    return Associations(sums * by_word, rest @ values, np.concatenate(maxima)[:permutations])


def word_owners(
    sequences: Sequences, both_strands: bool, words: Array | None = None
) -> tuple[Array, Array]:
    """The sequences that hold each word, or each of these ascending `words`, and where each starts.

    On both strands, a word is listed under the first of itself and its reverse complement.
    """
    keys = word_keys(sequences, WORD_LENGTHS[0] // 2, 0, False)[0]
    parts, sizes = [], []
    for first, length in zip(_FIRSTS, WORD_LENGTHS, strict=False):
        if length > WORD_LENGTHS[0]:
            # A key of -1 stays negative, as does one that is followed by it.
            keys[:-1] = keys[:-1] << 2 | keys[1:] & np.int32(3 - 2**31)
            np.maximum(keys, -1, out=keys)
        own = np.arange(4**length) if words is None else words - first
        own = own[(own >= 0) & (own < 4**length)]
        if len(own):
            slots = np.full(4**length, -1, dtype=np.int32)
            slots[own] = np.arange(len(own))
            if both_strands:
                slots = slots[np.minimum(np.arange(4**length), reverse_complements(length))]
            slots = np.append(slots, np.int32(-1))
            owners, bounds = sorted_owners(slots.take(keys), sequences, len(own), once=True)
            parts.append(owners)
            sizes.append(np.diff(bounds))
    return np.concatenate(parts), np.concatenate([[0], *sizes]).cumsum(dtype=np.int32)


def spell(word: int) -> str:
    """The letters of the word with this number."""
    kind = int(np.searchsorted(_FIRSTS, word, "right")) - 1
    key = word - _FIRSTS[kind]
    return "".join(BASES[key >> 2 * place & 3] for place in reversed(range(WORD_LENGTHS[kind])))
