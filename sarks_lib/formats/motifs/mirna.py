"""MicroRNAs as motifs: miRBase's mature FASTA and TargetScan's families, by their seed matches."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from ...core.dna import reverse_complement
from ...core.errors import SarksError, examples
from ...core.motif import Motif, MotifSet, word_matrix

IS_MIRNA = r"(?i)miR family\t|>.*\b(mir|let-|lin-|bantam).*\n[ACGTU]{16,30}[ \t]*(\n|$)"
_PREFIX = re.compile(r"([a-z]{3,4})-(?=[A-Za-z])")
_PREFERRED = 0.6
"""The chance of the match to base 8, and of an A across from base 1: an 8mer site counts most."""
_NAMED = 6


def read_mirnas(text: str, species: str | None) -> MotifSet:
    """A motif for each distinct seed, of all species or of the one with this prefix or taxon id."""
    entries = list(_fasta(text) if text.startswith(">") else _families(text))
    names = defaultdict(list)
    for name, seed, taxon in entries:
        prefix = _PREFIX.match(name)
        if not re.fullmatch("[ACGT]{7}", seed := seed.upper().replace("U", "T")):
            raise SarksError(f"{examples([name])} has no seed of seven bases; mend or remove it")
        if species in (None, taxon, prefix and prefix[1]):
            names[seed].append(name[prefix.end() :] if prefix else name)
    if not names:
        found = dict.fromkeys(name.partition("-")[0] for name, *_ in entries)
        raise SarksError(
            f"it has no miRNA of {species!r}; give --species one of {examples(found, 10)}"
        )
    return MotifSet(tuple(_motif(*each) for each in names.items()), both_strands=False, rna=True)


def _fasta(text: str) -> Iterator[tuple[str, str, str]]:
    for record in text[1:].split("\n>"):
        header, _, letters = record.partition("\n")
        yield [*header.split(), ""][0], "".join(letters.split())[1:8], ""


def _families(text: str) -> Iterator[tuple[str, str, str]]:
    for line in filter(str.strip, text.split("\n")[1:]):
        family, seed, taxon, name, *_ = [*line.split("\t"), "", "", ""]
        yield name or family, seed, taxon


def _motif(seed: str, names: list[str]) -> Motif:
    """The site that pairs with bases 8 to 2, and then an A."""
    matrix = word_matrix(reverse_complement(seed) + "A")
    matrix[[0, -1]] = np.where(matrix[[0, -1]] > 0, _PREFERRED, (1 - _PREFERRED) / 3)
    stems = Counter(re.sub(r"^(\D+\d+).*", r"\1", name) for name in names)
    title = "/".join(stem for stem, _ in stems.most_common(_NAMED))
    return Motif(
        f"seed_{seed.replace('T', 'U')}", matrix, description=title, rna=True, family="miRNA"
    )
