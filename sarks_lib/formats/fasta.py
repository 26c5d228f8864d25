"""FASTA files."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ..core.errors import examples, plural
from ..core.locus import Locus
from ..core.log import InputError, Log
from .text import read_text

MAX_SEQUENCES = 2_000_000
MAX_BASES = 500_000_000

_NUCLEOTIDES = b"ACGTURYSWKMBDHVNX.-"
_MASK = bytes.maketrans(b"acgtu", b"NNNNN")
_COMMENT = re.compile(r"^[ \t]*[;#].*$", re.MULTILINE)


class Record(NamedTuple):
    """A header line without its ">", and the sequence in capitals."""

    header: str
    letters: str
    locus: Locus | None = None
    """Where it was cut from, if that was done here."""
    symbol: str = ""
    operon: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The header's first word, which is the id to samtools and bedtools."""
        return self.header.split(maxsplit=1)[0]


def read_records(path: str | Path, log: Log, *, mask_lowercase: bool = False) -> list[Record]:
    """The records that hold any A, C, G, T or U, in the file's order."""
    text = read_text(path, log)
    if text.count(">") > MAX_SEQUENCES:
        raise InputError(
            path, f"more than {MAX_SEQUENCES:,} sequences; give one for each gene or peak"
        )
    preamble, *blocks = re.split(r"\n[ \t]*>", "\n" + text)
    ended = text.endswith("\n")
    del text
    _refuse_other_formats(_COMMENT.sub("", preamble).strip(), bool(blocks), path)
    records, empty, bases = [], [], 0
    for number, block in enumerate(blocks, 1):
        header, _, body = block.partition("\n")
        if not (header := header.strip()):
            raise InputError(path, f"record {number} has no id after its '>'; give it one")
        letters = _letters(header, body, path, mask_lowercase)
        if (bases := bases + len(letters)) > MAX_BASES:
            raise InputError(
                path, f"more than {MAX_BASES:,} bases; give a whole genome with --genome"
            )
        if any(base in letters for base in "ACGTU"):
            records.append(Record(header, letters))
        else:
            empty.append(header)
    log.counts |= {"sequences_read": len(blocks), "sequences_empty": len(empty)}
    if not records:
        remedy = "leave out --mask-lowercase" if mask_lowercase else "give unmasked DNA or RNA"
        raise InputError(path, f"no record holds any A, C, G or T; {remedy}")
    lengths = [len(record.letters) for record in records]
    if not ended and len(lengths) > 2 and lengths[-1] < min(lengths[:-1]):
        log.warnings.append(
            f"{path}: its last sequence ({examples([records[-1].name])}) is the shortest and has no"
            " line end, as if the file were cut short; if so, copy it again."
        )
    log.drop(empty, "its sequence is empty or all N")
    if empty:
        log.warnings.append(
            f"{path}: dropped {plural(len(empty), 'sequence')} that are empty or all N "
            f"({examples(empty)})."
        )
    return records


def _refuse_other_formats(preamble: str, has_records: bool, path: str | Path) -> None:
    first = preamble.partition("\n")[0]
    if first.startswith("@"):
        raise InputError(path, "this is FASTQ (reads); give a FASTA file of promoters or peaks")
    if re.match(r"\S+\t\d+\t\d+(\t|$)", first) and not has_records:
        raise InputError(path, "this looks like BED; give peaks with --peaks and --genome")
    if first.startswith(("MEME version", "<?xml")):
        raise InputError(path, "this holds motifs, not FASTA; were the arguments swapped?")
    if not has_records:
        hint = (
            "it looks like a table: were -f and -s swapped?" if re.search(r"[\t,; ]", first) else ""
        )
        raise InputError(
            path, f"not FASTA, since no line starts with '>'; {hint or 'add >id lines'}"
        )
    if preamble:
        raise InputError(
            path,
            f"{examples([first])} stands before the first '>' line; remove it or give it a >id",
        )


def _letters(header: str, body: str, path: str | Path, mask_lowercase: bool) -> str:
    if "#" in body or ";" in body:
        body = _COMMENT.sub("", body)
    if body.startswith(("Sequence unavailable", "No UTR is annotated")):  # BioMart's words.
        return ""
    joined = "".join(body.split())
    raw = joined.encode("ascii", "replace")
    letters = (raw.translate(_MASK) if mask_lowercase else raw).upper()
    if foreign := letters.translate(None, _NUCLEOTIDES):
        if sum(foreign.count(letter) for letter in b"EFILPQ") > 0.1 * len(letters):
            raise InputError(
                path, f"record {examples([header])} looks like protein; give DNA or RNA sequences"
            )
        at = letters.index(foreign[:1])
        raise InputError(
            path,
            f"record {examples([header])} has {joined[at]!r} at base {at + 1}, which is no "
            "nucleotide; remove it or replace it with N",
        )
    return letters.decode()


def one_each(
    groups: Mapping[str, list[Record]], rule: str | None, path: str | Path, log: Log
) -> dict[str, Record]:
    """Keep one record for each id. Copies are harmless; different sequences need a rule."""
    clashes = [name for name, group in groups.items() if len({r.letters for r in group}) > 1]
    if clashes and rule is None:
        raise InputError(
            path,
            f"several different sequences go with {examples(clashes)}; give one for each id, "
            "or choose with --repeated-sequences first, longest or drop",
        )
    kept = {
        name: group[0] if rule == "first" else min(group, key=lambda r: (-len(r.letters), r))
        for name, group in groups.items()
    }
    for name in clashes if rule == "drop" else ():
        del kept[name]
        log.drop([name], "it has several sequences")
    if dropped := sum(map(len, groups.values())) - len(kept):
        repeated = examples(name for name, group in groups.items() if len(group) > 1)
        log.warnings.append(
            f"{path}: dropped {plural(dropped, 'record')} of repeated ids ({repeated})."
        )
    log.counts["sequences_repeated"] = dropped
    return kept


def count_copies(records: Mapping[str, Record]) -> int:
    """How many ids have a sequence identical to another's."""
    return sum(n for n in Counter(record.letters for record in records.values()).values() if n > 1)


def format_fasta(records: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Headers and their sequences, each on one line."""
    return (f">{' '.join(header.split())}\n{letters}\n" for header, letters in records)
