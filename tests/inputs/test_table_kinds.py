"""Tables from other programs: each kind is read by a rule, whatever its numbers happen to be."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from scipy import stats

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib.core.locus import Locus
from sarks_lib.formats.headers import parse_loci

from .test_scores import workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
COUNT = 60
LETTERS = list(uniform(COUNT, 40, seed=1).sequences.values())
GENES = [f"Gene{k}" for k in range(1, COUNT + 1)]
seeds = st.integers(0, 10**6)
quick = settings(max_examples=10)


def results(seed):
    random = np.random.default_rng(seed)
    change, error = random.normal(size=COUNT), random.uniform(0.2, 0.6, COUNT)
    p = 2 * stats.norm.sf(abs(change / error))
    return pd.DataFrame(
        {
            "baseMean": random.lognormal(5, 1, COUNT), "log2FoldChange": change, "lfcSE": error,
            "stat": change / error, "pvalue": p, "padj": stats.false_discovery_control(p),
        },
        index=GENES,
    )  # fmt: skip


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kinds")

    def scores(content, headers=GENES, **options):
        (folder / "fasta").write_text("".join(map(">{}\n{}\n".format, headers, LETTERS)))
        (folder / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        return sarks_lib.read_inputs(folder / "fasta", folder / "table", **options)[1]

    return scores


def same(found, expected):
    return found.to_dict() == pytest.approx(dict(expected))


@quick
@given(seeds, st.sampled_from(",;\t"))
def test_a_short_header_is_placed_by_what_the_columns_hold(read, seed, mark):
    table = results(seed)
    head, body = mark.join(table), table.to_csv(sep=mark, header=False)
    assert same(read(f"{head}{mark}\n{body}"), table["stat"])
    noted = table.assign(note="x").to_csv(sep=mark, header=False)
    for end in ("", mark):  # Here it is the last column that has no title.
        assert same(read(f"gene{mark}{head}{end}\n{noted}"), table["stat"])


@quick
@given(seeds, st.booleans(), st.booleans())
def test_headerless_tables_are_known_by_how_their_numbers_relate(read, seed, up_only, lengths):
    table = results(seed)
    table = table[table["stat"] > 0] if up_only else table
    assert same(read(table.to_csv(header=False)), table["stat"])
    assert same(read(table.drop(columns="stat").to_csv(header=False)), table["log2FoldChange"])
    edger = table.assign(lfcSE=np.log2(table["baseMean"]), stat=table["stat"] ** 2)
    found = read(edger.iloc[:, 0 if lengths else 1 :].to_csv(header=False))
    assert same(found, table["log2FoldChange"])
    assert "DESeq2" not in " ".join(found.attrs["notes"])


@quick
@given(seeds, st.sampled_from([0, 0.6]))
def test_a_one_sided_or_thresholded_statistic_gives_way_to_the_fold_change(read, seed, least):
    table = results(seed)
    table.loc[(table["log2FoldChange"].abs() if least else table["stat"]) < least, "stat"] = 0
    found = read(table.to_csv())
    assert same(found, table["log2FoldChange"])
    assert "one-sided" in " ".join(found.attrs["notes"])


@quick
@given(seeds, st.sampled_from(["", "X", "Unnamed: 0", "order"]), st.integers(0, 8))
def test_ids_are_found_in_any_column_and_are_never_row_numbers(read, seed, title, before):
    entrez = [str(k) for k in np.random.default_rng(seed).permutation(COUNT) + 4]
    table = results(seed).set_axis(pd.RangeIndex(1, COUNT + 1, name=title))
    with pytest.raises(sarks_lib.SarksError, match="only 0 of its ids match"):
        read(table.to_csv(), entrez)
    table = pd.DataFrame({f"note{k}": "text" for k in range(before)} | dict(table)).assign(e=entrez)
    assert same(read(table.to_csv(), entrez), table.set_index("e")["stat"])


@quick
@given(seeds, st.sampled_from([".", ""]), st.sampled_from(["cluster", "day"]))
def test_stacked_contrasts_are_asked_about(read, seed, glue, title):
    parts = [results(seed + k)[:40].assign(**{title: k, "gene": GENES[:40]}) for k in range(3)]
    parts[1:] = [part.rename(index=f"{{}}{glue}{k}".format) for k, part in enumerate(parts[1:], 1)]
    with pytest.raises(sarks_lib.SarksError, match=f"--group.*{title}.* has '0', '1', '2'"):
        read(pd.concat(parts).to_csv())
    expected = parts[1].set_index("gene")["stat"]
    assert same(read(pd.concat(parts).to_csv(), group=1), expected)
    assert same(read(parts[1].to_csv()), expected)


@quick
@given(seeds, st.sampled_from([0, 1]), st.sampled_from(["chr2", "2"]), st.sampled_from("-_:"))
def test_regions_match_by_their_coordinates(read, seed, first, chromosome, mark):
    starts = np.sort(np.random.default_rng(seed).choice(10**6, COUNT, replace=False)) * 100
    headers = [f"chr2:{start}-{start + 40}" for start in starts]
    values = np.arange(COUNT) / 7 - 3
    table = pd.DataFrame(
        {
            "seqnames": chromosome,
            "start": starts + first,
            "end": starts + 40,
            "Conc": 5.5,
            "Fold": values,
        }
    )
    named = pd.Series(values, [f"{chromosome}{mark}{s + first}-{s + 40}" for s in starts])
    for content in (table.to_csv(), named.to_csv()):
        found = read(content, headers)
        assert sorted(found) == pytest.approx(values)
        assert found.idxmax().endswith(str(starts[-1] + 40))


def test_the_largest_number_stands_for_infinity(read):
    scores = results(0)["stat"].copy()
    scores["Gene1"] = -1.79769e308
    assert read(scores.to_csv(), infinite="clip")["Gene1"] == pytest.approx(scores[1:].min())


def test_a_sheet_of_notes_is_passed_over(read):
    scores = results(0)["stat"]
    notes = [["Read me"], ["Made in", 2024], ["Cut-off", 0.05], ["Contact", "the lab"]]
    assert same(read(workbook(notes, [["id", "score"], *scores.items()])), scores)


def test_a_number_that_is_also_a_title(read):
    table = results(0).set_axis(["0", "1", "2", "4", "8", "24"], axis=1)
    for number in (2, "#2"):
        assert same(read(table.to_csv(), score_column=number), table["0"])
    with pytest.warns(
        UserWarning, match=r"title of column 4 \(2\). For column 2 \(0\), write '#2'"
    ):
        assert same(read(table.to_csv(), score_column="2"), table["2"])


def test_the_ids_are_never_offered_as_scores(read):
    table = results(0).set_axis(list("uvwxyz"), axis=1).set_axis(range(101, 101 + COUNT))
    with pytest.raises(sarks_lib.SarksError, match="one of these: 2 'u', 3 'v'"):
        read(table.to_csv(index_label="entrez"), list(table.index))


@given(st.integers(0, 10**9), st.booleans(), st.sampled_from(["chr1", "chrUn_KI270742v1", "IV"]))
def test_headers_of_other_programs(start, minus, contig):
    end, sign = start + 80, "+-"[minus]
    headers = [
        f"NM_1_up_80_{contig}_{start + 1}_{'fr'[minus]} {contig}:{start + 1}-{end}",
        f"AT1G1 | {contig}:{start + 1}-{end} {'REVERSE' if minus else 'FORWARD'} LENGTH=80",
        f"my_genome_v2_{contig}_{start}_{end}_{sign} Gene1",
        *(mark.join(["hg38", contig, str(start), str(end), sign]) for mark in ";,~|"),
        f"S\tG; upstream from -80 to -1; location: {contig} {start + 1} {end} {'DR'[minus]}",
        f"chr9:0-80::{contig}:{start}-{end}({sign})",
    ]
    for header in headers:
        assert parse_loci([header], [80]) == ([Locus(contig, start, end, minus)], ""), header


@pytest.mark.parametrize("words", [("hin", "her"), ("strand=top", "strand=top"), ("", "gegen")])
def test_a_strand_that_is_not_understood_is_not_guessed(words):
    headers = [f"g{k} chr1:{100 * k}-{100 * k + 80} {words[k % 2]}" for k in range(10)]
    loci, mark = parse_loci(headers, [80] * 10)
    assert loci == [None] * 10
    assert mark in " ".join(words)


def test_scores_of_0_and_1_are_no_ids_of_numbered_sequences(tmp_path):
    (tmp_path / "fa").write_text("".join(f">{k}\nACGTACGT{'ACGT'[k % 4] * k}\n" for k in range(12)))
    (tmp_path / "table").write_text("b\ty\n" + "".join(f"{k}\t{k // 8}\n" for k in range(12)))
    _, scores = sarks_lib.read_inputs(tmp_path / "fa", tmp_path / "table")
    assert scores.to_dict() == {str(k): k // 8 for k in range(12)}
