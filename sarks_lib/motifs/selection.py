"""Forward selection of motifs, by one conditional test.

A strong motif makes hundreds of k-mers significant: its shifts, its variants, and its mere
neighbours in the suffix array. So the motifs found so far are regressed out of the scores, and each
k-mer's statistic is computed again on the residuals. Only one that still passes the search's
family-wise threshold may seed a further motif, and that motif must reach the threshold itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..core.dna import Array
from ..core.motif import word_matrix
from ..core.progress import Progress, silent
from ..stats.association import Association
from .boxes import covered, fit_box
from .fitting import NOISE, Fitter, footprint
from .model import Posterior
from .scanning import Scanner
from .seeds import Seeds
from .sites import Sites

_MAX_FITS = 100
_APART = 0.25
"""Two motifs are two factors' if less than this share of either's sites touch the other's."""


@dataclass(frozen=True, eq=False)
class Signal:
    """A fitted motif, the k-mer that it grew from, and its conditional test."""

    contrast: int
    seed: int
    sign: int
    posterior: Posterior
    sites: Sites
    p_value: float
    p_tail: float


def select_signals(
    by_contrast: Sequence[Seeds], scanner: Scanner, associations: Sequence[Association],
    progress: Progress = silent, *, stranded: bool = True,
) -> list[Signal]:  # fmt: skip
    """Fit the strongest seed, test the motif, regress it out, and repeat while any seed passes.

    For each contrast, `associations` holds the scores that motifs are fitted to, and `by_contrast`
    those that they are tested on. A motif is regressed out of every contrast, so it is found once.
    A contrast is given up at its first motif that fails. Progress counts the settled seeds.
    Boxes go first, since a word may be half of one.
    """
    signals: list[Signal] = []
    fitted: list[Posterior] = []
    live, rests = dict(enumerate(by_contrast)), dict(enumerate(associations))
    boxes = [(k, box) for k, seeds in live.items() for box in seeds.boxes.values()]
    for contrast, box in sorted(boxes, key=lambda each: -each[1].evidence):
        if (share := 1 - covered(box, fitted).mean()) <= 0.5:
            continue
        seeds, fitter = live[contrast], Fitter(scanner, rests[contrast], box.sign, stranded)
        posterior = fit_box(box, fitter)
        predictors, sites = footprint(posterior), fitter.sites(posterior.model)
        after = seeds.beyond(predictors)
        test = seeds.test_box(box.word, share, posterior.occupancy, after)
        if not test or not len(sites) or fitter.nats(posterior) <= 0:
            continue
        if not _is_variant(sites, seeds.share_of(posterior.occupancy), fitted):
            seed = seeds.kmers.index(box.word)
            signals.append(Signal(contrast, seed, box.sign, posterior, sites, *test))
        fitted.append(posterior)
        live = {k: after if k == contrast else s.beyond(predictors) for k, s in live.items()}
        rests = {k: rests[k].beyond(predictors) for k in live}
    total = sum(len(seeds.live) for seeds in by_contrast)
    while len(fitted) < _MAX_FITS and (live := {k: s for k, s in live.items() if len(s.live)}):
        progress("Fitting motifs", total - sum(len(s.live) for s in live.values()), total)
        contrast = max(live, key=lambda k: live[k].strength)
        seeds = live.pop(contrast)
        seed = seeds.best
        if _is_variant(seeds.sites(seed), seeds.shares[seed], fitted):
            seeds.discard(seed)
            live[contrast] = seeds
            continue
        fitter = Fitter(scanner, rests[contrast], int(seeds.signs[seed]), stranded)
        posterior = fitter.fit(word_matrix(seeds.kmers[seed]))
        after = seeds.beyond(footprint(posterior))
        sites = fitter.sites(posterior.model)
        split = _two_factors(posterior, sites.owners, fitter, seeds, after)
        predictors = []
        for part, each, beside in split or [(seed, posterior, seeds)]:
            if split:
                sites = fitter.sites(each.model)
            if not _is_variant(sites, beside.share_of(each.occupancy), fitted):
                if not len(sites) or not (test := beside.test(part, each.occupancy)):
                    break
                signals.append(Signal(contrast, part, fitter.sign, each, sites, *test))
            fitted.append(each)
            predictors += footprint(each)
        else:
            after = seeds.beyond(predictors) if split else after
            for part in [each[0] for each in split] or [seed]:
                after.discard(part)
            live[contrast] = after
        if predictors:
            live = {k: s if k == contrast else s.beyond(predictors) for k, s in live.items()}
            rests = {k: rests[k].beyond(predictors) for k in live}
    if total:
        progress("Fitting motifs", total, total)
    return signals


def _two_factors(
    whole: Posterior, holders: Array, fitter: Fitter, seeds: Seeds, after: Seeds
) -> list[tuple[int, Posterior, Seeds]]:
    """Two motifs on separate sites that explain the scores as well as `whole`, if there are such.

    One matrix can swallow two related factors, and then the second would never be tested. Each
    motif comes with its seed, and with the seeds as they stand beside the other motif.
    """
    if not len(holders) or not (rivals := seeds.rivals(after, holders, fitter.sign)):
        return []
    first, second = rivals
    two = fitter.beyond([seeds.counts(first).astype(float)]).fit(word_matrix(seeds.kmers[second]))
    if first not in (beside_two := seeds.beyond([two.occupancy])).live:
        return []
    rest = fitter.beyond([two.occupancy])
    one = rest.fit(word_matrix(seeds.kmers[first]))
    touching = max(
        _overlap(rest.sites(one.model), two),
        _overlap(fitter.beyond([one.occupancy]).sites(two.model), one),
    )
    if touching >= _APART or fitter.nats(two) + rest.nats(one) < fitter.nats(whole) - NOISE:
        return []
    parts = [(first, one, beside_two), (second, two, seeds.beyond([one.occupancy]))]
    return parts if all(beside.test(k, each.occupancy) for k, each, beside in parts) else []


def _is_variant(sites: Sites, share: float, earlier: list[Posterior]) -> bool:
    """Whether sites owe more of their signal to the bases of an earlier motif than they add.

    No matrix describes a factor exactly, so with enough sequences its variants always add a little.
    `share` is the part of their z that is left beside the earlier motifs, so its square is that of
    the variance which they explain. The rest counts against the sites only as far as they overlap,
    since two factors may regulate the same genes.
    """
    adds = max(share, 0) ** 2
    return adds < 0.5 and any(adds < (1 - adds) * _overlap(sites, other) for other in earlier)


def _overlap(sites: Sites, other: Posterior) -> float:
    """The share of another motif's expected sites, in the same sequences, that touch these."""
    beside = sites.counts[other.candidates.owners] > 0
    weights, touching = other.sites[beside], sites.overlap(other.candidates[beside])
    return float(weights[touching].sum() / (weights.sum() or 1))
