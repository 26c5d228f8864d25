"""The report says how much composition explains, and claims no more than the data show."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.simulate import uniform
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.options import Options
from sarks_lib.results.confounding import composition_paragraph

from ..conftest import sarks
from .conftest import QUICK

NOTHING = "Composition explains no more of the scores' variance than chance could."


def biased(count=2000, seed=1):
    """Scores of which CG and TA explain a third."""
    made = uniform(count, 100, seed)
    trend = np.array([s.count("CG") - s.count("TA") for s in made.sequences.values()])
    made.scores += 0.5**0.5 * trend / trend.std()
    return made


def said(made, columns=None, **options):
    data = Dataset.create(made.sequences, made.by_id, columns)
    return composition_paragraph(data, {"score": data.scores}, Options.create(**options))


def shares(text):
    return [int(each) for each in re.findall(r"(\d+)%", text)]


def test_the_share_and_the_direction_are_the_planted_ones():
    text = said(biased())
    assert shares(text) == pytest.approx([33], abs=4)
    assert "variance: sequences rich in CG and poor in TA score higher." in text
    assert "can be the biology" in text
    assert "only for what it adds" in text


@pytest.mark.parametrize("count", [8, 30, 60, 120, 210])
def test_noise_gives_no_claim_however_few_the_sequences(count):
    assert sum(said(uniform(count, 100, seed)) != NOTHING for seed in range(40)) <= 2


def test_the_share_is_not_inflated_by_the_number_of_terms():
    found = [shares(said(biased(200, seed)))[0] for seed in range(20)]
    assert np.mean(found) == pytest.approx(33, abs=4)


def test_rna_is_spelled_with_u():
    made = biased()
    data = Dataset.create({k: s.replace("T", "U") for k, s in made.sequences.items()}, made.by_id)
    data = replace(data, sequences=replace(data.sequences, rna=True))
    text = composition_paragraph(data, {"score": -data.scores}, Options.create())
    assert "rich in UA and poor in CG" in text
    assert "AU-rich" in text


def test_length_is_named_when_it_is_the_cause():
    made = uniform(500, 200, seed=2)
    lengths = made.random.integers(100, 200, 500)
    made.codes = [codes[:length] for codes, length in zip(made.codes, lengths, strict=True)]
    made.scores -= lengths / 30
    assert "variance: shorter sequences score higher." in said(made)


@pytest.mark.parametrize(
    ("adjust", "words"), [("none", "were not adjusted for"), ("gc", "adjusted for only part of")]
)
def test_composition_is_measured_also_where_it_was_not_removed(adjust, words):
    text = said(biased(), adjust=[adjust])
    assert shares(text) == shares(said(biased()))
    assert words in text


def test_a_covariate_is_not_counted_as_composition():
    made = uniform(2000, 100, seed=3)
    columns = pd.DataFrame({"depth": made.random.normal(size=2000)}, index=made.ids)
    made.scores += columns["depth"].to_numpy()
    text = said(made, columns, adjust=["gc", "depth"])
    assert text.startswith(f"{NOTHING} Beyond composition, column depth explains")
    assert shares(text) == pytest.approx([50], abs=4)


def test_of_several_columns_the_most_affected_is_named():
    made = biased()
    data = Dataset.create(made.sequences, made.by_id)
    late = np.where(np.arange(2000) % 3, data.scores, np.nan)
    columns = {"early": made.random.normal(size=2000), "late": late}
    text = composition_paragraph(data, columns, Options.create())
    assert re.search(r"in 1 of 2 columns, and most in late \(3\d%\): sequences rich in CG", text)


@pytest.mark.parametrize("command", ["run", "enrich"])
def test_the_reports_say_it_and_their_methods_say_how(tmp_path, no_svg, command):
    fasta, scores = biased(400).write(tmp_path)
    flags = ["-f", fasta, "-s", scores, *QUICK, "--files", "report.html"]
    assert sarks(command, *flags, "-o", tmp_path / "out") == 0
    page = (tmp_path / "out/report.html").read_text()
    assert re.search(r"Composition explains \d\d% .* rich in CG and poor in TA", page)
    assert page.count("all 16 dinucleotides") == 1
    assert "expected occupancy" in page
