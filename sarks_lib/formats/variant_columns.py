"""Tell which column of a table of variants holds what, by its title or else by its cells."""

import re

from ..core.log import InputError
from ..core.tally import most
from .table.cells import SAMPLE
from .table.reading import Table

_TITLES = {
    "id": (
        "id",
        "variant",
        "variant_id",
        "snpid",
        "rsid",
        "rs",
        "name",
        "Variant name",
        "dbSNP_RS",
        "MarkerID",
    ),
    "chromosome": ("chromosome", "chrom", "chr", "contig", "Chromosome/scaffold name"),
    "position": (
        "position",
        "pos",
        "bp",
        "base_pair_location",
        "Chromosome/scaffold position start (bp)",
        "genpos",
        "start",
        "Start_Position",
        "chromStart",
    ),
    "end": ("end", "stop", "End_Position", "chromEnd", "Chromosome/scaffold position end (bp)"),
    "ref": ("ref", "reference", "ref_allele", "reference_allele"),
    "alt": (
        "alt",
        "alternative",
        "alternate",
        "alt_allele",
        "alternative_allele",
        "Tumor_Seq_Allele2",
    ),
    "second_alt": ("Tumor_Seq_Allele1",),
    "strand": ("strand", "gene_strand"),
    "alleles": ("alleles", "Variant alleles"),
    "left": ("left", "left_flank", "upstream", "flank5"),
    "right": ("right", "right_flank", "downstream", "flank3"),
    "ref_seq": ("ref_seq", "ref_sequence"),
    "alt_seq": ("alt_seq", "snp_seq", "alt_sequence"),
    "sequence": ("sequence", "context", "flanking_sequence"),
}
_UNORDERED = (
    ("a1", "allele1", "effect_allele", "ea"),
    ("a2", "allele2", "other_allele", "nea", "a0", "allele0", "non_effect_allele"),
)
"""Association studies name the alleles by their effect, so either may be the reference."""
HEADER_TITLES = tuple(
    title
    for name in ("chromosome", "position", "ref_seq", "sequence", "alt", "alleles")
    for title in _TITLES[name]
)
_HEADERLESS = {
    5: ("id", "chromosome", "position", "ref", "alt"),
    4: ("id", "chromosome", "position", "alleles"),
    3: ("id", "ref_seq", "alt_seq"),
    2: ("id", "sequence"),
}
_KINDS = {"n": r"[\d.,]*\d", "a": r"(?i)[ACGTN,*]+|-", "p": r"(?i)[ACGTN-]+([/>][ACGTN-]+)+"}
"""A number, an allele, or a pair of alleles."""
FORMS = (
    "give a VCF, or a table with the columns id, chromosome, position, ref and alt, "
    "or id, ref_seq and alt_seq, or id and a sequence such as ACG[A/G]TTC"
)


def find_columns(table: Table) -> tuple[dict[str, int], bool]:
    """The columns by their meaning, and whether they say which allele is the reference."""
    columns, ordered = _titled(table) if any(table.titles) else _untitled(table)
    found = set(columns)
    placed = {"chromosome", "position"} <= found or {"left", "right"} <= found
    alleles = {"ref", "alt"} <= found or "alleles" in found
    if not (placed and alleles) and not {"ref_seq", "alt_seq"} <= found and "sequence" not in found:
        raise InputError(table.path, f"its columns are {table.listing()}; {FORMS}")
    return columns, ordered


def _titled(table: Table) -> tuple[dict[str, int], bool]:
    columns = {
        name: found
        for name, titles in _TITLES.items()
        if (found := table.find(*titles)) is not None
    }
    first, second = (table.find(*titles) for titles in _UNORDERED)
    ordered = {"ref", "alt"} <= set(columns)
    if not ordered and first is not None and second is not None:
        columns |= {"ref": first, "alt": second}
    if (snp := table.find("snp")) is not None:  # atSNP's position, and others' id.
        columns.setdefault("position" if table.is_numeric(snp) else "id", snp)
    if "position" in columns and "start" not in table.titles[columns["position"]].lower():
        columns.pop("end", None)
    if table.find("Tumor_Seq_Allele2") is not None:  # A MAF's strand is the genome's.
        columns.pop("strand", None)
    return columns, ordered


def _untitled(table: Table) -> tuple[dict[str, int], bool]:
    rows = table.rows[:SAMPLE]
    kinds = "".join(_kind(cells) for cells in zip(*rows, strict=True))
    for match in re.finditer("(?<=.)(?=nn(x?)(aa|p))", kinds):
        start, ref = match.start(), match.start(2)
        if most(_spans(row[start], row[start + 1], row[ref]) for row in rows):
            columns = {"chromosome": start - 1, "position": start, "end": start + 1}
            if match[1] or start == 2:
                columns["id"] = start + 2 if match[1] else 0
            if match[2] == "aa":  # ANNOVAR, or BED with alleles.
                return columns | {"ref": ref, "alt": ref + 1}, True
            after = zip(("allele_strand", "id"), range(ref + 1, len(kinds)), strict=False)  # VEP.
            return dict(after) | columns | {"alleles": ref}, True
    names = _HEADERLESS.get(len(kinds), ())
    if re.fullmatch("..nnaa", kinds):  # PLINK's .bim.
        return {"chromosome": 0, "id": 1, "position": 3, "ref": 5, "alt": 4}, False
    if re.match(".nxaa", kinds):  # The body of a VCF.
        names = ("chromosome", "position", "id", "ref", "alt", "quality", "filter")[: len(kinds)]
    elif re.match(".naa", kinds):
        names = ("chromosome", "position", "ref", "alt")
    elif len(kinds) > 2 and _is_bed(table):
        raise InputError(
            table.path, "this is BED, which has no alleles; give a VCF, or a table with ref and alt"
        )
    return {name: column for column, name in enumerate(names)}, True


def _kind(cells: tuple[str, ...]) -> str:
    """The kind of most of a column's cells, or x."""
    for kind, pattern in _KINDS.items():
        if most(re.fullmatch(pattern, cell) for cell in cells):
            return kind
    return "x"


def _spans(start: str, end: str, ref: str) -> bool:
    """Whether two cells could be the ends of an allele, counted from 0 or 1."""
    whole = all(re.fullmatch("[0-9]{1,12}", cell) for cell in (start, end))
    return whole and -1 <= int(end) - int(start) <= len(ref)


def _is_bed(table: Table) -> bool:
    """A start and an end, and no column of bases."""
    alleles = any(
        re.fullmatch("(?i)[ACGT/>,-]{1,99}", cell) and cell != "-" for cell in table.rows[0][3:]
    )
    return table.is_numeric(1) and table.is_numeric(2) and not alleles
