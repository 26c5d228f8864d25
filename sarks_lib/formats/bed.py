"""BED files of sites, domains and regions."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ..core.locus import Locus
from .table.writing import printable


def format_sites(sites: pd.DataFrame) -> Iterator[str]:
    """Sites, named by their motif."""
    return _format(sites, sites["motif"].tolist())


def format_domains(domains: pd.DataFrame) -> Iterator[str]:
    """Domains, named by their direction and setting, as in high_w250_l10."""
    parts = zip(
        domains["direction"], domains["half_window"], domains["spatial_length"], strict=True
    )
    return _format(domains, [f"{direction}_w{half}_l{length}" for direction, half, length in parts])


def format_regions(loci: Mapping[str, Locus]) -> Iterator[str]:
    """Named regions as BED6, or as BED12 if any is spliced."""
    spliced = any(locus.blocks for locus in loci.values())
    for name, (contig, start, end, minus, blocks, _) in sorted(loci.items(), key=lambda x: x[::-1]):
        cells = [printable(contig), start, end, printable(name), 0, "-" if minus else "+"]
        if spliced:
            blocks = blocks or ((start, end),)
            sizes, firsts = zip(*((str(b - a), str(a - start)) for a, b in blocks), strict=True)
            cells += [start, end, 0, len(blocks), ",".join(sizes), ",".join(firsts)]
        yield "\t".join(map(str, cells)) + "\n"


def _format(table: pd.DataFrame, names: list[str]) -> Iterator[str]:
    """Sorted lines, each once. The score is -100 log10 p, at most 1000, and 0 if p is unknown."""
    p_values = np.nan_to_num(table["p_value"].to_numpy(dtype=float), nan=1.0)
    scores = np.rint(-100 * np.log10(np.maximum(p_values, 1e-10))).astype(int)
    places = (table[column].tolist() for column in ("sequence", "start", "end"))
    rows = sorted(
        dict.fromkeys(zip(*places, names, scores.tolist(), table["strand"].tolist(), strict=True))
    )
    safe = {name: printable(name) for name in {row[0] for row in rows}}
    for first in range(0, len(rows), 100_000):
        yield "".join(
            f"{safe[sequence]}\t{start}\t{end}\t{name}\t{score}\t{strand}\n"
            for sequence, start, end, name, score, strand in rows[first : first + 100_000]
        )
