"""The gene nearest to each of some places."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.errors import plural
from ..core.log import Log
from ..formats.annotation.model import Annotation
from .genes import annotation_on
from .loaded import Located
from .peaks import PeakSource


def nearest_genes(
    places: Sequence[tuple[str, int]],
    annotation: Annotation | None = None,
    contigs: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Each place's `gene` and its distance; and the `strand`, if only one has a gene over it."""
    names, distances = np.full(len(places), "", dtype=object), np.full(len(places), np.nan)
    strands, spans, rows = np.zeros(len(places), dtype=int), defaultdict(list), defaultdict(list)
    for gene in annotation.genes if annotation and contigs else ():
        starts, ends = zip(*(each.span for each in gene.transcripts), strict=True)
        first = gene.transcripts[0]
        spans[(contigs or {}).get(first.contig)].append(
            (min(starts), max(ends), first.minus, gene.symbol or gene.name)
        )
    for row, (contig, _) in enumerate(places if spans else ()):
        rows[contig].append(row)
    for contig in rows.keys() & spans.keys():
        first_bases, last_bases, minus, labels = map(
            np.array, zip(*sorted(spans[contig]), strict=True)
        )
        at = np.array([places[row][1] for row in rows[contig]])
        begun = np.searchsorted(first_bases, at, side="right")
        furthest = np.maximum.accumulate(last_bases)
        behind = np.where(begun, np.maximum(at - furthest[begun - 1] + 1, 0), np.inf)
        ahead = np.append(first_bases, np.inf)[begun] - at
        nearest = np.where(behind <= ahead, np.searchsorted(furthest, furthest[begun - 1]), begun)
        names[rows[contig]], distances[rows[contig]] = labels[nearest], np.minimum(behind, ahead)
        for sign, own in ((1, ~minus), (-1, minus)):
            strands[rows[contig]] += sign * (
                np.append(0, np.maximum.accumulate(last_bases * own))[begun] > at
            )
    return pd.DataFrame(
        {"gene": names, "gene_distance": pd.array(distances, dtype="Int64"), "strand": strands}
    )


def with_nearest_genes(loaded: Located, peaks: PeakSource, path: str | Path, log: Log) -> Located:
    """Give each peak the gene of this annotation that is nearest to the middle of its window."""
    loci = loaded.own.loci
    places = [
        (peaks.contigs.get(locus.chromosome, locus.chromosome), (locus.start + locus.end) // 2)
        for locus in loci.values()
    ]
    genes = nearest_genes(places, *annotation_on(peaks.genome, path, log))
    rows = zip(loci, genes["gene"].tolist(), genes["gene_distance"].tolist(), strict=True)
    nearest = {name: (gene, distance) for name, gene, distance in rows if gene}
    log.notes.append(f"{path}: found the nearest gene of {plural(len(nearest), 'peak')}.")
    if lacking := len(loci) - len(nearest):
        log.warnings.append(
            f"{path}: it has no gene on the contigs of {plural(lacking, 'peak')}, so no gene is"
            " named there. If those contigs have genes, give the whole genome's annotation."
        )
    return replace(loaded, nearest=nearest)
