"""The genes that a list is set against."""

from collections.abc import Mapping
from pathlib import Path

from ..core.errors import examples, plural
from ..core.log import InputError, Log
from .account import MUCH_LOST
from .genes import GeneSource
from .sources import FastaSource, Source

_FEWEST = 3


def others(chosen: dict[int, str], source: Source, log: Log) -> dict[int, str]:
    """All other items. Pseudogenes and RNA genes are no control for a list of coding genes."""
    numbers = [number for number in range(len(source.names)) if number not in chosen]
    if isinstance(source, GeneSource):
        genes = source.genes
        coding = [number for number in numbers if genes[number].coding]
        if sum(genes[k].coding for k in chosen) >= 0.9 * len(chosen) and len(coding) < len(numbers):
            log.notes.append(
                f"The listed genes code for proteins, so {len(numbers) - len(coding):,} that do not"
                " are no control."
            )
            numbers = coding
    return {number: source.own_id(number) for number in numbers}


def unrelated(rest: Mapping[int, str], ids: list[str], source: Source, log: Log) -> dict[int, str]:
    """The controls, without any gene that a listed id may mean, or its isoforms and copies."""
    assert isinstance(source, GeneSource | FastaSource)
    matching = source.match(ids)
    meant = {*matching.ids, *(number for each in matching.shared.values() for number in each)}
    keys = set().union(*map(source.identity_keys, meant))
    related = {
        number: name
        for number, name in rest.items()
        if number not in matching.ids and not keys.isdisjoint(source.identity_keys(number))
    }
    if related:
        log.drop(related.values(), "it is an isoform, copy or namesake of a listed gene")
        log.notes.append(
            f"Isoforms, copies and namesakes of listed genes are no control: left out"
            f" {len(related):,} ({examples(related.values())})."
        )
    return {number: name for number, name in rest.items() if number not in related}


def check_sizes(path: str | Path, named: int, ones: int, zeros: int, log: Log, noun: str) -> None:
    """Say what stands against what, or stop if either side is too small."""
    if min(ones, zeros) < _FEWEST:
        raise InputError(
            path,
            f"{ones:,} listed {noun}s stand against {zeros:,} others, and each side needs at least"
            f" {_FEWEST}; list only the genes of interest, and let the background hold more",
        )
    if ones < (1 - MUCH_LOST) * named:
        log.warn_first(
            f"Only {ones:,} of the {named:,} listed {noun}s that were found have a sequence. See"
            " dropped.tsv for the causes."
        )
    log.notes.append(f"Set {plural(ones, f'listed {noun}')} against {zeros:,} others.")
