"""Reports from counts lead with the replicates, and many contrasts keep each motif's column."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.counts import simulate_counts
from benchmarks.simulate import uniform
from sarks_lib.core.replicates import Replicates
from sarks_lib.results.report.blocks import Report
from sarks_lib.results.report.render import report_files
from sarks_lib.results.report.samples import activity_figures, sample_section
from sarks_lib.results.samples import Ordination, condition_order
from sarks_lib.results.verdict import SET_APART, Side, Verdict

from ..conftest import EXAMPLE, ROOT, sarks, table
from .conftest import QUICK, assert_legible, paragraphs

COUNTS = ["-f", EXAMPLE / "promoters.fa", "--counts", EXAMPLE / "counts.tsv"]
FACTORS = "GIS1/RGM1/MSN4/msn-1/MSN2/YER130C family"
BEYOND = "with the scores beyond the variation between replicates"


def samples_of(conditions, shifts, blocks=""):
    """Noise, and a shift of all rows along one direction for each sample."""
    rng, count = np.random.default_rng(1), len(conditions)
    expression = rng.normal(size=(600, count)) + np.outer(rng.normal(size=600), shifts)
    names = [f"s{k}" for k in range(count)]
    sheet = pd.DataFrame({"sample": names, "condition": conditions, "block": blocks, "reads": 1e6})
    return Replicates(sheet, expression, np.ones((count, 1)), {"t": np.ones(1)}, "Made up.")


@pytest.mark.parametrize("command", ["run", "enrich"])
def test_what_passes_leads(tmp_path, capsys, words_only, command):
    sheet = ["--samples", EXAMPLE / "samples.tsv", "--condition", "condition"]
    assert sarks(command, *COUNTS, *sheet, *QUICK, "-o", tmp_path) == 0
    first, second, *_ = capsys.readouterr().out.splitlines()
    assert re.fullmatch(rf"\d .* go(es)? {BEYOND}\.", first)
    assert re.search(r"p_replicates = 0\.0\d+, (high|low) in treated vs control", second)
    text = paragraphs(tmp_path)
    assert next(each for each in text if not each.startswith("Warning")).startswith(first)
    assert any(each.startswith("The samples cluster by condition: for 6 of 6") for each in text)
    assert "doi:10.1093/bioinformatics/btq401" in " ".join(text)
    assert "--counts" not in " ".join(text)
    assert set(table(tmp_path / "activity.tsv").groupby("motif").size()) == {6}


def test_a_motif_that_varies_between_replicates_is_set_apart(tmp_path, capsys, monkeypatch, no_pdf):
    made = uniform(500, 100, seed=1)
    before = made.scores.copy()
    made.plant("word", "TGACCTTGA", 100, 1.0)
    fasta, _ = made.write(tmp_path)
    counts, sheet = simulate_counts(pd.Series(0.0, list(made.sequences)))
    strengths = np.outer(made.scores - before, [-1, 1, -1, 1, -1, 1.5])
    (counts * 2**strengths).round().astype(int).to_csv(tmp_path / "counts.csv")
    sheet.to_csv(tmp_path / "sheet.csv", index=False)
    monkeypatch.setenv("SARKS_FORM", str(ROOT / "tools/sarks/macros.xml"))
    flags = ["-f", fasta, "--counts", tmp_path / "counts.csv", "--samples", tmp_path / "sheet.csv"]
    assert sarks("run", *flags, "-r", 50, "--taxon", "none", "-o", tmp_path / "out") == 0
    first, second, third, *_ = capsys.readouterr().out.splitlines()
    assert first.startswith(f"No motif goes {BEYOND}")
    assert (second, third[:5]) == (f"{SET_APART}:", "  m1_")
    text = paragraphs(tmp_path / "out")
    assert (text[0], text[1]) == (first, "What to beware of")
    assert text[2] == "Only leads, since the replicates vary as much: 1 new motif."
    assert SET_APART in text
    assert "--" not in " ".join(text)


def test_without_replicates_it_says_so(tmp_path, capsys, words_only):
    counts = table(EXAMPLE / "counts.tsv")[["gene", "control_1", "treated_1"]]
    counts.to_csv(tmp_path / "counts.csv", index=False)
    (tmp_path / "sheet.csv").write_text("sample,condition\ncontrol_1,control\ntreated_1,treated\n")
    flags = ["--counts", tmp_path / "counts.csv", "--samples", tmp_path / "sheet.csv"]
    assert sarks("run", *COUNTS[:2], *flags, *QUICK, "-o", tmp_path / "out") == 0
    said = capsys.readouterr().out, " ".join(paragraphs(tmp_path / "out"))
    assert all("here are no replicates" in each and BEYOND not in each for each in said)


@pytest.mark.parametrize(
    ("source", "warned"),
    [(["-s", EXAMPLE / "deseq2.tsv"], 1), (["--genes", EXAMPLE / "gene_list.txt"], 0)],
)
def test_only_a_table_of_scores_is_told_of_counts(tmp_path, capsys, no_svg, source, warned):
    files = ["--files", "report.html,activity.tsv"]
    genome = ["--genome", EXAMPLE / "genome.fa", "--annotation", EXAMPLE / "genes.gtf"]
    assert sarks("enrich", *genome, *source, *QUICK, *files, "-o", tmp_path) == 0
    assert capsys.readouterr().out.count("--counts") == warned
    assert " ".join(paragraphs(tmp_path)).count("--counts") == warned
    assert (tmp_path / "activity.tsv").read_text() == "motif\tsample\tcondition\tactivity\n"


def test_each_motif_keeps_its_own_column(tmp_path, no_pdf):
    given = table(EXAMPLE / "contrasts.tsv").set_index("gene")[["mock", "early", "late"]]
    given.iloc[::7, 2] = np.nan
    given.to_csv(tmp_path / "scores.csv")
    flags = ["-s", tmp_path / "scores.csv", "--score-column", "all", "--write-inputs"]
    assert sarks("run", *COUNTS[:2], *flags, *QUICK, "-o", (out := tmp_path / "out")) == 0
    motifs, targets = table(out / "motifs.tsv"), table(out / "targets.tsv")
    assert list(motifs["column"]) == ["early", "late"]
    for motif, column in zip(motifs["motif"], motifs["column"], strict=True):
        own = targets[targets["motif"] == motif]
        np.testing.assert_array_equal(own["score"], given[column][own["sequence"]])
    assert own["score"].isna().is_monotonic_increasing
    alike = own.dropna(subset="score").query("sites == 1").groupby("site_score")["score"]
    assert alike.is_monotonic_increasing.all()
    assert len(table(out / "contrasts.tsv")) == 6
    np.testing.assert_array_equal(table(out / "analysed.tsv")[list(given)], given)
    assert not (out / "activity.tsv").exists()
    page = (out / "report.html").read_text()
    assert "<td>low scores in late</td>" in page.partition("</table>")[0]
    assert "The z of each new motif in each column" in page


def test_a_member_that_passes_is_not_hidden_behind_its_representative():
    inputs = sarks_lib.load_inputs(fasta=EXAMPLE / "promoters.fa", scores=EXAMPLE / "deseq2.tsv")
    found = sarks_lib.enrich(inputs, permutations=40)
    rows = found.table
    member = rows[rows["group"].notna() & ~rows["representative"]].index[0]
    found = replace(found, table=rows.assign(p_replicates=np.where(rows.index == member, 0.01, 1)))
    verdict = Verdict.of(found, inputs._scored)
    assert list(verdict.leading.known["factors"]) == [rows["name"][member]]
    assert list(verdict.apart.known["motif"]) == list(found.representatives["motif"])


def test_components_are_those_of_a_singular_value_decomposition():
    made = samples_of(list("aaabbb"), [0, 0, 1, 3, 3, 4])
    top = made.expression[np.argsort(made.expression.var(axis=1))[-500:]]
    _, values, axes = np.linalg.svd(top - top.mean(axis=1, keepdims=True), full_matrices=False)
    placed = Ordination.of(made)
    np.testing.assert_allclose(abs(placed.components), abs(axes[:2].T * values[:2]), atol=1e-3)
    np.testing.assert_allclose(placed.shares, values[:2] ** 2 / np.sum(values**2))


@pytest.mark.parametrize(
    ("conditions", "shifts", "blocks", "said"),
    [
        ("aaabbb", [0, 0, 0, 3, 3, 3], "", "samples cluster by condition: for 6 of 6.* 2.4.$"),
        ("aaaabbbb", [0, 0, 0, 5, 3, 3, 3, 3], "", "only partly.* 7 of 8.*condition: s3.$"),
        ("aaabbb", [0, 5, 9, 1, 6, 10], list("xyzxyz"), "do not.* 0 of 6.* 6 of 6 .*block.* 6.$"),
        ("ab", [0, 1], "", "cannot be told"),
        ("3120", [6, 2, 4, 0], "", "correlation of 1.00"),
    ],
)
def test_clustering_is_told_from_nearest_samples(conditions, shifts, blocks, said):
    assert re.search(said, Ordination.of(samples_of(list(conditions), shifts, blocks)).sentence())


def test_numeric_conditions_stand_in_order():
    assert condition_order(pd.Series(["10", "2", "0.5", "2"])) == ["0.5", "2", "10"]
    assert condition_order(pd.Series(["b", "10", "a"])) == ["b", "10", "a"]


@pytest.mark.parametrize(
    "conditions",
    [
        list("aabb"),
        [f"<b>$x^$ a very long name of a condition, number {k % 3}" for k in range(9)],
        [f"tissue {k // 2}" for k in range(86)],
        [str(k * k) for k in range(30)],
    ],
    ids=len,
)
def test_plots_of_samples_keep_their_text_apart(pages, conditions):
    made = samples_of(conditions, np.arange(len(conditions)))
    rows = pd.DataFrame({"motif": list("wxyz"), "factors": FACTORS, "z": 3.0, "p_replicates": 0.01})
    activity = rows.merge(made.samples.assign(activity=made.expression[0]), how="cross")
    figures = activity_figures(Side(rows[:0], rows), activity, made, 0.05, 4)
    b"".join(report_files(Report("Samples", [*figures, *sample_section(made)]), 1)["report.pdf"])
    assert_legible(pages)
    assert any(text.endswith("family") and "…" not in text for text, _ in pages[0][1])
