"""Apply the rules that match ids with genes or FASTA headers, and keep account of the outcome."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ..formats.annotation.model import Gene
from .rules import RULES, Rule, first_word, loose_rules, unversioned, without_suffix

_NO_SUFFIX = " without its version or suffix"
_GUESSES: list[tuple[str, Callable[[str], str], Callable[[str], str]]] = [
    (_NO_SUFFIX, without_suffix, without_suffix),
    (" in lower case", str.lower, str),
]
"""What is done to a gene's names, and to the ids, once no name fits as it is written."""


@dataclass
class Matching:
    """The table's id for each item that has one, how it matched, and what was in doubt."""

    ids: dict[int, str] = field(default_factory=dict)
    rules: Counter[str] = field(default_factory=Counter)
    ambiguous: dict[str, list[str]] = field(default_factory=dict)
    """Headers that several of the table's ids would fit."""
    shared: dict[str, list[int]] = field(default_factory=dict)
    """Ids that fit several genes. Those that are not in `ids` could not be decided."""
    repeated: dict[str, int] = field(default_factory=dict)
    """Ids of a gene that another id has taken."""

    @property
    def known(self) -> set[str]:
        """The ids that name anything."""
        return {*self.ids.values(), *self.shared, *self.repeated}


class GeneIndex:
    """Genes under all their names. `choose` narrows the genes that share a name."""

    def __init__(
        self, genes: Sequence[Gene], choose: Callable[[list[int]], list[int]] = list
    ) -> None:
        self._choose = choose
        self._exact: list[tuple[str, dict[str, list[int]]]] = []
        for rule in RULES:
            if rule.of_gene:
                index = defaultdict(list)
                for number, gene in enumerate(genes):
                    for name in rule.of_gene(gene):
                        if name:
                            index[name].append(number)
                self._exact.append((rule.title, index))
        self._derived: dict[tuple[str, Callable[[str], str]], dict[str, list[int]]] = {}

    def stated(self, names: set[str]) -> set[str]:
        """Those of the names that the annotation states, letter for letter."""
        return set().union(*(index.keys() & names for _, index in self._exact))

    def _steps(self) -> Iterator[tuple[str, Callable[[str], str], dict[str, list[int]]]]:
        for title, index in self._exact:
            yield title, str, index
        for suffix, form, own in _GUESSES:
            for title, index in self._exact:
                if (title, form) not in self._derived:
                    derived = self._derived[title, form] = {}
                    for name, numbers in index.items():
                        key = form(name)
                        derived[key] = derived[key] + numbers if key in derived else numbers
                yield title + suffix, own, self._derived[title, form]

    def match(self, ids: Iterable[str]) -> Matching:
        """Each id goes by the first rule that knows it, and each gene to its surest id."""
        matching, left = Matching(), list(dict.fromkeys(ids))
        for title, form, index in self._steps():
            names, left = left, []
            for name in names:
                if (found := index.get(form(name))) is None:
                    left.append(name)
                    continue
                if len(found) > 1 and len(found := sorted(set(found))) > 1:
                    matching.shared[name] = found
                    if len(found := self._choose(found)) > 1:
                        continue
                if matching.ids.setdefault(found[0], name) == name:
                    matching.rules[title] += 1
                else:
                    matching.repeated[name] = found[0]
            if not left:
                break
        return matching


class _Lookup:
    """The table's ids, as they are and without their version or suffix."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.exact = {name for name in ids if name}
        self.plain = defaultdict(list)
        for name in sorted(self.exact):
            if (plain := without_suffix(name)) != name:
                self.plain[plain].append(name)

    def find(self, key: str | None, *, strip: bool) -> list[str]:
        if not key or not strip:
            return [key] if key in self.exact else []
        key = unversioned(key)
        return [key] if key in self.exact else self.plain.get(key, [])


def match_ids(headers: Sequence[str], ids: Iterable[str], *, quickly: bool = False) -> Matching:
    """Try the rules from the strictest on. A later rule never takes an id from an earlier one."""
    if quickly:
        headers = headers[:: len(headers) // 2000 + 1]
    lookup, matching = _Lookup(ids), Matching()
    for strip in (False, True):
        for rule in RULES:
            _apply(rule, headers, lookup, matching, strip)
    if 2 * len(matching.ids) < len(headers):

        def reach(rule: Rule) -> int:
            keys = set(map(rule.of_header or str, headers))
            return sum(
                bool(lookup.find(key, strip=False) or lookup.find(key, strip=True)) for key in keys
            )

        best = max(loose_rules(headers), key=reach)
        if reach(best) > len(matching.ids):
            for strip in (False, True):
                _apply(best, headers, lookup, matching, strip)
    return matching


def _apply(
    rule: Rule, headers: Sequence[str], lookup: _Lookup, matching: Matching, strip: bool
) -> None:
    title, _, key_of = rule
    if key_of is None or len(matching.ids) == len(headers):
        return
    taken = set(matching.ids.values())
    for number, header in enumerate(headers):
        if number in matching.ids:
            continue
        key = key_of(header)
        found = lookup.find(key, strip=strip)
        # Two records with one first word are repeats, which the caller must hear of.
        free = [name for name in found if name not in taken or name == first_word(header)]
        if len(free) > 1:
            matching.ambiguous[header] = free
        elif free:
            matching.ids[number] = free[0]
            matching.rules[title + _NO_SUFFIX if strip else title] += 1
