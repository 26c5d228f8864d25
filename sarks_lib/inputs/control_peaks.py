"""One set of peaks against another: cut both alike, and let no place stand on both sides."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..core.choices import MAX_REGION, PEAK_WIDTH
from ..core.dna import Array
from ..core.errors import examples, plural
from ..core.locus import Locus
from ..core.log import InputError, Log
from ..core.tally import grouped
from ..formats.annotation.model import length
from ..formats.fasta import Record
from ..formats.text import ZIP, Held
from .peaks import PeakSource

_FEWEST, _NARROWEST = 3, 6


def is_fasta(file: Held) -> bool:
    """Whether an early line starts with ">", in any encoding. A workbook's may, by chance."""
    if file.data.startswith(ZIP):
        return False
    start = file.data[:100_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    return bool(re.search(rb"(?:^|[\r\n])[ \t]*>", start))


def cut_alike(source: PeakSource, path: str | Path, log: Log) -> tuple[PeakSource, PeakSource]:
    """The peaks and the control peaks, with one width. Or else width would tell them apart."""
    sides = source, PeakSource.read(path, source.genome, replace(source.options, sheet=None), log)
    summits = [bool((side.peaks.summits >= 0).any()) for side in sides]
    if summits[0] != summits[1]:
        log.warnings.append(
            f"{sides[summits[1]].path} has summits and {sides[summits[0]].path} has none. Sites"
            " crowd at summits, so a motif of both sets can pass for a difference. Give both files"
            " in one format."
        )
    width = source.options.width or (PEAK_WIDTH if any(summits) else None)
    if width is None:
        ours, theirs = map(_median_width, sides)
        width = min(max(min(ours, theirs), _NARROWEST), MAX_REGION)
        log.notes.append(
            f"The peaks' median width is {ours:,} bases and the control peaks' {theirs:,}, so all"
            f" are cut to {width:,}; --width chooses another."
        )
    first, second = (replace(side, options=replace(side.options, width=width)) for side in sides)
    return first, second


def _median_width(side: PeakSource) -> int:
    widths = (side.peaks.ends - side.peaks.starts).tolist()
    if side.options.rna:
        stated = zip(side.peaks.blocks(), widths, strict=True)
        widths = [length(blocks) if blocks else whole for blocks, whole in stated]
    return int(np.median(widths))


def control_peaks(
    control: PeakSource, source: PeakSource, signal: Mapping[str, Record], log: Log
) -> list[Record]:
    """The windows of the control peaks that overlap no peak, by themselves or by their windows."""
    records = control.cut(dict(enumerate(control.names)), log)
    shared = _overlapping(_extents(control, records), _extents(source, signal))
    if names := [name for name, lost in zip(records, shared, strict=True) if lost]:
        log.drop((f"control_{name}" for name in names), "it is a control peak that overlaps a peak")
        log.notes.append(
            f"{control.path}: left out {len(names):,} of {plural(len(records), 'control peak')}"
            f" ({examples(names)}), since they overlap peaks of {source.path}. Those peaks stay."
        )
    if (left := len(records) - len(names)) < _FEWEST:
        raise InputError(
            control.path,
            f"only {left} of its peaks lie apart from those of {source.path}, and at least"
            f" {_FEWEST} are needed; give another set, or the smaller set as --peaks",
        )
    return [record for record, lost in zip(records.values(), shared, strict=True) if not lost]


def _extents(side: PeakSource, records: Mapping[str, Record]) -> list[Locus]:
    """What each peak and its window cover together."""
    whole = dict(zip(side.names, side.places(), strict=True))
    return [
        at._replace(start=min(at.start, whole[name].start), end=max(at.end, whole[name].end))
        for name, record in records.items()
        if (at := record.locus)
    ]


def _overlapping(loci: Sequence[Locus], others: Sequence[Locus]) -> Array:
    """Which loci overlap any of the others on the strand that is read."""
    found = np.zeros(len(loci), dtype=bool)
    spans = grouped(((at.chromosome, at.minus), at[1:3]) for at in others)
    for key, rows in grouped(((at.chromosome, at.minus), k) for k, at in enumerate(loci)).items():
        if key in spans:
            starts, ends = np.array(sorted(spans[key])).T
            firsts, lasts = np.array([loci[k][1:3] for k in rows]).T
            furthest = np.append(0, np.maximum.accumulate(ends))
            found[rows] = furthest[np.searchsorted(starts, lasts)] > firsts
    return found
