"""Do two motifs act together at one distance, as the halves of a composite element do?

Their sites need be no commoner at that distance: a bacterial promoter with a strong -10 box seldom
has a strong -35 box too. So weak sites are taken in, and the scores of the sequences with one range
of gaps are held against those with the other gaps. What either motif does at its own place in the
sequence is taken out first, lest two motifs that each act at a fixed place seem to keep a distance.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..core.dna import Array
from ..motifs.model import SiteModel
from ..motifs.scanning import LogOdds, Scanner
from ..motifs.sites import Sites
from ..stats.adjustment import Response, winsorised
from ..stats.association import Association
from ..stats.skew import deskewed
from .spacing import GAPS, ORIENTATIONS, RANGES, Spacing, arrangements, by_range

_SITES_A_SEQUENCE = 0.5
"""So many weak sites are expected by chance."""
_SITES_A_PLACE = 50
"""The effect at a place is the mean of so many sites that lie there."""
_FEWEST_PAIRS = 50
"""With fewer pairs of sites, the mean score at a gap is far from normal."""


class Acting(NamedTuple):
    """A motif's sites, weak ones included, and the scores that go with each."""

    sites: Sites
    sign: int
    values: Array
    """The score of each site's sequence, beyond the covariates and every motif alone."""
    usual: Array
    """The mean of those for the sites at its place and on its strand."""


def acting_sites(
    models: Mapping[str, tuple[SiteModel, int]], scanner: Scanner, response: Response
) -> dict[str, Acting]:
    """The sites of each motif that has a model and a direction."""
    found = {}
    for name, (model, _) in models.items():
        strands = scanner.on_strands(stranded=model.stranded)
        places = scanner.sequences.lengths.mean() * (1 + strands.both_strands)
        odds = LogOdds(model.emissions, scanner.background)
        cut = min(odds.cut_at(_SITES_A_SEQUENCE / places), odds.default_cut())
        found[name] = strands.scan(odds.matrix, cut)
    strongest = []
    for sites, scores in found.values():
        best = np.zeros(len(scanner.sequences))
        np.maximum.at(best, sites.owners, scores - scores.min(initial=0))
        strongest += [np.minimum(sites.counts, 1.0), sites.counts.astype(float), best]
    values = Association(response).beyond(strongest).values
    return {
        name: Acting(sites, models[name][1], values[sites.owners], _by_place(sites, values))
        for name, (sites, _) in found.items()
    }


def acting_gaps(a: Acting, b: Acting) -> Spacing | None:
    """The range of gaps whose scores lie furthest in the two motifs' direction, if they share one.

    Its p-value has Bonferroni's correction for the ranges and orientations that occur.
    """
    from scipy import special

    ones, twos, cells = arrangements(a.sites, b.sites)
    if a.sign != b.sign or len(cells) < _FEWEST_PAIRS:
        return None
    values = winsorised(a.sign * (a.values[ones] - a.usual[ones] - b.usual[twos]))
    values = (values - values.mean()) / (values.std() or 1)
    counts, sums = (np.bincount(cells, each, 4 * GAPS).reshape(4, GAPS) for each in (None, values))
    terms = np.maximum(by_range(counts), 1)
    z = deskewed(by_range(sums) / np.sqrt(terms), max(np.mean(values**3), 0) / np.sqrt(terms))
    best, orientation = divmod(int(z.argmax()), len(ORIENTATIONS))
    gaps, by_gap = RANGES[best], sums / np.sqrt(np.maximum(counts, 1))
    p_value = special.ndtr(-z.max()) * np.count_nonzero(by_range(counts))
    gap = gaps[by_gap[orientation, gaps].argmax()]
    return Spacing(a.sign * by_gap, 0 * by_gap, orientation, gap, gaps, p_value, by_scores=True)


def _by_place(sites: Sites, values: Array) -> Array:
    """Places count from the start of the sequences, and then from their end."""
    own, usual = values[sites.owners], np.zeros(len(sites))
    for places in (sites.offsets, sites.sequences.lengths[sites.owners] - sites.offsets):
        edges = np.sort(places)[:: 2 * _SITES_A_PLACE if sites.minus.any() else _SITES_A_PLACE]
        bins = 2 * np.searchsorted(edges[:-1], places, "right") + sites.minus
        usual += (np.bincount(bins, own - usual) / np.maximum(np.bincount(bins), 1))[bins]
    return usual
