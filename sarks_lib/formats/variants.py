"""Read variants as they are listed: VCF, a table of positions, or a table of sequences."""

import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..core.dna import reverse_complement
from ..core.errors import examples
from ..core.log import InputError, Log
from .stream import open_bytes, text_lines
from .table.reading import Table, read_table
from .text import MAX_BYTES, ZIP, encoding_of, hold
from .variant_columns import FORMS, HEADER_TITLES, find_columns

MAX_VARIANTS = 5_000_000
_MAX_RATIO = 2000
"""The genotypes of a cohort's rare variants pack better than any other data."""
_STRANDS = {"+": 1, "1": 1, "+1": 1, "-": -1, "-1": -1}
_HEADER = re.compile(r'"?#?CHROM\s+POS\s+ID\s+REF\s+ALT')
_VCF = re.compile(rf'(?:[ \t"]*+(?:#.*)?\n)*?[ \t]*+(?:"?##fileformat=VCF|{_HEADER.pattern})')
_BRACKETED = re.compile(r"([^\[\]]*)\[([^\[\]/>]*)[/>]([^\[\]]*)\]([^\[\]]*)")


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
    after: bool = False
    """Whether it is an insertion that is known to follow its position."""


def read_listed(path: str | Path, log: Log, sheet: str | None = None) -> list[Listed]:
    """The variants of a file in any of the forms."""
    with open_bytes(path, log, "Reading the variants", _MAX_RATIO) as stream:
        start = stream.peek()
        if start.startswith(b"BCF"):
            raise InputError(path, "this is BCF; convert it with `bcftools view`")
        if not start.startswith(ZIP):
            head = start.decode(encoding_of(start, path), "replace").lstrip("\ufeff")
            if _VCF.match(head.replace("\r", "\n")):
                return list(_vcf(text_lines(stream, path), path, log))
        held = hold(stream, path)
    return list(_tabled(read_table(held, log, sheet=sheet, known_titles=HEADER_TITLES)))


def _position(text: str, line: int, path: str | Path) -> int:
    if not re.fullmatch(r"[0-9]{1,12}(\.0+)?|[0-9]{1,3}(,[0-9]{3}){1,3}|[0-9]e\+?0?[0-9]", text):
        raise InputError(
            path,
            f"line {line} has the position {examples([text])}; give whole numbers, counted from 1",
        )
    return int(float(text.replace(",", "")))


def _vcf(lines: Iterable[str], path: str | Path, log: Log) -> Iterator[Listed]:
    """Only the first seven columns are looked at, so samples cost no memory."""
    count = size = number = 0
    titles, line, last, before = list[str](), "", "", ""
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if _HEADER.match(text):
            titles = text.replace('"', "").split(maxsplit=7)[:7]
            continue
        if not text or text.lstrip('"').startswith("#"):
            continue
        cells = [cell.strip() for cell in text.split("\t" if "\t" in text else None, 7)[:7]]
        if len(cells) < 5:
            raise InputError(
                path, f"line {number} has under five columns; mend the VCF, or copy it again"
            )
        count, size, before, last = count + 1, size + sum(map(len, cells)), last, text
        if count > MAX_VARIANTS or size > MAX_BYTES:
            raise InputError(
                path,
                f"more than {MAX_VARIANTS:,} variants, or {MAX_BYTES:,} bytes of their ids and"
                " alleles; split it by chromosome",
            )
        # PLINK's tables start as a VCF does, and go on with other columns.
        column = titles.index("FILTER") if "FILTER" in titles else 6 if len(titles) < 6 else 7
        yield Listed(
            cells[2], cells[3].upper(), tuple(cells[4].upper().split(",")), sys.intern(cells[0]),
            _position(cells[1], number, path), failed=_failed("".join(cells[column : column + 1])),
        )  # fmt: skip
    if not (titles or count) or (line.strip() == last and last.count("\t") < before.count("\t")):
        raise InputError(path, f"the VCF is cut short at line {number}; download or copy it again")
    if line.strip():
        log.warnings.append(
            f"{path}: its last line has no end, as if it were cut short; if so, copy it again."
        )


def _failed(filters: str) -> str:
    return "" if filters in ("PASS", ".") else filters


def _counts_from_zero(table: Table, columns: dict[str, int]) -> bool:
    """Whether most starts and ends lie as far apart as the reference allele is long, as in BED."""
    if not {"position", "end"} <= set(columns):
        return False
    votes = 0
    for row in table.rows:
        ref = re.split("[/>]", row[columns.get("ref", columns.get("alleles", 0))])[0]
        start, end = row[columns["position"]], row[columns["end"]]
        if ref.isalpha() and re.fullmatch("[0-9]{1,12} [0-9]{1,12}", f"{start} {end}"):
            votes += 1 if int(end) - int(start) == len(ref) else -1
    return votes > 0


def _tabled(table: Table) -> Iterator[Listed]:
    path, (columns, ordered) = table.path, find_columns(table)
    placed = {"chromosome", "position"} <= set(columns)
    alleles = {"ref", "alt"} <= set(columns) or "alleles" in columns
    if from_zero := _counts_from_zero(table, columns):
        table.log.notes.append(f"{path}: its ends show that its starts count from 0, as in BED.")
    for line, row in zip(table.lines, table.rows, strict=True):
        cell = {name: row[column] for name, column in columns.items()}
        name, bases = (
            cell.get("id", "" if placed else f"line {line}"),
            {key: "".join(value.split()).upper() for key, value in cell.items()},
        )
        ref, *others = re.split(
            "[/,>]", bases.get("alleles") or f"{bases.get('ref', '')}/{bases.get('alt', '')}"
        )
        if second := bases.get("second_alt"):  # A MAF has both alleles of the tumour.
            others = [allele for allele in (*others, second) if allele != ref] or others
        if _STRANDS.get(cell.get("allele_strand", "")) == -1:
            ref, *others = (
                reverse_complement(each) if re.fullmatch("[ACGT]+", each) else each
                for each in (ref, *others)
            )
        if placed and alleles:
            position = _position(cell["position"], line, path)
            # In ANNOVAR, MAF, Ensembl and BED alike, an insertion follows the lesser of its ends.
            end = _position(cell["end"], line, path) if ref == "-" and cell.get("end") else None
            after = end is not None and abs(end - position) <= 1
            if after and end is not None:
                position = min(position, end)
            elif from_zero:
                position += 1
            yield Listed(
                name,
                ref,
                tuple(others),
                cell["chromosome"] or "?",
                position,
                strand=_STRANDS.get(cell.get("strand", ""), 0),
                ordered=ordered,
                failed=_failed(cell.get("filter", "")),
                after=after,
            )
        elif "left" in cell and "right" in cell and alleles:
            yield Listed(name, ref, tuple(others), left=bases["left"], right=bases["right"])
        elif "ref_seq" in cell and "alt_seq" in cell:
            yield Listed(name, bases["ref_seq"], (bases["alt_seq"],))
        elif parts := _BRACKETED.fullmatch(bases["sequence"]):
            yield Listed(name, parts[2], tuple(parts[3].split("/")), left=parts[1], right=parts[4])
        else:
            raise InputError(path, f"line {line} has no alleles in brackets; {FORMS}")
