"""How much of the scores composition explains, and which way, in words."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy

from ..core.dataset import Dataset
from ..core.dna import Array, Sequences, spelled
from ..core.errors import in_words
from ..core.options import COMPOSITION, Options
from ..stats.adjustment import covariates, transformed_scores, winsorised
from ..stats.composition import DINUCLEOTIDES, composition, dinucleotide_shares
from ..stats.regression import f_test, orthonormal, pearson, project_out

_ALPHA = 0.01
_NOTABLE = 0.5
"""A feature is named only if its correlation is at least this share of the strongest."""


class _Fit(NamedTuple):
    """One column of scores, regressed on composition and then on the user's covariates too."""

    share: float
    """Composition's adjusted R²."""
    p_value: float
    further: float
    """What the user's covariates add to the adjusted R²."""
    direction: str


def composition_paragraph(data: Dataset, columns: Mapping[str, Array], options: Options) -> str:
    """Say what composition explains, whether or not the scores were adjusted for it.

    Args:
        data: The sequences as they were tested, with the user's covariates.
        columns: The columns of scores by title, with NaN for a missing score.
        options: How the scores were transformed, and what they were adjusted for.
    """
    own = tuple(name for name in options.adjust if name not in COMPOSITION)
    fits = dict(zip(columns, _fits(data, columns, options, own), strict=True))
    clear = {title: fit for title, fit in fits.items() if fit.p_value * len(fits) <= _ALPHA}
    if clear:
        title = max(clear, key=lambda title: clear[title].share)
        text = f"{_percent(clear[title].share)} of the scores' variance"
        if len(fits) > 1:
            text = (
                f"part of the variance in {len(clear)} of {len(fits)} columns, and most in {title}"
                f" ({_percent(clear[title].share)})"
            )
        direction = clear[title].direction or "no single feature stands out"
        text = f"Composition explains {text}: {direction}. {_caveat(options, data.sequences.rna)}"
    else:
        text = "Composition explains no more of the scores' variance than chance could."
    if own:
        further = _percent(max(fit.further for fit in fits.values()))
        text += f" Beyond composition, {_covariate_names(own)} {further}"
        text += " in the column where that is most." if len(fits) > 1 else "."
    return text


def _covariate_names(names: tuple[str, ...]) -> str:
    titles = in_words([name.removeprefix("#") for name in names])
    return f"column {titles} explains" if len(names) == 1 else f"columns {titles} explain"


def _caveat(options: Options, rna: bool) -> str:
    example = "AU-rich UTRs" if rna else "CpG islands and A-tracts"
    text = f"This can be a technical bias, or it can be the biology, as with {example}."
    adjusted = set(options.adjust) & set(COMPOSITION)
    if adjusted == set(COMPOSITION):
        return f"{text} A motif is reported only for what it adds to composition."
    extent = "adjusted for only part of" if adjusted else "not adjusted for"
    return f"{text} The scores were {extent} composition, so a motif may merely reflect it."


def _percent(share: float) -> str:
    return "under 1%" if share < 0.01 else f"{share:.0%}"


def _fits(
    data: Dataset, columns: Mapping[str, Array], options: Options, own: tuple[str, ...]
) -> list[_Fit]:
    fits, last = [], None
    for values in columns.values():
        present = ~np.isnan(values)
        if last is None or not np.array_equal(present, last):
            last, count = present, int(present.sum())
            some = replace(data, scores=np.nan_to_num(values)).subset(np.flatnonzero(present))
            basis = orthonormal(covariates(replace(some, columns={}), COMPOSITION), count)
            wider = orthonormal(covariates(some, own), count, basis)
            features = _features(some.unmasked or some.sequences)
        scores = winsorised(transformed_scores(values[present], options.preparation))
        centred = scores - scores.mean()
        share, whole = (_adjusted_r_squared(centred, each) for each in (basis, wider))
        p_value = f_test(centred, project_out(centred, basis), len(basis))
        fits.append(_Fit(share, p_value, whole - share, _direction(centred, features)))
    return fits


def _adjusted_r_squared(centred: Array, basis: Array) -> float:
    left, freedom = project_out(centred, basis).var() / centred.var(), len(centred) - 1
    return float(1 - left * freedom / max(freedom - len(basis), 1))


def _features(sequences: Sequences) -> dict[str, Array]:
    """The measures that a direction is told in, by name. Those that do not vary are left out."""
    plain, shares = composition(sequences), dinucleotide_shares(sequences).reshape(-1, 16).T
    features = {
        "G+C": plain["gc"],
        **{spelled(pair, sequences.rna): shares[k] for k, pair in enumerate(DINUCLEOTIDES)},
        "length": np.log1p(plain["length"]),
    }
    return {name: values for name, values in features.items() if np.ptp(values)}


def _direction(centred: Array, features: Mapping[str, Array]) -> str:
    """Name the features that correlate best with the scores, if they pass Bonferroni's bound."""
    if not features:
        return ""
    r = {name: pearson(centred, values) for name, values in features.items()}
    critical = np.sqrt(1 - scipy.special.betaincinv(len(centred) / 2 - 1, 0.5, _ALPHA / len(r)))
    least = max(critical, _NOTABLE * max(map(abs, r.values())))
    length, traits = r.pop("length", 0.0), []
    for sign, word in ((1, "rich"), (-1, "poor")):
        strength, name = max(((sign * value, name) for name, value in r.items()), default=(0, ""))
        if strength >= least:
            traits.append(f"{word} in {name}")
    groups = [f"sequences {' and '.join(traits)}"] if traits else []
    if abs(length) >= least:
        groups.append("longer sequences" if length > 0 else "shorter sequences")
    return ", as do ".join([f"{groups[0]} score higher", *groups[1:]]) if groups else ""
