"""A gene is what its annotation says, under any stated name, and is never its own control."""

import random

import pytest

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib.core.dna import reverse_complement
from sarks_lib.formats.annotation.model import Gene
from sarks_lib.inputs.matching import GeneIndex

from ..conftest import record, sarks

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NAMES = ["chr1", "chr2", "chrX", "chrY", "chr1_KI270706v1_alt", "NT_167244.2", "s#1"]
CONTIGS = dict(zip(NAMES, uniform(7, 13000, seed=3).sequences.values(), strict=True))
GENES = range(1, 13)


def line(kind, k, attributes, contig="chr1", shift=0, size=300):
    """A feature of gene k, which starts at 1000 k."""
    start = 1000 * k + shift
    return f"{contig}\tx\t{kind}\t{start + 1}\t{start + size}\t.\t+\t.\t{attributes}\n"


def promoter(k, contig="chr1", shift=0):
    return CONTIGS[contig][1000 * k + shift - 500 : 1000 * k + shift]


def gtf(k, symbol, contig="chr1", name=None):
    name = name or f"G{k}"
    return line(
        "exon", k, f'gene_id "{name}"; transcript_id "t{name}"; gene_name "{symbol}";', contig
    )


PLAIN = "".join(gtf(k, f"Sym{k}") for k in GENES)


@pytest.fixture
def load(tmp_path):
    def loaded(annotation, contrast=False, **given):
        genome = "".join(f">{name}\n{letters}\n" for name, letters in CONTIGS.items())
        files = {"genome": genome, "annotation": annotation, **given}
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return sarks_lib.load_inputs(contrast=contrast, **{name: tmp_path / name for name in files})

    return loaded


def sides(inputs):
    scores = inputs.scores
    return [{inputs.sequences[name] for name in scores.index[scores == side]} for side in (1, 0)]


# Each gene has a main transcript, and a shorter one that starts 100 bases later.
LAYOUTS = {
    "AUGUSTUS": ("g{k}", [
        ("gene", "g{k}", 0), ("transcript", "g{k}.t1", 0),
        ("CDS", 'transcript_id "g{k}.t1"; gene_id "g{k}";', 100),
    ]),
    "gffread": ("Sym{k}", [
        ("transcript", "ID=b{k};geneID=G{k};gene_name=Sym{k}", 100), ("exon", "Parent=b{k}", 100),
        ("transcript", "ID=a{k};geneID=G{k};gene_name=Sym{k}", 0), ("exon", "Parent=a{k}", 0),
    ]),
    "no gene lines": ("G{k}", [
        ("mRNA", "ID=b{k};Parent=G{k}", 100), ("mRNA", "ID=a{k};Parent=G{k}", 0),
    ]),
    "StringTie": ("ENSG{k}", [
        ("exon", 'gene_id "MSTRG.{k}"; transcript_id "MSTRG.{k}.1";', -100),
        ("exon", 'gene_id "MSTRG.{k}"; transcript_id "a{k}"; ref_gene_id "ENSG{k}";', 0),
    ]),
    "Cuffmerge": ("Sym{k}", [
        ("exon", 'gene_id "XLOC_{k}"; transcript_id "a{k}"; gene_name "Next{k}";', -100),
        ("exon", 'gene_id "XLOC_{k}"; transcript_id "b{k}"; gene_name "Sym{k}";', 0),
    ]),
    "JGI": ("pg.{k}", [("exon", 'name "pg.{k}"; transcriptId {k}', 0)]),
    "WormBase": ("unc-{k}", [("gene", "ID=Gene:WB{k};Name=WB{k};locus=unc-{k}", 0)]),
    "RefSeq's ID": ("gene-b{k}", [("gene", "ID=gene-b{k};Name=n{k}", 0)]),
    "old locus tags": ("SA{k}", [("gene", "ID=gene-R{k};old_locus_tag=SB{k},SA{k}", 0)]),
    "FlyBase": ("CG{k}", [("gene", "ID=FB{k};Name=n{k};Dbxref=FlyBase:CG{k},a:b", 0)]),
    "Araport": ("PIP{k};2", [("gene", "ID=AT{k};Name=AT{k};symbol=PIP{k}%3B2", 0)]),
    "unescaped": ("PIP{k};2", [("gene", "ID=AT{k};Name=PIP{k};2;biotype=x", 0)]),
    "Phytozome": ("Gm{k}", [("gene", "ID=Gm{k}.Wm82.a2.v1;Name=Gm{k}", 0)]),
    "Prokka": ("dna{k}", [("CDS", "ID=P_{k};gene=dna{k};locus_tag=P_{k}", 0)]),
    "synonyms": ("old{k}", [("gene", 'gene_id "G{k}"; gene_synonym "old{k}";', 0)]),
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_listed_genes_against_the_others(load, layout):
    name, lines = LAYOUTS[layout]
    annotation = "".join(
        line(kind, k, text.format(k=k), shift=shift, size=300 - shift)
        for k in GENES
        for kind, text, shift in lines
    )
    ones, zeros = sides(
        load(annotation, True, genes="\n".join(name.format(k=k) for k in (2, 4, 6)))
    )
    neighbours = {promoter(k, shift=-100) for k in GENES if layout == "Cuffmerge"}
    assert ones == {promoter(k) for k in (2, 4, 6)}
    assert zeros == {promoter(k) for k in GENES if k not in (2, 4, 6)} | neighbours


def test_a_name_is_never_split_into_other_genes(load):
    symbols = ["PIP1", "PIP1;2", "DUR1", "DUR1,2", "IMP2", "IMP2'", "beta'COP", "su(w[a])", "a b"]
    annotation = "".join(gtf(k, symbol) for k, symbol in enumerate(symbols, 1))
    rng = random.Random(1)
    for separator in ["\n", ", ", ";", ",", "\r\n", " "] * 4:
        chosen = rng.sample(symbols, 4)
        assert load(annotation, genes=separator.join(chosen)).sequences == {
            symbol.replace(" ", "_"): promoter(symbols.index(symbol) + 1) for symbol in chosen
        }
    found = load(annotation, genes="PIP1;7\nDUR1\nIMP2\nDUR1,2\n").sequences
    assert set(found) == {"DUR1", "IMP2", "DUR1,2"}


@pytest.mark.parametrize(
    "text",
    [
        "gene\tpeaks\nSym7\t2\nSym8\t1\nSym9\t3\n", "1\tSym7\n2\tSym8\n3\tSym9\n",
        "  4 Sym7\n  2 Sym8\n  5 Sym9\n", "Sym7,2\nSym8,4\nSym9,5\n", "1 Sym7 2 Sym8 3 Sym9",
        '[1] "Sym7" "Sym8"\n[3] "Sym9"\n', "7\n8\n9\n", "'Sym7', 'Sym8', 'Sym9'",
        "My genes\n\ngene\tpeaks\nSym7\tNA\nSym8\t1\nSym9\t3\nnone\t2\n",
    ],
)  # fmt: skip
def test_counts_and_ranks_are_no_entrez_ids(load, text):
    annotation = "".join(line("gene", k, f"ID=G{k};Name=Sym{k};Dbxref=GeneID:{k}") for k in GENES)
    assert set(load(annotation, genes=text).sequences.values()) == {promoter(k) for k in (7, 8, 9)}


@pytest.mark.parametrize("contig", ["chrY", "chr1_KI270706v1_alt", "NT_167244.2"])
@pytest.mark.parametrize("listed", ["Sym", "G"])
def test_copies_are_neither_listed_nor_controls(load, contig, listed):
    copies = "".join(gtf(k, f"Sym{k}", contig, f"copy{k}") for k in (1, 2, 3))
    found = load(copies + PLAIN, True, genes=" ".join(f"{listed}{k}" for k in (1, 2, 3)))
    assert sides(found) == [{promoter(k) for k in ks} for ks in (GENES[:3], GENES[3:])]


def test_a_symbol_of_two_genes_is_named_and_neither_is_used(load):
    with pytest.warns(UserWarning, match="'Sym4', since each names several genes.*'G4', 'other'"):
        found = load(PLAIN + gtf(4, "Sym4", "chr2", "other"), True, genes="Sym1 Sym2 Sym3 Sym4 G1")
    assert sides(found) == [{promoter(k) for k in ks} for ks in (GENES[:3], GENES[4:])]
    assert "it names the same gene as 'G1'" in found.dropped.to_csv()


def test_a_named_isoform_is_taken_and_its_siblings_are_no_controls(load):
    gff = "".join(
        line("gene", k, f"ID=AT1G{k:05}")
        + line("mRNA", k, f"ID=AT1G{k:05}.1;Parent=AT1G{k:05}")
        + line("mRNA", k, f"ID=AT1G{k:05}.2;Parent=AT1G{k:05}", shift=100, size=200)
        for k in GENES
    )
    bed = "".join(
        f"chr1\t{1000 * k + shift}\t{1000 * k + 300}\tAT1G{k:05}.{n}\t0\t+\n"
        for k in GENES
        for n, shift in ((1, 0), (2, 100))
    )
    for annotation in (gff, bed):
        ones, zeros = sides(load(annotation, True, genes="AT1G00001.2 AT1G00002.2 AT1G00003.2"))
        assert ones == {promoter(k, shift=100) for k in GENES[:3]}
        assert zeros == {promoter(k, shift=shift) for k in GENES[3:] for shift in (0, 100)}
    mixed = load(gff, genes="AT1G00001 AT1G00002 AT1G00003.2").sequences
    assert list(mixed.values()) == [promoter(1), promoter(2), promoter(3, shift=100)]


def test_an_exact_name_wins_and_every_id_is_accounted_for():
    rng, pool = random.Random(2), [f"NM_{k}{v}" for k in range(8) for v in ("", ".1", ".2")]
    for _ in range(300):
        genes = [
            Gene(name, rng.choice(pool), aliases=(rng.choice(pool),))
            for name in rng.sample(pool, 6)
        ]
        ids = rng.sample(pool, 10)
        matching = GeneIndex(genes).match(ids)
        assert sum(matching.rules.values()) == len(matching.ids)
        for number, gene in enumerate(genes):
            assert gene.name not in ids or matching.ids[number] == gene.name
            assert {gene.symbol, *gene.aliases} & set(ids) <= matching.known
        stated = [{gene.name, gene.symbol, *gene.aliases} for gene in genes]
        for number, name in matching.ids.items():
            assert name in stated[number] or name not in set().union(*stated)


def test_what_the_gff3_specification_allows(load):
    annotation = (
        "##sequence-region s 1 9\n" * 25_000
        + line("region", 0, "ID=c;Is_circular=true", size=13000)
        + line("gene", 12, "ID=over", shift=900)
        + line("gene", 12, "ID=back", shift=900).replace("+", "-")
        + line("gene", 1, "ID=escaped", "s%231")
        + line("mRNA", 2, "ID=lone;Parent=,")
        + "##FASTA\n>chr1\nACGT\n"
    )
    assert load(annotation).sequences == {
        "over": promoter(12, shift=900),
        "back": reverse_complement(CONTIGS["chr1"][200:700]),
        "escaped": promoter(1, "s#1"),
        "lone": promoter(2),
    }


def test_two_genes_with_one_id_are_refused(load):
    with pytest.raises(sarks_lib.SarksError, match="chr1:1001 and chr2:2001 have one ID, 'g1'"):
        load(line("gene", 1, "ID=g1") + line("gene", 2, "ID=g1", "chr2"))


def test_the_loss_of_much_of_a_list_is_the_first_warning(load, tmp_path, monkeypatch, capsys):
    load(PLAIN + gtf(1, "Sym1", "chr2"), genes="Sym2 Sym3 Sym4 Sym5 Sym6 no1 no2 no3")
    flags = [
        x for name in ("genome", "annotation", "genes") for x in (f"--{name}", tmp_path / name)
    ]
    assert sarks("regions", *flags, "-o", tmp_path / "out") == 0
    first, _ = record(tmp_path / "out")["warnings"]
    assert first.startswith("Few ids match: only 5 of 8")
    (tmp_path / "form.xml").write_text("<tool/>")
    monkeypatch.setenv("SARKS_FORM", str(tmp_path / "form.xml"))
    capsys.readouterr()
    assert sarks("regions", *flags, "-o", tmp_path / "out") == 0
    assert capsys.readouterr().out.startswith("WARNING: Few ids match")
