"""A run that finds nothing says how many sequences stood out, and what so few can show."""

import re

import numpy as np
import pytest

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib.results.reach import bits_needed, standing_out, within_reach

from ..conftest import sarks
from .conftest import QUICK


def test_outliers_are_counted_on_their_own_side():
    scores = np.random.default_rng(0).normal(size=2000)
    scores[:12], scores[12:15], scores[20:40] = 9, -9, np.nan
    assert np.flatnonzero(standing_out(scores, 1)).tolist() == list(range(12))
    assert np.flatnonzero(standing_out(scores, -1)).tolist() == [12, 13, 14]


def test_a_list_stands_out_and_its_background_does_not():
    scores = (np.arange(100) < 15).astype(float)
    assert [standing_out(scores, sign).sum() for sign in (1, -1)] == [15, 0]


def test_fewer_or_longer_sequences_need_more_bits():
    assert bits_needed(15, 1024) == pytest.approx(16)
    assert bits_needed(15, 2048) == pytest.approx(17)
    assert bits_needed(10, 1024) == pytest.approx(19)


@pytest.mark.parametrize(
    ("count", "options", "told"),
    [
        (0, {}, ["No sequence stands out"]),
        (3, {}, ["3 sequences stood out with a high score", "only a long and nearly exact motif"]),
        (15, {"exact_only": True}, ["15 sequences stood out", "were not aligned"]),
    ],
)
def test_the_reach_follows_the_count(count, options, told, tmp_path):
    fasta, table = with_outliers(count, tmp_path)
    inputs = sarks_lib.load_inputs(fasta=fasta, scores=table)
    found = sarks_lib.discover(inputs, known=sarks_lib.MotifSet(()), permutations=40, **options)
    [text] = within_reach(found, inputs._scored)
    assert all(words in text for words in told)


def test_the_summary_and_the_report_tell_it(tmp_path, capsys, no_pdf):
    fasta, table = with_outliers(15, tmp_path)
    assert sarks("run", "-f", fasta, "-s", table, *QUICK, "-o", tmp_path / "o") == 0
    for text in capsys.readouterr().out, (tmp_path / "o" / "report.html").read_text():
        assert re.search("No motif was found. The best window has .*What to try", text, re.S)
        assert "15 sequences stood out with a high score" in text
        assert "15 sequences of about 64 bases can show a motif of 13 bits" in text


def with_outliers(count, folder):
    made = uniform(300, 64, seed=1)
    made.scores[:count] += 12
    return made.write(folder)
