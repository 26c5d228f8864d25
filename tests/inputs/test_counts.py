"""Counts give the same scores in every form, and what cannot be used is refused."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.counts import simulate_counts
from sarks_lib.core.errors import SarksError
from sarks_lib.core.log import Log
from sarks_lib.formats import counts as counts_file
from sarks_lib.inputs.sample_names import match_samples

from ..conftest import record, sarks

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RNG = np.random.default_rng(0)
GENES = [f"g{k:03}" for k in range(600)]
LETTERS = ["".join(RNG.choice(list("ACGT"), 40)) for _ in GENES]
EFFECTS = pd.Series(RNG.normal(0, 1, len(GENES)), GENES)
COUNTS, SHEET = simulate_counts(EFFECTS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.fa").write_text("".join(map(">{}\n{}\n".format, GENES, LETTERS)))


def text(table, **options):
    return table if isinstance(table, str) else table.to_csv(sep="\t", **options)


def load(counts=COUNTS, sheet=SHEET, **options):
    files = counts if isinstance(counts, dict) else {"counts.tsv": counts}
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text(content))
    Path("sheet.tsv").write_text(text(sheet, index=False))
    source = {} if "genome" in options else {"fasta": "a.fa"}
    return sarks_lib.load_inputs(counts=list(files), samples="sheet.tsv", **source, **options)


def lines(form, values):
    return "".join(form.format(*pair, pair[1] // 50) + "\n" for pair in values.items())


def feature_counts(table):
    place = {"Chr": "I;I", "Start": "1;90", "End": "50;200", "Strand": "+;+", "Length": 161}
    named = table.rename(columns="/data/bam/{}.sorted.bam".format)
    whole = pd.concat([pd.DataFrame(place, table.index), named], axis=1)
    return '# Program:featureCounts v2.0.1; Command:"featureCounts" "-a"\n' + text(
        whole, index_label="Geneid"
    )


STAR = "".join(
    f"N_{name}\t9000\t9000000\t9000\n"
    for name in ("unmapped", "multimapping", "noFeature", "ambiguous")
)
SALMON = "Name\tLength\tEffectiveLength\tTPM\tNumReads\n"
KALLISTO = "target_id\tlength\teff_length\test_counts\ttpm\n"
EACH = {
    "{}.htseq.txt": lambda v: lines("{}\t{}", v) + "__no_feature\t900000\n__ambiguous\t7\n",
    "named/{}": lambda v: lines("{}\tabc\t{}", v) + "__no_feature\t\t900000\n",
    "{}ReadsPerGene.out.tab": lambda v: STAR + lines("{0}\t7\t{2}\t{1}", v),
    "forward/{}_ReadsPerGene.out.tab": lambda v: STAR + lines("{0}\t7\t{1}\t{2}", v),
    "both/{}.ReadsPerGene.out.tab": lambda v: STAR + lines("{0}\t{1}\t{2}\t{2}", v),
    "salmon/{}/quant.sf": lambda v: SALMON + lines("{0}\t900\t750.5\t{2}.5\t{1}.000", v),
    "{}/abundance.tsv": lambda v: KALLISTO + lines("{0}\t900\t750.5\t{1}\t{2}.5", v),
    "{}.featureCounts.txt": lambda v: feature_counts(v.to_frame()),
    "titled/{}.tabular": lambda v: "Geneid\tRNA STAR on data 5\n" + lines("{}\t{}", v),
}


def test_scores_follow_the_planted_effects():
    loaded = load()._scored
    replicates, ids = loaded.replicates, list(loaded.sequences.ids)
    assert list(loaded.contrasts) == ["treated vs control"]
    assert np.corrcoef(loaded.data.scores, EFFECTS[ids])[0, 1] > 0.93
    normalised = COUNTS.loc[ids].to_numpy() / replicates.samples["size_factor"].to_numpy()
    assert replicates.expression == pytest.approx(np.log2(normalised + 1))
    assert replicates.freedom == 4
    assert loaded.own_scores([ids[5].upper()]).iloc[0, 0] == loaded.data.scores[5]


@pytest.mark.parametrize("name", EACH)
def test_a_file_for_each_sample(name, monkeypatch):
    files = {name.format(sample): EACH[name](COUNTS[sample]) for sample in COUNTS.columns[::-1]}
    assert load(files).scores.equals(load().scores)
    with monkeypatch.context() as patch:
        read, plain = [], counts_file.read_table
        patch.setattr(counts_file, "read_table", lambda *a, **k: read.append(1) or plain(*a, **k))
        quick = counts_file.read_counts(list(files), Log()).samples
        assert len(read) == 1
    monkeypatch.setattr(counts_file._Pattern, "read", lambda *_: None)
    for one, two in zip(quick, counts_file.read_counts(list(files), Log()).samples, strict=True):
        assert one.names == two.names
        assert (one.counts == two.counts).all()


@pytest.mark.parametrize(
    "counts",
    [
        feature_counts(COUNTS),
        pd.concat([COUNTS, COUNTS.sum().to_frame("Total").T]),
        text(COUNTS.assign(gene=GENES), index=False),
        text(COUNTS, index_label=False),
        COUNTS.rename(columns="X.data.{}.bam".format).to_csv(index_label=""),
        text(COUNTS.assign(symbol="x", entrezgene_id=7, gene_length=900).iloc[:, ::-1]),
        {"a": COUNTS.iloc[:, :3], "b": COUNTS.iloc[::-1, 3:]},
        {f"dataset_{k}.dat": COUNTS[[name]] for k, name in enumerate(COUNTS)},
    ],
    ids=range(8),
)
def test_tables(counts):
    assert load(counts).scores.equals(load().scores)


@pytest.mark.parametrize("label", ["gene", "", False])
def test_samples_that_are_numbers(label):
    numbers = list(range(101, 107))
    counts = text(COUNTS.set_axis(numbers, axis=1), index_label=label)
    assert load(counts, SHEET.assign(sample=numbers)).scores.equals(load().scores)


@pytest.mark.parametrize(
    "sheet",
    [
        text(SHEET, index=False, header=False),
        "#" + text(SHEET, index=False),
        text(SHEET.set_index("sample"), index_label=False),
        SHEET.iloc[:, ::-1].to_csv(sep=";"),
        SHEET.assign(condition=np.repeat(["none", "heat 37"], 3)),
        SHEET.assign(condition=np.repeat([0, 30], 3)),
        SHEET.rename(columns={"condition": "diet"}).assign(replicate=[1, 2, 3] * 2, kind="RNA"),
        SHEET[::-1],
        "Our samples\n\n" + text(SHEET, index=False),
    ],
    ids=range(9),
)
def test_sheets(sheet):
    assert load(sheet=sheet).scores.to_numpy() == pytest.approx(load().scores.to_numpy())


@pytest.mark.parametrize(
    ("listed", "counted", "expected"),
    [
        (["WT-1", "2 h"], ["X2.h", "WT.1"], {0: 1, 1: 0}),
        (["s1", "s10"], ["a/s10.bam", "a/s1.bam"], {0: 1, 1: 0}),
        (["s1", "s1_b"], ["s1_b.txt", "s1_S7_L001.txt"], {0: 1, 1: 0}),
        (["a+d", "a-d"], ["x/a-d.bam", "x/a+d.bam"], {0: 1, 1: 0}),
        (["a+d", "a-d"], ["a.d", "a.d.1"], {}),
        (["/x/wt/1.bam", "/x/ko/1.bam"], ["ko/1.txt", "wt/1.txt"], {0: 1, 1: 0}),
        (["wt"], ["a/wt.bam", "b/wt.bam"], {}),
        (["wt", "treated"], ["wt_2", "un_treated"], {}),
        (["s1"], ["s1.2"], {}),
    ],
)
def test_names(listed, counted, expected):
    assert match_samples(listed, [[name] for name in counted])[0] == expected


def test_a_named_contrast():
    assert load(contrast="control,treated").scores.equals(-load().scores)
    sheet = SHEET.assign(condition=np.repeat(["a,b", "c"], 3))
    assert list(load(sheet=sheet, contrast="c,a,b")._scored.contrasts) == ["c vs a,b"]


def test_many_conditions_and_a_trend():
    counts, sheet = simulate_counts(pd.DataFrame({"10": EFFECTS / 2, "20": EFFECTS}))
    loaded = load(counts, sheet)._scored
    assert list(loaded.contrasts) == ["control vs others", "10 vs others", "20 vs others"]
    assert loaded.replicates.contrasts["20 vs others"].tolist() == [-0.5, -0.5, 1]
    sheet = sheet.replace("control", "0").rename(columns={"condition": "time"})
    trend = load(counts, sheet)
    assert list(trend._scored.contrasts) == ["time"]
    assert trend.scores.corr(EFFECTS) > 0.93
    assert list(load(counts, sheet, contrast=(20.0, 0))._scored.contrasts) == ["20 vs 0"]


def test_blocks_take_out_the_pairs():
    counts, sheet = simulate_counts(EFFECTS, 4, block_sd=2)
    sheet["day"] = sheet["pair"].isin(["p1", "p2"])
    paired = load(counts, sheet, block="day,pair")
    assert paired._scored.replicates.freedom == 3
    assert paired.scores.std() > 4 * load(counts, sheet).scores.std()


def test_no_replicates():
    with pytest.warns(UserWarning, match="no replicates"):
        inputs = load(COUNTS.iloc[:, [0, 3]], SHEET.iloc[[0, 3]])
    assert inputs._scored.replicates.freedom == 0
    assert inputs.scores.corr(EFFECTS) > 0.85


def test_a_sample_without_a_condition_is_left_out():
    sheet = SHEET.assign(condition=["NA", *SHEET["condition"][1:]])
    assert load(sheet=sheet).scores.equals(load(COUNTS.iloc[:, 1:], SHEET[1:]).scores)


def test_further_columns_and_repeated_ids():
    inputs = load(COUNTS.assign(age=range(600))[::-1], columns=["age"])
    assert inputs._scored.data.column("age").tolist() == [int(g[1:]) for g in inputs.scores.index]
    halves = pd.concat([COUNTS // 2, COUNTS - COUNTS // 2])
    assert load(halves).scores.equals(load().scores)


def test_fractions_of_reads():
    shared = np.random.default_rng(1).random(COUNTS.shape).round(3)
    assert load(COUNTS + shared).scores.corr(load().scores) > 0.99


@pytest.mark.parametrize("form", ["names", "places", "columns", "bed"])
def test_peaks(form):
    Path("genome.fa").write_text(">chr1\n" + "".join(LETTERS) + "\n")
    starts = 40 * np.arange(600)
    peaks = pd.DataFrame({"chr": "chr1", "start": starts, "end": starts + 40}, COUNTS.index)
    Path("peaks.bed").write_text(text(peaks.assign(name=GENES), index=False, header=False))
    counts = {
        "names": COUNTS,
        "places": COUNTS.set_axis([f"chr1:{k + 1}-{k + 40}" for k in starts]),
        "columns": text(peaks.join(COUNTS), index=False),
        "bed": {s: text(peaks.join(COUNTS[s]), index=False, header=False) for s in COUNTS},
    }[form]
    found, expected = load(counts, genome="genome.fa", peaks="peaks.bed"), load()
    assert found.sequences is found.sequences  # Or each look-up would spell them all.
    assert {found.sequences[k]: v for k, v in found.scores.items()} == {
        expected.sequences[k]: v for k, v in expected.scores.items()
    }


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"sheet": SHEET[1:]}, "no row for 'control_1' of counts.tsv"),
        ({"counts": COUNTS.iloc[:, 1:]}, "no counts for 'control_1'"),
        ({"sheet": SHEET.replace("control_1", "x")}, "lists 'x', but counts.tsv has 'control_1'"),
        ({"sheet": pd.concat([SHEET, SHEET[:1]])}, "more than once"),
        ({"sheet": SHEET.assign(day=[1, 1, 2, 3, 3, 3]), "block": "day"}, "confounded"),
        ({"sheet": SHEET.assign(day=[1, 2, "", 1, 2, 3]), "block": "day"}, "empty for"),
        ({"sheet": SHEET.assign(condition="a")}, "nothing to compare"),
        ({"sheet": SHEET[["sample"]].assign(a=[*"xxxyyy"], b=[*"xyxyxy"])}, "--condition"),
        ({"contrast": "treated,mock"}, "'control', 'treated'"),
        ({"counts": np.log2(COUNTS + 1)}, "logged"),
        ({"counts": np.log2(COUNTS + 1).round()}, "logged"),
        ({"counts": COUNTS.where(COUNTS < 1000, COUNTS / 1000)}, "thousands"),
        ({"counts": COUNTS - 50}, "negative"),
        ({"counts": COUNTS / COUNTS.sum() * 1e6}, "a million"),
        ({"counts": COUNTS / COUNTS.sum() * 1e4}, "FPKM"),
        ({"counts": COUNTS.assign(control_2=0)}, "no reads"),
        ({"counts": COUNTS.assign(control_2=COUNTS["control_1"])}, "one sample"),
        ({"counts": COUNTS.mask(COUNTS.iloc[9, 2] == COUNTS)}, "not a count"),
        ({"counts": text(COUNTS, header=False)}, "add a header"),
        ({"counts": {"a": COUNTS.iloc[:, :3], "b": COUNTS.iloc[1:, 3:]}}, "differ in 1 id"),
        ({"scores": "counts.tsv"}, "takes the place of -s"),
        ({"signed_p": True}, "without --signed-p"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(SarksError, match=message):
        load(**given)


def test_the_record_has_every_checksum():
    files = {name: lines("{}\t{}", COUNTS[name]) for name in COUNTS}
    load(files)
    flags = ["--samples", "sheet.tsv", "--no-report", "--taxon", "urochordates", "-r", 20, "-t", 1]
    assert sarks("enrich", "-f", "a.fa", "--counts", *files, *flags, "-o", "out") == 0
    assert {each["path"]: each["sha256"] for each in record(Path("out"))["inputs"]} == {
        name: hashlib.sha256(Path(name).read_bytes()).hexdigest()
        for name in ["a.fa", "sheet.tsv", *files]
    }
