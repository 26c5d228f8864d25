"""Tell an annotation's format by its first feature, and read BED and refFlat."""

import gc
import re
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice, repeat
from pathlib import Path

from ...core.errors import SarksError
from ...core.log import InputError, Log, blaming
from ..stream import open_bytes, text_lines
from .features import is_data
from .gff import read_gff3
from .gtf import read_gtf
from .model import Annotation, Gene, Transcript

MAX_LINES = 50_000_000
_GTF = re.compile(r'(?:^|[;"])\s*(?:(?:gene|transcript)_id\s+["\w]|name ")')
_GIVE = "give a GTF, GFF3, BED12 or refFlat file"


def read_annotation(path: str | Path, log: Log) -> Annotation:
    """The genes of a file in any of the formats."""
    with open_bytes(path, log, "Reading the annotation") as stream, blaming(path), _uncollected():
        everything = text_lines(stream, path)
        lines, sample = _sampled(chain(islice(everything, MAX_LINES), _no_more(everything)))
        first = [*sample, []][0]
        if len(first) >= 9 and first[3].isdecimal() and first[6] in ("+", "-", ".", "?"):
            gtf = any(_GTF.search(cells[-1]) for cells in sample)
            found = read_gtf(lines) if gtf else read_gff3(lines)
        elif len(first) >= 6 and {first[3], first[5]} & {"+", "-", "."}:
            found = _read_rows(lines)
        else:
            fasta = "".join(first).startswith(">")
            swapped = "; were the genome and the annotation swapped?" if fasta else ""
            raise SarksError(f"this is not an annotation of genes; {_GIVE}{swapped}")
        deque(everything, maxlen=0)  # The checksum covers the sequences after the genes too.
    if not found.genes:
        raise InputError(path, f"no gene with a strand was found in it; {_GIVE}")
    return found


@contextmanager
def _uncollected() -> Iterator[None]:
    """Genes hold no cycles, and looking for them would slow the reading."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _no_more(lines: Iterator[str]) -> Iterator[str]:
    if any(lines):
        raise SarksError(f"more than {MAX_LINES:,} lines; keep those of genes and transcripts")
    yield from ()


def _sampled(lines: Iterator[str]) -> tuple[Iterator[str], list[list[str]]]:
    """The lines again, and the cells of the first features, however long the header is."""
    head, passed = [], 0
    for line in lines:
        if is_data(line):
            head = [line, *islice(lines, 20_000)]
            break
        passed += 1
    sample = [line.split("\t") for line in head if is_data(line)]
    return chain(repeat("", passed), head, lines), sample


def _read_rows(lines: Iterable[str]) -> Annotation:
    genes: dict[tuple[str, str], Gene] = {}
    for number, line in enumerate(lines, 1):
        if is_data(line):
            try:
                symbol, transcript = _row(line.split("\t"))
            except (ValueError, IndexError):
                raise SarksError(
                    f"line {number} is no transcript with a strand and its exons; {_GIVE}"
                ) from None
            name = symbol or transcript.name
            gene = genes.setdefault((transcript.contig, name), Gene(name, symbol))
            gene.transcripts.append(transcript)
    return Annotation(list(genes.values()), {})


def _row(cells: list[str]) -> tuple[str, Transcript]:
    """refFlat has its strand in column 4, as has genePred after its bin. BED has it in column 6."""
    if cells[3] in ("+", "-"):
        symbol = "".join(cells[12:13]) if cells[0].isdecimal() else cells[0]
        name, contig, strand = cells[1:4]
        start, end, *coding = map(int, cells[4:8])
        exons = list(zip(_numbers(cells[9]), _numbers(cells[10]), strict=True))
    else:
        symbol, contig, name, strand = "", cells[0], cells[3], cells[5]
        start, end = map(int, cells[1:3])
        coding, exons = [0, 0], []
        if len(cells) >= 12:
            coding, blocks = list(map(int, cells[6:8])), _numbers(cells[10])
            firsts = [start + offset for offset in _numbers(cells[11])]
            exons = [(at, at + size) for at, size in zip(firsts, blocks, strict=True)]
    pieces = [position for exon in exons for position in exon]
    if strand not in ("+", "-") or not name or not 0 <= min([start, *pieces]) <= end < 10**12:
        raise ValueError
    first, last = coding if coding[0] < coding[1] else (0, 0)
    return symbol, Transcript(name, contig, strand == "-", start, end, pieces, first, last)


def _numbers(text: str) -> list[int]:
    return [int(part) for part in text.split(",") if part.strip()]
