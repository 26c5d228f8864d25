"""Read motif files: tell their format by what they hold.

Biopython's readers refuse files that HOCOMOCO and JASPAR write, and round the probabilities.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ...core.errors import examples
from ...core.log import InputError, Log, blaming
from ...core.motif import Motif, MotifSet
from ..table.reading import read_table
from ..text import read_once, read_text
from .layouts import read_matrices
from .meme_reading import read_meme, read_xml
from .mirna import IS_FAMILIES, IS_MATURE, SEED_TITLES, family_seeds, mature_seeds, read_mirnas

MAX_BYTES = 200_000_000
_START = 5000


def read_motifs(path: str | Path, log: Log, species: str | None = None) -> MotifSet:
    """Read motifs in any of the formats. A MEME file may hold none."""
    held = read_once(path, log)
    if len(held.data) > MAX_BYTES:
        raise InputError(path, f"over {MAX_BYTES:,} bytes are too many for motifs; give fewer")
    text = read_text(held, log).strip()
    with blaming(path):
        if re.match(IS_MATURE, text[:_START]):
            found = read_mirnas(mature_seeds(text), species)
        elif re.match(IS_FAMILIES, text[:_START]):
            table = read_table(held, log, known_titles=SEED_TITLES)
            found = read_mirnas(family_seeds(table), species)
        elif species:
            raise InputError(
                path, "it holds no miRNAs, which --species chooses among; leave that out"
            )
        elif text.startswith("<"):
            found = read_xml(text)
        elif re.search(r"^[ \t]*+(MEME version|MOTIF\s|letter-probability)", text, re.MULTILINE):
            found = read_meme(text)
        else:
            found = _as_set(read_matrices(text, Path(path).stem, log))
    if not found:
        log.warnings.append(f"{path}: holds no motifs.")
    log.counts.setdefault("motifs_read", len(found))
    return replace(found, motifs=tuple(_distinctly_named(found, path, log)))


def _as_set(found: Iterable[Motif]) -> MotifSet:
    motifs = tuple(found)
    rna = any(motif.rna for motif in motifs)
    return MotifSet(motifs, both_strands=not rna, rna=rna)


def _distinctly_named(motifs: MotifSet, path: str | Path, log: Log) -> Iterator[Motif]:
    names, seen, repeated = {motif.name for motif in motifs}, set(), []
    for motif in motifs:
        name, copy = motif.name, 1
        while name in seen or (copy > 1 and name in names):
            copy += 1
            name = f"{motif.name}_{copy}"
        seen.add(name)
        if copy > 1:
            repeated.append(name)
        yield replace(motif, name=name, rna=motifs.rna)
    if repeated:
        log.warnings.append(
            f"{path}: motif ids repeat, so later ones are called {examples(repeated)}."
        )
