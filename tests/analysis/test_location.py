"""Where a motif acts: its strand, its window, and what the report says of them."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import sarks_lib
from benchmarks import location as cases
from benchmarks.simulate import uniform
from sarks_lib.analysis.location import LOCATION_COLUMNS, alignments
from sarks_lib.core.dna import Sequences, reverse_complement
from sarks_lib.inputs.loaded import Origin
from sarks_lib.results.report.location import draw_location, location_sentence
from sarks_lib.results.report.panel import Panel

from ..conftest import NO_KNOWN

WORD = "GATTCGCA"
STRAND_COLUMNS = LOCATION_COLUMNS[:3]


@cache
def planted(word=WORD, strands="+", first=60, last=110):
    """Sites lie everywhere, and add 3 on these strands and in this window."""
    made = uniform(700, 200, 1)
    made.plant("motif", word, 550, 0)
    for name, at, _, strand in made.sites["motif"]:
        made.scores[int(name[3:]) - 1] += 3 * (strand in strands and first <= at + 4 < last)
    return made


def fitted(made, word=WORD, **options):
    return sarks_lib.cluster_kmers([word], made.sequences, made.by_id, known=NO_KNOWN, **options)


@cache
def one_strand():
    return fitted(planted())


@pytest.mark.parametrize("seed", [WORD, reverse_complement(WORD)])
def test_a_motif_is_written_along_the_strand_on_which_it_acts(seed):
    made = planted()
    found = fitted(made, seed)
    row = found.table.iloc[0]
    assert WORD in row["consensus"]
    assert WORD in row["motif"]
    assert WORD in found.clusters["aligned"][0]
    assert np.array_equal(found._models[0].emissions, found.motifs.motifs[0].probabilities)
    assert max(row["strand_p_value"], row["window_p_value"]) < 1e-6
    assert (row["window_start"], row["window_end"]) == (60, 110)
    assert row["sense_effect"] == pytest.approx(3, abs=0.6)
    assert row["antisense_effect"] == pytest.approx(0, abs=0.6)
    texts = made.sequences
    words = [texts[site.sequence][site.start : site.end] for site in found.sites.itertuples()]
    assert set(found.sites["strand"][[WORD in word for word in words]]) == {"+"}


def test_sites_that_crowd_but_act_alike_have_no_window():
    made = uniform(700, 200, 2)
    made.plant("crowded", WORD, np.arange(300), 1.5, near=0.8, both_strands=False)
    made.plant("spread", WORD, np.arange(300, 450), 1.5)
    row = fitted(made).table.iloc[0]
    assert min(row["strand_p_value"], row["window_p_value"]) > 0.05
    assert row[["window_start", "window_end"]].isna().all()


def test_unequal_sequences_are_aligned_at_the_end_that_serves():
    made = planted(strands="+-", first=150, last=200)
    cuts = np.random.default_rng(0).integers(120, size=len(made.codes))
    cut = replace(made, codes=[codes[at:] for codes, at in zip(made.codes, cuts, strict=True)])
    found = fitted(cut)
    assert found.table.loc[0, "window_start"] == -50
    assert found.table.loc[0, "window_end"] in (-5, 0)
    assert "before the sequences' end" in location_sentence(found._locations[0], Origin())


def test_a_palindrome_has_a_window_and_no_strand():
    row = fitted(planted("TGACGTCA", "+-"), "TGACGTCA").table.iloc[0]
    assert row[STRAND_COLUMNS].isna().all()
    assert (row["window_start"], row["window_end"]) == (60, 110)


def test_one_strand_has_an_effect_and_no_test():
    row = fitted(planted(), rna=True).table.iloc[0]
    assert row[["strand_p_value", "antisense_effect"]].isna().all()
    assert row["sense_effect"] == pytest.approx(3, abs=0.6)


@pytest.mark.parametrize("marks", [("", ""), ("(+)", "(-)")])
def test_regions_that_were_cut_without_a_strand_have_none(tmp_path, marks):
    made = planted()
    names = [f"chr1:{1000 * k}-{1000 * k + 200}{marks[k % 2]}" for k in range(len(made.codes))]
    records = zip(names, made.sequences.values(), strict=True)
    (tmp_path / "a.fa").write_text("".join(f">{name}\n{text}\n" for name, text in records))
    pd.DataFrame({"id": names, "score": made.scores}).to_csv(tmp_path / "a.csv", index=False)
    inputs = sarks_lib.load_inputs(fasta=tmp_path / "a.fa", scores=tmp_path / "a.csv")
    row = sarks_lib.cluster_kmers([WORD], inputs, known=NO_KNOWN).table.iloc[0]
    assert list(row[STRAND_COLUMNS].isna()) == [not marks[0]] * 3
    assert row["window_p_value"] < 1e-4


def test_peaks_have_no_strand_and_count_from_their_summits(tmp_path):
    made = planted(strands="+-", first=80, last=120)
    (tmp_path / "genome.fa").write_text(f">chr1\n{''.join(made.sequences.values())}\n")
    (tmp_path / "a.narrowPeak").write_text(
        "".join(
            f"chr1\t{200 * k}\t{200 * k + 200}\t{name}\t0\t.\t5\t5\t5\t100\n"
            for k, name in enumerate(made.ids)
        )
    )
    inputs = sarks_lib.load_inputs(
        peaks=tmp_path / "a.narrowPeak", genome=tmp_path / "genome.fa", width=200,
        scores=made.write(tmp_path)[1],
    )  # fmt: skip
    found = sarks_lib.cluster_kmers([WORD], inputs, known=NO_KNOWN)
    assert found.table.loc[0, STRAND_COLUMNS].isna().all()
    text = location_sentence(found._locations[0], inputs._loaded.origin)
    assert text.startswith("It acts most strongly from 20 bases before the summit to 20 after it")


def test_a_search_locates_a_motif_in_its_own_contrast_despite_gaps():
    made = planted(first=0, last=100)
    scores = pd.DataFrame({"noise": np.random.default_rng(0).normal(size=700), "low": -made.scores})
    scores.loc[::7, "low"] = np.nan
    found = sarks_lib.discover(
        made.sequences, scores.set_axis(made.ids), known=NO_KNOWN, permutations=50, seed=1
    )
    row = found.table.iloc[0]
    assert (row["column"], row["window_end"]) == ("low", 100)
    assert WORD in row["consensus"]
    assert row["sense_effect"] == pytest.approx(-3, abs=0.7)


def test_composition_along_the_sequences_makes_no_window():
    made = cases.local_gc(1500, 200, 3)
    made.plant("motif", "GCCGGAC", 400, 1.5)
    row = fitted(made, "GCCGGAC").table.iloc[0]
    assert min(row["strand_p_value"], row["window_p_value"]) > 0.05


def test_bins_count_the_bases_and_places_of_each_sequence():
    texts = {"a": "ACGTNCGGATCGAAT", "b": "CG", "c": "TTTTTCGCGCGA", "d": "ACGGCATCGATCGGG"}
    for bins in alignments(Sequences.from_mapping(texts), None):
        room = np.zeros(len(bins.edges) - 1)
        for number, text in enumerate(texts.values()):
            counts = np.zeros((len(room), 5))
            for at in range(len(text)):
                own = np.sum(bins.edges[1:] <= at - bins.from_end * len(text))
                counts[own] += [text.startswith(word, at) for word in (*"ACGT", "CG")]
                room[own] += 2 <= at <= len(text) - 2
            assert np.array_equal(bins.composition[:, :, number], counts)
        assert np.array_equal(bins.room(4), room)


@pytest.mark.parametrize(
    ("window", "origin", "words"),
    [
        ((65, 75), Origin("", "transcription start", 100), "25 to 35 bases before the transcr"),
        ((100, 130), Origin("", "summit", 100), "in the 30 bases after the summit"),
        ((10, 40), Origin(), "10 to 40 bases after the sequences' start"),
        ((150, 200), Origin(), "in the 50 bases before the sequences' end"),
    ],
)
def test_the_sentence_counts_from_a_landmark(window, origin, words):
    text = location_sentence(replace(one_strand()._locations[0], window=window), origin)
    assert text.startswith("It acts more strongly on the sense strand")
    assert f"most strongly {words}" in text


def test_the_sentence_claims_only_what_was_tested():
    nowhere = replace(one_strand()._locations[0], window=None, strand=0)
    assert location_sentence(nowhere, Origin()).endswith("shown to depend on strand or position.")
    assert "strand" not in location_sentence(replace(nowhere, strand_p_value=math.nan), Origin())
    assert location_sentence(None, Origin()) == ""


def test_the_plot_shows_each_strand_from_the_landmark():
    figure = Figure()
    draw_location(Panel(figure), one_strand()._locations[0], Origin("", "summit", 100), "red")
    lines = {line.get_label(): line.get_xydata() for line in figure.axes[0].lines}
    for label, height in (("Sense", 3), ("Antisense", 0)):
        places, effects = lines[label].T
        inside = (places > -40) & (places < 10)
        assert effects[inside].mean() == pytest.approx(height, abs=0.7)
        assert effects[~inside].mean() == pytest.approx(0, abs=0.5)
