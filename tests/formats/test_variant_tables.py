"""The same variants, as each program lists them, give the alleles of their VCF."""

import random

import pytest

from sarks_lib import MotifSet
from sarks_lib.core.dna import reverse_complement
from sarks_lib.core.log import Log
from sarks_lib.inputs.variants import load_variants


def made(seed):
    """A contig, and variants as the bases before them, their reference and their alternative."""
    draw = random.Random(seed)
    contig, changes = "".join(draw.choices("ACGT", k=3000)), []
    for at in range(200, 2800, 200):
        lost, gained = draw.choice([(1, 0), (3, 0), (0, 1), (0, 2), (1, 1)])
        ref = contig[at : at + lost]
        changes.append((at, ref, "".join(draw.choices([b for b in "ACGT" if b != ref], k=gained))))
    return contig, changes


def annovar(at, ref, alt):
    return ["1", at + bool(ref), at + len(ref), ref or "-", alt or "-"]


def maf(at, ref, alt):
    ends = [at + 1, at + len(ref)] if ref else [at, at + 1]
    return ["TP53", "1", *ends, "+", ref or "-", ref or "-", alt or "-", "novel"]


def vep(at, ref, alt, strand="+"):
    return ["1", at + 1, at + len(ref), f"{ref or '-'}/{alt or '-'}", strand, f"v{at}"]


UNPADDED = {
    "ANNOVAR input": ("", annovar),
    "ANNOVAR with comments": ("", lambda *v: [*annovar(*v), "het", 30]),
    "ANNOVAR's functions": ("", lambda *v: ["upstream", "TP53", *annovar(*v)]),
    "ANNOVAR's table": ("Chr Start End Ref Alt Func.refGene", lambda *v: [*annovar(*v), "UTR5"]),
    "MAF": (
        "Hugo_Symbol Chromosome Start_Position End_Position Strand Reference_Allele"
        " Tumor_Seq_Allele1 Tumor_Seq_Allele2 dbSNP_RS",
        maf,
    ),
    "VEP": ("", vep),
    "VEP on the minus strand": ("", lambda at, *pair: vep(at, *map(reverse_complement, pair), "-")),
    "BED with alleles": (
        "",
        lambda at, r, a: ["chr1", at, at + len(r), f"v{at}", r or "-", a or "-"],
    ),
}
PADDED = {
    "VCF": ("#CHROM POS ID REF ALT", lambda at, *pair: ["1", at, ".", *pair]),
    "a VCF's body": ("", lambda at, *pair: ["1", at, ".", *pair, 50, "PASS", "DP=3"]),
    "bcftools query": ("", lambda at, *pair: ["1", at, *pair]),
    "PLINK's tests": (
        "#CHROM POS ID REF ALT A1 TEST P",
        lambda at, ref, alt: ["1", at, f"v{at}", ref, alt, alt, "ADD", 0.1],
    ),
}
SNPS = {
    "bim": ("", lambda at, ref, alt: ["1", f"v{at}", 0, at + 1, alt, ref]),
    "regenie": ("CHROM GENPOS ID ALLELE0 ALLELE1", lambda at, *pair: ["1", at + 1, at, *pair]),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", UNPADDED | PADDED | SNPS)
def test_each_layout_gives_the_same_alleles(tmp_path, form, seed):
    contig, changes = made(seed)
    if form in SNPS:
        changes = [(at, contig[at], reverse_complement(contig[at])) for at, *_ in changes]
    padded = [(at, contig[at - 1] + ref, contig[at - 1] + alt) for at, ref, alt in changes]
    (tmp_path / "genome").write_text(f">chr1\n{contig}\n")

    def load(header, row, variants):
        rows = [header.split()] * bool(header) + [row(*variant) for variant in variants]
        (tmp_path / "table").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
        found = load_variants(
            tmp_path / "table", tmp_path / "genome", None, MotifSet(()), Log(),
            sheet=None, keep_filtered=False,
        ).variants  # fmt: skip
        assert len(found.ids) == len(changes)
        return found.codes.tolist(), found.strands.tolist()

    given = padded if form in PADDED else changes
    assert load(*(UNPADDED | PADDED | SNPS)[form], given) == load(*PADDED["VCF"], padded)
