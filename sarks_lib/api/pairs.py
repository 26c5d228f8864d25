"""The step of `sarks run` that tests the new motifs in pairs."""

from dataclasses import replace

import numpy as np

from ..analysis.composite import acting_sites
from ..analysis.pairs import MOST_PAIRED, pair_table
from ..motifs.scanning import Scanner
from ..results.findings import Discovery
from ..stats.adjustment import adjusted_column, covariates


def with_pairs(found: Discovery) -> Discovery:
    """Test the pairs in the leading motif's contrast, among the sequences that have a score."""
    leading, both, options = found._leading, found.motifs.both_strands, found.options
    data, sequences = found._independent.data, found._independent.once(both_strands=both)
    scores, response = data.by_title[leading.title], leading.response
    if response.present is not None:
        rows, shared = np.flatnonzero(response.present), covariates(data, options.adjust)
        response = adjusted_column(data, scores, shared, options.preparation, winsorise=False)
        sequences, scores = sequences.subset(rows), scores[rows]
    z = found.contrasts[found.contrasts["column"] == leading.title]["z"].to_numpy()
    models = {
        found.motifs[k].name: (found._models[k], -1 if z[k] < 0 else 1)
        for k in np.flatnonzero(~found.table["repeat"])[:MOST_PAIRED].tolist()
    }
    scanner = Scanner(sequences, both_strands=both, threads=options.threads)
    pairs, spacings = pair_table(
        list(models), found.sites, sequences, response.basis, response.residuals,
        scores=scores, selves=True, seed=options.seed,
        acting=acting_sites(models, scanner, response) if len(models) > 1 else None,
    )  # fmt: skip
    return replace(found, pairs=pairs, _spacings=spacings)
