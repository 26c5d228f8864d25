"""The public readers and writers."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack

import pandas as pd

from ..core.arguments import ReadArguments
from ..core.choices import ReadOptions
from ..core.motif import MotifSet
from ..formats import null as null_file
from ..formats.motifs import reading
from ..formats.motifs.meme_writing import format_meme
from ..inputs.loaded import Inputs, Located, Scored
from ..inputs.loading import load_control, load_scored, load_sequences
from ..smoothing.null import Null
from .given import File, refuse_unknown
from .telling import telling


def load_inputs(
    *,
    fasta: File,
    scores: File | None = None,
    control: File | None = None,
    columns: Sequence[str] = (),
    **options: Unpack[ReadArguments],
) -> Inputs:
    """Read sequences and their contrast from files, as the commands do.

    `columns` names further columns of the table, for `adjust` and `fold_column`.
    """
    refuse_unknown(options, ReadArguments)
    choices = ReadOptions.create(options)
    with telling() as log:
        loaded: Located
        if scores is not None:
            loaded = load_scored(fasta, scores, choices, log, columns)
        else:
            loaded = load_sequences(fasta, choices, log)
        if control is not None:
            loaded = replace(loaded, control=load_control(control, loaded, choices, log))
        return Inputs(tuple(log.notes), loaded.as_rna() if choices.rna else loaded)


def read_inputs(
    fasta: File, scores: File, **options: Unpack[ReadArguments]
) -> tuple[dict[str, str], "pd.Series[float]"]:
    """Read and match a FASTA file and a score table, as the commands do, under the table's ids.

    What was chosen and dropped is in the scores' `attrs["notes"]`, and doubts are raised as
    warnings.
    """
    inputs = load_inputs(fasta=fasta, scores=scores, **options)
    assert isinstance(inputs._loaded, Scored)
    genes = list(inputs._loaded.genes.values())
    values = pd.Series(inputs._loaded.data.scores, index=genes, name="score")
    values.attrs["notes"] = list(inputs.notes)
    return dict(zip(genes, inputs.sequences.values(), strict=True)), values


def read_motifs(path: File) -> MotifSet:
    """Read a motif file in any of the formats that the commands take."""
    with telling() as log:
        return reading.read_motifs(path, log)


def read_null(path: File) -> Null:
    """Read a null.tsv, to pass as `null`."""
    with telling() as log:
        return null_file.read_null(path, log)


def write_meme(motifs: MotifSet, path: File) -> None:
    """Write motifs as MEME minimal text."""
    Path(path).write_text("".join(format_meme(motifs)))
