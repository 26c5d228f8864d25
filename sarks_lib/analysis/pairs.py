"""For each two motifs: do they occur together, more than add up, and keep a distance?"""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from ..core.dna import AMBIGUOUS, Array, Sequences
from ..motifs.sites import Sites
from ..stats.fdr import benjamini_hochberg
from .composite import Acting, acting_gaps
from .dependence import cooccurrence, interaction
from .propensity import Confounders
from .spacing import ORIENTATIONS, Spacing, neighbours, spacings

PAIR_COLUMNS = [
    "motif_a", "motif_b", "both", "expected", "together_p_value", "together_q_value",
    "interaction", "interaction_p_value", "interaction_q_value", "spacing", "orientation",
    "spacing_p_value", "spacing_from", "spacing_to",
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
    scores: Array,
    selves: bool,
    seed: int,
    acting: Mapping[str, Acting] | None = None,
) -> tuple[pd.DataFrame, list[Spacing]]:
    """Test each pair of the first motifs for co-occurrence, interaction and spacing.

    Args:
        names: The motifs, strongest first.
        sites: Their sites. Only those that stand unmasked, and in no tandem repeat, count.
        sequences: The sequences, controls included, with shared stretches masked.
        basis: Orthonormal rows that span the centred covariates, such as composition.
        values: The adjusted scores, in whose units the interaction is given.
        scores: The scores before any adjustment. Two distinct values are two classes.
        selves: Whether each motif's spacing from itself is tested too.
        seed: Of the redraws in the test of spacing.
        acting: The motifs' weak sites, to test also whether the scores depend on the gap.

    Returns:
        The table of pairs.tsv, and the counts behind each row's spacing.
    """
    own = {
        name: _sites_of(sites[sites["motif"] == name], sequences) for name in names[:MOST_PAIRED]
    }
    pairs = [*combinations(own, 2), *((name, name) for name in own if selves)]
    found = spacings([(own[a], own[b]) for a, b in pairs], seed)
    if acting and len(own) > 1:
        others = [acting_gaps(acting[a], acting[b]) if a != b else None for a, b in pairs]
        tested = sum(each is not None for each in others)
        found = [_surer(*both, tested) for both in zip(found, others, strict=True)]
    rows = _dependence(own, Confounders.of(scores, values, basis), values) if len(own) > 1 else []
    if selves:
        rows += [{"both": int(np.sum(own[name].counts > 1))} for name in own]
    for row, (first, second), spacing in zip(rows, pairs, found, strict=True):
        row |= {"motif_a": first, "motif_b": second, "spacing_p_value": spacing.p_value}
        if spacing.observed.any():
            row |= {"spacing": spacing.gap, "orientation": ORIENTATIONS[spacing.orientation]}
            row |= {"spacing_from": spacing.gaps[0], "spacing_to": spacing.gaps[-1]}
    table = pd.DataFrame(rows, columns=PAIR_COLUMNS)
    table = table.astype(dict.fromkeys(["spacing", "spacing_from", "spacing_to"], "Int64"))
    for test in ("together", "interaction"):
        known = table[f"{test}_p_value"].dropna()
        table[f"{test}_q_value"] = pd.Series(
            benjamini_hochberg(known.to_numpy(dtype=float)), known.index
        )
    return table, found


def findings(pairs: pd.DataFrame) -> pd.DataFrame:
    """Which tests each row of a pair table passes, as the three share an error rate of 0.05."""
    tests = pairs[["together_q_value", "interaction_q_value", "spacing_p_value"]].astype(float)
    return tests <= 0.05 / len(tests.columns)


def _surer(counted: Spacing, scored: Spacing | None, tested: int) -> Spacing:
    """The two tests of spacing share one rate. That of the scores was made for `tested` pairs."""
    if scored and scored.p_value * tested < counted.p_value:
        return scored._replace(p_value=float(np.clip(2 * scored.p_value * tested, 1e-300, 1)))
    return counted._replace(p_value=min(2 * counted.p_value, 1) if tested else counted.p_value)


def _dependence(
    own: dict[str, Sites], confounders: Confounders, values: Array
) -> list[dict[str, object]]:
    """The co-occurrence and interaction of each two motifs."""
    carriers = {name: confounders.carriers(sites.counts > 0) for name, sites in own.items()}
    rows = []
    for first, second in combinations(own, 2):
        a, b, apart = carriers[first], carriers[second], _apart(own[first], own[second]).counts > 0
        if not np.array_equal(apart, b.has):
            b = confounders.carriers(apart)
        row: dict[str, object] = {"both": int(np.sum(a.has & b.has))}
        row["expected"], row["together_p_value"] = cooccurrence(a, b, confounders)
        row["interaction"], row["interaction_p_value"] = interaction(a, b, confounders, values)
        rows.append(row)
    return rows


def _sites_of(table: pd.DataFrame, sequences: Sequences) -> Sites:
    sites, codes = Sites.from_table(table, sequences), sequences.codes
    unmasked = np.maximum(codes[sites.starts], codes[sites.ends - 1]) < AMBIGUOUS
    return sites[unmasked & ~_in_tandem(codes, (sites.starts + sites.ends) // 2)]


def _in_tandem(codes: Array, middles: Array) -> Array:
    """Whether the bases around each place repeat a short unit, which spaces any sites in them."""
    around = np.arange(-_TANDEM_REACH, _TANDEM_REACH, dtype=np.int32)
    letters = codes.take(middles.astype(np.int32)[:, None] + around, mode="clip")
    alike = [(letters[:, unit:] == letters[:, :-unit]).mean(axis=1) for unit in range(1, 7)]
    return np.asarray(np.max(alike, axis=0) >= _TANDEM_SHARE)


def _apart(a: Sites, b: Sites) -> Sites:
    """The second motif's sites. A stretch that fits both counts for the first."""
    ones, twos = neighbours(a, b)
    shared = np.minimum(a.ends[ones], b.ends[twos]) - np.maximum(a.starts[ones], b.starts[twos])
    return b[np.delete(np.arange(len(b)), twos[shared > 1])]
