"""Our motif and site files in other people's readers."""

import numpy as np
import pytest
from Bio import SeqIO, motifs
from pymemesuite.common import MotifFile, Sequence
from pymemesuite.fimo import FIMO

import sarks_lib
from sarks_lib.core.dna import reverse_complement
from sarks_lib.formats.motifs.meme_writing import format_meme_xml

from ..conftest import EXAMPLE, bed, sarks, table

FASTA = {record.id: str(record.seq) for record in SeqIO.parse(EXAMPLE / "promoters.fa", "fasta")}
FILES = ["motifs.meme", "motifs.xml"]


def written(folder):
    """The matrices as our own reader gets them from the text."""
    return sarks_lib.read_motifs(folder / "motifs.meme")


def meme_suite(path):
    with MotifFile(str(path)) as file:
        found = list(file)
        return found, file.background


@pytest.mark.parametrize(("name", "kind"), [("motifs.meme", "minimal"), ("motifs.xml", "meme")])
def test_biopython(example_run, name, kind):
    with open(example_run / name) as file:
        parsed = motifs.parse(file, kind)
    assert len(parsed) == 2
    for motif, ours in zip(parsed, written(example_run), strict=True):
        counts = np.array([motif.counts[base] for base in "ACGT"]).T
        np.testing.assert_allclose(counts, ours.nsites * ours.probabilities, atol=1)
        assert motif.num_occurrences == ours.nsites


@pytest.mark.parametrize("name", FILES)
def test_meme_suite_parser(example_run, name):
    parsed, _ = meme_suite(example_run / name)
    assert [motif.accession.decode() for motif in parsed] == table(example_run / "motifs.tsv")[
        "motif"
    ].tolist()
    for motif, ours in zip(parsed, written(example_run), strict=True):
        np.testing.assert_allclose(
            [list(row) for row in motif.frequencies], ours.probabilities, atol=2e-3
        )


def test_background(example_run):
    share = sarks_lib.read_motifs(example_run / "motifs.xml").background[1]
    with open(example_run / "motifs.meme") as file:
        assert motifs.parse(file, "minimal").background["C"] == pytest.approx(share, abs=1e-5)
    letters = "".join(FASTA.values())
    assert share == pytest.approx(
        (letters.count("C") + letters.count("G")) / 2 / len(letters), abs=1e-3
    )


@pytest.mark.parametrize("name", FILES)
def test_fimo_finds_the_planted_sites(example_run, name):
    parsed, background = meme_suite(example_run / name)
    sequences = [Sequence(letters, name=key.encode()) for key, letters in FASTA.items()]
    found = {
        (match.source.accession.decode(), min(match.start, match.stop) - 1)
        for motif in parsed
        for match in FIMO().score_motif(motif, sequences, background).matched_elements
    }
    planted = bed(EXAMPLE / "planted_sites.bed")
    assert len(planted) == 160
    assert set(zip(planted["sequence"], planted["start"], strict=True)) <= found


def test_every_bed_line_spells_its_motif(example_run):
    sites = bed(example_run / "sites.bed")
    assert set(sites["strand"]) == {"+", "-"}
    assert sites.equals(sites.sort_values(["sequence", "start"], kind="stable"))
    for site in sites.itertuples():
        word = FASTA[site.sequence][site.start : site.end]
        assert site.name.endswith("_" + (word if site.strand == "+" else reverse_complement(word)))


def test_motifs_without_sequences_load(tmp_path):
    (tmp_path / "kmers.txt").write_text("TGACCTTG\nTGTCCTTG\nCACGTGCC\n")
    assert sarks("cluster-kmers", "-k", tmp_path / "kmers.txt", "-o", tmp_path / "out") == 0
    for name in FILES:
        assert [motif.width for motif in meme_suite(tmp_path / "out" / name)[0]] == [8, 8]
        with open(tmp_path / "out" / name) as file:
            assert len(motifs.parse(file, "meme" if name.endswith("xml") else "minimal")) == 2


def test_the_xml_stays_small_and_holds_the_matrices(tmp_path):
    matrices = np.random.default_rng(0).dirichlet([1] * 4, (12, 20))
    many = sarks_lib.MotifSet(
        tuple(sarks_lib.Motif(f"m{k}", each, 50_000) for k, each in enumerate(matrices))
    )
    path = tmp_path / "many.xml"
    path.write_text("".join(format_meme_xml(many)))
    assert path.stat().st_size < 1e6
    with open(path) as file:
        rebuilt = [[motif.pwm[base] for base in "ACGT"] for motif in motifs.parse(file, "meme")]
    np.testing.assert_allclose(np.transpose(rebuilt, (0, 2, 1)), matrices, atol=0.012)
    np.testing.assert_allclose(
        [motif.probabilities for motif in sarks_lib.read_motifs(path)], matrices, atol=1e-5
    )
