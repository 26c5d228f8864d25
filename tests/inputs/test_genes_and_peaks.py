"""From a genome with genes, a list or peaks to the right sequences and contrast."""

import gzip
import re
import struct
from itertools import pairwise

import numpy as np
import pytest
from Bio import bgzf

import sarks_lib
from benchmarks.simulate import promoters, uniform
from sarks_lib.core.dna import reverse_complement
from sarks_lib.formats.contigs import match_contigs

from ..conftest import EXAMPLE, bed, contents, record, sarks, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
[CONTIG] = uniform(1, 3000, seed=1).sequences.values()
GENOME = ">chr1 test\n" + "".join(f"{CONTIG[at : at + 60]}\n" for at in range(0, 3000, 60))
GENES = ["--genome", EXAMPLE / "genome.fa", "--annotation", EXAMPLE / "genes.gtf"]
QUICK = ["-r", 50, "--exact-only", "--taxon", "none", "--no-report"]


def gff(*lines):
    return "".join("1\tx\t{}\t{}\t{}\t.\t{}\t.\t{}\n".format(*line.split(" ", 4)) for line in lines)


A, A2, B = (
    f'gene_id "{t[0]}"; transcript_id "{t}"; gene_name "s{t[0]}";' for t in ("A1", "A2", "B1")
)
FORMS = {
    "GTF": gff(
        f"exon 101 200 + {A}",
        f"exon 301 500 + {A}",
        f"CDS 351 447 + {A}",
        f"stop_codon 448 450 + {A}",
        f"exon 21 500 + {A2}",
        f"exon 2801 2950 - {B}",
        f"exon 2501 2600 - {B}",
        f"CDS 2821 2900 - {B}",
    ),
    "GFF3": gff(
        "exon 301 500 + Parent=rna-A1",
        "gene 21 500 + ID=gene-A;Name=sA",
        "mRNA 101 500 + ID=rna-A1;Parent=gene-A",
        "exon 101 200 + Parent=rna-A1",
        "CDS 351 450 + Parent=rna-A1,protein",
        "gene 2501 2950 - ID=B;Name=sB",
        "mRNA 2501 2950 - ID=B1;Parent=B",
        "five_prime_UTR 2901 2950 - Parent=B1",
        "CDS 2821 2900 - Parent=B1",
        "three_prime_UTR 2801 2820 - Parent=B1",
        "three_prime_UTR 2501 2600 - Parent=B1",
    ),
    "BED12": "track name=x\nchr1\t100\t500\tA\t0\t+\t350\t450\t0\t2\t100,200,\t0,200,\n"
    "chr1\t2500\t2950\tB\t0\t-\t2820\t2900\t0\t2\t100,150\t0,300\n",
    "refFlat": "A\tA2\tchr1\t+\t20\t500\t500\t500\t1\t20,\t500,\n"
    "A\tA1\tchr1\t+\t100\t500\t350\t450\t2\t100,300,\t200,500,\n"
    "B\tB1\tchr1\t-\t2500\t2950\t2820\t2900\t2\t2500,2800,\t2600,2950,\n",
}
EXPECTED = {
    "promoter": (CONTIG[:110], CONTIG[2940:]),
    "utr5": (CONTIG[100:200] + CONTIG[300:350], CONTIG[2900:2950]),
    "utr3": (CONTIG[450:500], CONTIG[2500:2600] + CONTIG[2800:2820]),
}


@pytest.fixture
def cut(tmp_path):
    def regions(genome=GENOME, contrast=False, **given):
        for name, content in {**given, "genome": genome}.items():
            if name in ("genome", "annotation", "peaks", "genes", "scores", "background_genes"):
                given[name] = tmp_path / name
                given[name].write_bytes(content.encode() if isinstance(content, str) else content)
        return sarks_lib.load_inputs(contrast=contrast, **given)

    return regions


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("region", EXPECTED)
def test_every_annotation_gives_the_same_regions(cut, form, region):
    flanks = {"downstream": 10} if region == "promoter" else {}
    found = cut(annotation=gzip.compress(FORMS[form].encode()), region=region, **flanks).sequences
    plus, minus = EXPECTED[region]
    assert {k: v.replace("U", "T") for k, v in found.items()} == {
        "A": plus,
        "B": reverse_complement(minus),
    }
    assert ("U" in found["A"]) == (region != "promoter")


def test_the_marked_transcript_or_the_named_one_is_taken(cut):
    marked = FORMS["GTF"].replace(A2, A2 + ' tag "MANE_Select";')
    assert cut(annotation=marked).sequences["A"] == CONTIG[:20]
    assert cut(annotation=marked, genes="A1\nB1\n").sequences["A1"] == CONTIG[:100]


@pytest.mark.parametrize(
    "text", ["sA, sB", "Gene symbol\r\nsA\r\nB\r\n", "a;b", '"","x"\n"1","A"\n"2","B"\n', "A 7157"]
)
def test_lists_as_people_paste_them(cut, text):
    annotation = FORMS["GTF"].replace(B, B + ' db_xref "GeneID:7157";')
    assert cut(annotation=annotation, genes=text).regions.sort_values("start")[
        "symbol"
    ].tolist() == ["sA", "sB"]


def two_bit(name, letters):
    codes = np.array(["TCAG".index(base) for base in letters]).reshape(-1, 4) @ [64, 16, 4, 1]
    head = struct.pack("<4IB", 0x1A412743, 0, 1, 0, len(name)) + name
    return head + struct.pack("<5I", len(head) + 4, len(letters), 0, 0, 0) + bytes(codes.tolist())


def test_every_form_of_genome_reads_alike(cut, tmp_path):
    with bgzf.open(tmp_path / "blocks", "wb") as file:
        file.write(GENOME.encode())
    forms = [
        gzip.compress(GENOME.encode()),
        (tmp_path / "blocks").read_bytes(),
        two_bit(b"chr1", CONTIG),
        GENOME.lower().replace("\n", "\r\n"),
        f">x\nAC\n>1\n{CONTIG[:7]}\n{CONTIG[7:]}",
        "\ufeff" + GENOME,
        f">x\nAC\n>NC_099999.1 Some beast chromosome 1, complete sequence\n{CONTIG}\n",
    ]
    for genome in forms:
        assert cut(genome, annotation=FORMS["GTF"]).sequences["B"] == reverse_complement(
            CONTIG[2950:]
        )
    assert {path.name for path in tmp_path.iterdir()} == {"blocks", "genome", "annotation"}


@pytest.mark.parametrize(
    ("name", "genome", "expected"),
    [
        ("NC_000023.11", ["chrX", "chrY"], "chrX"), ("Mito", ["chrM", "chrI"], "chrM"),
        ("Chromosome", ["NC_000913.3"], "NC_000913.3"), ("chr1", ["chr2"], None),
        ("NC_000001.10", ["NC_000001.11"], None), ("Chr1", ["1", "chr1"], None),
    ],
)  # fmt: skip
def test_chromosomes_match_only_beyond_doubt(name, genome, expected):
    assert match_contigs({name: ()}, dict.fromkeys(genome, "")).get(name) == expected


PEAKS = {
    "narrowPeak": "chr1\t400\t900\tp\t9\t.\t1.5\t2\t3\t100\n",
    "summits": "track name=s\n1\t500\t501\tp\t3.3\n",
    "MACS": "# MACS\n\nchr\tstart\tend\tlength\tabs_summit\tname\nchr1\t401\t900\t500\t501\tp\n",
    "BED3": "chr1\t400\t600\n",
    "broadPeak": "chr1\t400\t600\tp\t9\t.\t1.5\t2\t3\n",
    "DiffBind": '"","seqnames","start","end","width","Fold"\n"7","chr1",401,600,200,1.5\n',
}


@pytest.mark.parametrize("form", PEAKS)
def test_every_peak_file_gives_the_same_window(cut, form):
    assert list(cut(peaks=PEAKS[form]).sequences.values()) == [CONTIG[400:600]]
    assert list(cut(peaks=PEAKS[form], width=20).sequences.values()) == [CONTIG[490:510]]


def test_controls_are_like_the_peaks_and_apart_from_them(cut):
    parts = list(promoters(2000, 200, seed=2).sequences.values())
    rich = np.argsort([-part.count("G") - part.count("C") for part in parts])[100:400:10]
    peaks = "".join(f"c\t{200 * k}\t{200 * k + 100 + k % 100}\tp{k}\t{k}\n" for k in rich)
    genome = ">c\n" + "".join(parts)
    found = cut(genome, peaks=peaks, contrast=True)
    regions = found.regions.set_index("sequence").assign(score=found.scores)
    regions["gc"] = [len(re.findall("[GC]", s)) / len(s) for s in found.sequences.values()]
    means = (
        regions.assign(size=regions["end"] - regions["start"])
        .groupby("score")[["gc", "size"]]
        .mean()
    )
    assert found.scores.value_counts().to_dict() == {0: 300, 1: 30}
    assert means.loc[0].tolist() == pytest.approx(means.loc[1].tolist(), rel=0.02)
    assert all(a[1] <= b[0] for a, b in pairwise(sorted(regions[["start", "end"]].values.tolist())))
    assert cut(genome, peaks=peaks, contrast=True).sequences == found.sequences
    assert cut(genome, peaks=peaks, contrast=True, seed=1).sequences != found.sequences
    assert sorted(cut(genome, peaks=peaks, contrast=True, score_column="score").scores) == sorted(
        rich
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"genome": ">I\nACGT\n>II\nACGT\n"}, "are not those of.*same species and build"),
        ({"genome": f">1\n{CONTIG[:400]}\n"}, "beyond their chromosome's end.*same build"),
        ({"genes": "ENSMUSG01\nENSMUSG02\n"}, r"only 0 of its ids.*'A \(sA\)'.*'ENSMUSG01'"),
        ({"genes": "SA\nSB\n"}, "upper and lower case"),
        ({"annotation": gff(f"exon 1 90 + {A}", f"CDS 1 90 + {A}"), "region": "utr3"}, "with UTRs"),
        ({"annotation": GENOME}, "swapped"),
        ({"annotation": FORMS["GTF"][:-70]}, "line 8 has not nine columns"),
        ({"width": 50}, "--width applies to peaks"),
    ],
)
def test_bad_input_is_explained(cut, given, message):
    with pytest.raises(sarks_lib.SarksError, match=message):
        cut(**{"annotation": FORMS["GTF"]} | given)


@pytest.mark.parametrize(
    "flags",
    [
        [*GENES, "-s", EXAMPLE / "deseq2.tsv"],
        [*GENES, "--genes", EXAMPLE / "gene_list.txt"],
        [*GENES[:2], "--peaks", EXAMPLE / "peaks.narrowPeak"],
        [*GENES[:2], "--peaks", EXAMPLE / "peaks.narrowPeak", "--control", "shuffle"],
    ],
    ids=["table", "list", "peaks", "shuffle"],
)
def test_each_start_finds_the_motif_on_the_genome(tmp_path, flags):
    assert sarks("run", *flags, *QUICK, "--write-inputs", "-o", tmp_path) == 0
    genome = "".join((EXAMPLE / "genome.fa").read_text().split()[1:])
    first, sites = table(tmp_path / "motifs.tsv").iloc[0], bed(tmp_path / "genome_sites.bed")
    words = [
        genome[s.start : s.end] if s.strand == "+" else reverse_complement(genome[s.start : s.end])
        for s in sites[sites["name"] == first["motif"]].itertuples()
    ]
    assert re.search("TGACCTTG|CAAGGTCA", first["consensus"])
    assert 60 < len(words) == first["sites"] < 110
    assert np.mean([first["consensus"].strip("N") in word for word in words]) > 0.9
    assert not bed(tmp_path / "sites.bed")["sequence"].str.startswith("control").any()
    again = sarks_lib.read_inputs(tmp_path / "analysed.fa", tmp_path / "analysed.tsv")[1]
    assert len(again) == record(tmp_path)["counts"]["sequences_analysed"]


def test_regions_give_the_same_result_as_their_genes(tmp_path):
    scores = ["-s", EXAMPLE / "deseq2.tsv", *QUICK]
    assert sarks("regions", *GENES, "--upstream", 300, "-o", tmp_path / "r") == 0
    assert sarks("run", *GENES, "--upstream", 300, *scores, "-o", tmp_path / "a") == 0
    assert sarks("run", "-f", tmp_path / "r/regions.fa", *scores, "-o", tmp_path / "b") == 0
    files = ["*.bed", "*.meme", "dropped.tsv"]
    assert contents(tmp_path / "a", files) == contents(tmp_path / "b", files)
    assert len(bed(tmp_path / "r/regions.bed")) == 600
    assert table(tmp_path / "a/targets.tsv")["symbol"].str.startswith("Sim").all()


def test_sites_in_spliced_utrs_lie_on_the_genome(cut):
    from sarks_lib.core.locus import on_genome

    inputs = cut(annotation=FORMS["GTF"], region="utr3")
    letters = inputs.sequences["B"]
    sites = sarks_lib.scan([letters[at : at + 10] for at in (0, 15, 50)], inputs).sites
    placed = on_genome(sites, inputs._loaded.loci)
    assert len(sites) == 3
    assert [reverse_complement(CONTIG[s.start : s.end]) for s in placed.itertuples()] == [
        letters[at : at + 10].replace("U", "T") for at in (0, 50)
    ]


@pytest.mark.parametrize("command", ["permute", "evaluate", "refine"])
def test_the_other_commands_take_peaks(tmp_path, command):
    quick = ["--words", "TGACCTTG"] if command == "refine" else ["-r", 20, "-w", 50, "--exact-only"]
    quick += ["--taxon", "none", "--no-report"] * (command != "permute")
    quick += ["--folds", 2] * (command == "evaluate")
    assert (
        sarks(command, *GENES[:2], "--peaks", EXAMPLE / "peaks.narrowPeak", *quick, "-o", tmp_path)
        == 0
    )
    assert "Set 90 peaks against" in " ".join(record(tmp_path)["notes"])
