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
from .documenting import with_options
from .given import File, refuse_unknown
from .logs import job_log


@with_options
def load_inputs(
    *,
    fasta: File | None = None,
    scores: File | None = None,
    counts: File | Sequence[File] | None = None,
    samples: File | None = None,
    control: File | None = None,
    genes: File | None = None,
    background_genes: File | None = None,
    peaks: File | None = None,
    genome: File | None = None,
    annotation: File | None = None,
    accessible: File | None = None,
    columns: Sequence[str] = (),
    condition: str | int | None = None,
    block: str | int | Sequence[str | int] | None = None,
    contrast: bool | str | Sequence[str] = True,
    several: bool = False,
    **options: Unpack[ReadArguments],
) -> Inputs:
    """Read sequences and their contrast from the files that the commands' flags name.

    Args:
        fasta: DNA or RNA sequences. Without it, give `genome` with `annotation` or `peaks`.
        scores: A table with an id and a score for each gene or sequence.
        counts: Read counts in the place of `scores`: one table, or a file for each sample.
        samples: The sample sheet, with each sample's name and condition.
        control: A FASTA file of control sequences, or "shuffle" for dinucleotide shuffles.
            With `peaks`, it may be a second file of peaks.
        genes: A list of genes, to set against the others.
        background_genes: The genes to set them against instead.
        peaks: Peaks, to set against genomic windows of like length and GC content.
        genome: The genome, as FASTA or 2bit.
        annotation: Its genes, as GTF, GFF3, BED12 or refFlat. With `peaks`, they name the nearest.
        accessible: Peaks of ATAC-seq or DNase-seq. A gene's sequence is then the open regions
            within `reach` of its start, and not its promoter.
        columns: Further columns of the table to keep, for `adjust` and `fold_column`.
        condition: The sample sheet's column of conditions, if there is a choice.
        block: Its columns of batch, donor or pair.
        contrast: Two conditions, as "A,B" or a pair, for A less B. By default, each is set against
            the others, and numbers give a trend.
            If False, only cut the user's own regions, as `sarks regions` does.
        several: Read several score columns or clusters, for `enrich`.

    Returns:
        The `Inputs`, which every job takes in place of sequences and scores.
    """
    refuse_unknown(options, ReadArguments)
    files = Files(
        fasta=fasta, scores=scores, control=control, genes=genes, background_genes=background_genes,
        peaks=peaks, genome=genome, annotation=annotation, samples=samples, accessible=accessible,
        counts=[counts] if isinstance(counts, str | Path) else list(counts or ()),
    )  # fmt: skip
    compared = None if isinstance(contrast, bool) else contrast
    chosen = ReadOptions.create(
        {**options, "condition": condition, "block": block, "contrast": compared}
    )
    with job_log() as log:
        loaded = load(files, chosen, log, columns, contrast=contrast is not False, several=several)
        return Inputs(tuple(log.notes), pd.DataFrame(log.dropped, columns=["id", "reason"]), loaded)


@with_options
def read_inputs(
    fasta: File, scores: File, **options: Unpack[ReadArguments]
) -> tuple[dict[str, str], "pd.Series[float]"]:
    """Read and match a FASTA file and a score table, as the commands do, under the table's ids.

    Args:
        fasta: DNA or RNA sequences.
        scores: A table with an id and a score for each sequence.

    Returns:
        The sequences and their scores, whose `attrs["notes"]` says what was chosen and dropped.
    """
    inputs = load_inputs(fasta=fasta, scores=scores, **options)
    genes = list(inputs._scored.genes.values())
    values = pd.Series(inputs._scored.data.scores, index=genes, name="score")
    values.attrs["notes"] = list(inputs.notes)
    return dict(zip(genes, inputs.sequences.values(), strict=True)), values


def read_motifs(path: File, *, species: str | None = None) -> MotifSet:
    """Read a motif file in any of the formats that the commands take.

    Args:
        path: MEME text or XML, JASPAR, CIS-BP, TRANSFAC, HOMER, or a file of miRNAs.
        species: Keep only the miRNAs with this prefix, such as "hsa".

    Returns:
        The motifs, in the file's order.
    """
    with job_log() as log:
        return reading.read_motifs(path, log, species)


def read_null(path: File) -> Null:
    """Read a stored null distribution.

    Args:
        path: A null.tsv from `sarks permute`.

    Returns:
        What `discover` and `permute` take as `null`, alone or in a list of shards.
    """
    with job_log() as log:
        return null_file.read_null(path, log)


def write_meme(motifs: MotifSet, path: File) -> None:
    """Write motifs as MEME minimal text.

    Args:
        motifs: The motifs, such as those of a `Discovery`.
        path: The file to write or replace.
    """
    Path(path).write_text("".join(format_meme(motifs)))
