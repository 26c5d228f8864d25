"""What the attributes of GTF and GFF3 call a gene, and which genes a locus holds."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from ..table.numbers import is_missing
from .model import Gene, Transcript

SYMBOLS = ("gene_name", "gene_symbol", "gene", "geneName", "ref_gene_name")
_NAMING = re.compile(r"(id|name|symbol|locus|_tag|gene|accession|identifier)$", re.IGNORECASE)
LISTING = re.compile(r"alias|synonym|xref|old_locus_tag|secondary", re.IGNORECASE)
_OF_OTHERS = re.compile(
    r"(orig_)?(transcript|protein)|exon|logic|parent|ccds|cmp_|reference_id|oId|tss_id|p_id",
    re.IGNORECASE,
)
_ENTREZ = re.compile(r"(?:GeneID|NCBI_?Gene|EntrezGene):(\d+)")


@lru_cache(maxsize=1000)
def _role(key: str) -> str:
    if key == "operon":
        return key
    if _OF_OTHERS.match(key):
        return ""
    return "aliases" if LISTING.search(key) else "ids" if _NAMING.search(key) else ""


def describe(gene: Gene, pairs: Iterable[tuple[str, str]]) -> None:
    """Take in every name that a line states for its gene."""
    values = {}
    for key, value in pairs:
        if not (value and (role := _role(key))):
            continue
        if role == "ids":
            values[key] = value
        elif role == "operon":
            gene.operon = "" if is_missing(value) else value
        elif "xref" not in key.lower():
            gene.aliases += (value,)
        elif found := _ENTREZ.fullmatch(value):
            gene.entrez = gene.entrez or found[1]
        else:
            gene.aliases += (value, value.partition(":")[2])
    if not gene.symbol:
        keys = (*SYMBOLS, "symbol", "locus", "Name") if "Name" in values else SYMBOLS
        gene.symbol = next((values[key] for key in keys if key in values), "")
    gene.tag = gene.tag or values.get("locus_tag", "")
    known = (gene.name, gene.symbol, gene.tag, *gene.ids)
    gene.ids += tuple(value for value in values.values() if value not in known)


def claim(gene: Gene, transcript: Transcript, values: Mapping[str, str]) -> None:
    """Note which gene a transcript's own line names, since a locus may hold several."""
    reference, symbol = values.get("ref_gene_id", ""), ""
    for key in SYMBOLS:
        if symbol := values.get(key, ""):
            break
    if name := reference or symbol:
        for part in gene.parts:
            if part.name == name:
                part.transcripts.append(transcript)
                return
        ids = (reference,) if reference else ()
        gene.parts += (Gene(name, symbol, transcripts=[transcript], ids=ids),)


def settled(gene: Gene, whole: Transcript) -> Gene:
    """A gene without transcripts stands for its own. An assembler's locus keeps its known genes."""
    gene.transcripts = gene.transcripts or [whole]
    parts, gene.parts = gene.parts, ()
    if len(parts) > 1 or (parts and parts[0].ids and parts[0].transcripts != gene.transcripts):
        gene.kind, gene.parts = "locus", parts
        gene.symbol = ",".join(filter(None, (part.symbol for part in parts)))
        claimed = {name for part in parts for name in (part.name, part.symbol, *part.ids)}
        gene.ids = tuple(name for name in gene.ids if name not in claimed)
        gene.aliases, gene.entrez, gene.tag = (), "", ""
    elif parts:
        [part] = parts
        gene.symbol = gene.symbol or part.symbol
        if part.symbol != gene.symbol:
            gene.ids += (part.symbol,)
        gene.ids += part.ids
    return gene
