"""The null distribution, and the thresholds and p-values that follow from it (Section S2.6)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from ..core.dna import Array
from ..core.errors import OptionError, SarksError, examples
from ..stats.resampling import allowed_exceedances, family_wise
from .grid import Setting

Thresholds = Mapping[Setting, float]

SEARCH_VERSION = 3
"""Version 2 adjusts for dinucleotides only if told to. Version 1 also has exact words only, and
takes shared sequence and outliers as they are."""

# Null maxima are rounded more coarsely than real ones. Values within this many standard
# deviations are ties, and a tie counts against significance.
_TIE = 0.005
_TRUSTED = 10
"""A p-value that so many permutations stand behind needs no fitted tail."""


@dataclass(frozen=True, eq=False)
class Null:
    """The strongest window of each setting (columns) under each permutation (rows)."""

    grid: tuple[Setting, ...]
    maxima: Array
    """Minus infinity where the filters leave no window."""
    permutations: int
    """How many there are in all shards together."""
    seed: int
    checksum: str
    settings: Mapping[str, str]
    """The options that the maxima depend on."""
    shard: tuple[int, int] = (1, 1)
    source: str = "the null distribution"
    version: int = SEARCH_VERSION
    """Which search it was made for."""

    @property
    def numbers(self) -> range:
        """The numbers of the permutations in this shard."""
        return shard_numbers(self.permutations, self.shard)

    @cached_property
    def _live(self) -> Array:
        return np.asarray(np.isfinite(self.maxima).all(axis=0))

    @cached_property
    def _finite(self) -> Array:
        return np.ascontiguousarray(np.where(self._live, self.maxima, 0.0))

    @cached_property
    def means(self) -> Array:
        """Each setting's mean maximum."""
        return np.asarray(self._finite.mean(axis=0))

    @cached_property
    def deviations(self) -> Array:
        """The standard deviation of each setting's maxima."""
        return np.asarray(self._finite.std(axis=0, ddof=1))

    def _spread(self, deviations: Array) -> Array:
        """Few distinct scores can make a maximum nearly constant; that is no reason to trust it."""
        return np.asarray(np.maximum(deviations, np.maximum(0.01 * np.abs(self.means), 1e-40)))

    @cached_property
    def family(self) -> Array:
        """Each permutation's largest standardised maximum, in ascending order.

        A permutation is standardised by the others, as the real scores are by all of them.
        """
        count = len(self.maxima)
        away = self._finite - self.means
        squares = (count - 1) * self.deviations**2 - away**2 * count / (count - 1)
        spread = self._spread(np.sqrt(np.maximum(squares, 0) / (count - 2)))
        standard = np.where(self._live, away * count / (count - 1) / spread, -np.inf)
        return np.sort(standard.max(axis=1))

    def standardise(self, setting: Setting, strength: Array) -> Array:
        """Put a setting's values on the scale of `family`."""
        column = self.grid.index(setting)
        spread = self._spread(self.deviations)[column]
        return np.asarray((strength - self.means[column]) / spread - _TIE)

    def p_values(self, standard: Array) -> Array:
        """Family-wise p-values, by maxT."""
        return family_wise(self.family, standard)

    def tail_p_values(self, standard: Array) -> Array:
        """The same where enough permutations reach the value, and beyond that a fitted tail.

        A normal tail falls with z², so it is the square of a maximum of many z that follows
        Gumbel's law. Only the upper half of the permutations shapes the fit.
        """
        counted, count = self.p_values(standard), len(self.family)
        if count < 2 * _TRUSTED or self.family[count // 2] == self.family[-1]:
            return counted
        origin = max(np.median((self.means / self._spread(self.deviations))[self._live]), 3)

        def squared(values: Array) -> Array:
            return np.asarray(np.maximum(values + origin, 0) ** 2 / (2 * origin))

        upper = squared(self.family[count // 2 :])

        def loss(guess: Array) -> float:
            steps = (upper - upper[0] - guess[0]) / np.exp(guess[1])
            return float(np.sum(steps + np.exp(-steps) + guess[1]) + count // 2 * np.exp(-steps[0]))

        shift, log_scale = scipy.optimize.minimize(loss, [-0.3, -0.2], method="Nelder-Mead").x
        steps = np.clip((squared(standard) - upper[0] - shift) / np.exp(log_scale), -10, 690)
        trusted = (1 + _TRUSTED) / (1 + count)
        fitted = np.minimum(-np.expm1(-np.exp(-steps)), trusted)
        return np.where(counted >= trusted, counted, fitted)

    def thresholds(self, *, alpha: float, z: float | None) -> dict[Setting, float]:
        """θ for each setting: by Equations S24 and S25 given `z`, or else where p ≤ `alpha`."""
        spread = self._spread(self.deviations)
        if z is not None:
            values = self.means + z * self.deviations
            values = np.where(self.deviations > 0, values, values + _TIE * spread)
        else:
            level = self.family[-allowed_exceedances(alpha, len(self.family)) - 1]
            level = level if np.isfinite(level) else 0.0
            values = self.means + (level + 1.01 * _TIE) * spread
        return dict(zip(self.grid, np.where(self._live, values, np.inf).tolist(), strict=True))


def shard_numbers(permutations: int, shard: tuple[int, int]) -> range:
    """The permutations that fall to shard I of N."""
    number, count = shard
    if not 1 <= number <= count <= permutations:
        raise OptionError(
            f"shard {number}/{count} does not exist; in I/N, I runs from 1 to N, "
            f"and N is at most the {permutations} permutations"
        )
    return range((number - 1) * permutations // count, number * permutations // count)


def check_origin(null: Null, checksum: str, settings: Mapping[str, str], other: str) -> None:
    """Refuse a null distribution that was made from other inputs or settings."""
    remedy = "run `sarks permute` with the same inputs and options"
    if null.checksum != checksum:
        raise SarksError(
            f"{null.source}: made from other sequences or scores than {other}; {remedy}"
        )
    for name, value in settings.items():
        if null.settings.get(name) != value:
            raise SarksError(
                f"{null.source}: made with {name} {null.settings.get(name)}, "
                f"but {other} has {value}; {remedy}"
            )


def merge_shards(shards: Sequence[Null]) -> Null:
    """Join all N shards of one null distribution, given in any order."""
    if not shards:
        raise SarksError("no null distribution was given; give the null.tsv of `sarks permute`")
    first = shards[0]
    count = first.shard[1]
    found: dict[int, Null] = {}
    for null in shards:
        if null.version != first.version:
            raise SarksError(
                f"{null.source}: its format version is {null.version}, but {first.version} in"
                f" {first.source}; make all shards with one release"
            )
        check_origin(null, first.checksum, first.settings, first.source)
        for name, own, expected in [
            ("seed", null.seed, first.seed),
            ("number of permutations", null.permutations, first.permutations),
            ("number of shards", null.shard[1], count),
            ("number of settings", len(null.grid), len(first.grid)),
        ]:
            if own != expected:
                raise SarksError(
                    f"{null.source}: its {name} is {own}, but {expected} in {first.source}; "
                    "give only the shards of one permutation job"
                )
        if (number := null.shard[0]) in found:
            raise SarksError(
                f"{null.source}: repeats shard {number}/{count} of {found[number].source}; "
                "give each shard once"
            )
        found[number] = null
    if missing := [f"{number}/{count}" for number in range(1, count + 1) if number not in found]:
        raise SarksError(
            f"{first.source}: shard {examples(missing, 10)} of this null distribution is missing; "
            f"make it with `sarks permute --shard` and give all {count} files"
        )
    maxima = np.concatenate([found[number].maxima for number in sorted(found)])
    return replace(first, maxima=maxima, shard=(1, 1))


def false_positive_rate(
    grid: Sequence[Setting], maxima: Array, thresholds: Thresholds
) -> pd.DataFrame:
    """How many fresh permutations pass any threshold (Equation S26), with a 95% interval."""
    columns = ["permutations", "false_positives", "rate", "lower", "upper"]
    trials = len(maxima)
    if not trials:
        return pd.DataFrame(columns=columns)
    hits = int((maxima >= [thresholds[setting] for setting in grid]).any(axis=1).sum())
    lower = scipy.special.betaincinv(hits, trials - hits + 1, 0.025) if hits else 0.0
    upper = scipy.special.betaincinv(hits + 1, trials - hits, 0.975) if hits < trials else 1.0
    return pd.DataFrame([(trials, hits, hits / trials, lower, upper)], columns=columns)
