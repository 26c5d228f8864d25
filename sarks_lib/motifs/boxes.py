"""Turn the alignment of a box into a site model."""

from dataclasses import replace

import numpy as np

from ..core.dna import Array
from ..search.box_alignment import Box
from .fitting import Fitter, posterior_of
from .model import Posterior, SiteModel
from .sites import Sites

_BROAD_Z = 5.0
"""A box that reaches this z in the sequences that were not aligned can learn from them too."""
_PRIORS = np.logspace(-3, 0, 7)
"""The sites that a sequence is expected to hold."""


def fit_box(box: Box, fitter: Fitter) -> Posterior:
    """The box's own matrix, with the prior that suits the scores best.

    A few sequences cannot support a fit to the scores, which would single them out by any letters.
    So the matrix is fitted only if it acts in the other sequences too, and keeps its sites.
    """
    scanner = fitter.scanner
    priors = _PRIORS / max(scanner.sequences.lengths.mean(), 20)
    start = posterior_of(SiteModel(box.matrix, scanner.background, priors[0]), scanner)
    trials = [Posterior(replace(start.model, prior=prior), start.candidates) for prior in priors]
    counted = max(trials, key=fitter.nats)
    aligned = np.zeros(len(scanner.sequences))
    aligned[box.searched] = 1
    others = fitter.association.beyond([aligned, aligned * counted.occupancy])
    if box.sign * others.predictor_z(counted.occupancy) < _BROAD_Z:
        return counted
    fitted = fitter.fit(box.matrix)
    return fitted if covered(box, [fitted]).mean() >= 0.5 else counted


def covered(box: Box, motifs: list[Posterior]) -> Array:
    """For each of a box's sites, whether it overlaps a likely site of one of these motifs.

    A site is likely if it has over a quarter of what the motif expects of its sequence, and that
    sequence is among the more occupied half. Priors differ too much for any fixed level.
    """
    found = np.zeros(len(box.starts), dtype=bool)
    for motif in motifs:
        candidates, occupancy = motif.candidates, motif.occupancy
        sites = Sites.at(candidates.sequences, box.starts, box.minus, len(box.matrix))
        own = occupancy[candidates.owners]
        likely = (motif.sites > own / 4) & (own >= np.median(occupancy))
        found |= candidates[likely].overlap(sites)
    return found
