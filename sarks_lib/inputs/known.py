"""The known motifs that a command was pointed to."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..core.choices import RELEASES, TAXA
from ..core.errors import OptionError, examples
from ..core.log import InputError, Log
from ..core.motif import MotifSet
from ..formats.motifs.jaspar import read_jaspar
from ..formats.motifs.reading import read_motifs

_FEWEST = 50  # The null of a comparison comes from the database's own columns.


def read_known(path: str | None, taxon: str | None, release: str | None, log: Log) -> MotifSet:
    """A file of motifs if one is given, and otherwise JASPAR CORE."""
    if path is None:
        return read_jaspar(taxon or TAXA[0], release or RELEASES[0])
    if taxon or release:
        raise OptionError(
            "--taxon and --release choose from JASPAR; leave them out beside a motif file"
        )
    motifs = read_motifs(path, log)
    if not motifs:
        raise InputError(path, "holds no motifs; give another file, or leave it out to use JASPAR")
    if len(motifs) < _FEWEST:
        log.warnings.append(
            f"{path}: with under {_FEWEST} known motifs, the p-values of matches are rough."
        )
    return replace(motifs, source=f"the motifs in {Path(path).name}")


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
