"""Put genes or peaks on a genome, and notice when they belong to another one."""

from collections.abc import Collection, Mapping
from itertools import islice
from pathlib import Path

from ..core.choices import ReadOptions
from ..core.dna import reverse_complement
from ..core.errors import examples, first_few, plural
from ..core.locus import Locus
from ..core.log import InputError, Log
from ..formats.annotation.model import length
from ..formats.contigs import match_contigs
from ..formats.fasta import MAX_BASES, Record
from ..formats.genome import Genome
from ..formats.headers import parse_loci, parse_open_regions
from .account import MUCH_LOST

OVERHANG = 1000
"""Peak callers extend reads past a chromosome's end, but by less than this."""
_MOST_BEYOND = 0.05
_LONGEST_REGION = 20_000


def refuse_regions(genome: Genome) -> None:
    """Stop if a genome that lacks the wanted chromosomes is a file of promoters or peaks."""
    names = list(islice(genome.lengths, 100))
    headers = [genome.descriptions[name] for name in names]
    loci, _ = parse_loci(headers, [genome.lengths[name] for name in names])
    longest = max(genome.lengths.values(), default=0)
    cut = all(locus or parse_open_regions(h) for locus, h in zip(loci, headers, strict=True))
    if len(names) > 1 and (cut or (len(names) >= 20 and longest <= _LONGEST_REGION)):
        raise InputError(
            genome.path,
            f"this looks like promoters or other regions, not a genome: {len(genome.lengths):,}"
            f" sequences of at most {longest:,} bases ({examples(genome.lengths)}), and none of"
            " your chromosomes. For --genome, give the whole chromosomes",
        )


def contigs_on(
    genome: Genome, names: Mapping[str, Collection[str]], path: str | Path, log: Log
) -> dict[str, str]:
    """The genome's name for each of a file's contigs that it has."""
    found = match_contigs(names, genome.descriptions)
    if names and not found:
        refuse_regions(genome)
        raise InputError(
            path,
            f"its chromosomes ({examples(names)}) are not those of {genome.path}"
            f" ({examples(genome.lengths)}); give the genome of the same species and build",
        )
    if renamed := [name for name, other in found.items() if name != other]:
        pairs = [f"{examples([name])} as {examples([found[name]])}" for name in renamed]
        log.notes.append(f"{path}: read the chromosome {first_few(pairs, 3)} of the genome.")
    return found


def cut_regions(
    regions: Mapping[str, tuple[Locus, int]],
    genome: Genome,
    contigs: Mapping[str, str],
    path: str | Path,
    options: ReadOptions,
    log: Log,
) -> dict[str, Record]:
    """Cut named regions short at their contigs' ends, and read them.

    Each comes with the end of its gene or peak, which must lie on the contig.
    """
    records, absent, beyond, empty, shortened, bases = {}, [], [], [], 0, 0
    for name, (locus, reach) in regions.items():
        if (contig := contigs.get(locus.chromosome)) is None:
            absent.append(name)
        elif reach > (size := genome.lengths[contig]):
            beyond.append(name)
        else:
            fitted = _fitted(locus, contig, size)
            shortened += fitted[1:3] != locus[1:3]
            bases += length(fitted.blocks or [fitted[1:3]])
            if bases > MAX_BASES:
                raise InputError(
                    path, f"its regions have over {MAX_BASES:,} bases; choose shorter ones"
                )
            record = cut_record(name, fitted, genome, mask_lowercase=options.mask_lowercase)
            if record.letters.strip("N"):
                records[name] = record
            else:
                empty.append(name)
    if len(beyond) > _MOST_BEYOND * len(regions) + 1 or (beyond and not records):
        raise InputError(
            path,
            f"{len(beyond):,} of its {len(regions):,} regions lie beyond their chromosome's end"
            f" ({examples(beyond)}); check that {genome.path} is of the same build",
        )
    for names, reason, doubtful in [
        (absent, "the genome lacks its chromosome", len(absent) > 0.1 * len(regions)),
        (beyond, "it lies beyond its chromosome's end, as if from another build", True),
        (empty, "its region is empty or all N", len(empty) > 0.1 * len(regions)),
    ]:
        if names:
            log.drop(names, reason)
            tell = (log.warnings if doubtful else log.notes).append
            (log.warn_first if len(names) > MUCH_LOST * len(regions) else tell)(
                f"{path}: left out {plural(len(names), 'region')} ({examples(names)}); for each,"
                f" {reason}."
            )
    if shortened:
        log.notes.append(f"Cut {plural(shortened, 'region')} short at a chromosome's end.")
    return records


def _fitted(locus: Locus, contig: str, size: int) -> Locus:
    """The part of a region that lies on its contig."""
    blocks = tuple((max(a, 0), min(b, size)) for a, b in locus.blocks if a < size and b > 0)
    return Locus(
        contig, max(locus.start, 0), min(locus.end, size), locus.minus, blocks, locus.spacer
    )


def cut_record(name: str, locus: Locus, genome: Genome, *, mask_lowercase: bool) -> Record:
    """A region's letters, on its own strand."""
    letters = ("N" * locus.spacer).join(
        genome.letters(locus.chromosome, start, end, mask_lowercase=mask_lowercase)
        for start, end in locus.blocks or [locus[1:3]]
    )
    return Record(
        "_".join(name.split()), reverse_complement(letters) if locus.minus else letters, locus
    )
