"""The job of `sarks variants`."""

from typing import Unpack

from ..core.arguments import VariantArguments
from ..core.errors import plural
from ..core.motif import MotifSet
from ..core.options import VariantOptions
from ..inputs.variants import load_variants
from ..variants.effects import VariantEffects
from .documenting import with_options
from .given import File, refuse_unknown
from .logs import job_log


@with_options
def variant_effects(
    motifs: MotifSet,
    variants: File,
    genome: File | None = None,
    *,
    annotation: File | None = None,
    sheet: str | None = None,
    **options: Unpack[VariantArguments],
) -> VariantEffects:
    """Test what SNPs and indels do to motif sites, by atSNP's tests.

    Args:
        motifs: The motifs to test.
        variants: The path of a VCF or a table. Those that cannot be tested are named in warnings.
        genome: The path of the genome, unless the table holds the sequences.
        annotation: The path of a GTF or GFF3. It gives each variant its nearest gene, and the
            strand for one-strand motifs.
        sheet: The sheet to read, if the table is a workbook.

    Returns:
        An iterator over the rows of effects.tsv, a DataFrame for each motif, which `pandas.concat`
        joins. It can be read once.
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
