"""Score genes or peaks from their counts, and join them with their sequences."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.choices import ReadOptions
from ..core.dataset import MIN_SEQUENCES
from ..core.dna import Array
from ..core.errors import examples, in_words, plural
from ..core.log import InputError, Log, blaming
from ..core.replicates import Replicates
from ..core.tally import grouped
from ..formats.counts import Counts, read_counts
from ..stats import differential
from .account import report_matching
from .count_checks import check_counts
from .design import Design, design_of
from .identifiers import Identifiers
from .joining import column_values, identify, ids_by_symbol, own_scores, scored
from .loaded import Scored
from .operons import Units
from .samples import Sheet, read_sheet
from .scores import warn_of_dates
from .sources import Source
from .symbols import with_symbols

_SHALLOW = 0.1
"""A sample with less than this share of the median's reads is far noisier than the others."""


def join_counts(
    source: Source, paths: Sequence[str | Path], samples: str | Path, options: ReadOptions,
    log: Log, columns: Sequence[str] = (),
) -> Scored:  # fmt: skip
    """All rows are normalised and scored, with or without a sequence. `columns` are to be kept."""
    read = read_counts(paths, log, options.sheet, [*columns, *filter(None, [options.id_column])])
    table, path = read.table, read.table.path
    further = {name: table.column(name, "--adjust or --fold-column") for name in columns}
    sheet = read_sheet(samples, read.samples, options, log)
    design = design_of(sheet, options.contrast, log)
    counts = np.column_stack([sample.counts for sample in sheet.samples])
    check_counts(counts, sheet, log)
    source, (ids, _, matching) = _identify(source, read, options, log)
    warn_of_dates(table, ids, log)
    matched = report_matching(matching, source, ids, path, log)
    names, units = set(matched.values()), source.units(matched, log)
    counts, rows = _summed(counts, ids, units, path, log)
    unit_of = units.by_member
    noun = "transcription unit" if len(units.members) < len(names) else source.noun
    kept, scores, replicates = _score(counts, sheet, design, noun, log)
    numbers = {unit_of[ids[row]]: k for k, row in enumerate(rows[kept]) if ids[row] in names}
    log.drop(sorted(name for name in names if unit_of[name] not in numbers), "it has too few reads")
    records = source.cut({k: name for k, name in units.firsts.items() if name in numbers}, log)
    order = np.array([numbers[key] for key in sorted(records)], dtype=int)
    cells = {name: column_values(table, k)[rows[kept][order]] for name, k in further.items()}
    with blaming(f"{path} with {source.path}"):
        first = {name: scores[k, 0] for name, k in numbers.items()}
        loaded = scored(records, first, source, log, cells)
    every = np.full((len(ids), scores.shape[1]), np.nan)
    every[rows[kept]] = scores
    for row, name in enumerate(ids):  # Each gene has its unit's score.
        if unit_of.get(name) in numbers:
            every[row] = scores[numbers[unit_of[name]]]
    symbols = ids_by_symbol(records, source, matched)
    by_title = dict(zip(design.contrasts, every.T, strict=True))
    return replace(
        with_symbols(loaded, table.only(read.described), ids, log),
        contrasts={title: scores[order, k] for k, title in enumerate(design.contrasts)},
        own_scores=partial(own_scores, table.only(read.described), ids, symbols, by_title),
        replicates=replace(replicates, expression=replicates.expression[order]),
    )


def _identify(
    source: Source, read: Counts, options: ReadOptions, log: Log
) -> tuple[Source, Identifiers]:
    """Counts are not tried as ids, although they are whole numbers."""
    columns = read.described if options.id_column is None else range(len(read.table.titles))
    table = read.table.only(columns)
    if not any(table.titles) and len(columns) == 3 and table.is_numeric(1):
        table = replace(table, titles=["chrom", "start", "end"])
    source, identifiers = identify(source, table, options)
    column = columns[identifiers.columns[0]]
    log.counts |= {"rows_read": len(table.rows), "id_column": column + 1}
    log.notes.append(f"{table.path}: ids from {read.table.label(column)}.")
    return source, identifiers


def _summed(
    counts: Array, ids: list[str], units: Units, path: str | Path, log: Log
) -> tuple[Array, Array]:
    """The counts with each unit's added up in its first gene's row, and the rows that are left."""
    rows_of = grouped((name, row) for row, name in enumerate(ids))
    left = np.ones(len(ids), dtype=bool)
    for names in units.members.values():
        first, *rest = (row for name in names for row in rows_of[name])
        if rest:
            counts[first], left[rest] = counts[[first, *rest]].sum(axis=0), False
    analysed = units.by_member
    if repeated := [name for name, rows in rows_of.items() if rows[1:] and name in analysed]:
        log.warnings.append(
            f"{path}: added up the counts of {plural(len(repeated), 'id')} on several rows"
            f" ({examples(repeated)}). If they are different genes, give each its own id."
        )
    return counts[left], np.flatnonzero(left)


def _score(
    counts: Array, sheet: Sheet, design: Design, noun: str, log: Log
) -> tuple[Array, Array, Replicates]:
    """Which rows have enough reads, their scores in each contrast, and what those rest on."""
    reads, kept = counts.sum(axis=0), differential.expressed(counts, design.smallest)
    if kept.sum() < MIN_SEQUENCES or not counts[kept].any(axis=0).all():
        raise InputError(
            sheet.samples[0].path,
            f"too few {noun}s have {differential.LEAST_READS} reads in each sample of a group; give"
            " raw counts, leave out failed samples, and sum single cells by sample",
        )
    if shallow := np.array(sheet.names)[reads < _SHALLOW * np.median(reads)].tolist():
        log.warnings.append(
            f"{sheet.path}: {examples(shallow)} got under a tenth of the usual reads, which adds"
            " noise. Write NA as a sample's condition to leave it out."
        )
    counts = counts[kept]
    factors = differential.size_factors(counts)
    expression = differential.log_counts(counts, factors)
    weights = np.array(list(design.contrasts.values()))
    if design.matrix.shape[0] > design.matrix.shape[1]:
        scores = differential.moderated_t(expression, design.matrix, weights)
        score = (
            "moderated t-statistic, with a prior variance that follows the mean (as limma-trend)"
        )
    else:
        shrunk = differential.log_counts(counts, factors, differential.SHRINKING_COUNT)
        scores = differential.effects(shrunk, design.matrix, weights)
        score = f"log2 fold change, regularised by {differential.SHRINKING_COUNT:g} added reads"
        log.warnings.append(
            f"{sheet.path}: there are no replicates, so the scores are regularised fold changes and"
            " p_replicates is NA. Motifs may reflect how any two samples differ."
        )
    blocks = f", allowing for {in_words(list(sheet.blocks))}" if sheet.blocks else ""
    methods = (
        f"Of {plural(len(kept), noun)} counted in {len(reads)} samples, {len(counts):,} had enough"
        " reads to be kept (as by edgeR's filterByExpr). Counts were normalised by the median of"
        f" ratios (as in DESeq2) and logged. Each {noun}'s score is its {score}, for"
        f" {design.text}{blocks}."
    )
    log.notes.append(methods)
    log.counts |= {"samples": len(reads), "rows_with_few_reads": len(kept) - len(counts)}
    block = [", ".join(cells) for cells in zip(*sheet.blocks.values(), strict=True)] or ""
    samples = pd.DataFrame(
        {"sample": sheet.names, "condition": sheet.conditions, "block": block, "reads": reads,
         "size_factor": factors}
    )  # fmt: skip
    return kept, scores, Replicates(samples, expression, design.matrix, design.contrasts, methods)
