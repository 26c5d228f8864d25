"""Match FASTA headers to the ids of a table, through the dress that tools put on them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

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

Rule = tuple[str, Callable[[str], str | None]]


@dataclass
class Matching:
    """The table's id for each header that has one, and how many each rule matched."""

    ids: dict[int, str] = field(default_factory=dict)
    rules: Counter[str] = field(default_factory=Counter)
    ambiguous: dict[str, list[str]] = field(default_factory=dict)
    """Headers that several of the table's ids would fit."""


def _name(header: str) -> str:
    return header.split(maxsplit=1)[0]


def _bare(header: str) -> str:
    return _BEDTOOLS.sub("", _name(header), count=1)


def _unversioned(name: str) -> str:
    return found[1] if (found := _VERSION.fullmatch(name)) else name


def undressed(name: str) -> str:
    """An id without its version or suffix. pandas makes Entrez ids floats if one is missing."""
    if "." not in name and "|" not in name:
        return name.removeprefix("gene:")
    return _unversioned(re.sub(r"^(\d+)\.0$", r"\1", name).partition("|")[0].removeprefix("gene:"))


def _ucsc(header: str) -> str | None:
    return (found[1] or found[2]) if (found := _UCSC.fullmatch(_name(header))) else None


def _part(parts: Sequence[str], number: int) -> str | None:
    return parts[number].strip() if number < len(parts) else None


_SURE_RULES: list[Rule] = [
    ("exact id", lambda header: header),
    ("id before the description", _name),
    ("bedtools name", _bare),
    ("UCSC name", _ucsc),
    ("numbered UCSC name", lambda header: (_ucsc(header) or "").removesuffix("_0")),
]


def _loose_rules(headers: Sequence[str]) -> list[Rule]:
    """Other parts of a header may name other things, so only one such rule is ever used."""

    def bar_field(number: int) -> Rule:
        def rule(header: str) -> str | None:
            text = _part(header.split("|"), number) if "|" in header else None
            return text and _bare(text)

        return f"field {number + 1} between | bars", rule

    def tagged(tag: str) -> Rule:
        return f"{tag} in the description", lambda header: dict(_TAG.findall(header)).get(tag)

    sample = headers[:: len(headers) // 200 + 1]
    fields = min(max(header.count("|") for header in sample), _MAX_FIELDS)
    rules = [bar_field(number) for number in range(fields + 1)] if fields else []
    rules += [
        tagged(tag) for tag in sorted({tag for header in sample for tag, _ in _TAG.findall(header)})
    ]
    rules.append(
        (
            "name before a colon, semicolon or comma",
            lambda header: re.split("[:;,]", header, maxsplit=1)[0],
        )
    )

    def second(header: str) -> str:
        return (_part(header.split(), 1) or "").rstrip(";,")

    numbered = "numbered name after the id", lambda header: re.sub(r"_\d+$", "", second(header))
    return [*rules, ("name after the id", second), numbered]


class _Lookup:
    """The table's ids, as they are and without their own dress."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.exact = {name for name in ids if name}
        self.plain = defaultdict(list)
        for name in sorted(self.exact):
            if (plain := undressed(name)) != name:
                self.plain[plain].append(name)

    def find(self, key: str | None, *, undress: bool) -> list[str]:
        if not key or not undress:
            return [key] if key in self.exact else []
        key = _unversioned(key)
        return [key] if key in self.exact else self.plain.get(key, [])


def match_ids(headers: Sequence[str], ids: Iterable[str]) -> Matching:
    """Try the rules from the strictest on. A later rule never takes an id from an earlier one."""
    lookup, matching = _Lookup(ids), Matching()
    for undress in (False, True):
        for rule in _SURE_RULES:
            _apply(rule, headers, lookup, matching, undress)
    if 2 * len(matching.ids) < len(headers):

        def reach(rule: Rule) -> int:
            keys = {rule[1](header) for header in headers}
            return sum(
                bool(lookup.find(key, undress=False) or lookup.find(key, undress=True))
                for key in keys
            )

        best = max(_loose_rules(headers), key=reach)
        if reach(best) > len(matching.ids):
            for undress in (False, True):
                _apply(best, headers, lookup, matching, undress)
    return matching


def _apply(
    rule: Rule, headers: Sequence[str], lookup: _Lookup, matching: Matching, undress: bool
) -> None:
    if len(matching.ids) == len(headers):
        return
    title, key_of = rule
    taken = set(matching.ids.values())
    for number, header in enumerate(headers):
        if number in matching.ids:
            continue
        key = key_of(header)
        found = lookup.find(key, undress=undress)
        # Two records with one first word are repeats, which the caller must hear of.
        free = [name for name in found if name not in taken or name == _name(header)]
        if len(free) > 1:
            matching.ambiguous[header] = free
        elif free:
            matching.ids[number] = free[0]
            matching.rules[title + " without its version or suffix" * undress] += 1
