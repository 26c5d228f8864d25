"""The real Tomtom, FIMO and SEA read both of our files, for DNA and for RNA."""

import shutil
import subprocess

import pytest
from Bio import motifs as biopython

import sarks_lib
from benchmarks.simulate import promoters

from ..conftest import bed, sarks, table

WORD = "TGACCTTGAC"


@pytest.fixture(scope="module", params=["T", "U"])
def folder(request, tmp_path_factory):
    folder, made = tmp_path_factory.mktemp("suite"), promoters(200, 80, seed=1)
    made.plant("motif", WORD, 60, 3.0, both_strands=False)
    fasta, scores = made.write(folder)
    fasta.write_text(fasta.read_text().replace("T", request.param))
    flags = ["-r", 50, "--exact-only", "--taxon", "none", "--no-report", "-o", folder]
    assert sarks("run", "-f", fasta, "-s", scores, *flags) == 0
    return folder, request.param


def suite(program, *flags, folder):
    if not shutil.which(program):
        pytest.skip(f"the MEME Suite's {program} is not on the path")
    job = subprocess.run([program, "--text", *flags], cwd=folder, capture_output=True, text=True)
    assert job.returncode == 0, job.stderr
    return [line for line in job.stdout.splitlines() if "m1_" in line and line[0] != "#"]


@pytest.mark.parametrize("name", ["motifs.meme", "motifs.xml"])
def test_the_alphabet_comes_back(folder, name):
    folder, letter = folder
    motifs = sarks_lib.read_motifs(folder / name)
    assert (motifs.rna, motifs.both_strands) == (letter == "U", letter == "T")
    assert motifs[0].consensus == table(folder / "motifs.tsv")["consensus"][0]
    assert motifs[0].consensus in (WORD.replace("T", letter), *["GTCAAGGTCA"] * (letter == "T"))
    with open(folder / name) as file:
        [theirs] = biopython.parse(file, "minimal" if name.endswith("meme") else "meme")
    assert "".join(theirs.alphabet) == "ACG" + letter


@pytest.mark.parametrize("name", ["motifs.meme", "motifs.xml"])
def test_the_suite_reads_it(folder, name):
    folder, _ = folder
    assert len(suite("tomtom", "-thresh", "1", name, "motifs.meme", folder=folder)) >= 1
    assert len(suite("fimo", name, "sequences.fa", folder=folder)) >= 60
    assert len(suite("sea", "--p", "sequences.fa", "--m", name, folder=folder)) == 1


def test_an_rna_motif_is_scanned_on_one_strand(folder, tmp_path):
    folder, letter = folder
    (tmp_path / "utrs.fa").write_text(f">plus\nAAA{WORD}AAA\n>minus\nAAAGTCAAGGTCAAAA\n")
    assert (
        sarks("scan", "-m", folder / "motifs.meme", "-f", tmp_path / "utrs.fa", "-o", tmp_path) == 0
    )
    assert set(bed(tmp_path / "sites.bed")["sequence"]) == {"plus", *["minus"] * (letter == "T")}


ROWS = ["1\t0.7\t0.1\t0.1\t0.1", "2\t0.1\t0.1\t0.1\t0.7", "3\t0.1\t0.1\t0.7\t0.1"]
BODY = "\n".join(ROWS)
OTHERS = {
    f"Pos\tA\tC\tG\tT\n{BODY}\n": [("file", "", "ATG")],
    f"RBP\tT1\nRBP Name\tPuf3\nMotif\tM1\nPos\tA\tC\tG\tU\n{BODY}\n\n\n"
    "RBP Name\tNone\nMotif\tM2\nPos\tA\tC\tG\tU\n": [("M1", "Puf3", "AUG")],
    f"AC  M1\nXX\nNA  GATA 1\nP0  A  C  G  T\n{BODY}  G\nXX\nID  late\n//\n"
    f"ID M2\nPO  T  C  G  A\n{BODY}\n//\n": [("M1", "GATA 1", "ATG"), ("M2", "M2", "TAG")],
    ">ATG\tCTCF(Zf)/CD4-ChIP/Homer\t6.1\n" + "\n".join(row[2:] for row in ROWS): [
        ("ATG", "CTCF", "ATG")
    ],
    '<dreme><motif id="m01" alt="DREME-1" seq="AY"><pos A="1" C="0" G="0" T="0"/>'
    '<pos A="0" C=".5" G="0" T=".5"/></motif></dreme>': [("AY", "DREME-1", "AY")],
}


@pytest.mark.parametrize("text", OTHERS, ids=["CIS-BP", "CIS-BP RNA", "TRANSFAC", "HOMER", "DREME"])
def test_matrices_of_other_programs(tmp_path, text):
    (tmp_path / "file.txt").write_text(text)
    found = sarks_lib.read_motifs(tmp_path / "file.txt")
    assert [(m.name, m.description, m.consensus) for m in found] == OTHERS[text]
