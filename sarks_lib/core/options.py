"""The options of a discovery run, their defaults and their limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, NamedTuple, Self

from .errors import OptionError, examples

COMPOSITION = ("gc", "cpg", "dinucleotides", "length")
CHOICES = {
    "preset": ("default", "paper"),
    "strand": ("both", "forward"),
    "direction": ("both", "high", "low"),
}
SIGNS = {"high": (1,), "low": (-1,), "both": (1, -1)}
OBJECTIVES = ("mico", "mcc", "dfreq", "dlogl", "mmie", "likelihood")
MAX_KMER = 30
MAX_PERMUTATIONS = 1_000_000
DEFAULT_SEED = 123
DEFAULT_FOLDS, MAX_FOLDS = 5, 50
DEFAULT_TOP = 50

_PAPER: dict[str, Any] = {
    "strand": "forward",
    "direction": "high",
    "adjust": (),
    "half_window": (250, 500, 1000, 2500),
    "spatial_length": (0, 10, 100),
    "min_gini": (1.1,),
    "permutations": 100,
    "z": 4.0,
    "k_min": 1,
    "exact_only": True,
    "keep_shared": True,
}
_LISTS = ("half_window", "spatial_length", "min_gini", "adjust")


class Preparation(NamedTuple):
    """What is done to the scores before they are tested."""

    adjust: tuple[str, ...]
    clip: float | None
    ranks: bool


class GridChoices(NamedTuple):
    """The options that decide which settings a search tries."""

    half_window: tuple[int, ...]
    spatial_length: tuple[int, ...]
    min_gini: tuple[float, ...]
    gapped: bool
    exact_only: bool


@dataclass(frozen=True, kw_only=True)
class Options:
    """Every choice that a run can be given. The names are those of the command's flags."""

    preset: str = "default"
    strand: str | None = None
    """None reads both strands of DNA and one of RNA."""
    rna: bool = False
    direction: str = "both"
    adjust: tuple[str, ...] = COMPOSITION
    clip: float | None = None
    ranks: bool = False
    half_window: tuple[int, ...] = ()
    """Empty chooses them from the size of the data."""
    spatial_length: tuple[int, ...] = (0,)
    min_gini: tuple[float, ...] = (2.5,)
    gapped: bool = False
    max_gap: int = 12
    exact_only: bool = False
    keep_shared: bool = False
    permutations: int = 500
    alpha: float = 0.05
    z: float | None = None
    """When set, thresholds follow the paper's rule and `alpha` is not used."""
    k_min: int = 4
    k_max: int = 12
    seed: int = DEFAULT_SEED
    threads: int = 1
    given: frozenset[str] = frozenset()
    """The options that the user set, as against defaults."""

    @classmethod
    def create(cls, **given: Any) -> "Options":
        """Start from the preset, and let each option that is not None replace its value."""
        if unknown := set(given) - set(OPTION_NAMES):
            raise OptionError(f"unknown option {examples(sorted(unknown))}")
        given = {name: value for name, value in given.items() if value is not None}
        if "alpha" in given and "z" in given:
            raise OptionError("alpha and z are two ways to set the thresholds; give only one")
        values = dict(_PAPER) if given.get("preset") == "paper" else {}
        if "alpha" in given:
            values.pop("z", None)
        values |= given
        for name in set(_LISTS) & set(values):
            items = [values[name]] if isinstance(values[name], str | Real) else values[name]
            values[name] = tuple(dict.fromkeys(items))
        if values.get("adjust") == ("none",):
            values["adjust"] = ()
        return cls(**values, given=frozenset(given))

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if getattr(self, name) is not None:
                require_choice(name, getattr(self, name), allowed)
        for value in self.half_window:
            require_whole("half_window", value, 1)
        for value in self.spatial_length:
            require_whole("spatial_length", value, 0)
        if not self.spatial_length or not self.min_gini:
            raise OptionError("spatial_length and min_gini each need at least one value")
        for gini in self.min_gini:
            require_between("min_gini", gini, 0, math.inf, closed=True)
        require_whole("k_max", self.k_max, 1, MAX_KMER)
        require_whole("k_min", self.k_min, 1, self.k_max)
        require_whole("max_gap", self.max_gap, 1, 30)
        require_whole("permutations", self.permutations, 3, MAX_PERMUTATIONS)
        require_whole("seed", self.seed, 0, 2**63 - 1)
        require_whole("threads", self.threads, 1, 1024)
        require_between("alpha", self.alpha, 0, 1)
        if self.z is not None:
            require_between("z", self.z, 0, math.inf, closed=True)
        if self.clip is not None:
            require_between("clip", self.clip, 0, math.inf)

    @property
    def preparation(self) -> Preparation:
        return Preparation(self.adjust, self.clip, self.ranks)

    @property
    def grid(self) -> GridChoices:
        return GridChoices(
            self.half_window, self.spatial_length, self.min_gini, self.gapped, self.exact_only
        )

    @property
    def standardise(self) -> bool:
        """Whether windows are judged by z, or as in the paper by their mean score."""
        return self.preset != "paper"

    def searches_both_strands(self, *, rna: bool) -> bool:
        """Whether the suffix array holds the reverse complements too."""
        return reads_both_strands(self.strand, rna=rna)

    def matches_both_strands(self, *, rna: bool) -> bool:
        """Whether motifs have sites on both strands. The paper searches one but counts both."""
        return self.searches_both_strands(rna=rna) or (self.preset == "paper" and not rna)


OPTION_NAMES = tuple(field.name for field in fields(Options) if field.name != "given")


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Options whose defaults are those of their fields."""

    @classmethod
    def create(cls, given: Mapping[str, Any]) -> Self:
        """Take the given values that are this class's, and are not None."""
        own = {field.name for field in fields(cls)}
        return cls(**{k: v for k, v in given.items() if k in own and v is not None})


@dataclass(frozen=True, kw_only=True)
class RefineOptions(Choices):
    """The further choices of `refine`. The names are those of the command's flags."""

    objective: str = "mico"
    classes: int = 5
    inserts: tuple[int, ...] = ()
    held_out: float = 0.2
    min_ratio: float = 5.0

    def __post_init__(self) -> None:
        require_choice("objective", self.objective, OBJECTIVES)
        require_between("held_out", self.held_out, 0, 0.6, closed=True)
        require_between("min_ratio", self.min_ratio, 0, math.inf, closed=True)
        for position in self.inserts:
            require_whole("inserts", position, 1)
        if len(self.inserts) > 3 or list(self.inserts) != sorted(set(self.inserts)):
            raise OptionError(
                f"inserts is {self.inserts}; give at most 3 positions, in ascending order"
            )


@dataclass(frozen=True, kw_only=True)
class VariantOptions(Choices):
    """The choices of `variants`. The names are those of the command's flags."""

    strand: str | None = None
    """None follows the motifs: both strands, or that of the variant's gene."""
    keep_filtered: bool = False
    pseudocount: float = 0.0
    p_value: float | None = None
    seed: int = DEFAULT_SEED
    threads: int = 1

    def __post_init__(self) -> None:
        reads_both_strands(self.strand, rna=False)
        require_between("pseudocount", self.pseudocount, 0, math.inf, closed=True)
        if self.p_value not in (None, 1):
            require_between("p_value", self.p_value, 0, 1)
        require_whole("seed", self.seed, 0, 2**63 - 1)
        require_whole("threads", self.threads, 1, 1024)


def reads_both_strands(strand: str | None, *, rna: bool) -> bool:
    """Unless told otherwise, read both strands of DNA and one of RNA."""
    if strand is None:
        return not rna
    require_choice("strand", strand, CHOICES["strand"])
    return strand == "both"


def require_choice(name: str, value: str, allowed: tuple[str, ...]) -> None:
    """Refuse a value that is not one of those allowed."""
    if value not in allowed:
        raise OptionError(f"{name} is {value!r}; choose one of {', '.join(allowed)}")


def require_whole(name: str, value: Any, low: int, high: int = 2**31 - 1) -> None:
    """Refuse anything but a whole number from `low` to `high`."""
    if not isinstance(value, Integral) or not low <= int(value) <= high:
        raise OptionError(f"{name} is {value!r}; give a whole number from {low} to {high:,}")


def require_between(name: str, value: Any, low: float, high: float, closed: bool = False) -> None:
    """Refuse anything but a number below `high` and above `low`, or equal to it if `closed`."""
    if not isinstance(value, Real) or not (low < float(value) < high or (closed and value == low)):
        lower = f"of {low} or more" if closed else f"above {low}"
        upper = f" and below {high}" if high < math.inf else ""
        raise OptionError(f"{name} is {value!r}; give a finite number {lower}{upper}")
