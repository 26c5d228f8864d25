"""Turn listed variants into SNPs in their windows, and name each one that cannot be tested."""

import re
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.dna import BASES, encode
from ..core.errors import examples, plural
from ..core.log import InputError, Log
from ..core.motif import MotifSet
from ..formats.contigs import match_contigs
from ..formats.genome import Genome, open_genome
from ..formats.variants import Listed, read_listed
from ..variants.snps import BACKGROUND_FLANK, Snps

_MISMATCH = "the reference allele is not the genome's"
_NO_CONTIG = "the genome has no such chromosome"


def load_snps(
    path: str | Path,
    genome_path: str | Path | None,
    motifs: MotifSet,
    log: Log,
    sheet: str | None = None,
) -> tuple[Snps, pd.DataFrame]:
    """The SNPs, and a table of the variants that are left out of some or all tests."""
    listed = read_listed(path, log, sheet)
    placed = any(variant.chromosome for variant in listed)
    if placed and genome_path is None:
        raise InputError(
            path, "it gives positions, so the genome is needed too; add its FASTA with -f"
        )
    widths = [motif.width for motif in motifs] or [1]
    flank = max(BACKGROUND_FLANK, max(widths) - 1)
    ids, windows, alternatives, skipped = [], [], [], []
    distinct = list(dict.fromkeys(listed))
    if len(distinct) < len(listed):
        log.notes.append(
            f"{path}: passed over {plural(len(listed) - len(distinct), 'repeated line')}."
        )
    names = Counter(variant.name for variant in distinct)
    with open_genome(genome_path, log) if placed and genome_path else nullcontext() as genome:
        contigs = (
            match_contigs({v.chromosome: () for v in distinct}, genome.descriptions)
            if genome
            else {}
        )
        for variant in distinct:
            for alt in dict.fromkeys(variant.alternatives or [""]):
                name = _name(variant, alt, names[variant.name] > 1 or len(variant.alternatives) > 1)
                window, outcome = _window(variant, alt.replace("U", "T"), genome, contigs, flank)
                if window:
                    ids.append(name)
                    windows.append(window)
                    alternatives.append(BASES.index(outcome))
                else:
                    skipped.append((name, outcome))
        reasons = Counter(reason for _, reason in skipped)
        if (
            genome
            and reasons[_MISMATCH] >= 3
            and reasons[_MISMATCH] > 0.55 * (len(ids) + reasons[_MISMATCH])
        ):
            raise InputError(
                path,
                f"for {reasons[_MISMATCH]:,} of {len(ids) + reasons[_MISMATCH]:,} SNPs {_MISMATCH};"
                f" check that {genome_path} is the right build, and that positions count from 1",
            )
        if genome and not ids and reasons[_NO_CONTIG]:
            raise InputError(
                path,
                f"its chromosomes ({examples(dict.fromkeys(v.chromosome for v in listed))}) are not"
                f" those of {genome_path} ({examples(genome.lengths)}); give the genome that the"
                " positions refer to",
            )
    codes = encode(re.sub("[^ACGT]", "N", "".join(windows))).reshape(len(ids), 2 * flank + 1)
    snps = Snps(np.array(ids, dtype=object), codes, np.array(alternatives, dtype=np.uint8))
    near = "N or the sequence's end is too near for motifs wider than"
    skipped += [
        (name, f"{near} {reach}")
        for name, reach in zip(ids, snps.reach, strict=True)
        if reach < max(widths)
    ]
    log.counts |= {"variants_read": len(listed), "snps": len(ids), "variants_skipped": len(skipped)}
    log.notes.append(
        f"{path}: read {plural(len(listed), 'variant')}, which give {plural(len(ids), 'SNP')}."
    )
    table = pd.DataFrame(skipped, columns=["variant", "reason"], dtype=object)
    for reason, group in table.groupby(
        table["reason"].replace(r"motifs wider than \d+", "some motifs", regex=True)
    ):
        log.warnings.append(
            f"{path}: for {plural(len(group), 'variant')}, {reason} ({examples(group['variant'])})."
        )
    return snps, table


def _name(variant: Listed, alt: str, shared: bool) -> str:
    """The variant's id, with whatever else it takes to tell it from the others."""
    place = f"{variant.chromosome}:{variant.position}:" if variant.chromosome else ""
    full = f"{place}{variant.ref[:20]}>{alt[:20]}"
    return (
        full if variant.name in ("", ".") else f"{variant.name}:{full}" if shared else variant.name
    )


def _window(
    variant: Listed, alt: str, genome: Genome | None, contigs: dict[str, str], flank: int
) -> tuple[str, str]:
    """The reference around the SNP and its alternative base; or nothing, and the reason."""
    ref = variant.ref.replace("U", "T")
    if not all(re.fullmatch("[ACGTRYSWKMBDHVN]*|-", allele) for allele in (ref, alt)):
        return "", "an allele is missing or symbolic"
    if len(ref) != len(alt) or "-" in (ref, alt):
        return "", "it is an insertion or deletion"
    changed = [at for at, pair in enumerate(zip(ref, alt, strict=True)) if pair[0] != pair[1]]
    if len(changed) != 1:
        return "", "more than one base changes" if changed else "both alleles are the same"
    at = changed[0]
    if ref[at] not in BASES or alt[at] not in BASES:
        return "", "an allele is an ambiguous base"
    if genome is None:
        letters = f"{'N' * flank}{variant.left}{ref}{variant.right}{'N' * flank}".replace("U", "T")
        at += len(variant.left)
    else:
        if (contig := contigs.get(variant.chromosome)) is None:
            return "", _NO_CONTIG
        if not 1 <= variant.position <= genome.lengths[contig] - len(ref) + 1:
            return "", "the position is outside its chromosome"
        letters = genome.letters(
            contig, variant.position - 1 - flank, variant.position - 1 + len(ref) + flank
        )
        if letters[flank : flank + len(ref)] != ref:
            return "", _MISMATCH
    return letters[at : at + 2 * flank + 1], alt[changed[0]]
