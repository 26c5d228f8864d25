"""Tell the kind of organism from what the inputs state or show. Clues must all agree."""

import os
import re
from collections import Counter
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from heapq import nlargest
from itertools import islice
from pathlib import Path

from ..core.errors import SarksError
from ..core.log import Clue, Log
from ..formats.genome import Genome, open_genome
from ..formats.stream import open_bytes
from ..formats.text import encoding_of
from . import organisms

PROKARYOTE = Clue("bacteria", "the genes lie as closely as a prokaryote's")
_HEAD, _SAMPLE = 1 << 20, 2000
_SMALL_GENOME = 200_000_000
"""Bytes. A larger one takes too long to be read twice."""
_STATEMENT = re.compile(
    r"#[#! ]*(genome-(build|version)|species|organism|description|reference|assembly|contig"
    r"|annotation-source)\b"
)
_FOLDERS = re.compile(r"[^\s=]*/")
_GUEST = re.compile(r"virus|phage\b|symbiont|\bvector\b|homolog|ortholog|similar to", re.I)
"""Such a text names the host or a relative."""
_LENGTH = re.compile(
    r"##(?:sequence-region\s+(\S+)\s+1\s+|contig=<ID=([^,]+),.*?length=)(\d{1,12})"
)


def _words(patterns: Mapping[str, str], end: str = "") -> dict[str, re.Pattern[str]]:
    return {taxon: re.compile(rf"(?<![A-Za-z\d])({p}){end}") for taxon, p in patterns.items()}


_IDS, _ACCESSIONS = _words(organisms.IDS), _words(organisms.ACCESSIONS)
_BUILDS = _words(organisms.BUILDS, r"(?![A-Za-z\d])")
_SPECIES = _words(
    {taxon: f"({'|'.join(own.split())})[ _][a-z]{{3,}}" for taxon, own in organisms.GENERA.items()}
)


def agreed(clues: Iterable[Clue]) -> Clue | None:
    """The first clue, if no other speaks against it."""
    found = list(clues)
    if any(clue.taxon == "archaea" for clue in found):  # Their genes lie as those of bacteria do.
        found = [clue for clue in found if clue != PROKARYOTE]
    return found[0] if len({clue.taxon for clue in found}) == 1 else None


def build_clues(builds: Iterable[str]) -> list[Clue]:
    """From the names of genome builds, such as Galaxy's datasets have."""
    return [clue for name in builds for clue in _marked([name], _BUILDS, "the genome build is")]


def id_clues(ids: Iterable[str]) -> list[Clue]:
    """From the style of most ids."""
    return _marked(list(islice(ids, _SAMPLE)), _IDS, "the ids are like")


def genome_clues(genome: Genome) -> list[Clue]:
    """From its main contigs. Small ones may be spike-ins, plasmids or viruses."""
    longest = nlargest(100, genome.lengths, key=genome.lengths.__getitem__)
    main = [name for name in longest if 20 * genome.lengths[name] >= genome.lengths[longest[0]]]
    clues = _length_clues(genome.lengths)
    for name in main:
        clues += _stated([genome.descriptions[name]], "the genome's headers name")
        clues += _marked([name], _ACCESSIONS, "the genome holds")
    return clues


def file_clues(path: str | Path) -> list[Clue]:
    """From the headers at the start of a FASTA, an annotation, a VCF or a table."""
    lines, says = _first_lines(path), f"{Path(path).name} names"
    clues = _stated([line for line in lines if line.startswith(">")][:_SAMPLE], says)
    for line in filter(_STATEMENT.match, lines[:_SAMPLE]):
        clues += _stated([_FOLDERS.sub("", line)], says)
    lengths = filter(None, map(_LENGTH.match, lines))
    clues += _length_clues({found[1] or found[2]: int(found[3]) for found in lengths})
    rows = [line.split("\t") for line in lines[:_SAMPLE] if "\t" in line and line[0] != "#"]
    clues += _marked([cells[0] for cells in rows], _ACCESSIONS, says)
    # UCSC and TAIR write the build as the source of each feature.
    sources = [cells[1] for cells in rows if len(cells) == 9 and cells[6] in ("+", "-")]
    return clues + _marked(sources, _BUILDS, says)


def small_genome_clues(path: str | Path | None) -> list[Clue]:
    """From a genome that the job has yet to read, and whose faults it will report then."""
    if path and os.path.isfile(path) and os.path.getsize(path) < _SMALL_GENOME:
        with suppress(SarksError), open_genome(path, Log()) as genome:
            return genome_clues(genome)
    return []


def _first_lines(path: str | Path) -> list[str]:
    """None of a pipe, which can be read only once, or of a file that is no text."""
    if os.path.isfile(path):
        with suppress(SarksError), closing(_head(path)) as reading:
            head = next(reading)
            text = head.decode(encoding_of(head, path), "replace").lstrip("\ufeff")
            return [line[:1000] for line in text.splitlines()]
    return []


def _head(path: str | Path) -> Generator[bytes, None, None]:
    """Closing it spares the reading of the whole file for its checksum."""
    with open_bytes(path, Log(), "") as stream:
        yield stream.read(_HEAD)


def _length_clues(lengths: Mapping[str, int]) -> list[Clue]:
    clues = []
    for name, length in lengths.items():
        plain = name.lower().removeprefix("chromosome").removeprefix("chr").lstrip("_0")
        if taxon := organisms.CHROMOSOMES.get((plain, length)):
            clues.append(Clue(taxon, f"the contig {name} has {length:,} bases"))
    return clues


def _stated(texts: Sequence[str], says: str) -> list[Clue]:
    """From species and builds."""
    texts = ["" if _GUEST.search(text) else text for text in texts]
    return _marked(texts, _SPECIES, says) + _marked(texts, _BUILDS, says)


def _marked(texts: Sequence[str], marks: Mapping[str, re.Pattern[str]], says: str) -> list[Clue]:
    """A clue for each taxon among the texts, if most texts have a mark and it has a tenth."""
    hits = [
        (number, taxon, found[0])
        for taxon, mark in marks.items()
        for number, text in enumerate(texts)
        if (found := mark.search(text))
    ]
    if 2 * len({number for number, _, _ in hits}) <= len(texts):
        return []
    counts = Counter(taxon for _, taxon, _ in hits)
    first = {taxon: word for _, taxon, word in reversed(hits)}
    return [
        Clue(t, f"{says} {first[t]}") for t, count in counts.items() if 10 * count >= len(texts)
    ]
