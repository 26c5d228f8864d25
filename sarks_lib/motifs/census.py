"""The sites of given motifs or k-mers in any sequences."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..core.dna import Sequences
from ..core.memory import require_memory
from ..core.motif import MotifSet, word_motifs
from ..core.options import require_between
from ..core.progress import Progress, silent
from .scanning import LogOdds, Scanner, join_sites, site_table

_BYTES_A_SITE = 300


@dataclass(frozen=True, eq=False)
class Scan:
    """The matches of motifs or words. Each table is as in the file of its name.

    Attributes:
        sites: Each match: sequence, start, end, motif, score (in bits), strand and p_value.
        counts: The number of sites of each motif in each sequence.
    """

    sites: pd.DataFrame
    counts: pd.DataFrame


def scan_sequences(
    queries: MotifSet | Sequence[str],
    sequences: Sequences,
    *,
    both_strands: bool,
    p_value: float | None = None,
    threads: int = 1,
    progress: Progress = silent,
) -> Scan:
    """Find the matches of matrices, or every exact occurrence of IUPAC words."""
    if p_value is not None:
        require_between("p_value", p_value, 0, 1)
    exact = not isinstance(queries, MotifSet)
    motifs = list(queries) if isinstance(queries, MotifSet) else list(word_motifs(queries))
    require_memory(12 * len(sequences) * len(motifs), "scan for fewer motifs at a time")
    scanner = Scanner(sequences, both_strands=both_strands, threads=threads)
    tables, counts = [], np.zeros((len(sequences), len(motifs)), dtype=np.int32)
    total = 0
    for number, motif in enumerate(motifs):
        odds = LogOdds(motif.probabilities, scanner.background)
        if exact:
            mismatches = (motif.probabilities == 0).astype(np.int32)
            sites, _ = scanner.scan(-mismatches, 0, overlapping=True)
        else:
            cut = odds.cut_at(p_value) if p_value else odds.default_cut()
            sites, _ = scanner.scan(odds.matrix, cut)
        total += len(sites)
        require_memory(_BYTES_A_SITE * total, "scan for fewer or longer motifs")
        tables.append(site_table(motif.name, odds, sites))
        counts[:, number] = sites.counts
        progress("Scanning", number + 1, len(motifs))
    table = pd.DataFrame(counts, columns=[motif.name for motif in motifs])
    table.insert(0, "sequence", sequences.ids, allow_duplicates=True)
    return Scan(join_sites(tables), table)
