"""Tell when two files mean the same chromosome by different names."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping

_ACCESSION = re.compile(r"([A-Z]{1,2}_?\d{5,9})\.\d+")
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


def _plain(name: str, description: str = "") -> str:
    """A chromosome's name without "chr". An accession must be described, or well known."""
    if accession := _ACCESSION.fullmatch(name):
        stated = re.search(r"\bchromosome:? (\w+)(?:,|$| seq| complete)|(mitochondri)", description)
        if stated and name[:3] not in ("NT_", "NW_"):
            return (stated[1] or "MT").upper()
        return _REFSEQ.get(accession[1], name)
    bare = re.sub("^CHR(OMOSOME_?)?(?=.)(?!OMOSOME$)", "", name.upper())
    return "MT" if bare in ("M", "MITO", "MTDNA", "MITOCHONDRION_GENOME") else bare


def match_contigs(
    wanted: Mapping[str, Collection[str]], genome: Mapping[str, str]
) -> dict[str, str]:
    """The genome's name for each wanted one, where that is beyond doubt.

    `wanted` has each name's stated aliases, and `genome` each contig's description. Two accessions
    that differ are different builds, whichever chromosome they name.
    """
    plain = defaultdict(list)
    for name, description in genome.items():
        plain[_plain(name, description)].append(name)
    found = {}
    for name, aliases in wanted.items():
        choices = [each for each in (name, *aliases) if each in genome][:1]
        if not choices:
            choices = list(
                {other for each in (name, *aliases) for other in plain.get(_plain(each), ())}
            )
            if len(genome) == len(wanted) == 1 and not (
                _is_numbered(name) and _is_numbered(*genome)
            ):
                choices = list(genome)
            choices = [
                c for c in choices if not (_ACCESSION.fullmatch(c) and _ACCESSION.fullmatch(name))
            ]
        if len(choices) == 1:
            found[name] = choices[0]
    return found


def _is_numbered(name: str) -> bool:
    """chr1 and chr2 differ, even if each is the only one in its file."""
    return bool(re.fullmatch(r"\d+[LR]?|[IVX]+|[YZW]|MT", _plain(name)))
