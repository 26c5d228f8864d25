"""A genome's bases and its contigs' names, however the files state them."""

import gzip
import os
import struct

import numpy as np
import pytest

from sarks_lib.core.log import InputError, Log
from sarks_lib.formats import genome as genome_file
from sarks_lib.formats.contigs import match_contigs
from sarks_lib.formats.genome import open_genome


def contigs(path):
    with open_genome(path, Log()) as genome:
        return {name: genome.letters(name, 0, size) for name, size in genome.lengths.items()}


def random_fasta(random):
    lengths = random.integers(1, 2500, size=random.integers(1, 4))
    bases = {f"c{k}": "".join(random.choice(list("ACGT"), n)) for k, n in enumerate(lengths)}
    width, end = random.choice([7, 60, 9999]), random.choice(["\n", "\r\n", "\r"])
    gap, tail = random.choice(["", "", " "]), random.choice(["", "", " ", "\t"])
    lines = []
    for name, letters in bases.items():
        lines.append(f">{name} some words")
        for line in (letters[at : at + width] for at in range(0, len(letters), width)):
            lines.append(gap.join(line[at : at + 10] for at in range(0, len(line), 10)) + tail)
    return bases, (end.join(lines) + end * int(random.integers(3))).encode()


def test_layout_never_changes_the_bases(tmp_path):
    random = np.random.default_rng(0)
    for _ in range(100):
        bases, text = random_fasta(random)
        for content in (text, gzip.compress(text)):
            (tmp_path / "g").write_bytes(content)
            assert contigs(tmp_path / "g") == bases


def test_no_header_is_split_between_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr(genome_file, "_PIECE", 37)
    bases = {f"contig{k}": "ACGT" * (k % 5 + 1) for k in range(4000)}
    (tmp_path / "g").write_text("".join(f">{n} x\r{b}\r" for n, b in bases.items()), newline="")
    assert contigs(tmp_path / "g") == bases


@pytest.mark.parametrize(
    "index",
    [
        "a 6 3 4 5", "b 2 14 2 3", "a 6 3 4 5\nc 2 14 2 3", "a 4 3 4 5\nb 2 14 2 3",
        "a 6 3 3 4\nb 2 14 2 3", "a 6 99999999999999999999999 4 5", "a 6 3 0 0", "", "junk",
    ],
)  # fmt: skip
def test_a_wrong_index_is_not_used(tmp_path, index):
    (tmp_path / "g").write_text(">a\nACGT\nAC\n>b\nGG\n")
    (tmp_path / "g.fai").write_text(index.replace(" ", "\t"))
    assert contigs(tmp_path / "g") == {"a": "ACGTAC", "b": "GG"}


def test_a_pipe_is_read():
    reading, writing = os.pipe()
    os.write(writing, b">a\nACGT\n")
    os.close(writing)
    assert contigs(f"/dev/fd/{reading}") == {"a": "ACGT"}
    os.close(reading)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (struct.pack("<4I", 0x1A412743, 1, 0, 0), "64-bit 2bit.*twoBitToFa"),
        (gzip.compress(struct.pack("<4I", 0x1A412743, 0, 0, 0)), "2bit file cannot be read packed"),
        (b">a\nACGT>b\nACGT\n", "files are joined"),
        (gzip.compress(b">a\n" + b"N" * 2_000_000), "holds over 1,000,000 bytes"),
    ],
    ids=["long", "packed", "joined", "bomb"],
)
def test_the_true_cause_is_named(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(genome_file, "MAX_UNPACKED", 1_000_000)
    (tmp_path / "g").write_bytes(content)
    with pytest.raises(InputError, match=message):
        contigs(tmp_path / "g")


def matches(name, header, others=("other",)):
    genome = {each.split()[0]: each for each in (header, *others)}
    return match_contigs({name: ()}, genome) == {name: header.split()[0]}


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("chrI", "ref|NC_001133| [org=Saccharomyces cerevisiae] [chromosome=I]"),
        ("chrmt", "ref|NC_001224| [location=mitochondrion] [top=circular]"),
        ("chrII", "tpg|BK006936.2| [organism=Saccharomyces cerevisiae] [chromosome=II] [note=R64]"),
        ("2L", "NT_033779.5 Drosophila melanogaster chromosome 2L"),
        ("NT_033779.5", "2L type=golden_path; ID=2L; dbxref=GB:AE014134,REFSEQ:NT_033779;"),
        ("NC_000913.3", "gi|556503834|ref|NC_000913.3| Escherichia coli"),
        ("NC_000913", "NC_000913.3"),
        ("Chromosome", "NZ_CP009072.1 Escherichia coli ATCC 25922 chromosome, complete genome"),
        ("pO157", "NC_002128.1 Escherichia coli O157:H7 plasmid pO157, complete sequence"),
        ("CM000663.2", "ENA|CM000663|CM000663.2 Homo sapiens chromosome 1, GRCh38"),
        ("3", "ENA|LR999453|LR999453.1 Arabidopsis arenosa genome assembly, chromosome: 3"),
        ("CM000663.2", "chr1  AC:CM000663.2  gi:568336023  LN:248956422"),
        ("KI270706.1", "chr1_KI270706v1_random"),
        ("chrUn_gl000220", "GL000220.1"),
        ("Gm01", "GWHCAYC00000001\tChromosome 1\tComplete=T\tOriSeqID=Gm01\tLen=59641292"),
        ("chr1A", "NC_057794.1 Triticum aestivum chromosome 1A, IWGSC CS RefSeq v2.1"),
        ("LG2", "NC_037639.1 Apis mellifera linkage group LG2, Amel_HAv3.1"),
        ("Pt", "NC_000932.1 Arabidopsis thaliana chloroplast, complete genome"),
        ("ChrC", "Pt dna:chromosome chromosome:TAIR10:Pt:1:154478:1 REF"),
        ("ChrM", "mitochondria CHROMOSOME dumped from ADB"),
        ("1", "Chr01"),
        ("I", "CHROMOSOME_I"),
        ("s%231", "s#1"),
    ],
)
def test_a_contig_is_known_by_all_that_its_header_states(name, header):
    assert matches(name, header)


@pytest.mark.parametrize("others", [(), ("other",)])
@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("chr1", "NT_187361.1 Homo sapiens chromosome 1 unlocalized genomic scaffold, GRCh38"),
        ("chr6", "NT_167244.2 Homo sapiens chromosome 6 genomic scaffold, alternate locus"),
        ("chr1", "NW_025791756.1 Homo sapiens chromosome 1 genomic patch of type FIX"),
        ("X", "NW_007931121.1 Drosophila melanogaster chromosome X, rDNA"),
        ("chr1", "CM000664.2 Homo sapiens chromosome 2, GRCh38"),
        ("NC_000001.10", "chr1 AC:NC_000001.11"),
        ("KI270706.2", "chr1_KI270706v1_random"),
    ],
)
def test_a_part_or_another_build_does_not_pass(name, header, others):
    assert not matches(name, header, others)


def test_two_claims_to_one_chromosome_are_no_match():
    assert not matches("1", "CM000001.1 chromosome 1, first", ["CM000002.1 chromosome 1, second"])
    assert matches("1", "chr1", ["CM000002.1 chromosome 1, second"])
