"""Read variants as they are listed: VCF, a table of positions, or a table of sequences."""

import re
import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ..core.errors import examples
from ..core.log import InputError, Log
from .stream import open_bytes, text_lines
from .table.reading import Table, read_table
from .text import ZIP

_TITLES = {
    "id": ("id", "variant", "variant_id", "snpid", "rsid", "rs", "name", "Variant name"),
    "chromosome": ("chromosome", "chrom", "chr", "contig", "Chromosome/scaffold name"),
    "position": (
        "position",
        "pos",
        "bp",
        "base_pair_location",
        "Chromosome/scaffold position start (bp)",
    ),
    "ref": ("ref", "reference", "ref_allele", "reference_allele"),
    "alt": ("alt", "alternative", "alternate", "alt_allele", "alternative_allele"),
    "strand": ("strand", "gene_strand"),
    "alleles": ("alleles", "Variant alleles"),
    "left": ("left", "left_flank", "upstream", "flank5"),
    "right": ("right", "right_flank", "downstream", "flank3"),
    "ref_seq": ("ref_seq", "ref_sequence"),
    "alt_seq": ("alt_seq", "snp_seq", "alt_sequence"),
    "sequence": ("sequence", "context", "flanking_sequence"),
}
_UNORDERED = ("a1", "allele1", "effect_allele", "ea"), ("a2", "allele2", "other_allele", "nea")
"""Association studies name the alleles by their effect, so either may be the reference."""
MAX_VARIANTS = 5_000_000
_STRANDS = {"+": 1, "1": 1, "+1": 1, "-": -1, "-1": -1}
_HEADERLESS = {
    5: ("id", "chromosome", "position", "ref", "alt"),
    4: ("id", "chromosome", "position", "alleles"),
    3: ("id", "ref_seq", "alt_seq"),
    2: ("id", "sequence"),
}
_VCF = re.compile(r'\s*"?(##fileformat=VCF|#?CHROM\s+POS\s+ID\s+REF\s+ALT)')
_BRACKETED = re.compile(r"([^\[\]]*)\[([^\[\]/>]*)[/>]([^\[\]]*)\]([^\[\]]*)")
_FORMS = (
    "give a VCF, or a table with the columns id, chromosome, position, ref and alt, "
    "or id, ref_seq and alt_seq, or id and a sequence such as ACG[A/G]TTC"
)


class Listed(NamedTuple):
    """A line's variant. Without a chromosome, `left` and `right` are its flanks."""

    name: str
    ref: str
    alternatives: tuple[str, ...]
    chromosome: str = ""
    position: int = 0
    left: str = ""
    right: str = ""
    strand: int = 0
    ordered: bool = True
    """Whether the file says which allele is the reference."""
    failed: str = ""
    """The filters that it did not pass."""


def read_listed(path: str | Path, log: Log, sheet: str | None = None) -> list[Listed]:
    """The variants of a file in any of the forms."""
    with open_bytes(path, log, "Reading the variants") as stream:
        if stream.peek(3).startswith(b"BCF"):
            raise InputError(path, "this is BCF; convert it with `bcftools view`")
        lines = iter(()) if stream.peek(4).startswith(ZIP) else text_lines(stream, path)
        head = []
        for line in lines:
            head.append(line)
            if _VCF.match(line):
                return list(_vcf(chain(head, lines), path))
            if line.strip() and not line.lstrip(' "').startswith("#"):
                break
    known = tuple(
        title
        for name in ("chromosome", "position", "ref_seq", "sequence", "left")
        for title in _TITLES[name]
    )
    return list(_tabled(read_table(path, log, sheet=sheet, known_titles=known)))


def _position(text: str, line: int, path: str | Path) -> int:
    if not re.fullmatch(r"[0-9]{1,12}(\.0+)?|[0-9]{1,3}(,[0-9]{3}){1,3}|[0-9]e\+?0?[0-9]", text):
        raise InputError(
            path,
            f"line {line} has the position {examples([text])}; give whole numbers, counted from 1",
        )
    return int(float(text.replace(",", "")))


def _vcf(lines: Iterable[str], path: str | Path) -> Iterator[Listed]:
    """Only the first seven columns are looked at, so samples cost no memory."""
    count = 0
    for number, line in enumerate(lines, 1):
        if not (line := line.strip()) or line.lstrip('"').startswith("#") or _VCF.match(line):
            continue
        cells = [cell.strip() for cell in line.split("\t" if "\t" in line else None, 7)[:7]]
        if len(cells) < 5:
            raise InputError(path, f"line {number} has under five columns; mend the VCF")
        if (count := count + 1) > MAX_VARIANTS:
            raise InputError(path, f"more than {MAX_VARIANTS:,} variants; split it by chromosome")
        failed = "".join(cells[6:])
        yield Listed(
            cells[2], cells[3].upper(), tuple(cells[4].upper().split(",")), sys.intern(cells[0]),
            _position(cells[1], number, path), failed="" if failed in ("PASS", ".") else failed,
        )  # fmt: skip


def _is_bed(table: Table) -> bool:
    """A start and an end, and no column of bases."""
    alleles = any(
        re.fullmatch("(?i)[ACGT/>,-]{1,99}", cell) and cell != "-" for cell in table.rows[0][3:]
    )
    return table.is_numeric(1) and table.is_numeric(2) and not alleles


def _tabled(table: Table) -> Iterator[Listed]:
    path = table.path
    columns = {
        name: found
        for name, titles in _TITLES.items()
        if (found := table.find(*titles)) is not None
    }
    pair = [table.find(*titles) for titles in _UNORDERED]
    ordered = {"ref", "alt"} <= set(columns)
    if not ordered and pair[0] is not None and pair[1] is not None:
        columns |= {"ref": pair[0], "alt": pair[1]}
    if not any(table.titles):
        if len(table.titles) > 2 and _is_bed(table):
            raise InputError(
                path, "this is BED, which has no alleles; give a VCF, or a table with ref and alt"
            )
        ordered = True
        columns = {name: k for k, name in enumerate(_HEADERLESS.get(len(table.titles), ()))}
    if (snp := table.find("snp")) is not None:  # atSNP's position, and others' id.
        columns.setdefault("position" if table.is_numeric(snp) else "id", snp)
    placed, alleles = (
        {"chromosome", "position"} <= set(columns),
        {"ref", "alt"} <= set(columns) or "alleles" in columns,
    )
    if (
        not ((placed or {"left", "right"} <= set(columns)) and alleles)
        and not {"ref_seq", "alt_seq"} <= set(columns)
        and "sequence" not in columns
    ):
        raise InputError(path, f"its columns are {table.listing()}; {_FORMS}")
    for line, row in zip(table.lines, table.rows, strict=True):
        cell = {name: row[column] for name, column in columns.items()}
        name, bases = (
            cell.get("id", "" if placed else f"line {line}"),
            {key: "".join(value.split()).upper() for key, value in cell.items()},
        )
        ref, *others = re.split(
            "[/,>]", bases.get("alleles") or f"{bases.get('ref', '')}/{bases.get('alt', '')}"
        )
        if placed and alleles:
            yield Listed(
                name,
                ref,
                tuple(others),
                cell["chromosome"] or "?",
                _position(cell["position"], line, path),
                strand=_STRANDS.get(cell.get("strand", ""), 0),
                ordered=ordered,
            )
        elif "left" in cell and "right" in cell and alleles:
            yield Listed(name, ref, tuple(others), left=bases["left"], right=bases["right"])
        elif "ref_seq" in cell and "alt_seq" in cell:
            yield Listed(name, bases["ref_seq"], (bases["alt_seq"],))
        elif parts := _BRACKETED.fullmatch(bases["sequence"]):
            yield Listed(name, parts[2], tuple(parts[3].split("/")), left=parts[1], right=parts[4])
        else:
            raise InputError(path, f"line {line} has no alleles in brackets; {_FORMS}")
