"""FASTA files as people have them, their ids, and their genome coordinates."""

import gzip
import re

import numpy as np
import pytest

from benchmarks.simulate import promoters
from sarks_lib import SarksError
from sarks_lib.core import memory
from sarks_lib.core.choices import ReadOptions
from sarks_lib.core.dna import decode, reverse_complement
from sarks_lib.core.locus import Locus
from sarks_lib.core.log import Log
from sarks_lib.formats import fasta, text
from sarks_lib.formats.headers import parse_loci
from sarks_lib.inputs.matching import match_ids

from ..conftest import EXAMPLE_INPUTS, bed, contents, load_scored, sarks

SEQUENCES = {f"ENSG{n:011d}": "ACGTTGCAAG" + "CT" * n for n in range(1, 11)}
FIRST = "ENSG00000000001"


def written(header="{id}"):
    return "".join(
        f">{header.format(id=name, n=n)}\n{letters}\n"
        for n, (name, letters) in enumerate(SEQUENCES.items())
    )


CLEAN = written()


@pytest.fixture
def load(tmp_path):
    (tmp_path / "table").write_text("".join(f"{name}\t{len(s)}\n" for name, s in SEQUENCES.items()))

    def read(content, **options):
        (tmp_path / "fasta").write_bytes(content.encode() if isinstance(content, str) else content)
        log = Log()
        loaded = load_scored(tmp_path / "fasta", tmp_path / "table", ReadOptions(**options), log)
        read.said = " ".join(log.notes + log.warnings)
        return {gene: decode(loaded.sequences[k]) for k, gene in enumerate(loaded.genes.values())}

    return read


FORMS = {
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "wrapped": CLEAN.replace("GCAAG", "GC\nAA \n\nG"),
    "CRLF and a mark": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "lower case": CLEAN.replace("ACGTTG", "acgttg"),
    "RNA": CLEAN.replace("T", "U"),
    "comments": "; made by hand\n" + CLEAN.replace("\nACG", "\n;note\nACG", 1),
    "space after >": written(" {id}"),
    "same record twice": CLEAN + "".join(CLEAN.splitlines(keepends=True)[:2]),
    "empty records": ">a\n>b\nNNNN\n>c\nSequence unavailable\n" + CLEAN,
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_fasta_reads_like_the_clean_one(load, form):
    assert load(FORMS[form]) == SEQUENCES


@pytest.mark.parametrize(
    ("header", "rule"),
    [
        ("{id}", "exact id"),
        ("{id} some protein, putative", "id before the description"),
        ("{id}.12", "exact id without its version"),
        ("{id}|{id}.3|ABC{n}", "field 1 between | bars"),
        ("ABC{n}|1|{id}.2", "field 3 between | bars without its version"),
        (
            "hg38_wgEncodeGencodeBasicV44_{id}.4 range=chr1:1-9 strand=+",
            "UCSC name without its version",
        ),
        ("{id}_up_1000_chr1_6709_r chr1:1-9", "UCSC name"),
        ("{id}::chr1:100-200(+)", "bedtools name"),
        ("hg38_ensGene_{id}_0", "numbered UCSC name"),
        ("{id}:chr1:5-9", "name before a colon"),
        ("{id}(-)", "bedtools name"),
        ("hg17_chr7_{n}_200_+ {id}", "name after the id"),
        ("chr7:{n}-200(+) {id}", "name after the id"),
        ("ENST{n} cdna gene:{id}.5 gene_biotype:protein_coding", "gene in the description"),
    ],
)
def test_ids_match_whatever_tools_add_to_them(load, header, rule):
    assert load(written(header)) == SEQUENCES
    assert f"Matched 10 of 10 sequences (10 by {rule}" in load.said


@pytest.mark.parametrize(
    ("headers", "ids", "expected"),
    [
        (["AC004556.1", "NKX2.5"], ["AC004556", "AC004556.2", "NKX2"], {}),
        (["a", "b", "c b-like", "d e"], ["a", "b", "e"], {0: "a", 1: "b"}),
        (["NM_1.1", "NM_1.2"], ["NM_1.2"], {1: "NM_1.2"}),
        (["NM_1"], ["NM_1.2"], {0: "NM_1.2"}),
        (["1007", "1008"], ["1007.0", "1008.1"], {0: "1007.0"}),
        (["Actb"], ["ACTB"], {}),
        (["7|1|x", "8|2|y", "9|1|z"], ["1", "2", "7", "8", "9"], {0: "7", 1: "8", 2: "9"}),
    ],
)
def test_different_genes_are_never_joined(headers, ids, expected):
    assert match_ids(headers, ids).ids == expected


def test_an_ambiguous_version_is_reported():
    assert match_ids(["NM_1"], ["NM_1.1", "NM_1.2"]).ambiguous == {"NM_1": ["NM_1.1", "NM_1.2"]}


MESSAGES = {
    "looks like protein": ">p\nMKVLAAGIVGLLLAQEEPFW\n",
    "FASTQ": "@read\nACGT\n+\n>III\n",
    "were -f and -s swapped": "id\tscore\na\t1\n",
    "looks like BED": "chr1\t100\t200\tgene\n",
    "has '7' at base 4": CLEAN.replace("ACGT", "ACG7", 1),
    "record 1 has no id": ">\nACGT\n",
    f"several different sequences go with '{FIRST}'.*--repeated-sequences": (
        f"{CLEAN}>{FIRST} other\nAAAA\n"
    ),
    "several different sequences go with": written("{id}|t1") + f">{FIRST}|t2\nAAAA\n",
    "not a text file": bytes(range(256)),
}


@pytest.mark.parametrize("message", MESSAGES)
def test_a_doubtful_fasta_is_explained(load, tmp_path, message):
    with pytest.raises(SarksError, match=f"^{re.escape(str(tmp_path))}/fasta: .*{message}"):
        load(MESSAGES[message])


@pytest.mark.parametrize(
    ("rule", "expected"), [("first", "AA"), ("longest", SEQUENCES[FIRST]), ("drop", None)]
)
def test_a_flag_resolves_repeated_ids(load, rule, expected):
    assert load(f">{FIRST}\nAA\n{CLEAN}", repeated_sequences=rule).get(FIRST) == expected


def test_masking_and_ambiguous_bases(load):
    assert load(FORMS["lower case"], mask_lowercase=True)[FIRST] == "NNNNNNCAAGCT"
    assert load(CLEAN.replace("ACGT", "RYn-", 1))[FIRST] == "NNNNTGCAAGCT"


def test_what_is_dropped_or_doubtful_is_told(load):
    load(FORMS["empty records"])
    assert "dropped 3 sequences that are empty or all N" in load.said


def test_few_matches_show_ids_from_both_files(tmp_path, capsys):
    renamed = re.sub(r"SIM000([1-5])", r"Other\1", EXAMPLE_INPUTS[3].read_text())
    (tmp_path / "table").write_text(renamed)
    flags = ["-s", tmp_path / "table", "-r", 20, "-w", 50, "--exact-only", "-o", tmp_path / "out"]
    assert sarks("permute", *EXAMPLE_INPUTS, *flags) == 0
    assert re.search("Few ids match.*'SIM000100.*'Other", capsys.readouterr().err)


def test_limits_are_enforced_early(tmp_path, refused, monkeypatch):
    flags = ["run", *EXAMPLE_INPUTS, "-o", tmp_path]
    assert "half-window of 500,000 needs more than" in refused(*flags, "-w", 500_000)
    assert "more than the longest sequence" in refused(*flags, "-l", 301)
    monkeypatch.setattr(memory, "available_bytes", lambda: 10**6)
    assert "GB of memory" in refused(*flags)
    monkeypatch.setattr(fasta, "MAX_BASES", 1000)
    assert "more than 1,000 bases" in refused(*flags)
    (tmp_path / "bomb").write_bytes(gzip.compress(b">a\n" + b"A" * 10**6))
    monkeypatch.setattr(text, "MAX_BYTES", 10**5)
    assert "more than 100,000 bytes" in refused(*flags, "-f", tmp_path / "bomb")


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("chr1:100-200", ("chr1", False)),
        ("chr1:101-200", ("chr1", False)),
        ("chr1:101-200/rc", ("chr1", True)),
        ("HLA-A::chrUn_KI1v1:100-200(-)", ("chrUn_KI1v1", True)),
        ("hg17_chr7_random_100_200_- NM_1", ("chr7_random", True)),
        (
            "hg38_refGene_NM_1 range=chr2:101-200 5'pad=0 3'pad=0 strand=- repeatMasking=none",
            ("chr2", True),
        ),
        ("x dna:chromosome chromosome:GRCh38:X:101:200:-1", ("X", True)),
        ("chr1:100-300(+)", None),
        ("gene(+)", None),
    ],
)
def test_coordinates(header, expected):
    [locus], _ = parse_loci([header], [100])
    assert locus == (expected and Locus(expected[0], 100, 200, expected[1]))


@pytest.mark.parametrize("first", [0, 1])
def test_sites_can_be_cut_out_of_the_genome_again(tmp_path, first):
    made = promoters(200, 120, seed=3)
    made.plant("motif", "TGACCTTGCA", 70, 3.0)
    plain, scores = made.write(tmp_path)
    genome, records = "", []
    for number, (name, letters) in enumerate(made.sequences.items()):
        genome += "N" * (number % 7)
        strand = "+-"[number % 2]
        records.append(
            f">{name}::chrT:{len(genome) + first}-{len(genome) + 120}({strand})\n{letters}\n"
        )
        genome += letters if strand == "+" else reverse_complement(letters)
    (tmp_path / "decorated.fa").write_text("".join(records))
    flags = ["-s", scores, "-l", "0,5", "-r", 100, "--exact-only", "--taxon", "none", "--no-report"]
    for name in (plain, tmp_path / "decorated.fa"):
        assert sarks("run", "-f", name, *flags, "-o", tmp_path / name.stem) == 0
    folder, same = tmp_path / "decorated", ["motifs.meme", "kmers.tsv"]
    assert contents(folder, same) == contents(tmp_path / "sequences", same)

    def cut(path, letters_of):
        words = [
            (letters_of(row.sequence)[row.start : row.end], row.strand)
            for row in bed(path).itertuples()
        ]
        return sorted(word if strand == "+" else reverse_complement(word) for word, strand in words)

    for kind in ("sites", "domains"):
        words = cut(folder / f"genome_{kind}.bed", {"chrT": genome}.get)
        assert len(words) >= 70
        assert words == cut(
            folder / f"{kind}.bed", lambda name: made.sequences[name.partition("::")[0]]
        )
    assert set(cut(folder / "genome_sites.bed", {"chrT": genome}.get)) < {
        "TGACCTTGCA",
        "TGCAAGGTCA",
    }
    assert np.all(np.diff(bed(folder / "genome_sites.bed")["start"]) >= 0)
