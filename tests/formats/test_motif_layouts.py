"""Matrices in any mix of layouts, and miRNAs as their databases write them."""

import random

import numpy as np
import pytest

from sarks_lib import SarksError
from sarks_lib.core.log import Log
from sarks_lib.formats.motifs.reading import read_motifs


def by_position(counts, first=None, end="", between="\t"):
    rows = [row if first is None else [k, *row] for k, row in enumerate(counts, first or 0)]
    return "".join(between.join(map(str, row)) + f"{end}\n" for row in rows)


def by_base(counts, label, order="ACGT"):
    return "".join(
        label.format(base, " ".join(map(str, counts[:, "ACGT".index(base.upper())]))) + "\n"
        for base in order
    )


LAYOUTS = {
    "CIS-BP": lambda n, c: f"TF Name\tX\nMotif\t{n}\nPos\tA\tC\tG\tT\n{by_position(c, 1)}",
    "RSAT": lambda n, c: f"AC  {n}\nXX\nP0  a  c  g  t\n{by_position(c, 1)}XX\nCC  x: 1\nXX\n//\n",
    "STAMP": lambda n, c: f"DE {n}\n{by_position(c, 0, ' N')}XX\n//\n",
    "SwissRegulon": lambda n, c: f"NA {n}\nP0 A C G T cons inf\n{by_position(c, 1, ' N 0.5')}//\n",
    "Cluster-Buster": lambda n, c: f">{n}\n# weight 1\n{by_position(c)}",
    "a plain title": lambda n, c: f"{n} tgactca\n{by_position(c)}",
    "other order": lambda n, c: f">{n}\nT A G C\n{by_position(c[:, [3, 0, 2, 1]])}",
    "CSV": lambda n, c: f'>{n}\n"","A","C","G","T"\n{by_position(c, 1, between=",")}',
    "JASPAR": lambda n, c: f">{n}\n{by_base(c, '{} [ {} ]')}",
    "UniPROBE": lambda n, c: f"{n}\n{by_base(c, '{}: {}')}",
    "RSAT's tab": lambda n, c: f"; a comment\n>{n}\n{by_base(c, '{} | {}', 'atgc')}//\n",
    "numbered columns": lambda n, c: (
        f">{n}\n{' '.join(str(k + 1) for k in range(len(c)))}\n{by_base(c, '{} {}')}"
    ),
}


@pytest.fixture
def read(tmp_path):
    def reader(text, species=None):
        (tmp_path / "motifs").write_text(text)
        reader.log = Log()
        return read_motifs(tmp_path / "motifs", reader.log, species)

    return reader


@pytest.mark.parametrize("seed", range(20))
def test_every_motif_of_a_mixed_file_is_read(read, seed):
    draw, layouts = np.random.default_rng(seed), random.Random(seed).sample(list(LAYOUTS), 12)
    counts = [draw.multinomial(50, [0.25] * 4, draw.integers(4, 12)) for _ in layouts]
    parts = [LAYOUTS[layout](f"M{k}", counts[k]) for k, layout in enumerate(layouts)]
    found = read(["", "\n", "\n# next\n"][seed % 3].join(parts))
    assert [motif.name for motif in found] == [f"M{k}" for k in range(12)]
    assert not read.log.warnings
    for motif, own in zip(found, counts, strict=True):
        np.testing.assert_allclose(motif.probabilities, own / 50)


COUNTS = np.array([[7, 1, 1, 1], [0, 9, 1, 0], [2, 3, 4, 1], [1, 1, 0, 8], [5, 0, 5, 0]])
MATRIX = f"letter-probability matrix:\n{by_position(COUNTS / 10)}"
MEME = (
    "MEME version 4\n\nBackground letter frequencies\nA 0.3 C 0.2 G 0.2 U 0.3\n\nMOTIF a\n" + MATRIX
)
RSAT = LAYOUTS["RSAT"]("a", COUNTS)
DAMAGED = {
    "cut short": RSAT + RSAT.partition("5\t5")[0],
    "not numbered in order": RSAT.replace("3\t2\t3\t4\t1\n", ""),
    "has the row": LAYOUTS["Cluster-Buster"]("a", COUNTS).replace("0\t9", "O\t9"),
    "no whole matrix": LAYOUTS["JASPAR"]("a", COUNTS).partition("T [")[0],
    "not followed by a matrix": LAYOUTS["JASPAR"]("a", COUNTS) + ">b",
    "no MOTIF line": MEME + MATRIX,
    "mixes MEME text": MEME + LAYOUTS["JASPAR"]("b", COUNTS),
}


@pytest.mark.parametrize("message", DAMAGED)
def test_a_motif_that_cannot_be_read_is_not_passed_over(read, message):
    with pytest.raises(SarksError, match=message):
        read(DAMAGED[message])


def test_matrices_without_titles_are_kept_apart(read):
    assert [m.width for m in read(f"{by_position(COUNTS)}\n{by_position(COUNTS)}")] == [5, 5]


def test_u_in_the_background_means_rna(read):
    found = read(MEME)
    assert (found.rna, found.both_strands, found[0].consensus[3]) == (True, False, "U")


ARMS = "UUAAUGCUAAUCGUGAUAGGGGUU", "CUCCUACAUAUUAGCAUUAACA"
FAMILIES = (
    "miR family,Seed+m8,Species ID,MiRBase ID\nmiR-155-5p,UAAUGCU,9606,hsa-miR-155-5p\n"
    "miR-155-3p,UCCUACA,9606,hsa-miR-155-3p\nlet-7,GAGGUAG,10090,mmu-let-7a\n"
)
MIRNAS = {
    "miRBase": ">hsa-miR-155-5p\n{0}\n>hsa-miR-155-3p\n{1}\n>mmu-miR-1\nAA{0}\n".format(*ARMS),
    "MirGeneDB": ">Hsa-Mir-155-P1_5p\n{0}\n>Hsa-Mir-155_3p*\n{1}\n>Mmu-Mir-1\nAA{0}".format(*ARMS),
    "commas": FAMILIES,
    "semicolons": FAMILIES.replace(",", ";"),
    "R": "".join(
        '"' + line.replace(",", '","') + '"\n'
        for line in (
            f"{k or ''},{row}".replace(" ", ".").replace("+", ".")
            for k, row in enumerate(FAMILIES.splitlines())
        )
    ),
}


@pytest.mark.parametrize("species", ["hsa", "Hsa"])
@pytest.mark.parametrize("form", MIRNAS)
def test_mirnas_keep_their_species_and_arm(read, form, species):
    assert [(m.name, m.description.lower()) for m in read(MIRNAS[form], species)] == [
        ("seed_UAAUGCU", "mir-155-5p"),
        ("seed_UCCUACA", "mir-155-3p"),
    ]
    with pytest.raises(SarksError, match=r"(?i)one of 'hsa', 'mmu'$"):
        read(MIRNAS[form], "dre")
