"""Variants in every form, and those that cannot be tested."""

import gzip

import pytest

from benchmarks.simulate import uniform

from ..conftest import EXAMPLE, contents, record, sarks, table

LEFT, RIGHT = uniform(2, 40, seed=5).sequences.values()
CONTIG = f"{LEFT}TGACGTCA{RIGHT}"
SITE = 44  # The C of CG.
VCF = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
BEFORE, AFTER = CONTIG[: SITE - 1], CONTIG[SITE:]


@pytest.fixture
def run(tmp_path):
    (tmp_path / "genome.fa").write_text(
        ">chr1"
        f" first\n{CONTIG[:50].lower()}\n{CONTIG[50:]}\n>chrM\nACGTACGTACNACGTACGTACGTACGTACGT\n"
    )

    def command(content, *flags, genome="genome.fa"):
        (tmp_path / "variants").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        files = [
            "--variants",
            tmp_path / "variants",
            "-m",
            EXAMPLE / "motifs.jaspar",
            *(["-f", tmp_path / genome] if genome else []),
        ]
        return ["variants", *files, "--no-report", "-o", tmp_path / "out", *flags]

    return command


FORMS = {
    "gzipped VCF": gzip.compress(f"{VCF}chr1\t{SITE}\trs1\tC\tT\t.\t.\t.\n".encode()),
    "no chr": f"{VCF}1\t{SITE}\trs1\tc\tt\t.\t.\t.\n",
    "padded alleles": f"{VCF}chr1\t{SITE - 1}\trs1\tACG\tATG\t.\t.\t.\n",
    "table": f"id,chromosome,position,ref,alt\nrs1,1,{SITE},C,T\n",
    "table without header": f"rs1\tchr1\t{SITE}\tC\tT\n",
    "alleles in one column": f"SNP;CHR;BP;alleles\nrs1;1;{SITE};C/T\n",
    "atSNP's table": f"snpid a1 a2 chr snp\nrs1 C T chr1 {SITE}\n",
    "the effect allele first": f"SNP CHR BP A1 A2\nrs1 1 {SITE} T C\n",
    "two sequences": f"id\tref_seq\talt_seq\nrs1\t{CONTIG}\t{BEFORE}T{AFTER}\n",
    "brackets": f"rs1\t{BEFORE.lower()}[C/T]{AFTER}\n",
    "flanks": f"id,left,ref,alt,right\nrs1,{BEFORE},C,T,{AFTER}\n",
}


def test_every_form_gives_the_same_effects(run, tmp_path):
    assert sarks(*run(f"{VCF}chr1\t{SITE}\trs1\tC\tT\t.\t.\t.\n", "--select", "sim2")) == 0
    clean, row = contents(tmp_path / "out"), table(tmp_path / "out/effects.tsv").iloc[0]
    assert row[["variant", "position_ref", "change"]].tolist() == ["rs1", -3, "loss"]
    for form, content in FORMS.items():
        assert sarks(*run(content, "--select", "SIM2", "-t", 1)) == 0, form
        assert contents(tmp_path / "out") == clean, form
    assert not (tmp_path / "genome.fa.fai").exists()


def test_what_cannot_be_tested_is_named(run, tmp_path):
    lines = [
        f"chr1 {SITE} many C A,T,CA,*",
        f"chr1 {SITE} . C G",
        f"chr1 {SITE} wrong A G",
        f"chr1 {SITE} two CG TA",
        f"chr1 {SITE} long C <DEL>",
        "chr9 5 lost A C",
        "chr1 999 far A C",
        f"chr1 8 edge {CONTIG[7]} {'AC'[CONTIG[7] == 'A']}",
        "MT 13 gap C T",
        f"chr1 {SITE} low C T 3 LowQual",
        f"chr1 {SITE} end C C[chr2:5[",
        f"chr1 {SITE} huge C C{'A' * 51}",
    ]
    (tmp_path / "genome.gz").write_bytes(gzip.compress((tmp_path / "genome.fa").read_bytes()))
    assert sarks(*run(VCF + "\n".join(lines).replace(" ", "\t"), genome="genome.gz")) == 0
    tested = table(tmp_path / "out/effects.tsv").groupby("variant")["motif"].agg(" ".join).to_dict()
    assert tested == {
        "chr1:44:C>G": "SIM1 SIM2",
        "many:chr1:44:C>A": "SIM1 SIM2",
        "many:chr1:44:C>T": "SIM1 SIM2",
        "edge": "SIM2",
        "many:chr1:44:C>CA": "SIM1 SIM2",
        "two": "SIM1 SIM2",
    }
    reasons = dict(table(tmp_path / "out/skipped.tsv").values)
    expected = {
        "low": "filter LowQual",
        "end": "breakend",
        "many:chr1:44:C>*": "symbolic",
        "wrong": "not the genome's",
        "huge": "more than 50",
        "long": "symbolic",
        "lost": "no such chromosome",
        "far": "outside",
        "edge": "wider than 8",
        "gap": "wider than 2",
    }
    assert set(reasons) == set(expected)
    assert all(words in reasons[name] for name, words in expected.items())
    assert record(tmp_path / "out")["counts"]["variants_skipped"] == 10


@pytest.mark.parametrize(
    ("content", "genome", "message"),
    [
        (FORMS["table"], None, "add it with --genome"),
        ("chr1\t43\t44\trs1\n", "genome.fa", "this is BED"),
        (FORMS["table"], "variants", "not FASTA"),
        (FORMS["table"], "absent.fa", "no such file"),
        (FORMS["table"].replace(",1,", ",NC_1,"), "genome.fa", "('NC_1') are not those of"),
        (
            VCF + "".join(f"1\t{k}\t.\t{'AC'[CONTIG[k - 1] == 'A']}\tG\n" for k in range(30, 40)),
            "genome.fa",
            "right build",
        ),
        (FORMS["table"].replace(str(SITE), "4.4E+01"), "genome.fa", "line 2 has the position"),
        (
            "chrom\tstart\tend\talt\nchr1\t43\t44\tT\n",
            "genome.fa",
            "give a VCF, or a table",
        ),
    ],
)
def test_bad_input_is_explained(run, refused, content, genome, message):
    assert message in refused(*run(content, genome=genome))


def test_a_cut_off_keeps_the_q_values_of_all_tests(run, tmp_path):
    flags = run((EXAMPLE / "variants.vcf").read_text(), "-f", EXAMPLE / "promoters.fa")
    assert sarks(*flags) == 0
    every = table(tmp_path / "out/effects.tsv")
    flags.remove("--no-report")
    assert sarks(*flags, "--p-value", 0.1) == 0
    kept = table(tmp_path / "out/effects.tsv")
    assert 0 < len(kept) < len(every) == 42
    assert kept.equals(every[every["p_rank"] <= 0.1].reset_index(drop=True))
    assert "sim1 and " in (tmp_path / "out/report.html").read_text()


def test_jaspar_by_name_and_a_vcf_without_variants(tmp_path):
    (tmp_path / "empty.vcf").write_text(VCF)
    for variants, rows in ((EXAMPLE / "variants.vcf", 21), (tmp_path / "empty.vcf", 0)):
        assert (
            sarks(
                "variants",
                "--variants",
                variants,
                "-f",
                EXAMPLE / "promoters.fa",
                "--select",
                "esrrb",
                "-o",
                tmp_path / "out",
            )
            == 0
        )
        assert (
            table(tmp_path / "out/effects.tsv")["motif_name"].str.upper().tolist()
            == ["ESRRB"] * rows
        )
