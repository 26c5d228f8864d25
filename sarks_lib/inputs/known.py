"""The known motifs that a command was pointed to, or that suit its inputs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ..core.choices import AUTO, NONE, OTHER_TAXA, RELEASES, TAXA
from ..core.errors import OptionError, examples, in_words
from ..core.log import InputError, Log
from ..core.motif import MotifSet
from ..formats.motifs.jaspar import read_jaspar
from ..formats.motifs.reading import read_motifs
from .taxon import agreed, id_clues

_FEWEST = 50  # The null of a comparison comes from the database's own columns.
_NOTHING = MotifSet((), source="no known motifs")
_NO_COLLECTION = (
    "JASPAR has no collection for {}, so no factor is named from it. To name factors, give a file"
    " of their motifs with --database."
)


def read_known(
    path: str | None,
    taxon: str | None,
    release: str | None,
    log: Log,
    species: str | None = None,
    *,
    rna: bool = False,
) -> MotifSet:
    """A file of motifs if one is given, and otherwise JASPAR CORE, unless they are for `rna`.

    Without a taxon, the log's clues choose it.
    """
    clue, stated = agreed(log.clues), taxon in (*TAXA, *OTHER_TAXA)
    chosen = str(taxon) if stated else clue.taxon if clue else "" if taxon == NONE else TAXA[0]
    assumed = not (stated or clue or taxon == NONE)
    if path is not None:
        if taxon in TAXA or release:
            raise OptionError(
                "--taxon and --release choose from JASPAR; leave them out beside a motif file"
            )
        known = _read_database(path, log, species)
    elif rna:
        log.notes.append(
            "RNA motifs are not compared with JASPAR's DNA factors. To name them, give RNA motifs"
            " or miRNAs with --database; --dna-factors uses JASPAR all the same."
        )
        known = replace(_NOTHING, rna=True)
    elif species:
        raise OptionError("--species chooses among miRNAs; give those with --database")
    elif taxon == NONE or chosen not in TAXA:
        known = _NOTHING
    else:
        known = read_jaspar(chosen, release or RELEASES[0])
    known = replace(known, taxon=chosen, assumed=assumed)
    if taxon in (None, AUTO):
        _tell_choice(known, log, from_jaspar=path is None and not rna)
    elif taxon in OTHER_TAXA and path is None and not rna:
        log.notes.append(_NO_COLLECTION.format(taxon))
    warn_of_taxon(known, log)
    return known


def _read_database(path: str, log: Log, species: str | None) -> MotifSet:
    motifs = read_motifs(path, log, species)
    if not motifs:
        raise InputError(path, "holds no motifs; give another file, or leave it out to use JASPAR")
    if len(motifs) < _FEWEST:
        log.warnings.append(
            f"{path}: with under {_FEWEST} known motifs, the p-values of matches are rough."
        )
    return replace(motifs, source=Path(path).name)


def _tell_choice(known: MotifSet, log: Log, *, from_jaspar: bool) -> None:
    remedy = " If that is wrong, choose with --taxon." if from_jaspar else ""
    if clue := agreed(log.clues):
        if from_jaspar and not known:
            remedy = " " + _NO_COLLECTION.format(clue.taxon)
        log.notes.append(f"Chose the taxon {clue.taxon}, since {clue.reason}.{remedy}")
    elif log.clues:
        reasons = {clue.taxon: clue.reason for clue in reversed(log.clues)}
        sides = in_words([f"{reason} ({taxon})" for taxon, reason in reasons.items()])
        log.warnings.append(f"Assumed {known.taxon}, since the inputs disagree: {sides}.{remedy}")
    elif from_jaspar:
        log.notes.append(
            f"Assumed {known.taxon}, since the inputs do not tell the organism.{remedy}"
        )


def warn_of_taxon(known: MotifSet, log: Log, ids: Iterable[str] = ()) -> None:
    """JASPAR's motifs should be of the taxon that the log's clues and these ids point to."""
    clue = agreed([*log.clues, *id_clues(ids)])
    if clue and known.source.startswith("JASPAR") and known.taxon not in ("", "all", clue.taxon):
        remedy = f"choose --taxon {clue.taxon}" if clue.taxon in TAXA else "give a --database"
        text = (
            f"The known motifs are those of {known.taxon}, but {clue.reason}, as in {clue.taxon};"
            f" {remedy}."
        )
        if text not in log.warnings:
            log.warnings.append(text)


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
