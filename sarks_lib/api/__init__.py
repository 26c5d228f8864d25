"""The public functions. Sequences and scores are mappings or pandas Series with the same ids."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from ..core.choices import ReadOptions
from ..core.dataset import Dataset, as_sequences
from ..core.dna import decode
from ..core.errors import OptionError, examples
from ..core.log import Log
from ..core.motif import Motif as Motif
from ..core.motif import MotifSet as MotifSet
from ..core.motif import word_motifs
from ..core.options import Options, RefineOptions, VariantOptions, reads_both_strands
from ..formats import thresholds as calibration
from ..formats.motifs import reading as motif_files
from ..formats.motifs.jaspar import read_jaspar
from ..formats.motifs.writing import format_meme
from ..inputs import loading
from ..inputs.variants import load_snps
from ..motifs.census import Scan, scan_sequences
from ..motifs.clustering import Clustering, build_motifs
from ..motifs.comparison import compare_motifs
from ..motifs.evidence import clean_words, ranked_kmers
from ..refinement.contrast import control_contrast, score_contrast
from ..refinement.refinement import Refinement, refine_motifs
from ..results.findings import Calibration, Discovery, Evaluation
from ..smoothing.null import Null
from ..variants.effects import Effects
from .discovery import guide_for, run_discovery, run_permutations
from .evaluation import DEFAULT_FOLDS, cross_validate


def discover(
    sequences: Any,
    scores: Any,
    *,
    columns: Any = None,
    null: Null | Sequence[Null] | None = None,
    known: MotifSet | None = None,
    **options: Any,
) -> Discovery:
    """Find the motifs that go with high or low scores.

    `options` are the flags of `sarks run`, such as `preset="paper"` or `half_window=[250, 500]`.
    `columns` is a DataFrame indexed by id, whose columns `adjust` may name. `null` is a
    null distribution from `permute` or `read_null`, or all of its shards. `known` holds the
    motifs to compare with; the default is `read_jaspar()`.
    """
    data = Dataset.create(sequences, scores, columns)
    found = run_discovery(data, Options.create(**options), null=_shards(null))
    return found.compared_with(_or_jaspar(known))


def permute(
    sequences: Any,
    scores: Any,
    *,
    columns: Any = None,
    shard: tuple[int, int] = (1, 1),
    null: Null | Sequence[Null] | None = None,
    test_permutations: int | None = None,
    **options: Any,
) -> Calibration:
    """Make the null distribution and thresholds, and measure their false-positive rate.

    `shard=(I, N)` makes only the Ith of N parts, and `null` merges such parts.
    """
    return run_permutations(
        Dataset.create(sequences, scores, columns),
        Options.create(**options),
        shard=(shard[0], shard[1]),
        null=_shards(null),
        test_permutations=test_permutations,
    )


def _or_jaspar(known: MotifSet | None) -> MotifSet:
    return read_jaspar() if known is None else known


def _shards(null: Null | Sequence[Null] | None) -> Sequence[Null] | None:
    return [null] if isinstance(null, Null) else null


def cluster_kmers(
    kmers: Any,
    sequences: Any = None,
    scores: Any = None,
    *,
    clusters: int | None = None,
    max_edits: int | None = None,
    strand: str | None = None,
    adjust: Sequence[str] | None = None,
    known: MotifSet | None = None,
    threads: int = 1,
    keep_shared: bool = False,
) -> Clustering:
    """Group k-mers into motifs. They are a list, or a table like `Discovery.kmers`.

    `clusters` sets the number of groups; `max_edits` groups by edit distance instead.
    """
    if scores is not None and sequences is None:
        raise OptionError("scores are of use only with their sequences; give both")
    encoded = None if sequences is None else as_sequences(sequences)
    guide = None
    if scores is not None:
        options = Options.create(adjust=adjust, strand=strand, keep_shared=keep_shared)
        guide = guide_for(Dataset.create(sequences, scores), options)
    return build_motifs(
        ranked_kmers(kmers),
        encoded,
        guide,
        both_strands=reads_both_strands(strand, rna=bool(encoded and encoded.rna)),
        clusters=clusters,
        max_edits=max_edits,
        threads=threads,
    ).compared_with(_or_jaspar(known))


def compare(motifs: MotifSet, known: MotifSet | None = None, *, top: int = 50) -> pd.DataFrame:
    """The `top` known motifs that each motif resembles most. The default is `read_jaspar()`."""
    return compare_motifs(motifs, _or_jaspar(known), top=top)


def scan(
    motifs: MotifSet | Sequence[str],
    sequences: Any,
    *,
    strand: str | None = None,
    p_value: float | None = None,
    threads: int = 1,
) -> Scan:
    """Find and count the sites of motifs, or of a list of k-mers."""
    encoded = as_sequences(sequences)
    return scan_sequences(
        motifs if isinstance(motifs, MotifSet) else clean_words(motifs),
        encoded,
        both_strands=reads_both_strands(strand, rna=encoded.rna),
        p_value=p_value,
        threads=threads,
    )


def evaluate(
    sequences: Any,
    scores: Any,
    *,
    columns: Any = None,
    folds: int = DEFAULT_FOLDS,
    fold_column: str | None = None,
    **options: Any,
) -> Evaluation:
    """Cross-validate `discover`, over random folds or those that a column of `columns` names."""
    data = Dataset.create(sequences, scores, columns)
    return cross_validate(data, Options.create(**options), folds=folds, fold_column=fold_column)


def refine(
    sequences: Any,
    scores: Any = None,
    *,
    control: Any = None,
    seeds: MotifSet | Sequence[str] | None = None,
    columns: Any = None,
    known: MotifSet | None = None,
    **options: Any,
) -> Refinement:
    """Sharpen motifs on the contrast of `scores`, of a `control`, or else of a shuffle.

    `seeds` are motifs or IUPAC words; without them, SArKS finds some. `options` are the flags of
    `sarks refine`, such as `objective="mcc"`.
    """
    if scores is not None and control is not None:
        raise OptionError("scores and control are two contrasts; give only one")
    own = RefineOptions(
        **{f.name: options.pop(f.name) for f in fields(RefineOptions) if f.name in options}
    )
    if unknown := set(options) - {"strand", "adjust", "clip", "ranks", "alpha", "seed", "threads"}:
        raise OptionError(f"unknown option {examples(sorted(unknown))}")
    shared = Options.create(**options)
    if scores is not None:
        contrast = score_contrast(Dataset.create(sequences, scores, columns), shared, own.classes)
    else:
        contrast = control_contrast(
            as_sequences(sequences), None if control is None else as_sequences(control), shared.seed
        )
    if seeds is not None and not isinstance(seeds, MotifSet):
        seeds = word_motifs(clean_words(seeds))
    return refine_motifs(contrast, seeds, shared, own).compared_with(_or_jaspar(known))


def variant_effects(
    motifs: MotifSet, variants: str | Path, genome: str | Path | None = None, **options: Any
) -> Iterator[pd.DataFrame]:
    """Test the variants of a file, and give the rows of effects.tsv for each motif in turn.

    `pandas.concat` joins them. `options` are `strand`, `pseudocount`, `p_value`, `seed` and
    `threads`. Variants that cannot be tested are named in warnings.
    """
    log = Log()
    snps, _ = load_snps(variants, genome, motifs, log)
    _warn(log)
    options.setdefault("strand", "both" if motifs.both_strands else "forward")
    return Effects(snps, motifs, VariantOptions(**options)).compute().rows()


def read_inputs(
    fasta: str | Path, scores: str | Path, **options: Any
) -> tuple[dict[str, str], "pd.Series[float]"]:
    """Read and match a FASTA file and a score table, as the commands do, under the table's ids.

    `options` are the commands' input flags, such as `score_column="stat"`. What was chosen
    and dropped is in the scores' `attrs["notes"]`, and doubts are raised as warnings.
    """
    log = Log()
    for name in ("id_column", "score_column", "sign_column"):
        if options.get(name) is not None:
            options[name] = str(options[name])
    loaded = loading.load_scored(fasta, scores, ReadOptions(**options), log)
    _warn(log)
    genes, found = list(loaded.genes.values()), loaded.sequences
    letters = {gene: decode(found[k]).replace("T", "TU"[found.rna]) for k, gene in enumerate(genes)}
    values = pd.Series(loaded.data.scores, index=genes, name="score")
    values.attrs["notes"] = log.notes
    return letters, values


def read_motifs(path: str | Path) -> MotifSet:
    """Read MEME text, MEME XML or JASPAR's format."""
    log = Log()
    motifs = motif_files.read_motifs(path, log)
    _warn(log)
    return motifs


def _warn(log: Log) -> None:
    for message in log.warnings:
        warnings.warn(message, stacklevel=3)


def read_null(path: str | Path) -> Null:
    """Read a null.tsv, to pass as `null`."""
    return calibration.read_null(path, Log())


def write_meme(motifs: MotifSet, path: str | Path) -> None:
    """Write motifs as MEME minimal text."""
    Path(path).write_text("".join(format_meme(motifs)))
