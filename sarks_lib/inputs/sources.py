"""Where the sequences come from: something that ids can be matched with, and that has letters."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Protocol

from ..core.choices import ReadOptions
from ..core.dna import Sequences
from ..core.errors import examples
from ..core.locus import Locus
from ..core.log import InputError, Log
from ..core.tally import grouped
from ..formats.annotation.model import length
from ..formats.fasta import Record, one_each, read_records
from ..formats.headers import SCORED, parse_loci, parse_open_regions, parse_region
from .identifiers import Target
from .loaded import Located, Origin
from .matching import Matching, match_ids
from .operons import Units
from .rules import tags, unversioned


class Source(Target, Protocol):
    """Sequences, genes or peaks."""

    @property
    def path(self) -> str | Path:
        """The file that lists them."""

    @property
    def noun(self) -> str:
        """What one of them is called."""

    @property
    def origin(self) -> Origin:
        """What its sequences are."""

    def suited_to(self, columns: Iterable[Sequence[str]]) -> "Source":
        """The form of it that these columns of ids could match best."""

    def own_id(self, number: int) -> str:
        """An item's id, if the user gives it none."""

    def units(self, ids: Mapping[int, str], log: Log) -> Units:
        """What these items count as. Its `firsts` are the ones to cut."""

    def cut(self, ids: Mapping[int, str], log: Log) -> dict[str, Record]:
        """One record for each id, given the id of some items."""


@dataclass(frozen=True, eq=False)
class FastaSource:
    """The records of a FASTA file."""

    path: str | Path
    records: Sequence[Record]
    repeated: str | None
    noun: str = "sequence"
    origin: Origin = Origin()

    @classmethod
    def read(cls, path: str | Path, options: ReadOptions, log: Log) -> "FastaSource":
        """Read the file."""
        records = read_records(path, log, mask_lowercase=options.mask_lowercase)
        records = [_with_open_regions(record, path) for record in records]
        origin = Origin()
        if any(record.locus for record in records):
            log.notes.append(f"{path}: read as joined open regions, which its headers list.")
            origin = Origin.of_open_regions("the open regions of each gene")
        origin = origin._replace(scored=all(record.header.endswith(SCORED) for record in records))
        return cls(path, records, options.repeated_sequences, origin=origin)

    @cached_property
    def names(self) -> Sequence[str]:
        """The headers."""
        return [record.header for record in self.records]

    def suited_to(self, columns: Iterable[Sequence[str]]) -> "FastaSource":
        """There is only one form."""
        return self

    def own_id(self, number: int) -> str:
        """The header's first word."""
        return self.records[number].name

    def identity_keys(self, number: int) -> set[Hashable]:
        """What its header shares with those of its gene's other isoforms."""
        record = self.records[number]
        genes = (
            name for key, name in tags(record.header).items() if key.lower().startswith("gene")
        )
        return {unversioned(record.name), *genes}

    def match(self, ids: Sequence[str], *, quickly: bool = False) -> Matching:
        """Match headers, whatever versions, coordinates or descriptions tools have added."""
        return match_ids(self.names, ids, quickly=quickly)

    def places(self) -> Sequence[Locus | None]:
        """The region that a record is named after, or else where it was cut from."""
        loci, _ = parse_loci(self.names, [len(record.letters) for record in self.records])
        named = (parse_region(record.name.partition("::")[0]) for record in self.records)
        return [name or locus for name, locus in zip(named, loci, strict=True)]

    def units(self, ids: Mapping[int, str], log: Log) -> Units:
        """Each counts by itself."""
        return Units.of(ids)

    def cut(self, ids: Mapping[int, str], log: Log) -> dict[str, Record]:
        """Several records for one id need a rule."""
        groups = grouped((name, self.records[number]) for number, name in sorted(ids.items()))
        return one_each(groups, self.repeated, self.path, log)


def _with_open_regions(record: Record, path: str | Path) -> Record:
    if not (locus := parse_open_regions(record.header)):
        return record
    if length(locus.blocks) + locus.spacer * (len(locus.blocks) - 1) != len(record.letters):
        raise InputError(
            path,
            f"the open regions in the header of {examples([record.name])} do not add up to its"
            " length; write the file again, or remove open_regions= from the headers",
        )
    return record._replace(locus=locus)


def locate(
    records: Mapping[str, Record], source: Source, log: Log, *, controlled: bool = False
) -> Located:
    """Order the sequences by their keys, so that the form of a header changes no result."""
    sequences = Sequences.from_mapping({key: record.letters for key, record in records.items()})
    ordered, path = [records[key] for key in sequences.ids], source.path
    names = tuple(record.name for record in ordered)
    if len(set(names)) < len(names):
        names = tuple("_".join(record.header.split()) for record in ordered)
        log.notes.append(
            f"{path}: first words repeat, so the outputs name sequences by their whole header."
        )
    if len(set(names)) < len(names):
        raise InputError(
            path, "some headers differ only in their spaces; give each record its own id"
        )
    found, mark, origin = [record.locus for record in ordered], "", source.origin
    if not any(found):
        found, mark = parse_loci([r.header for r in ordered], [len(r.letters) for r in ordered])
        # Genes run both ways, so regions that all lie on the plus strand were cut without a strand.
        placed = any(found) if controlled else all(found)
        if placed and not any(locus.minus for locus in found if locus):
            origin = origin._replace(stranded=False)
    loci = {name: locus for name, locus in zip(names, found, strict=True) if locus}
    log.counts["sequences_with_coordinates"] = len(loci)
    if mark:
        log.warnings.append(
            f"{path}: {mark!r} in its headers may tell the strand, but is not understood, so"
            " those sequences are not placed on the genome. Write (+) or (-) after the coordinates."
        )
    elif 0 < len(loci) < len(names) and not controlled:
        log.warnings.append(
            f"{path}: {examples(name for name in names if name not in loci)} have no coordinates "
            "that fit their length, and are left out of the files in genome coordinates."
        )
    if sequences.rna:
        log.notes.append(f"{path}: read as RNA, since it holds U and no T.")
    symbols = {name: r.symbol for name, r in zip(names, ordered, strict=True) if r.symbol}
    operons = {name: r.operon for name, r in zip(names, ordered, strict=True) if r.operon}
    sequences = replace(sequences, ids=names)
    return Located(sequences, loci, symbols=symbols, origin=origin, operons=operons)
