"""The step of `sarks run` that tests the new motifs in pairs."""

from dataclasses import replace

import numpy as np

from ..analysis.clustering import SIGNS
from ..analysis.composite import acting_sites
from ..analysis.pairs import MOST_PAIRED, pair_table
from ..motifs.scanning import Scanner
from ..results.findings import Discovery


def with_pairs(found: Discovery) -> Discovery:
    """Pairs are tested in the leading motif's contrast."""
    response, scores = (
        found._leading.response,
        found._independent.data.by_title[found._leading.title],
    )
    scores = np.nan_to_num(scores, nan=np.nanmedian(scores))
    rows, options = found.table[~found.table["repeat"]][:MOST_PAIRED], found.options
    models = {r["motif"]: (found._models[k], SIGNS[r["direction"]]) for k, r in rows.iterrows()}
    sequences = found._independent.once(both_strands=found.motifs.both_strands)
    scanner = Scanner(sequences, both_strands=found.motifs.both_strands, threads=options.threads)
    pairs, spacings = pair_table(
        list(models), found.sites, sequences, response.basis, response.residuals,
        scores=scores, selves=True, seed=options.seed,
        acting=acting_sites(models, scanner, response) if len(models) > 1 else None,
    )  # fmt: skip
    return replace(found, pairs=pairs, _spacings=spacings)
