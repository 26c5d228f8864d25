"""The tables of each motif's targets, likeliest first."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from ..analysis.targets import acting_odds
from ..core.locus import Locus, on_genome
from ..core.motif import MotifSet
from ..core.options import Options
from ..inputs.loaded import Scored
from ..motifs.scanning import LogOdds, Scanner, site_table

TARGET_COLUMNS = [
    "motif", "sequence", "symbol", "score", "sites", "operon", "locus", "gene", "gene_distance",
    "site_score",
]  # fmt: skip


def target_table(
    motifs: pd.DataFrame, sites: Iterable[pd.DataFrame], loaded: Scored
) -> pd.DataFrame:
    """The sequences with a site, given each `motif`'s `direction` and `column`, and its sites."""
    parts = [
        _ranked(own, loaded, row["column"], -1 if row["direction"] == "low" else 1)
        for row, own in zip(motifs.to_dict("records"), sites, strict=True)
        if len(own)
    ]
    if not parts:
        return pd.DataFrame(columns=TARGET_COLUMNS)
    table = pd.concat(parts, ignore_index=True)
    names = table["sequence"].tolist()
    genes, distances = zip(*(loaded.nearest.get(k, ("", None)) for k in names), strict=True)
    return table.assign(
        symbol=[loaded.symbols.get(k, "") for k in names],
        operon=[",".join(loaded.operons.get(k, ())) for k in names],
        locus=_places(table, loaded.loci),
        gene=list(genes),
        gene_distance=pd.array(list(distances), dtype="Int64"),
    )[TARGET_COLUMNS]


def known_sites(
    names: Iterable[str], known: MotifSet, loaded: Scored, options: Options
) -> Iterator[pd.DataFrame]:
    """The sites of each of these known motifs in the user's own sequences."""
    matrices = {motif.name: motif.probabilities for motif in known}
    both = options.strand == "both"
    scanner = Scanner(loaded.own.sequences, both_strands=both, threads=options.threads)
    for name in names:
        odds = LogOdds(matrices[name], scanner.background)
        yield site_table(name, odds, scanner.scan(odds.matrix, odds.default_cut())[0])


def _ranked(sites: pd.DataFrame, loaded: Scored, column: str, sign: int) -> pd.DataFrame:
    """Each sequence's best site. Those without a score stand last, by their sites alone."""
    owners = pd.Index(loaded.sequences.ids).get_indexer(pd.Index(sites["sequence"]))
    bits, every = sites["score"].to_numpy(dtype=float), loaded.data.by_title[column]
    by_owner = np.lexsort([-bits, owners])
    rows, firsts, counts = np.unique(owners[by_owner], return_index=True, return_counts=True)
    strengths = np.logaddexp2.reduceat(bits[by_owner], firsts)
    scores, others = every[rows], np.delete(every, rows)
    scored, odds = ~np.isnan(scores), np.full(len(rows), -np.inf)
    odds[scored] = acting_odds(
        strengths[scored], sign * scores[scored], sign * others[~np.isnan(others)]
    )
    best = sites.iloc[by_owner[firsts]].rename(columns={"score": "site_score"})
    return best.assign(score=scores, sites=counts).iloc[np.lexsort([-strengths, -odds])]


def _places(sites: pd.DataFrame, loci: Mapping[str, Locus]) -> list[str]:
    """As a genome browser takes them; on the sequence itself, if not in one piece on a genome."""
    own = sites[["sequence", "start", "end", "strand"]]
    placed = on_genome(own, loci)
    every = pd.concat([placed, own.drop(placed.index)]).sort_index()
    columns = (every[name].tolist() for name in ("sequence", "start", "end"))
    return [f"{name}:{start + 1}-{end}" for name, start, end in zip(*columns, strict=True)]
