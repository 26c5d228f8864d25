"""The last step of a run from counts: the new motifs in the samples."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..analysis.replicates import Claim, Samples, new_p_values
from ..core.log import Log
from ..inputs.loaded import Scored
from ..motifs.occupancy import occupancies
from ..motifs.scanning import Scanner
from ..results.findings import Discovery

_STAGE = "Testing against the replicates"


def with_replicates(found: Discovery, loaded: Scored | None, log: Log) -> Discovery:
    """Fill in `p_replicates` and `activity`, if the scores came from counts."""
    if loaded is None or loaded.replicates is None:
        return found
    if found._enrichment:
        found = replace(found, activity=found._enrichment.activity)
    if not found.motifs:
        return found
    log.progress(_STAGE, 0, 1)
    options, table, sequences = found.options, found.table, found._independent.data.sequences
    samples = Samples.of(loaded.replicates, found._independent, options)
    scanner = Scanner(sequences, both_strands=found.motifs.both_strands, threads=options.threads)
    rows = occupancies(
        [motif.probabilities for motif in found.motifs], scanner,
        covariates=samples.basis if "dinucleotides" in options.adjust else None,
    )  # fmt: skip
    if loaded.replicates.freedom:
        signs = np.where(table["direction"] == "low", -1, 1).tolist()
        claims = list(map(Claim, found.motifs, table["column"], signs, rows))
        both = options.searches_both_strands(rna=sequences.rna)
        p_values = new_p_values(samples, claims, sequences, both_strands=both)
        table = table.assign(p_replicates=np.fmax(p_values, table["p_value"]))
    activity = samples.activity(list(table["motif"]), rows)
    if len(found.activity):
        activity = pd.concat([activity, found.activity], ignore_index=True)
    log.progress(_STAGE, 1, 1)
    return replace(found, table=table, activity=activity)
