"""Genes as a source of sequences: match their ids, and cut a promoter or a UTR for each."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from pathlib import Path

from ..core.choices import ReadOptions
from ..core.errors import OptionError, examples, plural
from ..core.locus import Locus
from ..core.log import InputError, Log
from ..core.tally import grouped
from ..formats.annotation.model import Annotation, Gene, Transcript
from ..formats.annotation.reading import read_annotation
from ..formats.fasta import Record
from ..formats.genome import Genome
from .copies import identity_keys, one_for_each_id, originals
from .loaded import Origin
from .matching import GeneIndex, Matching
from .operons import MAX_GAP, Units, is_prokaryotic, transcription_units
from .placing import contigs_on, cut_record, cut_regions
from .taxon import PROKARYOTE, id_clues
from .units import units_named

_COMPACT_GENOME = 50_000_000
_OPERON, _COMPACT, _LARGE = (300, 50), (500, 0), (1000, 100)
"""Bases upstream and downstream. In a compact genome, a gene often starts at its first codon."""


def annotation_on(genome: Genome, path: str | Path, log: Log) -> tuple[Annotation, dict[str, str]]:
    """An annotation, and the genome's names for its contigs."""
    annotation = read_annotation(path, log)
    used = dict.fromkeys(gene.transcripts[0].contig for gene in annotation.genes)
    names = {name: annotation.aliases.get(name, []) for name in used}
    contigs = contigs_on(genome, names, path, log)
    placed = [gene for gene in annotation.genes if gene.transcripts[0].contig in contigs]
    log.clues += id_clues(gene.name for gene in placed)
    if is_prokaryotic(placed, sum(genome.lengths.values())):
        log.clues.append(PROKARYOTE)
    return annotation, contigs


@dataclass(frozen=True, eq=False)
class GeneSource:
    """The genes of an annotation, or its transcripts if a table names those."""

    path: str | Path
    genes: Sequence[Gene]
    genome: Genome
    contigs: Mapping[str, str]
    options: ReadOptions
    circular: frozenset[str]
    stated: Sequence[Gene]
    """The genes as the file has them, whatever form the ids have asked for."""
    noun: str = "gene"
    stated_operons: Sequence[Locus] = ()

    @classmethod
    def read(cls, path: str | Path, genome: Genome, options: ReadOptions, log: Log) -> "GeneSource":
        """Read the annotation."""
        annotation, contigs = annotation_on(genome, path, log)
        genes = one_for_each_id(annotation.genes, contigs, path, log)
        return cls(
            path,
            genes,
            genome,
            contigs,
            options,
            annotation.circular,
            genes,
            stated_operons=annotation.operons,
        )

    def suited_to(self, columns: Iterable[Sequence[str]]) -> "GeneSource":
        """The genes, transcripts or loci that these columns name."""
        genes, noun = units_named(self.stated, columns)
        return self if genes == self.genes else replace(self, genes=genes, noun=noun)

    @cached_property
    def names(self) -> Sequence[str]:
        """Each id with its symbol."""
        return [
            g.name if g.symbol in ("", g.name) else f"{g.name} ({g.symbol})" for g in self.genes
        ]

    def own_id(self, number: int) -> str:
        """The annotation's id."""
        return self.genes[number].name

    def identity_keys(self, number: int) -> set[Hashable]:
        """What it shares with its isoforms and copies."""
        return identity_keys(self.genes[number])

    @cached_property
    def _index(self) -> GeneIndex:
        return GeneIndex(self.genes, partial(originals, genes=self.genes, contigs=self.contigs))

    def match(self, ids: Sequence[str], *, quickly: bool = False) -> Matching:
        """By any name that the annotation states."""
        return self._index.match(ids)

    def places(self) -> Sequence[Locus | None]:
        """Genes are not matched by their coordinates."""
        return []

    @cached_property
    def _prokaryotic(self) -> bool:
        """Whether promoters are to be cut from a prokaryote's genome."""
        placed = [gene for gene in self.stated if gene.transcripts[0].contig in self.contigs]
        promoters = self.options.region in (None, "promoter")
        return promoters and is_prokaryotic(placed, sum(self.genome.lengths.values()))

    @cached_property
    def _operons(self) -> tuple[dict[int, list[int]], int]:
        """The genes of each unit under its first gene, if units count; and how many are stated."""
        if self.options.no_operons or not self._prokaryotic:
            return {}, 0
        units, stated = transcription_units(self.genes, self.stated_operons)
        return {unit[0]: unit for unit in units}, stated

    def units(self, ids: Mapping[int, str], log: Log) -> Units:
        """In a prokaryote, the transcription units that hold these genes."""
        operons, stated = self._operons
        if not operons:
            return Units.of(ids)
        found = Units({}, {})
        for first, numbers in operons.items():
            if members := [ids[k] for k in numbers if k in ids]:
                found.firsts[first] = ids.get(first, self.own_id(first))
                found.members[found.firsts[first]] = members
        rule = f"genes on one strand are joined if at most {MAX_GAP} bases lie between them"
        if stated:
            rule = f"the annotation states {stated:,}; other {rule}"
        log.counts["transcription_units"] = len(found.firsts)
        log.notes.append(
            f"The genome is a prokaryote's, so {plural(len(ids), self.noun)} count as"
            f" {plural(len(found.firsts), 'transcription unit')} ({rule}). Each has its first"
            " gene's name and promoter, and the most extreme score or the summed counts of its"
            " genes; it is listed if any of them is. --no-operons counts every gene by itself."
        )
        return found

    @cached_property
    def flanks(self) -> tuple[int, int]:
        """A promoter's bases upstream and downstream."""
        usual = _COMPACT if sum(self.genome.lengths.values()) < _COMPACT_GENOME else _LARGE
        usual = _OPERON if self._operons[0] else usual
        given = self.options.upstream, self.options.downstream
        up, down = (usual[k] if given[k] is None else given[k] or 0 for k in (0, 1))
        if not up + down:
            raise OptionError(
                "the promoters would be empty; give a larger --upstream or --downstream"
            )
        return up, down

    @property
    def origin(self) -> Origin:
        """What was cut, and where positions count from."""
        if self.options.region in ("utr5", "utr3"):
            return Origin(f"the spliced {self.options.region[3]}' UTR of each {self.noun}")
        up, down = self.flanks
        start, landmark = f"each {self.noun}'s transcription start", "transcription start"
        if self._operons[0]:  # Such annotations seldom know where transcription starts.
            start, landmark = "the start of each transcription unit's first gene", "gene's start"
        text = f"{up:,} bases upstream to {down:,} downstream of {start}"
        return Origin(text, landmark, up, clustered=self._prokaryotic)

    def cut(self, ids: Mapping[int, str], log: Log) -> dict[str, Record]:
        """The region of each gene's main transcript."""
        mains = {name: self.genes[number].main for number, name in ids.items()}
        regions = self._regions(mains, log)
        records = cut_regions(regions, self.genome, self.contigs, self.path, self.options, log)
        log.notes.append(
            f"Took {self.origin.text}: {plural(len(records), 'region')}{_overlaps(records)}."
        )
        if merged := [name for k, name in ids.items() if self.genes[k].parts[1:]]:
            log.warnings.append(
                f"{self.path}: several known genes share each of {examples(merged)}, and only its"
                " longest transcript gives a region. Name the genes or transcripts to part them."
            )
        self._check_start_codons([mains[name] for name in records], log)
        symbols = {name: self.genes[number].symbol for number, name in ids.items()}
        operons = {
            name: tuple(self.genes[k].symbol or ids.get(k) or self.own_id(k) for k in unit)
            for number, name in ids.items()
            if (unit := self._operons[0].get(number))
        }
        return {
            name: record._replace(symbol=symbols[name], operon=operons.get(name, ()))
            for name, record in records.items()
        }

    def _regions(self, mains: Mapping[str, Transcript], log: Log) -> dict[str, tuple[Locus, int]]:
        """What to cut for each id, and how far its contig must reach."""
        regions = {
            name: self._around_origin(locus, each)
            for name, each in mains.items()
            if (locus := self._region(each))
        }
        if lacking := [name for name in mains if name not in regions]:
            what = f"{(self.options.region or '')[3:]}' UTR"
            if len(regions) < 0.02 * len(mains) + 1:
                raise InputError(
                    self.path,
                    f"it gives a {what} for only {len(regions):,} of"
                    f" {plural(len(mains), self.noun)}; use an annotation with UTRs, or give their"
                    " sequences with -f and --rna",
                )
            log.drop(lacking, f"it has no {what}")
            log.notes.append(
                f"Left out {plural(len(lacking), self.noun)} without a {what}"
                f" ({examples(lacking)})."
            )
        return regions

    def _region(self, transcript: Transcript) -> Locus | None:
        contig, minus = transcript.contig, transcript.minus
        if self.options.region in ("utr5", "utr3"):
            blocks = tuple(transcript.utr(five_prime=self.options.region == "utr5"))
            if not blocks:
                return None
            return Locus(contig, blocks[0][0], blocks[-1][1], minus, blocks if blocks[1:] else ())
        (start, end), (up, down) = transcript.span, self.flanks
        return Locus(
            contig, *((end - down, end + up) if minus else (start - up, start + down)), minus
        )

    def _around_origin(self, locus: Locus, transcript: Transcript) -> tuple[Locus, int]:
        """A region, and how far its contig must reach. GFF3 counts on past a circle's origin."""
        start, end = transcript.span
        size = self.genome.lengths.get(self.contigs.get(transcript.contig, ""), 0)
        if transcript.contig not in self.circular or not start < size < end:
            return locus, end
        if locus.start + locus.end > 2 * size and not locus.blocks:
            locus = locus._replace(start=locus.start - size, end=locus.end - size)
        return locus, locus.end if locus.blocks else size

    def _check_start_codons(self, transcripts: list[Transcript], log: Log) -> None:
        """Two builds of one species have the same names, and nearly the same lengths."""
        coding = [
            each
            for each in transcripts
            if 0 < each.coding_end <= self.genome.lengths[self.contigs[each.contig]]
        ]
        codons = []
        for each in coding[:: len(coding) // 200 + 1]:
            start = each.coding_end - 3 if each.minus else each.coding_start
            locus = Locus(self.contigs[each.contig], start, start + 3, each.minus)
            codons.append(cut_record("", locus, self.genome, mask_lowercase=False).letters)
        if len(codons) >= 10 and (share := codons.count("ATG") / len(codons)) < 0.5:
            log.warnings.append(
                f"Only {share:.0%} of the genes start with ATG, so the annotation and the genome"
                f" seem to be of different builds. Check {self.path} against {self.genome.path}."
            )


def _overlaps(records: Mapping[str, Record]) -> str:
    by_contig = grouped((r.locus.chromosome, r.locus[1:3]) for r in records.values() if r.locus)
    pairs = sum(b[0] < a[1] for spans in by_contig.values() for a, b in pairwise(sorted(spans)))
    return f", of which {pairs:,} overlap a neighbour's" if pairs else ""
