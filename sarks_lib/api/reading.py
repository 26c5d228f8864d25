"""The public readers and writers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

import pandas as pd

from ..core.arguments import ReadArguments
from ..core.choices import ReadOptions
from ..core.motif import MotifSet
from ..formats import null as null_file
from ..formats.motifs import reading
from ..formats.motifs.meme_writing import format_meme
from ..inputs.loaded import Inputs
from ..inputs.loading import Files, load
from ..search.null import Null
from .given import File, refuse_unknown
from .logs import job_log


def load_inputs(
    *,
    fasta: File | None = None,
    scores: File | None = None,
    control: File | None = None,
    genes: File | None = None,
    background_genes: File | None = None,
    peaks: File | None = None,
    genome: File | None = None,
    annotation: File | None = None,
    columns: Sequence[str] = (),
    contrast: bool = True,
    several: bool = False,
    **options: Unpack[ReadArguments],
) -> Inputs:
    """Read sequences and their contrast from the files that the commands' flags name.

    `control` may be "shuffle". `columns` names further columns of the table, for `adjust` and
    `fold_column`. Without `contrast`, only the user's own regions are cut, as by `sarks regions`.
    `several` reads several score columns or clusters, for `enrich`.
    """
    refuse_unknown(options, ReadArguments)
    files = Files(
        fasta=fasta, scores=scores, control=control, genes=genes, background_genes=background_genes,
        peaks=peaks, genome=genome, annotation=annotation,
    )  # fmt: skip
    with job_log() as log:
        loaded = load(
            files, ReadOptions.create(options), log, columns, contrast=contrast, several=several
        )
        return Inputs(tuple(log.notes), pd.DataFrame(log.dropped, columns=["id", "reason"]), loaded)


def read_inputs(
    fasta: File, scores: File, **options: Unpack[ReadArguments]
) -> tuple[dict[str, str], "pd.Series[float]"]:
    """Read and match a FASTA file and a score table, as the commands do, under the table's ids.

    What was chosen and dropped is in the scores' `attrs["notes"]`, and doubts are raised as
    warnings.
    """
    inputs = load_inputs(fasta=fasta, scores=scores, **options)
    genes = list(inputs._scored.genes.values())
    values = pd.Series(inputs._scored.data.scores, index=genes, name="score")
    values.attrs["notes"] = list(inputs.notes)
    return dict(zip(genes, inputs.sequences.values(), strict=True)), values


def read_motifs(path: File, *, species: str | None = None) -> MotifSet:
    """Read a motif file in any of the formats that the commands take.

    `species` keeps the miRNAs with one prefix, such as "hsa".
    """
    with job_log() as log:
        return reading.read_motifs(path, log, species)


def read_null(path: File) -> Null:
    """Read a null.tsv, to pass as `null`."""
    with job_log() as log:
        return null_file.read_null(path, log)


def write_meme(motifs: MotifSet, path: File) -> None:
    """Write motifs as MEME minimal text."""
    Path(path).write_text("".join(format_meme(motifs)))
