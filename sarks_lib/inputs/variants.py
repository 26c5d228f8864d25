"""Turn listed variants into alleles in their surroundings, and name each that cannot be tested."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..core.errors import OptionError, examples, plural
from ..core.log import InputError, Log
from ..core.motif import MotifSet
from ..formats.contigs import match_contigs
from ..formats.genome import Genome, open_genome
from ..formats.variants import Listed, read_listed
from ..variants.alleles import BACKGROUND_FLANK, MAX_CHANGE, MAX_REPEAT, Variants, justified
from .genes import annotation_on
from .neighbours import nearest_genes
from .placing import refuse_regions

_MISMATCH = "the reference allele is not the genome's"
_NO_CONTIG = "the genome has no such chromosome"
_UNTESTABLE = [
    (re.compile(pattern), reason)
    for pattern, reason in [
        (r"\*", "the symbolic allele * stands for another line's deletion"),
        (r"<.*", "an allele is symbolic"),
        (r".*[\[\]].*|\..+|.+\.", "it is a breakend"),
        (r"[ACGTRYSWKMBDHVN]+", "an allele has an ambiguous base"),
        (r"(?s).*", "an allele is missing or is no DNA"),
    ]
]
_PLAIN = re.compile("[ACGT]*")

Form = tuple[str, str, str, str]


class Loaded(NamedTuple):
    """The variants, each one's nearest gene, and those left out of some or all tests."""

    variants: Variants
    genes: pd.DataFrame
    skipped: pd.DataFrame


def load_variants(
    path: str | Path, genome_path: str | Path | None, annotation: str | Path | None,
    motifs: MotifSet, log: Log, *, sheet: str | None, keep_filtered: bool,
) -> Loaded:  # fmt: skip
    """Each alternative allele is a variant of its own."""
    listed = read_listed(path, log, sheet)
    placed = any(variant.chromosome for variant in listed)
    if placed and genome_path is None:
        raise InputError(
            path, "it gives positions, so the genome is needed too; add it with --genome"
        )
    if annotation and listed and not placed:
        raise OptionError(
            "the variants have no positions to look genes up at; leave --annotation out"
        )
    widest = max((motif.width for motif in motifs), default=1)
    flank, distinct = max(BACKGROUND_FLANK, widest - 1), list(dict.fromkeys(listed))
    if repeats := len(listed) - len(distinct):
        log.notes.append(f"{path}: passed over {plural(repeats, 'repeated line')}.")
    names = Counter(variant.name for variant in distinct)
    ids, forms, places, strands, skipped, swaps = [], [], [], [], [], 0
    with open_genome(genome_path, log) if placed and genome_path else nullcontext() as genome:
        wanted = {variant.chromosome: () for variant in distinct}
        contigs = match_contigs(wanted, genome.descriptions) if genome else {}
        for variant in distinct:
            for alt in dict.fromkeys(variant.alternatives or ["."]):
                ref, shared = variant.ref, names[variant.name] > 1 or len(variant.alternatives) > 1
                form = _form(variant, ref, alt, genome, contigs, flank)
                if (
                    not variant.ordered
                    and genome
                    and not isinstance(
                        other := _form(variant, alt, ref, genome, contigs, flank), str
                    )
                ):
                    if isinstance(form, str):
                        form, ref, alt, swaps = other, alt, ref, swaps + 1
                    else:
                        form = "either allele could be the reference"
                if variant.failed and not keep_filtered:
                    form = f"it failed the filter {variant.failed[:40]}"
                name = _name(variant, ref, alt, shared)
                if isinstance(form, str):
                    skipped.append((name, form))
                    continue
                ids.append(name)
                forms.append(form[1])
                places.append((contigs.get(variant.chromosome, ""), form[0]))
                strands.append(variant.strand if placed else 1)
        if genome:
            _check_build(path, genome, distinct, len(ids), Counter(why for _, why in skipped))
        genes = (
            nearest_genes(places, *annotation_on(genome, annotation, log))
            if annotation and genome
            else nearest_genes(places)
        )
    known = np.where(strands, strands, genes.pop("strand")).astype(np.int8)
    variants = replace(Variants.of(ids, forms, flank), strands=known)
    near = "N or the sequence's end is too near for motifs wider than"
    skipped += [
        (ids[k], f"{near} {variants.reach[k]}") for k in np.flatnonzero(variants.reach < widest)
    ]
    snps = int(variants.single.sum())
    log.counts |= {"variants_read": len(listed), "snps": snps, "variants_skipped": len(skipped)}
    others = f" and {plural(len(ids) - snps, 'longer change')}" if len(ids) > snps else ""
    log.notes.append(
        f"{path}: read {plural(len(listed), 'variant')}, which give {plural(snps, 'SNP')}{others}."
    )
    if swaps:
        log.notes.append(
            f"{path}: the genome told which allele is the reference; for {swaps:,} it is the"
            " second."
        )
    table = pd.DataFrame(skipped, columns=["variant", "reason"], dtype=object)
    reasons = table["reason"].replace(r"motifs wider than \d+", "some motifs", regex=True)
    for reason, group in table.groupby(reasons.replace("the filter .*", "a filter", regex=True)):
        log.warnings.append(
            f"{path}: for {plural(len(group), 'variant')}, {reason} ({examples(group['variant'])})."
        )
    return Loaded(variants, genes, table)


def _check_build(
    path: str | Path, genome: Genome, listed: list[Listed], tested: int, reasons: Counter[str]
) -> None:
    """On another build, a base matches one time in four, and one of two alleles half the time."""
    wrong, share = reasons[_MISMATCH], 0.55 if listed[0].ordered else 0.35
    if wrong >= 3 and wrong > share * (tested + wrong):
        raise InputError(
            path,
            f"for {wrong:,} of {tested + wrong:,} variants {_MISMATCH}; check that {genome.path} is"
            " the right build, and that positions count from 1",
        )
    if not tested and reasons[_NO_CONTIG]:
        refuse_regions(genome)
        raise InputError(
            path,
            f"its chromosomes ({examples(dict.fromkeys(v.chromosome for v in listed))}) are not"
            f" those of {genome.path} ({examples(genome.lengths)}); give the genome that the"
            " positions refer to",
        )


def _name(variant: Listed, ref: str, alt: str, shared: bool) -> str:
    """The variant's id, with whatever else it takes to tell it from the others."""
    place = f"{variant.chromosome}:{variant.position}:" if variant.chromosome else ""
    full = f"{place}{ref[: MAX_CHANGE + 10]}>{alt[: MAX_CHANGE + 10]}"
    return (
        full if variant.name in ("", ".") else f"{variant.name}:{full}" if shared else variant.name
    )


def _form(
    variant: Listed,
    ref: str,
    alt: str,
    genome: Genome | None,
    contigs: Mapping[str, str],
    flank: int,
) -> tuple[int, Form] | str:
    """Where the change starts, and its alleles and flanks; or why it cannot be tested."""
    if genome and "" in (ref, alt):
        return _UNTESTABLE[-1][1]
    ref, alt = ("" if allele == "-" else allele.replace("U", "T") for allele in (ref, alt))
    for allele in (ref, alt):  # Long alleles may be padded with ambiguous bases.
        if not (_PLAIN.fullmatch(allele) or (allele[1:] and _UNTESTABLE[-2][0].fullmatch(allele))):
            return next(reason for pattern, reason in _UNTESTABLE if pattern.fullmatch(allele))
    if ref == alt:
        return "both alleles are the same"
    left, right, start = (
        variant.left.replace("U", "T"),
        variant.right.replace("U", "T"),
        variant.position if variant.after else variant.position - 1,
    )
    if genome:
        if (contig := contigs.get(variant.chromosome)) is None:
            return _NO_CONTIG
        if not ref and not variant.after:
            return (
                "an insertion without the base before it could lie on either side of its position"
            )
        if not 0 <= start <= genome.lengths[contig] - len(ref):
            return "the position is outside its chromosome"
        reach = flank if len(ref) == len(alt) else flank + MAX_REPEAT + 1
        letters = genome.letters(contig, start - reach, start + len(ref) + reach)
        if letters[reach:-reach] != ref:
            return _MISMATCH
        left, right = letters[:reach], letters[-reach:]
    if len(ref) == len(alt) == 1:
        return start, (left, ref, alt, right)
    before, ref, alt, after = justified(left, ref, alt, right)
    short, long = sorted((ref, alt), key=len)
    repeat = len(short) * long.startswith(short)
    if len(long) - repeat > MAX_CHANGE:
        return f"it changes more than {MAX_CHANGE} bases"
    if repeat > MAX_REPEAT:
        return f"it lies in a repeat of more than {MAX_REPEAT} bases"
    if not _PLAIN.fullmatch(ref + alt):
        return _UNTESTABLE[-2][1]
    return start + len(before) - len(left), (before[-flank:], ref, alt, after[:flank])
