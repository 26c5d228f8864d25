"""The taxon is told from the inputs, or else said to be assumed."""

import pytest

from sarks_lib.core.log import Clue, Log
from sarks_lib.formats.annotation.reading import read_annotation
from sarks_lib.formats.genome import Genome
from sarks_lib.inputs.known import read_known
from sarks_lib.inputs.taxon import (
    PROKARYOTE,
    agreed,
    build_clues,
    file_clues,
    genome_clues,
    id_clues,
)

YEAST, FLY = Clue("fungi", "the ids are like YAL001C"), Clue("insects", "the genome build is dm6")


def taxon(clues):
    return clue.taxon if (clue := agreed(clues)) else None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (">NC_003197.2 Salmonella enterica subsp. enterica\nACGT", "bacteria"),
        (">I dna:chromosome chromosome:R64-1-1:I:1:230218:1 REF\nACGT", "fungi"),
        (">dm6_refGene_NM_1 range=chr2L:1-4\nACGT", "insects"),
        ("#!genome-build WBcel235\n", "nematodes"),
        ("##fileformat=VCFv4.2\n##contig=<ID=Chr1,length=30427671>\n", "plants"),
        ("##reference=file:///mm10/sacCer3.fa\n", "fungi"),
        ("##contig=<ID=scaffold9,length=30427671>\n", None),
        (">w Wolbachia endosymbiont of Drosophila melanogaster\nACGT", None),
        (">v Autographa virus of Spodoptera frugiperda\nACGT", None),
        (">a Homo sapiens\nA\n>b Homo sapiens\nA\n>c Zea mays\nA", None),
        (">a Zea mays\nA\n>b\nA\n>c\nA", None),
        ("# name = dm3_rep1\n# Command line: callpeak -g hs\n", None),
        (">sequence10\nACGT", None),
    ],
)
def test_headers(tmp_path, text, expected):
    (tmp_path / "hg38.txt").write_text(text)
    assert taxon(file_clues(tmp_path / "hg38.txt")) == expected


def test_ids_builds_and_contigs():
    assert taxon(id_clues(["At_AT1G01010", "AT2G01010.1", "spike"])) == "plants"
    assert taxon(id_clues(["YAL001C", "TP53", "MYC"])) is None
    assert taxon(id_clues(["ENSCING00000000001"])) is None
    assert taxon(build_clues(["_", "danRer11", "sim1"])) == "vertebrates"
    assert taxon(build_clues(["hg38", "sacCer3"])) is None
    headers = {"chr2L": "chr2L", "spike": "spike Escherichia coli"}
    genome = Genome("", {"chr2L": 23_513_712, "spike": 5000}, headers, lambda *_: "")
    assert taxon(genome_clues(genome)) == "insects"
    assert taxon([PROKARYOTE, Clue("archaea", "")]) == "archaea"


@pytest.mark.parametrize(
    ("clues", "flag", "expected", "said"),
    [
        ([YEAST], None, ("fungi", False, True), "fungi, since the ids are like YAL001C"),
        ([], "auto", ("vertebrates", True, True), "Assumed vertebrates"),
        ([YEAST, FLY], None, ("vertebrates", True, True), "the inputs disagree"),
        ([PROKARYOTE], None, ("bacteria", False, False), "with --database"),
        ([YEAST], "none", ("fungi", False, False), ""),
        ([], "bacteria", ("bacteria", False, False), "no collection for bacteria"),
        ([YEAST], "nematodes", ("nematodes", False, True), "choose --taxon fungi"),
    ],
)
def test_the_choice_is_told(clues, flag, expected, said):
    log = Log(clues=clues)
    known = read_known(None, flag, None, log)
    assert (known.taxon, known.assumed, bool(known)) == expected
    assert said in " ".join(log.notes + log.warnings)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("gencode.gtf", "vertebrates"),
        ("ensembl.gff3", "vertebrates"),
        ("refseq.gff3", "vertebrates"),
        ("refseq.gtf", "vertebrates"),
        ("ucsc_table_browser.gtf", "vertebrates"),
        ("genes.bed12", "vertebrates"),
        ("tair10.gff3", "plants"),
        ("flybase.gtf", "insects"),
        ("ucsc_igenomes.gtf", None),
        ("refFlat.txt", None),
    ],
)
def test_real_annotations(public, name, expected):
    path = public / f"annotations/{name}.gz"
    ids = (gene.name for gene in read_annotation(path, Log()).genes)
    assert taxon(file_clues(path) + id_clues(ids)) == expected
