"""Partners are found where they were planted, and independent motifs are none."""

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.partners import partners_of
from benchmarks.simulate import uniform
from sarks_lib.analysis.holders import associations, spell, word_owners
from sarks_lib.core.dataset import as_sequences
from sarks_lib.core.dna import reverse_complement
from sarks_lib.core.motif import consensus, word_matrix, word_motifs
from sarks_lib.results.report.blocks import Picture
from sarks_lib.results.report.partners import partner_section
from sarks_lib.stats.adjustment import adjusted

MOTIF, PARTNER = "TGACCTTG", "GCATTAGC"
EITHER = (PARTNER, reverse_complement(PARTNER))


def planted(first, second, both, *, count=1500, share=0.25, seed=1):
    made = uniform(count, 80, seed)
    a, b = made.random.random((2, count)) < [[share], [0.25]]
    made.plant("a", MOTIF, np.flatnonzero(a), first)
    made.plant("b", PARTNER, np.flatnonzero(b), second)
    made.scores += both * (a & b)
    return made


@pytest.mark.parametrize("both_strands", [False, True])
def test_words_are_listed_as_a_plain_search_finds_them(both_strands):
    texts = {"a": "ACGTTGCAANTTGCAACGTAC", "b": "ACGTT", "c": "GCAACGTTGCAACGT", "d": "TTTTTTTTT"}
    expected = {}
    for number, text in enumerate(texts.values()):
        for word in {text[at : at + k] for k in (6, 7, 8) for at in range(len(text) - k + 1)}:
            if "N" not in word:
                first = min(word, reverse_complement(word)) if both_strands else word
                expected.setdefault(first, set()).add(number)
    owners, bounds = word_owners(as_sequences(texts), both_strands)
    words = np.flatnonzero(np.diff(bounds))
    listed = {spell(k): owners[bounds[k] : bounds[k + 1]].tolist() for k in words}
    assert listed == {word: sorted(own) for word, own in expected.items()}
    owners, bounds = word_owners(as_sequences(texts), both_strands, words[::3])
    some = [each.tolist() for each in np.split(owners, bounds[1:-1])]
    assert some == list(listed.values())[::3]


def test_the_null_holds_for_skewed_scores():
    passed = 0
    for seed in range(40):
        made = uniform(200, 60, seed)
        found = associations(
            as_sequences(made.sequences), np.zeros((0, 200), "f"),
            adjusted(np.exp(made.scores), [made.random.random(200)], winsorise=True),
            both_strands=True, permutations=59, seed=seed, stream=0,
        )  # fmt: skip
        passed += np.abs(found.words).max() > np.median(found.maxima)
    assert 12 <= passed <= 28


@pytest.mark.parametrize("synergy", [1.5, -1.5])
def test_a_partner_without_an_effect_is_found_once(synergy):
    [partner] = partners_of(planted(1, 0, synergy), "a")[0]
    assert consensus(partner.matrix) in EITHER
    assert partner.z * np.sign(synergy) > 6
    assert partner.p_value == 1 / 500
    counts, means, errors = partner.cells
    assert counts.sum() == 1500
    assert means == pytest.approx([0, 1, 0, 1 + synergy], abs=0.35)
    assert errors == pytest.approx(counts**-0.5, rel=0.2)


def test_two_partners_are_told_apart():
    made = planted(1, 0, 1.5)
    carriers = made.random.choice(1500, 400, replace=False)
    made.plant("c", "CCGATAAC", carriers, 0)
    holders = np.isin(made.ids, [site[0] for site in made.sites["a"]])
    made.scores[carriers] -= 1.5 * holders[carriers]
    assert sorted(np.sign(each.z) for each in partners_of(made, "a")[0]) == [-1, 1]


def test_a_degenerate_known_motif_is_a_partner():
    made, matrix = uniform(1500, 80, 2), word_matrix("GRCYAWTKGMCS")
    a, b = made.random.random((2, 1500)) < 0.25
    made.plant("a", MOTIF, np.flatnonzero(a), 1)
    made.plant("b", matrix, np.flatnonzero(b), 0)
    made.scores += 1.3 * (a & b)
    [partner] = partners_of(made, "a", [word_matrix(MOTIF), matrix])[0]
    assert partner.known == 1


@pytest.mark.parametrize("names", ["a", "ab"])
@pytest.mark.parametrize(
    "scale", [np.asarray, np.exp, np.tanh, lambda scores: (scores > 2).astype(float)]
)
def test_effects_that_add_on_some_scale_are_no_partners(names, scale):
    made = planted(1.5, 1.5, 0)
    made.scores = scale(made.scores)
    assert partners_of(made, names) == {k: [] for k in range(len(names))}


def test_a_second_site_and_a_better_flank_are_no_partners():
    made = uniform(1500, 80, 3)
    made.plant("a", MOTIF, np.arange(300), 1)
    made.plant("flanked", MOTIF + "CAG", np.arange(300, 450), 3)
    made.plant("weak", "TGACGTTG", np.arange(100), 2)
    made.plant("again", MOTIF, np.arange(100, 200), 2)
    assert partners_of(made, "a", [word_matrix(MOTIF + "CAG")]) == {0: []}


def test_a_rare_motif_is_not_searched():
    assert partners_of(planted(1, 0, 3, count=200, share=0.05), "a") == {}


@pytest.fixture(scope="module")
def run():
    made = planted(1.5, 0, 1.5, count=1000, share=0.15)
    scores = pd.DataFrame({"noise": made.random.normal(size=1000), "real": made.scores}, made.ids)
    scores.iloc[::10, 1] = np.nan

    def discover(**options):
        known = word_motifs([PARTNER, "CCGATAAC"])
        return sarks_lib.discover(made.sequences, scores, known=known, seed=1, **options)

    return discover


def test_a_run_reports_the_partner_in_the_motifs_column_on_any_threads(run):
    found = run(threads=1, permutations=39)
    [row] = found.partners.to_dict("records")
    assert row["motif"] == found.motifs[0].name
    assert row["partner"] in EITHER
    assert row["best_match"] == PARTNER
    [picture] = [block for block in partner_section(found) if isinstance(block, Picture)]
    assert "higher scores in real" in picture.caption
    assert run(threads=2, permutations=39).partners.equals(found.partners)


def test_the_published_method_looks_for_none():
    made = planted(3, 0, 2, count=300)
    found = sarks_lib.discover(
        made.sequences, made.by_id, preset="paper", half_window=20, spatial_length=0, seed=1
    )
    assert found.motifs
    assert found.partners.empty
    assert not partner_section(found)
