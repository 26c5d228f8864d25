"""Wide boxes in a few sequences: the kernels against plain twins, and whole runs."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import gammaln

import sarks_lib
from benchmarks.matrices import similarity
from sarks_lib.core.dna import (
    AMBIGUOUS,
    BASES,
    Array,
    Sequences,
    decode,
    encode,
    reverse_complement,
)
from sarks_lib.core.motif import word_matrix
from sarks_lib.formats.null import null_table
from sarks_lib.search import box_kernels as kernels
from sarks_lib.search.box_alignment import Text, box_of, surprises
from sarks_lib.search.boxes import box_sides, box_sizes

PALINDROME, PLAIN, TWO_PARTS = "AGACGTCTAGACGTCT", "TGCATCGGATACCTAG", "TTGATC.....GATCAA"
QUICK = {"permutations": 39, "known": sarks_lib.MotifSet(()), "threads": 1}


def planted(box: str, wrong: int, count: int = 400, carriers: int = 12) -> dict[str, str]:
    """Random sequences, of which the first hold the box at base 30, with so many letters wrong."""
    random = np.random.default_rng(1)
    codes, word = random.integers(4, size=(count, 100), dtype=np.uint8), encode(box)
    fixed = np.flatnonzero(word < AMBIGUOUS)
    for row in codes[:carriers]:
        row[30 + fixed] = word[fixed]
        at = 30 + random.choice(fixed, wrong, replace=False)
        row[at] = (row[at] + random.integers(1, 4, wrong)) % 4
    return {f"s{k:03}": decode(row) for k, row in enumerate(codes)}


def listed(sequences: dict[str, str], count: int = 15) -> dict[str, float]:
    return {name: float(k < count) for k, name in enumerate(sequences)}


def text_of(letters: dict[str, str], count: int = 15, both: bool = True) -> Text:
    sequences = Sequences.from_mapping(letters)
    return Text.of(sequences, surprises(sequences, both), np.arange(count), both)


def test_near_copies_equal_a_plain_comparison() -> None:
    text, width = text_of(planted(PLAIN, 2), 3), 10
    words = np.append(np.full(width, 5), text.letters[24:120]).astype(np.uint8)
    rarity = np.random.default_rng(0).integers(40, size=len(text.letters), dtype=np.uint8)
    best = np.zeros((3, 96), dtype=np.uint8)
    kernels.near_copies(words, width, text.letters, rarity, text.bounds, best)
    seeds, copies = (
        np.lib.stride_tricks.sliding_window_view(each, width) for each in (words[1:], text.letters)
    )
    scores = kernels.MATCH * (seeds[:, None] == copies).sum(axis=2) + rarity[width - 1 :]
    for row, start, stop in zip(best, text.bounds, text.bounds[1:], strict=False):
        assert (row == scores[:, start - width + 1 : stop - width + 1].max(axis=1)).all()


@pytest.mark.parametrize("box", [PLAIN, PALINDROME, TWO_PARTS])
def test_an_alignment_has_the_planted_sites_and_the_plain_bayes_factor(box: str) -> None:
    text = text_of(planted(box, 1))
    found = text.polished(text.best_box([15]), [15])
    made = box_of(text, found, 1, np.arange(15))
    assert box in made.word or reverse_complement(box) in made.word
    assert set(range(12)) <= set(made.starts // 101)
    assert bool(found.mirror) == (box != PLAIN)

    held, alpha = found.sites >= 0, kernels.PSEUDOCOUNT
    evidence = -text.places[held].sum() - math.log(16 * math.comb(15, held.sum()))
    evidence += held.sum() * math.log(2) * bool(found.mirror)
    conserved = np.flatnonzero(found.columns)
    evidence -= kernels.BLANK_COST * (np.ptp(conserved) + 1 - len(conserved))
    for column in conserved:
        at = found.sites[held] + column
        letters, paired = text.letters[at], found.mirror not in (0, 2 * column)
        if paired:
            other = found.sites[held] + found.mirror - column
            at, letters = np.append(at, other), np.append(letters, 3 - text.letters[other])
        counts = np.bincount(letters, minlength=4)
        gain = (gammaln(counts + alpha) - gammaln(alpha)).sum() - kernels.COLUMN_COST
        gain += gammaln(4 * alpha) - gammaln(len(at) + 4 * alpha)
        evidence += (gain + text.surprise[at].sum() / kernels.UNITS) / (1 + paired)
    assert found.evidence == pytest.approx(evidence)


@pytest.mark.parametrize("repeat", ["A" * 18, "CA" * 9, "GAT" * 6])
def test_a_tandem_repeat_is_no_box(repeat: str) -> None:
    assert text_of(planted(repeat, 0)).best_box([15]).evidence < 5


@pytest.mark.parametrize("letters", ["N" * 40, "ACG", BASES * 10])
def test_sequences_without_any_word_give_no_box(letters: str) -> None:
    text = text_of({f"s{k:02}": letters for k in range(15)})
    assert text.best_box([10, 15]).evidence == kernels.NO_BOX


def test_only_short_lists_small_sets_and_outliers_are_aligned() -> None:
    normal = np.random.default_rng(0).normal(size=3000)
    wild: Array = np.append(normal, np.full(15, 12.0))
    assert (box_sizes(wild, 1), box_sizes(wild, -1)) == ((10, 20, 40), ())
    assert box_sizes(normal, 1) == box_sizes(normal[:300], 1) == ()
    assert box_sizes(normal[:50], -1) == (10, 20)
    short, long = (1.0 * (np.arange(3000) < count) for count in (15, 200))
    assert (box_sizes(short, 1), box_sizes(short, -1), box_sizes(long, 1)) == ((15,), (), ())
    kilobases = Sequences.from_mapping({f"s{k}": BASES * 500 for k in range(50)})
    assert box_sides(kilobases, normal[:50], (1, -1)) == {}


@pytest.mark.parametrize(("box", "wrong"), [(PLAIN, 3), (TWO_PARTS, 0)])
def test_a_list_gives_its_whole_box_once(box: str, wrong: int) -> None:
    sequences = planted(box, wrong)
    found = sarks_lib.discover(sequences, listed(sequences), **QUICK)
    assert len(found.motifs) == 1
    assert similarity(found.motifs[0].probabilities, word_matrix(box)) > 0.75
    assert found.table["p_value"][0] == 1 / 40
    assert len(set(found.sites["sequence"]) & set(list(sequences)[:12])) >= 10


def test_a_few_low_scores_give_their_box_in_their_own_contrast() -> None:
    sequences = planted(PALINDROME, 3)
    scores = pd.DataFrame(np.random.default_rng(2).normal(size=(400, 2)), list(sequences))
    scores.columns = pd.Index(["idle", "repressed"])
    scores.iloc[:14, 1] -= 10
    scores.iloc[390:, 1] = np.nan
    found = sarks_lib.discover(sequences, scores, **QUICK)
    assert found.table[["direction", "column"]].to_numpy().tolist() == [["low", "repressed"]]
    assert similarity(found.motifs[0].probabilities, word_matrix(PALINDROME)) > 0.75


def test_the_null_of_boxes_is_stored_and_the_same_on_any_threads(tmp_path: Path) -> None:
    sequences = planted(PLAIN, 0, carriers=0)
    scores = listed(sequences)
    one, two = (
        sarks_lib.permute(sequences, scores, permutations=20, test_permutations=0, threads=k).null
        for k in (1, 2)
    )
    assert "box" in [setting.shape for setting in one.grid]
    assert (one.maxima == two.maxima).all()
    null_table(one).to_csv(tmp_path / "null.tsv", sep="\t", index=False)
    stored = sarks_lib.read_null(tmp_path / "null.tsv")
    assert not sarks_lib.discover(sequences, scores, null=stored, known=QUICK["known"]).motifs
