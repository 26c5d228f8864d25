"""Many columns of scores in one search."""

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.contrasts import NO_KNOWN, WORDS, columns
from sarks_lib.api.given import with_contrasts
from sarks_lib.api.plan import Plan
from sarks_lib.core.dna import reverse_complement
from sarks_lib.core.log import Log


@pytest.fixture(scope="module")
def planted():
    sequences, scores = columns(0, 6, planted=True)
    return sequences, scores, sarks_lib.discover(sequences, scores, known=NO_KNOWN, permutations=64)


def plan_of(sequences, scores, **options):
    return Plan(*with_contrasts(sequences, scores, None, options, Log()))


def test_each_motif_is_reported_once_with_its_strongest_column(planted):
    table = planted[2].table.sort_values("column")
    assert table["column"].tolist() == ["c0", "c1", "c2"]
    assert table["direction"].tolist() == ["high", "low", "high"]
    for word, consensus in zip(WORDS, table["consensus"], strict=True):
        assert word[1:-1] in consensus + " " + reverse_complement(consensus)


def test_pairs_count_only_the_sequences_with_a_score(planted):
    _, scores, found = planted
    scored = set(scores[found.table["column"][0]].dropna().index)
    holders = found.sites.groupby("motif")["sequence"].agg(set)
    pairs = found.pairs.query("motif_a != motif_b")
    both = [holders[a] & holders[b] for a, b in pairs[["motif_a", "motif_b"]].to_numpy()]
    assert pairs["both"].tolist() == [len(each & scored) for each in both] != list(map(len, both))


def test_every_motif_is_measured_in_every_column(planted):
    _, scores, found = planted
    every = found.contrasts.set_index(["motif", "column"])
    assert len(every) == 3 * 6
    for row in found.table.itertuples():
        assert every.loc[row.motif, row.column].tolist() == pytest.approx([row.z, row.effect])
        assert every.loc[(row.motif, f"c{int(row.column[1]) + 3}"), "z"] > 3
        own = scores[row.column].dropna()
        has = own.index.isin(found.sites["sequence"][found.sites["motif"] == row.motif])
        assert row.effect == pytest.approx(own[has].mean() - own[~has].mean(), rel=0.25)
        assert row.joint_effect == pytest.approx(2 * np.sign(row.z), abs=0.5)


def test_threads_change_nothing(planted):
    sequences, scores, found = planted
    again = sarks_lib.discover(sequences, scores, known=NO_KNOWN, permutations=64, threads=2)
    for name in ("table", "contrasts", "kmers", "peaks", "thresholds"):
        pd.testing.assert_frame_equal(getattr(again, name), getattr(found, name), check_exact=True)


def test_the_null_is_the_largest_over_columns_that_are_permuted_alike():
    sequences, scores = columns(1, 3, planted=False, sequences=80, missing=0)
    scores = scores.rank()  # Without skew, the columns have the same windows.
    options = {"permutations": 20, "adjust": "none"}
    alone = [plan_of(sequences, scores[k], **options).null().maxima for k in scores]
    together = plan_of(sequences, scores, **options).null().maxima
    assert together == pytest.approx(np.max(alone, axis=0), rel=1e-3)


def test_scores_are_permuted_among_the_sequences_that_have_one():
    sequences, scores = columns(2, 2, planted=False, sequences=80, missing=0.5)
    response = plan_of(sequences, scores, adjust="none", keep_shared=True).statistics[0].response
    drawn, missing = response.permuted(1, 0, 0), scores["c0"].isna().to_numpy()
    assert not drawn[missing].any()
    assert drawn.tolist() != response.residuals.tolist()
    assert sorted(drawn) == pytest.approx(sorted(response.residuals))


def test_many_columns_share_the_default_permutations():
    sequences, scores = columns(3, 20, planted=False, sequences=80)
    counts = [plan_of(sequences, scores.iloc[:, :k]).options.permutations for k in (4, 10, 20)]
    assert counts == [500, 200, 125]
    assert plan_of(sequences, scores, permutations=999).options.permutations == 999


def test_an_empty_column_is_named_and_the_paper_takes_one(planted):
    sequences, scores, _ = planted
    with pytest.warns(UserWarning, match="Left out a column: 'none'"):
        sarks_lib.discover(sequences, scores[["c0"]].assign(none=np.nan), known=NO_KNOWN, z=99)
    text, log = scores[["c0"]].fillna(0).astype(object), Log()
    text.iloc[0, 0] = "high"
    with_contrasts(sequences, text, None, {}, log)
    assert log.warnings == ["Left out what is no finite number: 1 score."]
    with pytest.raises(sarks_lib.SarksError, match="paper takes one column"):
        sarks_lib.discover(sequences, scores, preset="paper")
