"""Call a model's sites."""

import numpy as np

from ..core.dna import Array
from ..motifs.model import Posterior
from ..motifs.scanning import apart
from ..motifs.sites import Sites


def call_sites(posterior: Posterior, signal: Array) -> Sites:
    """The sites in all sequences, down to the posterior at which expected site F1 is highest.

    Few sites of a weak motif are more likely real than not, so a cut-off of 0.5 would miss most.
    The posteriors hold for the `signal` sequences, where the prior was learned, so those set it.
    """
    model, candidates = posterior.model, posterior.candidates
    # A start's strands and insert sizes are one site, which is read in its likeliest way.
    order = np.lexsort([-posterior.sites, candidates.starts])
    firsts = np.flatnonzero(np.diff(candidates.starts[order], prepend=-1))
    chances = np.add.reduceat(posterior.sites[order], firsts) if len(firsts) else np.zeros(0)
    sites = candidates[order[firsts]]
    expected = chances[signal[sites.owners]].sum()
    keep = apart(sites.starts, chances * 1e9, model.width)
    ranked = np.sort(chances[keep & signal[sites.owners]])[::-1]
    if len(ranked):
        best = np.argmax(np.cumsum(ranked) / (np.arange(1, len(ranked) + 1) + expected))
        keep &= chances >= 0.95 * ranked[best]
    return sites[keep]
