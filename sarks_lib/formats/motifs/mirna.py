"""MicroRNAs as motifs: miRBase's mature FASTA and TargetScan's families, by their seed matches."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from ...core.dna import reverse_complement
from ...core.errors import SarksError, examples
from ...core.motif import Motif, MotifSet, word_matrix
from ..table.reading import Table

IS_MATURE = r"(?i)(?:[#;].*+\s++)*+>.*\b(mir|let-|lin-|lsy-|bantam).*\s+[ACGTU]{16,30}[ \t]*(\n|$)"
IS_FAMILIES = r"(?i)(?:.*\n){0,10}?.{0,200}?miR.?family.{1,200}?seed"
SEED_TITLES = ("Seed+m8", "seed")
_PREFIX = re.compile(r"(?i)(?!mir-|let-|lin-)([a-z]{3,4})-(?=[a-z])")
_ARM = re.compile(r"[-_]([35]p)(?![a-z])|\*$")
_LONGEST = 40
_PREFERRED = 0.6
"""The chance of the match to base 8, and of an A across from base 1: an 8mer site counts most."""
_NAMED = 6


def read_mirnas(entries: Iterable[tuple[str, str, str]], species: str | None) -> MotifSet:
    """A motif for each distinct seed, of all species or of the one with this prefix or taxon id."""
    names, offered = defaultdict(list), dict[str, None]()
    for name, seed, taxon in entries:
        prefix = _PREFIX.match(name)
        if not re.fullmatch("[ACGT]{7}", seed := seed.upper().replace("U", "T")):
            raise SarksError(f"{examples([name])} has no seed of seven bases; mend or remove it")
        own = [prefix[1] if prefix else "", taxon]
        offered[own[0] or taxon] = None
        if not species or str(species).lower() in map(str.lower, own):
            names[seed].append(name[prefix.end() :] if prefix else name)
    if species and not names:
        choices = examples(filter(None, offered), 10)
        remedy = f"give --species one of {choices}" if choices else "leave --species out"
        raise SarksError(f"it has no miRNA of {species!r}; {remedy}")
    return MotifSet(tuple(_motif(*each) for each in names.items()), both_strands=False, rna=True)


def mature_seeds(text: str) -> Iterator[tuple[str, str, str]]:
    """The name and seed of each record of a FASTA, which states no taxon id."""
    for record in re.split(r"(?m)^[ \t]*>", re.sub(r"(?m)^[#;].*", "", text))[1:]:
        header, _, body = record.partition("\n")
        name, letters = [*header.split(), ""][0], "".join(body.split())
        if len(letters) > _LONGEST:
            raise SarksError(
                f"{examples([name])} has {len(letters):,} bases, too many for a mature miRNA; give"
                " mature sequences alone"
            )
        yield name, letters[1:8], ""


def family_seeds(table: Table) -> Iterator[tuple[str, str, str]]:
    """The name, seed and taxon id of each row of TargetScan's table."""
    titles = ("MiRBase ID",), ("miR family",), SEED_TITLES, ("Species ID",)
    columns = [table.find(*each) for each in titles]
    for row in table.rows:
        name, family, seed, taxon = ("" if column is None else row[column] for column in columns)
        yield name or family, seed, taxon


def _stem(name: str) -> str:
    """A name without the letters and numbers of its paralogues, but with its arm."""
    arm = _ARM.search(name)
    stem = re.sub(r"^(\D+\d+).*", r"\1", name[: arm.start()] if arm else name)
    return stem + ("" if not arm else f"-{arm[1]}" if arm[1] else "*")


def _motif(seed: str, names: list[str]) -> Motif:
    """The site that pairs with bases 8 to 2, and then an A."""
    matrix = word_matrix(reverse_complement(seed) + "A")
    matrix[[0, -1]] = np.where(matrix[[0, -1]] > 0, _PREFERRED, (1 - _PREFERRED) / 3)
    stems = Counter(map(_stem, names))
    title = "/".join(stem for stem, _ in stems.most_common(_NAMED))
    return Motif(
        f"seed_{seed.replace('T', 'U')}", matrix, description=title, rna=True, family="miRNA"
    )
