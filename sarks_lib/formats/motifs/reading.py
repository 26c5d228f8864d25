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
from ..text import read_text
from .matrices import LETTERS_LINE, numbers, read_labelled, read_matrices
from .meme_reading import read_meme, read_xml
from .mirna import IS_MIRNA, read_mirnas


def read_motifs(path: str | Path, log: Log, species: str | None = None) -> MotifSet:
    """Read motifs in any of the formats. A MEME file may hold none."""
    text = read_text(path, log).strip()
    with blaming(path):
        if re.match(IS_MIRNA, text):
            found = read_mirnas(text, species)
        elif species:
            raise InputError(
                path, "it holds no miRNAs, which --species chooses among; leave that out"
            )
        elif text.startswith("<"):
            found = read_xml(text)
        elif re.search(r"^\s*(MEME version|MOTIF\s)", text, re.MULTILINE):
            found = read_meme(text)
        elif re.search(LETTERS_LINE, text):
            found = _as_set(read_labelled(text, Path(path).stem, log))
        elif re.search(r"^\s*>", text, re.MULTILINE) or numbers(text.partition("\n")[0]):
            found = _as_set(read_matrices(text, Path(path).stem))
        else:
            raise InputError(
                path,
                "this is not a motif file; give MEME text or XML, or matrices from JASPAR, CIS-BP,"
                " TRANSFAC or HOMER",
            )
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
        repeated += [name] * (copy > 1)
        yield replace(motif, name=name, rna=motifs.rna)
    if repeated:
        log.warnings.append(
            f"{path}: motif ids repeat, so later ones are called {examples(repeated)}."
        )
