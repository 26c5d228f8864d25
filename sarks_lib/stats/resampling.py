"""Null distributions by resampling, and the family-wise p-values that follow from them."""

import math

import numpy as np

from ..core.compiled import kernel
from ..core.dna import Array
from ..core.errors import OptionError
from ..core.neighbours import Neighbours
from .regression import regress_out

_FEWEST_BLOCKS = 8


def permutation(count: int, seed: int, stream: int, number: int) -> Array:
    """An order of `range(count)` that only the arguments decide, on any thread or shard."""
    return np.random.default_rng([seed, stream, number]).permutation(count).astype(np.int32)


def block_permutation(neighbours: Neighbours, seed: int, stream: int, number: int) -> Array:
    """An order that moves stretches of the genome whole, and pairs only to the places of pairs.

    The genome is taken as a circle, and cut from a random point on into about as many blocks as
    each has sequences. So few neighbours are parted, and yet there are many orders.
    """
    random, count = np.random.default_rng([seed, stream, number]), len(neighbours.places)
    turn, ranks = random.random(), random.permutation(max(math.isqrt(count), _FEWEST_BLOCKS))
    order = np.empty(count, dtype=np.int32)
    for members in neighbours.kinds:
        if size := len(members):
            turned = np.roll(members, int(turn * size), axis=0)
            blocks = ranks[np.arange(size) * len(ranks) // size]
            order[members] = turned[np.argsort(blocks, kind="stable")]
    return order


def restricted(orders: Array, present: Array) -> Array:
    """Uniform permutations (rows) of the items that are `present`, from those of all items."""
    if present.all():
        return orders
    out = np.empty((len(orders), present.sum()), dtype=orders.dtype)
    _walk_cycles(np.where(present, present.cumsum() - 1, -1), orders, out)
    return out


@kernel
def _walk_cycles(slots: Array, orders: Array, out: Array) -> None:
    for row in range(len(orders)):
        for at in range(len(slots)):
            if slots[at] >= 0:
                other = orders[row, at]
                while slots[other] < 0:
                    other = orders[row, other]
                out[row, slots[at]] = slots[other]


def freedman_lane(drawn: Array, basis: Array, norm: float) -> Array:
    """Regress the covariates out of resampled residuals (rows), and restore the real `norm`.

    Without that, the null would vary in ways that the real residuals cannot.
    """
    if not len(basis):
        return drawn
    rest = regress_out(drawn, basis)
    squares = np.einsum("...n,...n", rest, rest)[..., None]
    rest *= norm / np.sqrt(np.maximum(squares, np.finfo(rest.dtype).tiny))
    return rest


def family_wise(sorted_maxima: Array, values: Array) -> Array:
    """Westfall and Young's single-step maxT p-values: (1 + maxima that reach the value) / (1 + R).

    The maxima are each resample's largest statistic; for minP, negate the p-values. A tie counts
    against a value, so lower the values by as much as rounding may have parted equal ones.
    """
    reached = len(sorted_maxima) - np.searchsorted(sorted_maxima, values, side="left")
    return np.asarray((1 + reached) / (1 + len(sorted_maxima)))


def allowed_exceedances(alpha: float, permutations: int) -> int:
    """How many permutations may reach a value whose p-value is at most `alpha`."""
    allowed = math.floor(alpha * (permutations + 1) + 1e-9) - 1
    if allowed < 0:
        raise OptionError(
            f"{permutations} permutations cannot give a p-value as low as {alpha:g}; "
            f"use -r {math.ceil(1 / alpha) - 1} or more, or a larger --alpha"
        )
    return allowed
