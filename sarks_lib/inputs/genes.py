"""Genes as a source of sequences: match their ids, and cut a promoter or a UTR for each."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from ..core.choices import ReadOptions
from ..core.errors import OptionError, examples, plural
from ..core.locus import Locus
from ..core.log import InputError, Log
from ..formats.annotation.model import Annotation, Gene, Transcript
from ..formats.annotation.reading import read_annotation
from ..formats.fasta import Record
from ..formats.genome import Genome
from .loaded import Origin
from .matching import Matching, undressed
from .placing import contigs_on, cut_record, cut_regions

_COMPACT_GENOME = 50_000_000
_COMPACT, _LARGE = (500, 0), (1000, 100)
"""Bases upstream and downstream. In a compact genome, a gene often starts at its first codon."""
_KINDS: dict[str, Callable[[Gene], str]] = {
    "id": lambda gene: gene.name,
    "symbol": lambda gene: gene.symbol,
    "locus tag": lambda gene: gene.tag,
    "Entrez id": lambda gene: gene.entrez,
}


def annotation_on(genome: Genome, path: str | Path, log: Log) -> tuple[Annotation, dict[str, str]]:
    """An annotation, and the genome's names for its contigs."""
    annotation = read_annotation(path, log)
    used = dict.fromkeys(gene.transcripts[0].contig for gene in annotation.genes)
    names = {name: annotation.aliases.get(name, []) for name in used}
    return annotation, contigs_on(genome, names, path, log)


@dataclass(frozen=True, eq=False)
class GeneSource:
    """The genes of an annotation, or its transcripts if a table names those."""

    path: str | Path
    genes: Sequence[Gene]
    genome: Genome
    contigs: Mapping[str, str]
    options: ReadOptions
    noun: str = "gene"

    @classmethod
    def read(cls, path: str | Path, genome: Genome, options: ReadOptions, log: Log) -> "GeneSource":
        """Read the annotation. A gene that stands on several contigs counts on the main one."""
        annotation, contigs = annotation_on(genome, path, log)

        def rank(gene: Gene) -> tuple[bool, int]:
            contig = contigs.get(gene.transcripts[0].contig, "")
            return not gene.coding, -genome.lengths.get(contig, -1)

        genes: dict[str, Gene] = {}
        for gene in sorted(annotation.genes, key=rank):
            genes.setdefault(gene.name, gene)
        return cls(path, list(genes.values()), genome, contigs, options)

    def suited_to(self, columns: Iterable[Sequence[str]]) -> "GeneSource":
        """Each transcript by itself, if some column names more of those than any does genes."""
        own = {each.name: (gene, each) for gene in self.genes for each in gene.transcripts}
        known = {*own, *map(undressed, own)}
        exact = {key for gene in self.genes for key in (gene.name, gene.symbol)}
        cells = [set(column) for column in columns]
        named = max(
            (sum(c in known or undressed(c) in known for c in cs - exact) for cs in cells),
            default=0,
        )
        if named <= max((len(column & exact) for column in cells), default=0) or all(
            undressed(gene.name) in known for gene in self.genes[:100]
        ):
            return self
        transcripts = [
            Gene(name, gene.symbol, transcripts=[each]) for name, (gene, each) in own.items()
        ]
        return replace(self, genes=transcripts, noun="transcript")

    @cached_property
    def names(self) -> Sequence[str]:
        """Each id with its symbol."""
        return [g.name + f" ({g.symbol})" * (g.symbol not in ("", g.name)) for g in self.genes]

    def own_id(self, number: int) -> str:
        """The annotation's id."""
        return self.genes[number].name

    @cached_property
    def _lookup(self) -> dict[str, tuple[int, str]]:
        """An exact name beats one without its version, which beats one in lower case."""
        lookup: dict[str, tuple[int, str]] = {}
        kinds = list(_KINDS.items())[: 4 if self.noun == "gene" else 1]
        forms: list[Callable[[str], str]] = [str, undressed, str.lower]
        for form in forms:
            for kind, key_of in kinds:
                for number, gene in enumerate(self.genes):
                    lookup.setdefault(form(key_of(gene)), (number, kind))
        lookup.pop("", None)
        return lookup

    def match(self, ids: Sequence[str], *, quickly: bool = False) -> Matching:
        """By id, symbol, locus tag or Entrez id, whichever fits."""
        matching = Matching()
        for name in dict.fromkeys(ids):
            found = self._lookup.get(name) or self._lookup.get(undressed(name))
            if found and found[0] not in matching.ids:
                matching.ids[found[0]] = name
                matching.rules[found[1]] += 1
        return matching

    def places(self) -> Sequence[Locus | None]:
        """Genes are not matched by their coordinates."""
        return []

    @cached_property
    def flanks(self) -> tuple[int, int]:
        """A promoter's bases upstream and downstream."""
        usual = _COMPACT if sum(self.genome.lengths.values()) < _COMPACT_GENOME else _LARGE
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
        text = (
            f"{up:,} bases upstream to {down:,} downstream of each {self.noun}'s transcription"
            " start"
        )
        return Origin(text, "transcription start", up)

    def cut(self, ids: Mapping[int, str], log: Log) -> dict[str, Record]:
        """The region of each gene's main transcript."""
        mains = {name: self.genes[number].main for number, name in ids.items()}
        regions = {
            name: (locus, each.span[1])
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
        records = cut_regions(
            regions,
            self.genome,
            self.contigs,
            self.path,
            log,
            mask_lowercase=self.options.mask_lowercase,
        )
        log.notes.append(
            f"Took {self.origin.text}: {plural(len(records), 'region')}{_overlaps(records)}."
        )
        self._check_start_codons([mains[name] for name in records], log)
        symbols = {name: self.genes[number].symbol for number, name in ids.items()}
        return {name: record._replace(symbol=symbols[name]) for name, record in records.items()}

    def _region(self, transcript: Transcript) -> Locus | None:
        contig, minus = transcript.contig, transcript.minus
        if self.options.region in ("utr5", "utr3"):
            blocks = tuple(transcript.utr(five_prime=self.options.region == "utr5"))
            if not blocks:
                return None
            return Locus(contig, blocks[0][0], blocks[-1][1], minus, blocks * (len(blocks) > 1))
        (start, end), (up, down) = transcript.span, self.flanks
        return Locus(
            contig, *((end - down, end + up) if minus else (start - up, start + down)), minus
        )

    def _check_start_codons(self, transcripts: list[Transcript], log: Log) -> None:
        """Two builds of one species have the same names, and nearly the same lengths."""
        coding = [each for each in transcripts if each.coding_end]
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
    by_contig = defaultdict(list)
    for record in records.values():
        if record.locus:
            by_contig[record.locus.chromosome].append(record.locus[1:3])
    pairs = sum(b[0] < a[1] for spans in by_contig.values() for a, b in pairwise(sorted(spans)))
    return f", of which {pairs:,} overlap a neighbour's" * bool(pairs)
