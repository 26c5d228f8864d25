"""The job of `sarks variants`."""

from typing import Unpack

from ..core.arguments import VariantArguments
from ..core.motif import MotifSet
from ..core.options import VariantOptions
from ..inputs.variants import load_snps
from ..variants.effects import VariantEffects
from .given import File, refuse_unknown
from .telling import telling


def variant_effects(
    motifs: MotifSet,
    variants: File,
    genome: File | None = None,
    *,
    sheet: str | None = None,
    **options: Unpack[VariantArguments],
) -> VariantEffects:
    """Test the variants of a file, and give the rows of effects.tsv for each motif in turn.

    `pandas.concat` joins them. Variants that cannot be tested are named in warnings.
    """
    refuse_unknown(options, VariantArguments)
    strand = options.get("strand") or ("both" if motifs.both_strands else "forward")
    chosen = VariantOptions.create({**options, "strand": strand})
    with telling() as log:
        snps, skipped = load_snps(variants, genome, motifs, log, sheet)
        return VariantEffects(snps, skipped, motifs, chosen).compute(log.progress)
