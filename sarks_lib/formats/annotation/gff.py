"""GTF and GFF3, in one pass that looks at a line's attributes only as far as it must.

gffutils builds a database first, and pyranges a table of all attributes; neither reads a file of
GENCODE's size in seconds and little memory.
"""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import unquote

from ...core.errors import SarksError
from .model import Annotation, Gene, Transcript, mark_of

_CODING = {"CDS", "start_codon", "stop_codon"}
_PARTS = _CODING | {
    "exon", "pseudogenic_exon", "UTR", "5UTR", "3UTR", "five_prime_UTR", "three_prime_UTR",
    "five_prime_utr", "three_prime_utr",
}  # fmt: skip
_TRANSCRIPT_ID = re.compile(r'transcript_id\s+"?([^";]*)')
_PAIR = re.compile(r'(\w+)\s+"?([^";]*)')
_PARENT = re.compile(r"(?:^|;) ?Parent=([^;]*)")
_ENTREZ = re.compile(r"GeneID:(\d+)")
_PREFIX = re.compile(r"^(gene|transcript|rna)[:-]")
_WHOLE = ("chromosome", "region", "scaffold")

Feature = tuple[str, str, int, int, bool, str]


def _features(lines: Iterable[str]) -> Iterator[Feature]:
    for number, line in enumerate(lines, 1):
        try:
            contig, _, kind, first, last, _, strand, _, attributes = line.split("\t", 8)
            start, end = int(first) - 1, int(last)
            if not 0 <= start <= end < 10**12:
                raise ValueError
        except ValueError:
            if line.startswith(("##FASTA", ">")):
                return
            if line.strip() and not line.startswith(("#", "track", "browser")):
                raise SarksError(
                    f"line {number} has not nine columns with a start and an end; download it again"
                ) from None
        else:
            if contig[:1] != "#" and (strand in "+-" or kind in _WHOLE):
                yield contig, kind, start, end, strand == "-", attributes


def _describe(gene: Gene, values: dict[str, str], attributes: str) -> None:
    symbols = (values.get(key) for key in ("gene_name", "gene_symbol", "gene", "Name"))
    gene.symbol = gene.symbol or next(filter(None, symbols), "")
    gene.tag = gene.tag or values.get("locus_tag", "")
    gene.entrez = gene.entrez or (found[1] if (found := _ENTREZ.search(attributes)) else "")


def _finished(
    genes: Iterable[tuple[Gene, Transcript]], aliases: dict[str, list[str]]
) -> Annotation:
    """A gene without any transcript stands for its own."""
    found = []
    for gene, whole in genes:
        gene.transcripts = gene.transcripts or [whole]
        found.append(gene)
    return Annotation(found, aliases)


def read_gtf(lines: Iterable[str]) -> Annotation:
    """Gene and transcript lines may be absent."""
    genes: dict[tuple[str, str], tuple[Gene, Transcript]] = {}
    transcripts: dict[tuple[str, bool, str], Transcript] = {}
    for contig, kind, start, end, minus, attributes in _features(lines):
        part = kind in _PARTS
        if not (part or kind in ("gene", "transcript", "pseudogene") or kind.endswith("RNA")):
            continue
        name = found[1] if (found := _TRANSCRIPT_ID.search(attributes)) else ""
        if (transcript := transcripts.get((contig, minus, name))) is None:
            values = dict(_PAIR.findall(attributes))
            if not (gene_id := values.get("gene_id") or name):
                raise SarksError(
                    f"the {kind} at {contig}:{start + 1} has no gene_id or transcript_id; give a"
                    " whole GTF or GFF3"
                )
            transcript = Transcript(name or gene_id, contig, minus, start, end)
            gene = genes.setdefault((contig, gene_id), (Gene(gene_id), transcript))[0]
            _describe(gene, values, attributes)
            if kind == "gene" or not (part or name):
                continue
            # RefSeq gives all genes without a transcript the same stand-in.
            key = contig, minus, gene_id if not name or name.startswith("unknown_") else name
            if transcripts.setdefault(key, transcript) is transcript:
                transcript.mark = mark_of(attributes)
                gene.transcripts.append(transcript)
            transcript = transcripts[key]
        if part:
            transcript.add(start, end, coding=kind in _CODING)
    return _finished(genes.values(), {})


def read_gff3(lines: Iterable[str]) -> Annotation:
    """A transcript is whatever has exons or a CDS, or is a gene's child. Line order is free."""
    genes: dict[str, tuple[Gene, Transcript]] = {}
    children: dict[str, tuple[Transcript, str]] = {}
    parts: dict[str, Transcript] = {}
    aliases: dict[str, list[str]] = {}
    for contig, kind, start, end, minus, attributes in _features(lines):
        parents = found[1] if (found := _PARENT.search(attributes)) else ""
        if kind in _PARTS and parents:
            for parent in parents.split(","):
                if parent not in parts:
                    parts[parent] = Transcript(parent, contig, minus, start, end)
                parts[parent].add(start, end, coding=kind in _CODING)
            continue
        values = dict(pair.strip().partition("=")[::2] for pair in attributes.split(";"))
        key = values.get("ID", "")
        if kind in _WHOLE:
            stated = [values.get("chromosome", "")] * (values.get("genome") == "chromosome")
            aliases.setdefault(
                contig, list(filter(None, values.get("Alias", "").split(",") + stated))
            )
        elif key and (parents or kind.endswith(("gene", "RNA", "transcript", "CDS"))):
            name = unquote(_PREFIX.sub("", key))
            own = Transcript(values.get("transcript_id", name), contig, minus, start, end)
            own.mark = mark_of(attributes)
            if parents:
                children[key] = own, parents.partition(",")[0]
            elif key not in genes:
                genes[key] = Gene(values.get("gene_id", name)), own
                _describe(genes[key][0], {k: unquote(v) for k, v in values.items()}, attributes)
    for key, (own, parent) in [*children.items(), *((k, (g[1], k)) for k, g in genes.items())]:
        if found_parts := parts.get(key):
            own.pieces = found_parts.pieces
            own.coding_start, own.coding_end = found_parts.coding_start, found_parts.coding_end
        if found_parts and parent not in genes and parent not in children:
            genes[parent] = Gene(_PREFIX.sub("", parent)), own
        if found_parts and parent in genes:
            genes[parent][0].transcripts.append(own)
    for own, parent in children.values():
        if (
            not own.pieces
            and parent in genes
            and not any(t.pieces for t in genes[parent][0].transcripts)
        ):
            genes[parent][0].transcripts.append(own)
    return _finished(genes.values(), aliases)
