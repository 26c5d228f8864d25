"""A prokaryote's genes count as transcription units, and their neighbours stay together."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.counts import simulate_counts
from sarks_lib.api.plan import Plan
from sarks_lib.core.dna import reverse_complement
from sarks_lib.core.errors import SarksError
from sarks_lib.core.log import Log
from sarks_lib.core.options import Options
from sarks_lib.formats.annotation.reading import read_annotation
from sarks_lib.inputs.operons import is_prokaryotic, operon_name

from ..conftest import sarks, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
UNITS, SIZE, BOX = 160, 2200, "TGCATAGGTCAC"
"""Each unit has three genes. Even ones lie on the minus strand, and diverge from the next."""
REGULATED = range(1, 120, 4)
GENES = [f"u{unit:03}{letter}" for unit in range(UNITS) for letter in "ABC"]
FILES = {"genome": "genome.fa", "annotation": "genes.gff3"}


def span(gene, gap=10):
    unit, rank = int(gene[1:4]), "ABC".index(gene[4])
    start = 100 + rank * (500 + gap)
    if unit % 2:
        return unit * SIZE + start, unit * SIZE + start + 500, "+"
    return (unit + 1) * SIZE - start - 500, (unit + 1) * SIZE - start, "-"


def line(kind, start, end, strand, attributes):
    return f"c\tx\t{kind}\t{start + 1}\t{end}\t.\t{strand}\t.\t{attributes}\n"


def annotate(genes=GENES, gap=10, more=None, extra=""):
    lines = [
        line("gene", *span(gene, gap), f"ID={gene}{(more or {}).get(gene, '')}")
        + line("CDS", *span(gene, gap), f"Parent={gene}")
        for gene in genes
    ]
    Path("genes.gff3").write_text("".join(lines) + extra)


@pytest.fixture(autouse=True)
def genome(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    letters = np.random.default_rng(0).choice(list("ACGT"), UNITS * SIZE)
    for unit in REGULATED:
        letters[unit * SIZE :][: len(BOX)] = list(BOX)
    Path("genome.fa").write_text(f">c\n{''.join(letters)}\n")
    annotate()
    return "".join(letters)


def scored(scores=None, **options):
    if scores is None:
        scores = pd.Series(np.random.default_rng(1).normal(size=len(GENES)), GENES, name="score")
    scores.to_csv("scores.tsv", sep="\t", index_label="id")
    return sarks_lib.load_inputs(scores="scores.tsv", **FILES, **options)


def units(**options):
    return sarks_lib.load_inputs(**FILES, contrast=False, **options)._loaded.operons


def test_a_unit_has_its_first_promoter_and_its_most_extreme_score(genome):
    scores = pd.Series(10.0, GENES, name="score").drop(["u001A", "u005A", "u005B", "u005C"])
    scores[["u000B", "u000C", "u001C"]] = 12, 5, 13
    inputs = scored(scores)
    assert list(inputs.scores.index) == [gene for gene in GENES[::3] if gene != "u005A"]
    assert inputs.scores[:3].tolist() == [5, 13, 10]
    assert inputs.sequences["u001A"] == genome[SIZE - 200 : SIZE + 150]
    assert inputs.sequences["u000A"] == reverse_complement(genome[SIZE - 150 : SIZE + 200])
    assert any("476 genes count as 159 transcription units" in note for note in inputs.notes)
    assert scored(scores, upstream=80).sequences["u001A"] == genome[SIZE + 20 : SIZE + 150]


def test_each_column_has_its_own_extreme_and_its_own_gaps():
    scores = pd.DataFrame(0.0, GENES, ["one", "two"])
    scores.loc["u000B"], scores.loc["u000C"], scores.loc["u001A":"u001C", "two"] = (
        (3, 1),
        (1, -2),
        None,
    )
    found = scored(scores, score_column="all", several=True)._loaded.contrasts
    np.testing.assert_array_equal([found["one"][:2], found["two"][:2]], [[3, 0], [-2, np.nan]])


def test_counts_are_added_up():
    counts, sheet = simulate_counts(pd.Series(np.linspace(-2, 2, len(GENES)), GENES))
    sheet.to_csv("sheet.tsv", sep="\t", index=False)
    counts = counts.drop("u001A")
    counts.assign(depth=range(len(counts)))[::-1].to_csv("genes.tsv", sep="\t")
    counts.groupby(counts.index.str[:4] + "A").sum().to_csv("units.tsv", sep="\t")
    joined = sarks_lib.load_inputs(
        counts="genes.tsv", samples="sheet.tsv", columns=["depth"], **FILES
    )
    assert joined._loaded.data.columns["depth"][:3].tolist() == [0, 3, 5]
    by_hand = sarks_lib.load_inputs(
        counts="units.tsv", samples="sheet.tsv", **FILES, no_operons=True
    )
    pd.testing.assert_series_equal(joined.scores, by_hand.scores)


def test_a_unit_with_a_listed_gene_is_listed_and_no_control():
    Path("list.txt").write_text("u000C\nu001B\nu001C\nu002A\n")
    Path("rest.txt").write_text("u000A\nu001A\nu003B\nu004C\nu005A\nu005B\nu006B\nu007B\n")
    found = sarks_lib.load_inputs(genes="list.txt", background_genes="rest.txt", **FILES).scores
    assert found.to_dict() == {f"u00{unit}A": float(unit < 3) for unit in range(8)}
    found = sarks_lib.load_inputs(genes="list.txt", **FILES).scores
    assert (len(found), found.sum()) == (UNITS, 3)


@pytest.mark.parametrize(
    ("genes", "gap"), [(GENES, 150), (GENES[:300], 10), (GENES[:30], 10), (GENES[::2], 10)]
)
def test_spaced_genes_and_partial_annotations_stay_as_they_are(genes, gap):
    annotate(genes, gap)
    inputs = scored()
    assert list(inputs.scores.index) == genes
    assert len(inputs.sequences[genes[5]]) == 500
    assert inputs._loaded.data.neighbours is None


def test_spliced_genes_are_no_prokaryotes():
    pieces = [(gene, *span(gene)) for gene in GENES]
    Path("genes.gff3").write_text(
        "".join(
            line("CDS", at, at + 220, strand, f"Parent={gene}")
            for gene, start, _, strand in pieces
            for at in (start, start + 280)
        )
    )
    assert not units()


def test_the_flag_turns_it_off():
    assert not units(no_operons=True)
    assert len(scored(no_operons=True).sequences["u001B"]) == 500


def test_stated_operons_go_before_distance():
    first, last = span("u001B")[0], span("u003A")[1]
    annotate(
        more={
            "u001B": ";Parent=op",
            "u001C": ";Parent=op",
            "u004A": ";operon=x",
            "u004B": ";operon=x",
        },
        extra=line("operon", first, last, "+", "ID=op"),
    )
    found = units()
    assert found["u001B"] == ("u001B", "u001C", "u003A")
    assert (found["u001A"], found["u003B"]) == (("u001A",), ("u003B", "u003C"))
    assert (found["u004A"], found["u004C"]) == (("u004A", "u004B"), ("u004C",))
    assert found["u002A"] == ("u002A", "u002B", "u002C")


def test_a_missing_or_repeated_name_joins_no_operons():
    named = dict.fromkeys(["u004A", "u004B", "u040A", "u040B"], ";operon=rrn")
    annotate(more=dict.fromkeys(GENES, ";operon=NA") | named)
    found = units()
    assert (found["u004A"], found["u040A"]) == (("u004A", "u004B"), ("u040A", "u040B"))
    assert (found["u002A"], len(found)) == (("u002A", "u002B", "u002C"), UNITS + 2)


def test_a_space_at_the_end_of_a_line_is_no_part_of_an_id():
    expected, path = units(), Path("genes.gff3")
    path.write_text(path.read_text().replace("\n", " \n"))
    assert units() == expected


def test_a_gtf_states_operons_too():
    lines = [line("CDS", *span(g), f'gene_id "{g}"; transcript_id "{g}";') for g in GENES]
    stated = line("operon", span("u001B")[0], span("u001C")[1], "+", 'operon_id "x";')
    Path("genes.gff3").write_text("".join([stated, *lines]))
    assert units()["u001B"] == ("u001B", "u001C")


def test_names():
    assert operon_name(["cysD", "cysN", "cysC", "ygbE"]) == "cysDNC-ygbE"
    assert operon_name(["b001", "b002"]) == "b001-b002"


def test_a_box_between_divergent_genes_is_found_and_names_its_unit():
    """Each regulated unit is the later one of its pair, in which a copy would be masked."""
    scores = pd.Series(np.random.default_rng(2).normal(size=len(GENES)), GENES, name="score")
    scores[[f"u{unit:03}B" for unit in REGULATED]] += 8
    scores.to_csv("scores.tsv", sep="\t", index_label="id")
    flags = ["--genome", "genome.fa", "--annotation", "genes.gff3", "-s", "scores.tsv", "-r", 99]
    assert sarks("run", *flags, "--no-report", "--taxon", "urochordates", "-t", 1, "-o", "out") == 0
    top = table("out/targets.tsv")[: len(REGULATED)]
    assert set(top["operon"]) == {f"u{k:03}A,u{k:03}B,u{k:03}C" for k in REGULATED}


def test_a_null_records_its_neighbours_and_shards_add_up():
    inputs, options = scored(), {"permutations": 20, "exact_only": True, "test_permutations": 0}
    whole = sarks_lib.permute(inputs, **options).null
    assert whole.settings["neighbours"] == "together"
    shards = [sarks_lib.permute(inputs, shard=(k, 2), **options).null for k in (1, 2)]
    merged = sarks_lib.permute(inputs, null=shards, **options).null
    np.testing.assert_array_equal(merged.maxima, whole.maxima)
    with pytest.raises(SarksError, match="other sequences or scores"):
        sarks_lib.permute(inputs.sequences, inputs.scores, null=whole, **options)


def test_an_older_null_keeps_its_plain_permutations():
    genes, options = scored(no_operons=True), {"permutations": 20, "exact_only": True}
    plain = replace(genes._loaded.data, neighbours=None)
    old = Plan(plain, Options.create(**options), version=2).null()
    assert sarks_lib.permute(genes, null=old, test_permutations=0, **options).null.version == 2
    with pytest.raises(SarksError, match="add --no-operons"):
        sarks_lib.permute(scored(), null=old, **options)


@pytest.mark.parametrize(
    ("name", "bases", "expected"),
    [("peaks/ecoli_refseq.gff3.gz", 4_641_652, True), ("yeast/genes.gtf.gz", 12_157_105, False)],
)
def test_real_genomes(public, name, bases, expected):
    assert is_prokaryotic(read_annotation(public / name, Log()).genes, bases) == expected
