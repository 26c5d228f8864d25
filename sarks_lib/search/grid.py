"""The settings that a run tries."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import NamedTuple

from ..core.errors import SarksError
from ..core.options import GridChoices

HALF_SITES = (3, 4, 5)
_SHAPES, _SMALL_SHAPES = ("8-mer", "4+4"), ("6-mer", "3+3")
SHAPES = (*_SHAPES, *_SMALL_SHAPES, "box")
_WIDEST_GAP = 6
_FILLS_A_TABLE = 2 * 4**8
"""With fewer suffixes, most words of eight letters do not occur."""
_LONGEST, _SHORTEST = 9, 4.2
_NARROWEST = 4
_MAX_SUFFIXES = 1_100_000_000


class Setting(NamedTuple):
    """One combination of parameters: the paper's α."""

    half_site: int
    """The length of the head and of the tail of gapped words, or 0 for smoothing."""
    half_window: int
    min_gini: float
    spatial_length: int
    shape: str = ""
    """The letters of wide words, as in 8-mer, or 4+4 for two parts, or box. Else empty."""

    @property
    def suffixes(self) -> bool:
        """Whether it smooths along the suffix array."""
        return not self.half_site and not self.shape


BOXES = Setting(0, 0, 0.0, 0, "box")
"""The alignment of the few most extreme sequences."""


class StoredThresholds(NamedTuple):
    """θ for each setting, and the version of the search that they are for."""

    levels: Mapping[Setting, float]
    version: int


def automatic_half_windows(suffixes: int) -> list[int]:
    """Half-windows that resolve k-mers of about 4 to 9 bases, each twice the one before.

    A window of 2κ + 1 among N suffixes resolves about log₄(N / 2κ) bases. One that is twice
    as wide or half as wide as a motif's block loses 30% of its z, hence the small steps.
    """
    found = [max(_NARROWEST, round(suffixes / 4**_LONGEST / 2))]
    while 2 * found[-1] <= suffixes / 4**_SHORTEST / 2:
        found.append(2 * found[-1])
    return found


def build_grid(choices: GridChoices, suffixes: int, *, boxes: bool = False) -> tuple[Setting, ...]:
    """Every combination of the lists. A spatial length of 1 smooths nothing, like 0."""
    grid = {
        Setting(0, int(half_window), float(min_gini), int(length) if length > 1 else 0)
        for half_window in choices.half_window or automatic_half_windows(suffixes)
        for min_gini in choices.min_gini
        for length in choices.spatial_length
    }
    if choices.gapped:
        grid |= {Setting(half_site, 0, 0.0, 0) for half_site in HALF_SITES}
    if not choices.exact_only:
        shapes = _SHAPES if suffixes >= _FILLS_A_TABLE else _SMALL_SHAPES
        grid |= {Setting(0, 0, 0.0, 0, shape) for shape in shapes}
        grid |= {BOXES} if boxes else set()
    return tuple(sorted(grid))


def wide_shapes(shape: str) -> list[tuple[int, int]]:
    """The half length and the gap of each table of words that a setting covers."""
    if "+" in shape:
        return [(int(shape[0]), gap) for gap in range(1, _WIDEST_GAP + 1)]
    return [(int(shape[0]) // 2, 0)]


def check_grid(grid: Iterable[Setting], suffixes: int, longest: int) -> None:
    """Refuse windows that do not fit the data."""
    if suffixes > _MAX_SUFFIXES:
        raise SarksError(f"more than {_MAX_SUFFIXES:,} suffixes; give less sequence")
    for setting in grid:
        if 2 * setting.half_window + 1 > suffixes:
            raise SarksError(
                f"a half-window of {setting.half_window:,} needs more than the {suffixes:,} "
                f"suffixes that the sequences have; try -w {automatic_half_windows(suffixes)[-1]} "
                "or give more sequence"
            )
        if setting.spatial_length > longest:
            raise SarksError(
                f"a spatial length of {setting.spatial_length:,} is more than the longest "
                f"sequence ({longest:,} bases); give a smaller -l"
            )


def by_window(grid: Iterable[Setting]) -> list[list[Setting]]:
    """Group the settings that differ only in spatial length, and so share their windows."""
    return [list(group) for _, group in groupby(sorted(grid), key=lambda s: (s[:3], s.shape))]
