"""Every rule by which an id names a gene or a FASTA record, in the order in which they are tried.

All rules are tried on names as they are written, and only then on names without their version.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..formats.annotation.model import Gene

_VERSION = re.compile(r"(ENS[A-Z]*\d{6,}|[NX][MRP]_\d+|AT[1-5CM]G\d{5})\.\d+(?:_\d+)?")
_BEDTOOLS = re.compile(r"(::.+:\d+-\d+)?(\([+.-]?\))?$")
_UCSC = re.compile(
    r"(?:[a-z][A-Za-z]+\d+_(?:ct_\w+?_\d+|[A-Za-z][A-Za-z0-9]+)_)(.+)|(.+)_up_\d+_chr.+_[fr]"
)
_TAG = re.compile(
    r"\b(gene(?:_symbol|_id|_name)?|transcript(?:_id)?|name|id|parent|locus_tag)[:=]([^\s;\]]+)",
    re.I,
)
_MAX_FIELDS = 8

ENTREZ = "Entrez id"


class Rule(NamedTuple):
    """The names that a rule finds in a gene or in a header."""

    title: str
    of_gene: Callable[[Gene], Iterable[str]] | None = None
    of_header: Callable[[str], str | None] | None = None


def first_word(header: str) -> str:
    """A record's name."""
    return header.split(maxsplit=1)[0]


def _bare(header: str) -> str:
    return _BEDTOOLS.sub("", first_word(header), count=1)


def unversioned(name: str) -> str:
    """An id of Ensembl, RefSeq or TAIR without its version."""
    return found[1] if (found := _VERSION.fullmatch(name)) else name


def without_suffix(name: str) -> str:
    """An id without its version or suffix. pandas makes Entrez ids floats if one is missing."""
    if "." not in name and "|" not in name:
        return name.removeprefix("gene:")
    return unversioned(re.sub(r"^(\d+)\.0$", r"\1", name).partition("|")[0].removeprefix("gene:"))


def _ucsc(header: str) -> str | None:
    return (found[1] or found[2]) if (found := _UCSC.fullmatch(first_word(header))) else None


def _part(parts: Sequence[str], number: int) -> str | None:
    return parts[number].strip() if number < len(parts) else None


def tags(header: str) -> dict[str, str]:
    """What a header's description states as key and value."""
    return dict(_TAG.findall(header))


def _words(names: Iterable[str]) -> list[str]:
    """Many databases number their genes, so a bare number is only ever an id or an Entrez id."""
    return [name for name in names if not name.isdecimal()]


RULES = (
    Rule("id", of_gene=lambda gene: (gene.name,)),
    Rule("exact id", of_header=lambda header: header),
    Rule("id before the description", of_header=first_word),
    Rule("symbol", of_gene=lambda gene: (gene.symbol,) if gene.kind == "gene" else ()),
    Rule("locus tag", of_gene=lambda gene: (gene.tag,)),
    Rule("another stated name", of_gene=lambda gene: _words(gene.ids)),
    Rule(ENTREZ, of_gene=lambda gene: (gene.entrez,)),
    Rule("synonym or cross-reference", of_gene=lambda gene: _words(gene.aliases)),
    Rule("bedtools name", of_header=_bare),
    Rule("UCSC name", of_header=_ucsc),
    Rule("numbered UCSC name", of_header=lambda header: (_ucsc(header) or "").removesuffix("_0")),
)


def loose_rules(headers: Sequence[str]) -> list[Rule]:
    """The last resorts. Other parts of a header may name other things, so only one is used."""

    def bar_field(number: int) -> Rule:
        def rule(header: str) -> str | None:
            text = _part(header.split("|"), number) if "|" in header else None
            return text and _bare(text)

        return Rule(f"field {number + 1} between | bars", of_header=rule)

    def tagged(tag: str) -> Rule:
        return Rule(f"{tag} in the description", of_header=lambda header: tags(header).get(tag))

    sample = headers[:: len(headers) // 200 + 1]
    fields = min(max(header.count("|") for header in sample), _MAX_FIELDS)
    rules = [bar_field(number) for number in range(fields + 1)] if fields else []
    rules += [
        tagged(tag) for tag in sorted({tag for header in sample for tag, _ in _TAG.findall(header)})
    ]
    rules.append(
        Rule(
            "name before a colon, semicolon or comma",
            of_header=lambda header: re.split(r":|[;,](?!\d{1,2}\b)", header, maxsplit=1)[0],
        )
    )

    def second(header: str) -> str:
        return (_part(header.split(), 1) or "").rstrip(";,")

    numbered = Rule(
        "numbered name after the id", of_header=lambda header: re.sub(r"_\d+$", "", second(header))
    )
    return [*rules, Rule("name after the id", of_header=second), numbered]
