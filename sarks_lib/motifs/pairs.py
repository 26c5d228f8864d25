"""For each two motifs: do they occur together, more than add up, and keep a distance?"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
import scipy

from ..core.dna import AMBIGUOUS, Array, Sequences
from ..core.response import project_out
from .comparison import benjamini_hochberg
from .spacing import ORIENTATIONS, Sites, Spacing, neighbours, spacings

PAIR_COLUMNS = [
    "motif_a", "motif_b", "both", "expected", "together_p_value", "together_q_value",
    "interaction", "interaction_p_value", "interaction_q_value", "spacing", "orientation",
    "spacing_p_value",
]  # fmt: skip
MOST_PAIRED = 20
_TANDEM_REACH, _TANDEM_SHARE = 13, 0.7


def pair_table(
    names: Sequence[str],
    sites: pd.DataFrame,
    sequences: Sequences,
    basis: Array,
    values: Array,
    *,
    selves: bool,
    seed: int,
) -> tuple[pd.DataFrame, list[Spacing]]:
    """A row for each pair of the first motifs, and with `selves` for each motif with itself.

    Only sites that stand unmasked in `sequences`, and in no tandem repeat, count. `basis` spans
    what both motifs may follow without any bond, such as composition.
    """
    own = {
        name: _sites_of(sites[sites["motif"] == name], sequences) for name in names[:MOST_PAIRED]
    }
    pairs = [*combinations(own, 2), *((name, name) for name in own if selves)]
    found = spacings([(own[a], own[b]) for a, b in pairs], sequences.lengths, seed)
    rows = []
    for (first, second), spacing in zip(pairs, found, strict=True):
        row: dict[str, object] = {"motif_a": first, "motif_b": second}
        if first == second:
            row["both"] = int(np.sum(np.bincount(own[first].owners) > 1))
        else:
            a, b = _carriers(own[first], own[second], len(sequences))
            row["both"], row["expected"], row["together_p_value"] = _together(a, b, basis)
            row["interaction"], row["interaction_p_value"] = _interaction(a, b, values)
        if spacing.observed.any():
            row |= {"spacing": spacing.gap, "orientation": ORIENTATIONS[spacing.orientation]}
        rows.append(row | {"spacing_p_value": spacing.p_value})
    table = pd.DataFrame(rows, columns=PAIR_COLUMNS).astype({"spacing": "Int64"})
    for test in ("together", "interaction"):
        known = table[f"{test}_p_value"].dropna()
        table[f"{test}_q_value"] = pd.Series(
            benjamini_hochberg(known.to_numpy(dtype=float)), known.index
        )
    return table, found


def _sites_of(table: pd.DataFrame, sequences: Sequences) -> Sites:
    owners = pd.Index(sequences.ids).get_indexer(pd.Index(table["sequence"]))
    starts, ends = (table[name].to_numpy(dtype=np.int64) for name in ("start", "end"))
    sites = Sites(owners, starts, ends, (table["strand"] == "-").to_numpy(dtype=bool))
    sites = sites.some(np.lexsort([starts, owners])[np.count_nonzero(owners < 0) :])
    first = sequences.starts[sites.owners]
    edges = sequences.codes[first + sites.starts], sequences.codes[first + sites.ends - 1]
    middles = first + (sites.starts + sites.ends) // 2
    return sites.some((np.maximum(*edges) < AMBIGUOUS) & ~_in_tandem(sequences.codes, middles))


def _in_tandem(codes: Array, middles: Array) -> Array:
    """Whether the bases around each place repeat a short unit, which spaces any sites in them."""
    around = np.arange(-_TANDEM_REACH, _TANDEM_REACH, dtype=np.int32)
    letters = codes.take(middles.astype(np.int32)[:, None] + around, mode="clip")
    alike = [(letters[:, unit:] == letters[:, :-unit]).mean(axis=1) for unit in range(1, 7)]
    return np.asarray(np.max(alike, axis=0) >= _TANDEM_SHARE)


def _carriers(a: Sites, b: Sites, count: int) -> tuple[Array, Array]:
    """A stretch that fits both motifs is one site, and counts for the first."""
    ones, twos = neighbours(a, b)
    shared = np.minimum(a.ends[ones], b.ends[twos]) - np.maximum(a.starts[ones], b.starts[twos])
    others = np.delete(b.owners, twos[shared > 1])
    return np.bincount(a.owners, minlength=count) > 0, np.bincount(others, minlength=count) > 0


def _together(a: Array, b: Array, basis: Array) -> tuple[int, float, float]:
    """Mantel and Haenszel's test, with fitted chances in the place of strata."""
    chances = [each - project_out(each - each.mean(), basis) for each in (1.0 * a, 1.0 * b)]
    both, expected = int(np.sum(a & b)), float(np.sum(chances[0] * chances[1]))
    one, two = (np.clip(p, p.mean() / 10, 1 - (1 - p.mean()) / 10) for p in chances)
    z = max(abs(both - expected) - 0.5, 0) / math.sqrt(
        np.sum(one * (1 - one) * two * (1 - two)) + 1e-9
    )
    p_value = max(math.erfc(z / 2**0.5), 1e-300)
    if 0 < expected < min(both, 20):  # A small count has a longer tail than a normal one.
        p_value = max(p_value, min(2 * scipy.special.pdtrc(both - 1, expected), 1))
    return both, expected, p_value


def _interaction(a: Array, b: Array, values: Array) -> tuple[float, float]:
    """The mean with both, less what each adds alone, and Welch's test of that."""
    cells = [values[a & b], values[a & ~b], values[~a & b], values[~a & ~b]]
    sizes = np.array([len(cell) for cell in cells])
    if sizes.min() < 3:
        return math.nan, math.nan
    contrast = float(np.dot([1, -1, -1, 1], [cell.mean() for cell in cells]))
    # One sequence's worth of the overall variance keeps a small, uniform cell from seeming exact.
    variances = (np.array([cell.var() for cell in cells]) * sizes + values.var()) / sizes**2
    freedom = variances.sum() ** 2 / np.sum(variances**2 / (sizes - 1))
    return contrast, max(
        2 * float(scipy.special.stdtr(freedom, -abs(contrast) / math.sqrt(variances.sum()))), 1e-300
    )
