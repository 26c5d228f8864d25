"""Match the names of a sample sheet with those of columns and files of counts."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

_SUFFIX = re.compile(
    r"([\W_]*(aligned|readspergene|sortedbycoord)|[\W_]+(bam|sam|cram|gz|bz2|txt|tsv|csv|tab"
    r"|tabular|out|sf|sorted|markdup|dedup|counts?|htseq|featurecounts|quant|abundance|genes"
    r"|isoforms|results|fastq|fq))$",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W_]+")


def _mangled(name: str) -> str:
    """The name as R's make.names writes it."""
    return ("" if re.match(r"[^\W\d_]|\.(?!\d)", name) else "X") + re.sub(r"[^\w.]", ".", name)


@cache
def _stem(name: str) -> str:
    """Without what programs append, and the X that R puts before a digit."""
    while (shorter := _SUFFIX.sub("", name)) not in (name, ""):
        name = shorter
    return re.sub(r"^X(?=[\d.])", "", name)


@cache
def _words(name: str) -> str:
    return " ".join(_WORD.findall(name.lower()))


@cache
def _tails(name: str, separators: str) -> tuple[str, ...]:
    """The words of a name's stem, from its start and from after each folder."""
    stem = _stem(name)
    starts = [0, *(k + 1 for k, letter in enumerate(stem) if letter in separators)]
    return tuple(filter(None, (_words(stem[start:]) for start in starts)))


def _same_file(one: str, two: str) -> bool:
    """Whether both end alike, where at most one of them has further folders."""
    first, second = _tails(one, "/\\"), _tails(two, "/\\")
    return bool(first and second) and (first[0] in second or second[0] in first)


def _within(short: str, long: str) -> bool:
    """Whether a name stands after any folders, and before any suffix that is not a number."""
    for name in _tails(short, "/\\")[-1:]:
        for tail in _tails(long, "/\\."):
            if tail == name or (tail.startswith(name + " ") and not tail[len(name) + 1].isdigit()):
                return True
    return False


_RULES: list[Callable[[str, str], bool]] = [
    lambda one, two: one == two,
    lambda one, two: one == _stem(re.split(r"[/\\]", two)[-1]),
    lambda one, two: _mangled(one) == _mangled(two),
    _same_file,
    lambda one, two: _within(one, two) or _within(two, one),
]


def match_samples(
    listed: Sequence[str], counted: Sequence[Sequence[str]]
) -> tuple[dict[int, int], list[tuple[int, int]]]:
    """The counted sample of each listed one, and the pairs that are in doubt.

    A counted sample has several names. Rules go from the strictest on, and take only pairs in
    which neither side has a rival.
    """
    found: dict[int, int] = {}
    doubts: list[tuple[int, int]] = []
    for rule in _RULES:
        taken = {*found.values(), *(sample for _, sample in doubts)}
        pairs = [
            (row, sample)
            for row, name in enumerate(listed)
            if name and row not in found
            for sample, names in enumerate(counted)
            if sample not in taken and any(rule(name, other) for other in names)
        ]
        rows, samples = Counter(row for row, _ in pairs), Counter(sample for _, sample in pairs)
        doubts += [(row, k) for row, k in pairs if rows[row] > 1 or samples[k] > 1]
        found |= {row: k for row, k in pairs if rows[row] == samples[k] == 1}
    return found, doubts
