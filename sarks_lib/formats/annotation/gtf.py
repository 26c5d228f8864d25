"""GTF, in one pass that looks at a line's attributes only as far as it must.

gffutils builds a database first, and pyranges a table of all attributes; neither reads a file of
GENCODE's size in seconds and little memory.
"""

import re
from collections.abc import Iterable

from ...core.errors import SarksError
from ...core.locus import Locus
from .features import CODING, OPERONS, PARTS, features
from .model import Annotation, Gene, Transcript, mark_of
from .names import claim, describe, settled

_TRANSCRIPT_ID = re.compile(r'transcript_id\s+(?:"([^"]*)|([^";]*))')
_PAIR = re.compile(r'(\w++)\s++"?+((?<=")[^"]*+|[^";]*+)')
_BARE_ID = re.compile(r'[^\s";]+')


def read_gtf(lines: Iterable[str]) -> Annotation:
    """Gene and transcript lines may be absent, or hold only an id, as AUGUSTUS writes them."""
    genes: dict[tuple[str, str], tuple[Gene, Transcript]] = {}
    transcripts: dict[tuple[str, bool, str], Transcript] = {}
    spans: dict[tuple[str, bool, str], tuple[int, int]] = {}
    operons = []
    for contig, kind, start, end, minus, attributes in features(lines):
        part = kind in PARTS
        if not (part or kind in ("gene", "transcript", "pseudogene") or kind.endswith("RNA")):
            if kind in OPERONS:
                operons.append(Locus(contig, start, end, minus))
            continue
        name = (found[1] or found[2] or "") if (found := _TRANSCRIPT_ID.search(attributes)) else ""
        if (transcript := transcripts.get((contig, minus, name))) is None:
            pairs = _PAIR.findall(attributes)
            if not (pairs or part) and (bare := _BARE_ID.search(attributes)):
                if kind != "gene":
                    spans[contig, minus, bare[0]] = start, end
                    continue
                pairs = [("gene_id", bare[0])]
            values = dict(pairs)
            if not (gene_id := values.get("gene_id") or name or values.get("name")):
                raise SarksError(
                    f"the {kind} at {contig}:{start + 1} has no gene_id or transcript_id; give a"
                    " whole GTF or GFF3"
                )
            transcript = Transcript(name or gene_id, contig, minus, start, end)
            if new := (contig, gene_id) not in genes:
                genes[contig, gene_id] = Gene(gene_id), transcript
            gene = genes[contig, gene_id][0]
            if new or kind == "gene":
                describe(gene, pairs)
            if kind == "gene" or not (part or name):
                continue
            # RefSeq gives all genes without a transcript the same placeholder id.
            key = contig, minus, gene_id if not name or name.startswith("unknown_") else name
            if transcripts.setdefault(key, transcript) is transcript:
                transcript.mark = mark_of(attributes)
                _join(gene, transcript, values)
            transcript = transcripts[key]
        if part:
            transcript.add(start, end, coding=kind in CODING)
    for key in spans.keys() & transcripts.keys():
        transcripts[key].start, transcripts[key].end = spans[key]
    return Annotation([settled(*each) for each in genes.values()], {}, operons=tuple(operons))


def _join(gene: Gene, transcript: Transcript, values: dict[str, str]) -> None:
    if other := values.get("transcript_name") or values.get("transcript_symbol"):
        transcript.ids = (other,)
    gene.transcripts.append(transcript)
    claim(gene, transcript, values)
