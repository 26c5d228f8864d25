"""Read sequences alone, or joined with their scores."""

from collections.abc import Sequence
from pathlib import Path

from ..core.choices import ReadOptions
from ..core.dna import Sequences
from ..core.log import InputError, Log
from ..formats.fasta import grouped, one_each, read_records
from .joining import join_table
from .loaded import Located, Scored
from .sources import FastaSource, locate


def load_sequences(path: str | Path, options: ReadOptions, log: Log) -> Located:
    """Read a FASTA file that needs no scores."""
    records = read_records(path, log, mask_lowercase=options.mask_lowercase)
    kept = one_each(grouped((r.name, r) for r in records), options.repeated_sequences, path, log)
    if not kept:
        raise InputError(path, "every id is repeated, so none is left; give each record its own id")
    return locate(kept, path, log)


def load_control(path: str | Path, signal: Located, options: ReadOptions, log: Log) -> Sequences:
    """Read control sequences, and warn if they differ from the signal in more than motifs."""
    own = Log(log.notes, log.warnings, {}, log.checksums)
    control = load_sequences(path, options, own).sequences
    log.counts["control"] = own.counts
    ours, theirs = (each.base_counts.mean(axis=0) for each in (signal.sequences, control))
    if (
        not 0.8 < theirs.sum() / ours.sum() < 1.25
        or abs(theirs[1:3].sum() / theirs.sum() - ours[1:3].sum() / ours.sum()) > 0.05
    ):
        log.warnings.append(
            f"{path}: the control differs from the signal in length or GC content, which can pass"
            " for a motif. Match them if you can."
        )
    return control


def load_scored(
    fasta: str | Path,
    scores: str | Path,
    options: ReadOptions,
    log: Log,
    columns: Sequence[str] = (),
) -> Scored:
    """Read and join a FASTA file and a table. `columns` names further columns to keep."""
    return join_table(FastaSource.read(fasta, options, log), scores, options, log, columns)
