"""The job of `sarks variants`."""

from typing import Unpack

from ..core.arguments import VariantArguments
from ..core.errors import plural
from ..core.motif import MotifSet
from ..core.options import VariantOptions
from ..inputs.variants import load_variants
from ..variants.effects import VariantEffects
from .given import File, refuse_unknown
from .logs import job_log


def variant_effects(
    motifs: MotifSet,
    variants: File,
    genome: File | None = None,
    *,
    annotation: File | None = None,
    sheet: str | None = None,
    **options: Unpack[VariantArguments],
) -> VariantEffects:
    """Test the variants of a file, and give the rows of effects.tsv for each motif in turn.

    `pandas.concat` joins them. Variants that cannot be tested are named in warnings.
    `annotation` gives each its nearest gene, and the strand for one-strand motifs.
    """
    refuse_unknown(options, VariantArguments)
    chosen = VariantOptions.create(options)
    with job_log() as log:
        loaded = load_variants(
            variants,
            genome,
            annotation,
            motifs,
            log,
            sheet=sheet,
            keep_filtered=chosen.keep_filtered,
        )
        unknown = int((loaded.variants.strands == 0).sum())
        if unknown and chosen.strand is None and not motifs.both_strands:
            log.warnings.append(
                f"The motifs have one strand, but for {plural(unknown, 'variant')} it is not known"
                " which, so both were tested. Give --annotation, or a table with a column called"
                " strand."
            )
        return VariantEffects(*loaded, motifs, chosen).compute(log.progress)
