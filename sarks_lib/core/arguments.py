"""The keyword arguments of the public functions. They are the commands' flags."""

from collections.abc import Sequence
from typing import TypedDict


class ReadArguments(TypedDict, total=False):
    """How to read the input files. A column is a title, or a number counted from 1."""

    id_column: str | int | None
    score_column: str | int | Sequence[str | int] | None
    group: str | int | None
    sheet: str | None
    signed_p: bool
    sign_column: str | int | None
    infinite: str | None
    repeated_scores: str | None
    repeated_sequences: str | None
    mask_lowercase: bool
    region: str | None
    upstream: int | None
    downstream: int | None
    no_operons: bool
    width: int | None
    reach: int | None
    seed: int | None
    rna: bool | None
    strand: str | None


class ScoreArguments(TypedDict, total=False):
    """What every test of the scores takes."""

    strand: str | None
    rna: bool | None
    adjust: str | Sequence[str] | None
    clip: float | None
    ranks: bool | None
    alpha: float | None
    seed: int | None
    threads: int | None


class EnrichArguments(ScoreArguments, total=False):
    """A permutation test."""

    direction: str | None
    keep_shared: bool | None
    permutations: int | None


class SearchArguments(EnrichArguments, total=False):
    """The search and its permutation test."""

    preset: str | None
    half_window: int | Sequence[int] | None
    spatial_length: int | Sequence[int] | None
    min_gini: float | Sequence[float] | None
    gapped: bool | None
    max_gap: int | None
    exact_only: bool | None
    z: float | None
    k_min: int | None
    k_max: int | None


class RefineArguments(ScoreArguments, total=False):
    """Discriminative learning."""

    objective: str
    classes: int
    inserts: Sequence[int]
    held_out: float
    min_ratio: float


class VariantArguments(TypedDict, total=False):
    """The tests of variants."""

    strand: str | None
    keep_filtered: bool
    pseudocount: float
    p_value: float | None
    seed: int
    threads: int
