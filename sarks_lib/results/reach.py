"""How many sequences stand out, and what kind of motif so few can show."""

import numpy as np
import scipy

from ..core.dna import Array
from ..core.errors import examples, plural
from ..inputs.loaded import OTHER_GENES, Scored
from .findings import Discovery

_FEWEST, _MOST = 8, 30
"""The lengths of list for which `benchmarks/regulons.py` has checked `bits_needed`."""
_FEW = 60
_SIGNS = {"high": 1, "low": -1}
_CARRYING = 0.8
_PATTERN_BITS = 72
"""What the sites must pay between them for the choice of a matrix, as found on planted lists."""


def standing_out(scores: Array, sign: int) -> Array:
    """Which sequences of one side are listed, or lie beyond all of a normal sample of this size.

    Missing scores are NaN. One normal sample in twenty has a score so far out on either side.
    """
    scores = sign * scores
    present = scores[~np.isnan(scores)]
    if len(np.unique(present)) == 2:
        listed = scores == present.max()
        return np.asarray(listed & (listed.sum() <= len(present) / 2))
    spread = scipy.stats.median_abs_deviation(present, scale="normal")
    limit = -scipy.special.ndtri(0.025 / len(present)) * spread
    return np.asarray(scores > np.median(present) + limit)


def bits_needed(count: int, places: float) -> float:
    """The information of a motif that `count` sequences with so many `places` each can show.

    Each site pays for its own place, and for its share of the matrix.
    """
    return float(np.log2(places) + _PATTERN_BITS / (_CARRYING * count))


def within_reach(found: Discovery, loaded: Scored) -> list[str]:
    """Say how many were listed or stand out and, if they are few, what follows."""
    data = found._independent.data
    if loaded.against:
        chosen = np.flatnonzero(data.scores == 1)
        told = f"The search set {plural(len(chosen), _noun(loaded))} against {loaded.against}."
    else:
        chosen, told = _outliers(found, loaded)
    if not 0 < len(chosen) <= _FEW:
        return [told]
    aligned = found._boxed
    length = float(np.mean(data.sequences.lengths[chosen]))
    return [f"{told} {_reach(len(chosen), length, 1 + found.motifs.both_strands, aligned)}"]


def _outliers(found: Discovery, loaded: Scored) -> tuple[Array, str]:
    """Those that stand out, on the side and in the contrast where most do, and that in words."""
    data, noun = found._independent.data, _noun(loaded)
    sides = {
        (title, side): np.flatnonzero(standing_out(scores, sign))
        for title, scores in data.by_title.items()
        for side, sign in _SIGNS.items()
        if found.options.direction in (side, "both")
    }
    title, side = max(sides, key=lambda key: len(sides[key]))
    chosen = sides[title, side]
    if not len(chosen):
        return chosen, (
            f"No {noun} stands out from the others by its score, so the search had only small"
            " differences among many to go by."
        )
    first = chosen[np.argsort(-_SIGNS[side] * data.by_title[title][chosen], kind="stable")]
    names = examples([loaded.label(name) for name in data.sequences.names(first)])
    where = f" in {title}, the contrast with most" if len(data.by_title) > 1 else ""
    told = f"{plural(len(chosen), noun)} stood out with a {side} score{where} ({names})."
    other = "low" if side == "high" else "high"
    if fewer := len(sides.get((title, other), ())):
        told = f"{told[:-1]}, and {fewer:,} with a {other} one."
    return chosen, told


def _reach(count: int, length: float, strands: int, aligned: bool) -> str:
    caveat = "so finding nothing does not show that they share no motif."
    if count < _FEWEST:
        return f"So few can show only a long and nearly exact motif, if any, {caveat}"
    if not aligned:
        return (
            "They were not aligned in search of a wide box, and words alone can miss one in so"
            f" few, {caveat}"
        )
    bits = bits_needed(min(count, _MOST), strands * length)
    return (
        f"As a rough guide, {min(count, _MOST)} sequences of about"
        f" {length:,.0f} bases can show a motif of {bits:.0f} bits or more (as much as"
        f" {bits / 2:.0f} fixed bases) if four in five of them hold it. A weaker or rarer one is"
        f" often missed, {caveat}"
    )


def _noun(loaded: Scored) -> str:
    if loaded.operons:
        return "transcription unit"
    return "gene" if loaded.symbols or loaded.against == OTHER_GENES else "sequence"
