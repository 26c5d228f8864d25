"""Tell when two files mean the same chromosome by different names."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple
from urllib.parse import unquote

_ACCESSION = re.compile(
    r"(?<![A-Z\d])((?!CHR|CTG)(?:[A-Z]{2}_)?(?:[A-Z]{1,2}\d{5,6}|[A-Z]{2,7}\d{8,11})|[A-Z]{2}_\d{6,9})"
    r"(?:[.V](\d+))?(?:$|(?=\||_(?:RANDOM|ALT|FIX|DECOY)$))"
)
_TAG = re.compile(r"\b(?:OriSeqID|AC|accession|alias|name|REFSEQ|GB)[=:]([^\s,;\]]+)", re.I)
_WHOLE = re.compile(
    r"\b(?:chromosome|linkage group|plasmid)(?::? |=)([\w.-]+)"
    r"(?:[,\]]|\s*$|\t| +\w+=| (?:genomic )?seq| complete)"
    r"|\b(mitochondri(?:on|a|al)|chloroplast|plastid|chromosome(?=, complete))\b",
    re.IGNORECASE,
)
_PIECE = re.compile(
    r"^NW_|\b(?:scaffold|contig|unlocali[sz]ed|unplaced|patch|alternate|clone|fragment)\b", re.I
)
_ORGANELLES = {
    "MT": re.compile(r"M|MITO|MTDNA|(DMEL_)?MITOCHONDRI(ON|A|AL)(_GENOME)?"),
    "PT": re.compile(r"CP|PLTD|CHLOROPLAST|PLASTID"),
}
_YEAST = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI"
_REFSEQ = {
    f"NC_{first + number:06d}": name
    for first, names in [
        (1, [*map(str, range(1, 23)), "X", "Y"]),  # Human
        (67, [*map(str, range(1, 20)), "X", "Y"]),  # Mouse
        (1133, _YEAST.split()),
        (12920, ["MT"]),
        (5089, ["MT"]),
        (1224, ["MT"]),
    ]
    for number, name in enumerate(names)
}


class _Contig(NamedTuple):
    """All that one file states about a contig."""

    names: list[str]
    accessions: dict[str, str]
    """Each with its version, or an empty one."""
    described: set[str]
    """The chromosomes of which it is said, or well known, to be the whole."""
    named_by_accession: bool
    piece: bool

    def keys(self) -> list[set[str]]:
        """What it may share with the other file's contig, from the surest to the least sure."""
        plain = set(map(_plain, self.names))
        return [set(self.names), set(self.accessions), plain, plain | self.described]


def match_contigs(
    wanted: Mapping[str, Collection[str]], genome: Mapping[str, str]
) -> dict[str, str]:
    """The genome's name for each wanted one, where that is beyond doubt.

    `wanted` has each name's stated aliases, and `genome` each contig's header.
    """
    found = {name: name for name in wanted if name in genome}
    if len(found) == len(wanted):
        return found
    theirs = {name: _from_header(name, header) for name, header in genome.items()}
    holders = defaultdict(list)
    for name, contig in theirs.items():
        for rule, keys in enumerate(contig.keys()):
            for key in keys:
                holders[rule, key].append(name)
    for name, aliases in wanted.items():
        if name in found:
            continue
        ours = _contig([name, unquote(name), *aliases])
        for rule, keys in enumerate(ours.keys()):
            if choices := {other for key in keys for other in holders.get((rule, key), ())}:
                break
        if not choices and len(genome) == len(wanted) == 1:
            choices = {other for other in genome if _may_be(ours, theirs[other])}
        if len(choices) == 1 and not _other_build(ours, theirs[choice := choices.pop()]):
            found[name] = choice
    return {name: found[name] for name in wanted if name in found}


def _from_header(name: str, header: str) -> _Contig:
    """A scaffold's header names its chromosome too, and must not pass for it."""
    description = header.removeprefix(name).strip()
    piece = bool(_PIECE.search(f"{name} {description}")) and not name.startswith(("NC_", "CM"))
    names = [name, *_TAG.findall(description)]
    whole = [] if piece else [one or other for one, other in _WHOLE.findall(description)]
    if len(description.split()) == 1 and not piece:  # As in GENCODE's ">chr1 1".
        whole.append(description)
    return _contig(names, whole, piece=piece)


def _contig(names: list[str], whole: Iterable[str] = (), *, piece: bool = False) -> _Contig:
    accessions = {m[1]: m[2] or "" for name in names for m in _ACCESSION.finditer(name.upper())}
    known = (_REFSEQ[accession] for accession in accessions if accession in _REFSEQ)
    named_by_accession = bool(_ACCESSION.search(names[0].upper()))
    names = names + [name.rstrip("|").rpartition("|")[2] for name in names if "|" in name]
    return _Contig(names, accessions, {*map(_plain, whole), *known}, named_by_accession, piece)


def _plain(name: str) -> str:
    """A chromosome's name without "chr", case and leading zeros."""
    if name == "ChrC":  # TAIR's chloroplast. In other spellings, C is a chromosome's letter.
        return "PT"
    bare = re.sub(r"^(CHR(OMOSOME)?[_.]?(?=.)(?!OMOSOME$))?(0(?=[1-9]\w?$))?", "", name.upper())
    return next((short for short, forms in _ORGANELLES.items() if forms.fullmatch(bare)), bare)


def _other_build(one: _Contig, other: _Contig) -> bool:
    """Two accessions that differ are of different builds, whichever chromosome they name."""
    if shared := one.accessions.keys() & other.accessions.keys():
        return any(len({one.accessions[k], other.accessions[k]} - {""}) > 1 for k in shared)
    stated = set(one.names) & set(other.names)
    return one.named_by_accession and other.named_by_accession and not stated


def _may_be(one: _Contig, other: _Contig) -> bool:
    """chr1 is neither chr2 nor a scaffold, even if each is the only one in its file."""
    return not (_is_numbered(one) and (_is_numbered(other) or other.piece))


def _is_numbered(contig: _Contig) -> bool:
    return any(re.fullmatch(r"\d+[LR]?|[IVX]+|[YZW]|[MP]T", key) for key in contig.keys()[-1])
