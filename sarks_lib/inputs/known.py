"""The known motifs that a command was pointed to."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ..core.choices import RELEASES, TAXA
from ..core.errors import OptionError, examples
from ..core.log import InputError, Log
from ..core.motif import MotifSet
from ..core.tally import most
from ..formats.motifs.jaspar import read_jaspar
from ..formats.motifs.reading import read_motifs

_IDS = {
    "fungi": r"Y[A-P][LR]\d{3}[CW]|SP[ABC][CP]\w+\.\d|NCU\d{5}|orf19\.",
    "plants": r"A[Tt][1-5][Gg]\d{5}|(LOC_)?Os\d\dg\d|Zm0000\d|GRMZM|Solyc\d|Glyma\.",
    "insects": r"FB(gn|tr)\d{7}|AGAP\d{6}",
    "nematodes": r"WBGene\d{8}",
    "vertebrates": r"ENS(|MUS|RNO|DAR|GAL|BTA|SSC|XET)[GT]\d{11}",
}
_FEWEST = 50  # The null of a comparison comes from the database's own columns.


def read_known(
    path: str | None, taxon: str | None, release: str | None, log: Log, species: str | None = None
) -> MotifSet:
    """A file of motifs if one is given, and otherwise JASPAR CORE."""
    if path is None:
        if species:
            raise OptionError("--species chooses among miRNAs; give those with --database")
        return read_jaspar(taxon or TAXA[0], release or RELEASES[0])
    if taxon or release:
        raise OptionError(
            "--taxon and --release choose from JASPAR; leave them out beside a motif file"
        )
    motifs = read_motifs(path, log, species)
    if not motifs:
        raise InputError(path, "holds no motifs; give another file, or leave it out to use JASPAR")
    if len(motifs) < _FEWEST:
        log.warnings.append(
            f"{path}: with under {_FEWEST} known motifs, the p-values of matches are rough."
        )
    return replace(motifs, source=Path(path).name)


def none_for_rna(log: Log) -> MotifSet:
    """JASPAR holds DNA factors, whose names would mislead."""
    log.notes.append(
        "RNA motifs are not compared with JASPAR's DNA factors. To name them, give RNA motifs or"
        " miRNAs with --database; --dna-factors uses JASPAR all the same."
    )
    return MotifSet((), source="no known motifs", rna=True)


def warn_of_species(names: Iterable[str], known: MotifSet, log: Log) -> None:
    """Gene ids often tell the species. JASPAR's motifs should be of its taxon."""
    sample = list(islice(names, 2000)) if known.source.startswith("JASPAR") else []
    for taxon, pattern in _IDS.items():
        fits = re.search(f"[(]({taxon}|all);", known.source)
        if not fits and most(re.match(pattern, name) for name in sample):
            log.warnings.append(
                f"The ids are those of {taxon}, but the known motifs are not; choose --taxon"
                f" {taxon}."
            )


def select_motifs(motifs: MotifSet, wanted: Sequence[str] | None, source: str) -> MotifSet:
    """The motifs with these ids (with or without version) or names, in any case."""
    if not wanted:
        return motifs
    keys = [
        {m.name.lower(), m.name.partition(".")[0].lower(), m.description.lower()} for m in motifs
    ]
    if unknown := [name for name in wanted if not any(name.lower() in own for own in keys)]:
        raise InputError(
            source,
            f"has no motif called {examples(unknown)}; give ids or names such as"
            f" {examples(m.name for m in motifs)}",
        )
    chosen = {name.lower() for name in wanted}
    return replace(
        motifs, motifs=tuple(m for m, own in zip(motifs, keys, strict=True) if own & chosen)
    )
