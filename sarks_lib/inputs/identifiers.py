"""Find where a table keeps its ids: in any column, or as the coordinates of regions."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from ..core.locus import Locus
from ..formats.headers import parse_region
from ..formats.peak_layouts import CHROMOSOMES, ENDS, STARTS
from ..formats.table.numbers import is_missing
from ..formats.table.reading import ID_TITLE, Table
from .matching import Matching
from .rules import ENTREZ

_ROW_TITLE = re.compile(r"|x|v1|\.\.\.1|unnamed: 0|index|rows?|n[or]?\.?|rank|#", re.IGNORECASE)
_GENE_TITLE = re.compile(r"entrez|ncbi|gene|id\b|^eg$", re.IGNORECASE)
_TRIED = 4


class Target(Protocol):
    """What a table's rows are to be matched with: sequences, genes or peaks."""

    @property
    def names(self) -> Sequence[str]:
        """How messages name each item."""

    def match(self, ids: Sequence[str], *, quickly: bool = False) -> Matching:
        """The id of each item that has one. `quickly` may look at a sample of the items."""

    def places(self) -> Sequence[Locus | None]:
        """Where each item lies, if regions may name it."""


class Identifiers(NamedTuple):
    """The id of each row, the columns that they come from, and the items that they match."""

    ids: list[str]
    columns: tuple[int, ...]
    matching: Matching

    @property
    def rows(self) -> int:
        """How many rows match."""
        matched = set(self.matching.ids.values())
        return sum(name in matched for name in self.ids)


def find_ids(table: Table, target: Target, given: str | int | None) -> Identifiers:
    """The column that matches the most items. Row names and row numbers are last resorts."""

    def tried(column: int) -> Identifiers:
        ids = table.cells(column)
        by_name = Identifiers(ids, (column,), target.match(ids))
        if 2 * len(by_name.matching.ids) > min(len(target.names), len(ids)):
            return by_name
        by_place = Identifiers(ids, (column,), _match_places(ids, target))
        return max(by_name, by_place, key=lambda each: len(each.matching.ids))

    if given is not None:
        return tried(table.column(given, "--id-column"))
    candidates = [
        column
        for column in range(len(table.titles))
        if column == 0 or not table.is_numeric(column) or _is_whole(table.cells(column))
    ]
    if len(candidates) > _TRIED:
        candidates.sort(key=lambda k: -len(target.match(table.cells(k), quickly=True).ids))
        candidates = sorted(candidates[:_TRIED])
    found = [tried(column) for column in candidates]
    if columns := region_columns(table):
        ids = ["{}:{}-{}".format(*(row[k] for k in columns)) for row in table.rows]
        found.append(Identifiers(ids, columns, _match_places(ids, target)))
    trusted = [each for each in found if not _is_surrogate(table, each, found, len(target.names))]
    if not trusted:
        return Identifiers(found[0].ids, found[0].columns, Matching())
    best = trusted[0]
    for each in trusted[1:]:
        if len(set(each.matching.ids.values())) > 1.2 * len(set(best.matching.ids.values())):
            best = each
    return best._replace(columns=(*best.columns, *columns) if columns else best.columns)


def region_columns(table: Table) -> tuple[int, ...]:
    """The columns of chromosome, start and end, if the table has them."""
    if not any(table.titles):
        whole = len(table.titles) > 3 and all(_is_whole(table.cells(k)) for k in (1, 2))
        return (0, 1, 2) if whole and (table.numbers(1) < table.numbers(2)).all() else ()
    found = [table.find(*titles) for titles in (CHROMOSOMES, STARTS, ENDS)]
    return tuple(k for k in found if k is not None) if None not in found else ()


def numbers_rows(table: Table, column: int) -> bool:
    """Whether a column may be row numbers, as R and pandas write them."""
    cells = table.cells(column)
    if not all(cell.isdecimal() for cell in cells) or len(set(cells)) < len(cells):
        return False
    untitled = any(table.titles) and _ROW_TITLE.fullmatch(table.titles[column])
    return bool(untitled) or _are_consecutive(cells)


def _are_consecutive(cells: list[str]) -> bool:
    return max(map(len, cells)) < 9 and max(map(int, cells)) <= len(cells)


def _is_whole(cells: list[str]) -> bool:
    return all(cell.removesuffix(".0").isdecimal() or is_missing(cell) for cell in cells)


def _is_surrogate(table: Table, own: Identifiers, found: list[Identifiers], items: int) -> bool:
    """Whether a column only counts, numbers the rows, or is another one made unique by a suffix."""
    column = own.columns[0]
    rivals = [each for each in found if each is not own and 2 * each.rows >= max(own.rows, 1)]
    if ENTREZ in own.matching.rules and _is_whole(own.ids):
        title, genes = table.titles[column], own.matching.ids.keys()
        if column and title and not _GENE_TITLE.search(title) and not ID_TITLE.fullmatch(title):
            return True
        if not _GENE_TITLE.search(title) and any(
            not _is_whole(each.ids) and 2 * len(genes & each.matching.ids.keys()) < len(genes)
            for each in rivals
        ):
            return True
    if len(own.columns) == 1 and numbers_rows(table, column):
        if any(2 * len(each.matching.ids) >= len(own.matching.ids) for each in rivals):
            return True
        meant = ID_TITLE.fullmatch(table.titles[column]) or len(own.matching.ids) == items
        return _are_consecutive(own.ids) and not meant
    return not table.titles[column] and any(
        other.ids != own.ids
        and all(
            name.startswith(stem) and re.fullmatch(r"[.]?\d*", name[len(stem) :])
            for name, stem in zip(own.ids, other.ids, strict=True)
        )
        for other in rivals
    )


def _match_places(ids: Sequence[str], target: Target) -> Matching:
    """Programs count a region's start from 0 or from 1, but agree on its end."""
    matching, rows = Matching(), defaultdict(list)
    for name in dict.fromkeys(ids):
        if region := parse_region(name):
            rows[region.chromosome.removeprefix("chr"), region.end].append((region.start, name))
    for number, place in enumerate(target.places() if rows else ()):
        if place:
            near = rows.get((place.chromosome.removeprefix("chr"), place.end), [])
            away, name = min(((abs(at - place.start), name) for at, name in near), default=(2, ""))
            if away <= 1:
                matching.ids[number] = name
                matching.rules["coordinates"] += 1
    return matching
