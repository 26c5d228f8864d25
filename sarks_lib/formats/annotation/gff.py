"""GFF3, in one pass that looks at a line's attributes only as far as it must."""

import re
from collections.abc import Iterable, Iterator, Mapping
from urllib.parse import unquote

from ...core.errors import SarksError
from ...core.locus import Locus
from .features import CODING, OPERONS, PARTS, WHOLE, features
from .model import Annotation, Gene, Transcript, mark_of
from .names import LISTING, SYMBOLS, claim, describe, settled

_PARENT = re.compile(r"Parent=(?<![^; ]Parent=)([^;]*)")
# Some files leave the semicolon of a symbol such as PIP1;2 unescaped.
_PAIR = re.compile(r"([^;= ]++)=([^;]*+(?:;\d+(?=;|$))?)")
_PREFIX = re.compile(r"^(gene|transcript|rna)[:-]")
_OF_GENE = (*SYMBOLS, "gene_id", "ref_gene_id", "locus_tag", "Dbxref")

Key = tuple[str, str]
"""A contig and an ID."""


def read_gff3(lines: Iterable[str]) -> Annotation:
    """A transcript is whatever has exons or a CDS, or is a gene's child. Line order is free."""
    tree, circular = _Tree(), set()
    aliases: dict[str, list[str]] = {}
    parts, operons, operon_keys, held = tree.parts, [], set(), []
    for contig, kind, start, end, minus, attributes in features(lines):
        if "%" in contig:
            contig = unquote(contig)
        parents = found[1].strip(", ") if (found := _PARENT.search(attributes)) else ""
        if kind in PARTS and parents:
            for parent in parents.split(","):
                if (part := parts.get((contig, parent))) is None:
                    part = parts[contig, parent] = Transcript(parent, contig, minus, start, end)
                    if parent == parents:
                        tree.sole_parents.append((contig, parent))
                part.add(start, end, coding=kind in CODING)
        elif kind in WHOLE:
            values = dict(_PAIR.findall(attributes))
            aliases.setdefault(contig, _contig_names(values))
            if values.get("Is_circular", "").lower() == "true":
                circular.add(contig)
        elif kind in OPERONS:
            operons.append(Locus(contig, start, end, minus))
            operon_keys.add((contig, dict(_PAIR.findall(attributes)).get("ID")))
        elif parents or kind.endswith(("gene", "RNA", "transcript", "CDS")):
            own = Transcript("", contig, minus, start, end, mark=mark_of(attributes))
            if parents and kind.endswith("gene"):  # Its parent may turn out to be an operon.
                held.append((kind, own, parents.partition(",")[0], attributes))
            else:
                tree.add(kind, own, parents.partition(",")[0], attributes)
    for kind, own, parent, attributes in held:
        tree.add(kind, own, "" if (own.contig, parent) in operon_keys else parent, attributes)
    return Annotation(tree.finished(), aliases, frozenset(circular), tuple(operons))


def _contig_names(values: Mapping[str, str]) -> list[str]:
    names = values.get("Alias", "").split(",")
    if values.get("genome") == "chromosome":
        names.append(values.get("chromosome", ""))
    elif values.get("genome") in ("mitochondrion", "chloroplast", "plastid"):
        names.append(values["genome"])
    names.append(values.get("plasmid-name", ""))
    references = values.get("Dbxref", values.get("dbxref", "")).split(",")
    names += [each for each in references if each.lower().startswith(("ncbi:", "refseq:", "gb:"))]
    return list(filter(None, names))


def _name(key: str) -> str:
    return unquote(_PREFIX.sub("", key)) or key


def _stated(values: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    for key, value in values.items():
        if "," in value and LISTING.search(key):
            yield from ((key, unquote(each)) for each in value.split(","))
        else:
            yield key, unquote(value) if "%" in value else value


class _Tree:
    """Genes, their children, and the children's exons."""

    def __init__(self) -> None:
        self.genes: dict[Key, tuple[Gene, Transcript]] = {}
        self.children: dict[Key, tuple[Transcript, str, str, dict[str, str]]] = {}
        self.parts: dict[Key, Transcript] = {}
        self.sole_parents: list[Key] = []
        self._first: dict[str, tuple[Gene, Transcript]] = {}

    def add(self, kind: str, own: Transcript, parent: str, attributes: str) -> None:
        """Take in a line that is no exon. Without gene lines, a transcript may name its gene."""
        values = dict(_PAIR.findall(attributes))
        key = values.get("ID", "")
        if not (key or parent):
            key = values.get("gene_id") or values.get("locus_tag") or values.get("Name", "")
        if not key:
            return
        own.name = values.get("transcript_id") or _name(key)
        own.ids = unquote(key), unquote(values.get("Name", ""))
        if not (parent or kind.endswith(("gene", "CDS"))):
            parent = values.get("geneID") or values.get("gene_id") or values.get("gene_name", "")
        if parent and parent != key:
            of_gene = {k: unquote(values[k]) for k in _OF_GENE if k in values}
            self.children[own.contig, key] = own, kind, parent, of_gene
            return
        gene = Gene(values.get("gene_id") or _name(key))
        describe(gene, _stated(values))
        if kind.endswith("gene") and "part" not in values:
            self._check_unique(key, gene, own)
        self.genes.setdefault((own.contig, key), (gene, own))

    def _check_unique(self, key: str, gene: Gene, own: Transcript) -> None:
        """Lines may share an ID if they are the pieces, or the named copies, of one gene."""
        first, place = self._first.setdefault(key, (gene, own))
        if first.symbol != gene.symbol or (place.contig != own.contig and gene.symbol in ("", key)):
            raise SarksError(
                f"the genes at {place.contig}:{place.start + 1} and {own.contig}:{own.start + 1}"
                f" have one ID, {key!r}, as if files were joined; give each gene its own ID"
            )

    def finished(self) -> list[Gene]:
        """Give each transcript its exons, and each gene its transcripts."""
        genes, children = self.genes, self.children
        for key in self.sole_parents:
            if key not in genes and key not in children:
                own = self.parts[key]
                own.name = _name(own.name)
                genes[key] = Gene(own.name), own
        for key, (gene, own) in genes.items():
            if self._fill(own, key):
                gene.transcripts.append(own)
        bare = []
        for key, (own, kind, parent, values) in children.items():
            above, filled = (own.contig, parent), self._fill(own, key)
            if above not in genes:
                if above in children or not (filled or kind.endswith(("mRNA", "transcript"))):
                    continue
                genes[above] = Gene(_name(parent), ids=(unquote(parent),)), own
                describe(genes[above][0], _stated(values))
            gene = genes[above][0]
            if filled:
                gene.transcripts.append(own)
                claim(gene, own, values)
            else:
                bare.append((gene, own))
        for gene, own in bare:
            if not (gene.transcripts and gene.transcripts[0].pieces):
                gene.transcripts.append(own)
        return [settled(*each) for each in genes.values()]

    def _fill(self, own: Transcript, key: Key) -> bool:
        if found := self.parts.get(key):
            own.pieces = found.pieces
            own.coding_start, own.coding_end = found.coding_start, found.coding_end
        return found is not None
