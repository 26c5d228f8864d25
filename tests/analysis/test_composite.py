"""Spacings that are a range of gaps, or that only the scores show."""

import numpy as np
import pytest

from benchmarks.simulate import uniform
from sarks_lib.analysis.composite import acting_gaps, acting_sites
from sarks_lib.analysis.spacing import spacings
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.dna import encode
from sarks_lib.core.motif import word_matrix
from sarks_lib.core.options import Options
from sarks_lib.motifs.model import SiteModel
from sarks_lib.motifs.scanning import Scanner
from sarks_lib.stats.adjustment import prepare_response

WORDS, COUNT = ("TTGACAGC", "TATAATGG"), 1000


def planted(seed, firsts, seconds, shifts):
    made = uniform(COUNT, 120, seed)
    for codes, *starts in zip(made.codes, firsts, seconds, strict=True):
        for word, at in zip(WORDS, starts, strict=True):
            codes[at : at + len(word)] = encode(word)
    made.scores += shifts
    data = Dataset.create(made.sequences, made.by_id)
    models = {w: (SiteModel(word_matrix(w), np.full(4, 0.25), 0, stranded=True), 1) for w in WORDS}
    response = prepare_response(data, Options.create().preparation)
    return acting_sites(models, Scanner(data.sequences, both_strands=True), response).values()


def test_the_scores_show_a_range_of_gaps_that_is_no_commoner_than_others():
    random = np.random.default_rng(0)
    firsts, gaps = random.integers(50, size=COUNT), random.integers(40, size=COUNT)
    a, b = planted(0, firsts, firsts + 8 + gaps, 1.0 * np.isin(gaps, [16, 17, 18]))
    found = acting_gaps(a, b)
    assert (found.gaps, found.orientation) == (range(16, 19), 0)
    assert found.p_value < 1e-6


def test_two_motifs_that_each_act_at_a_fixed_place_keep_no_distance():
    hits = 0
    for seed in range(30):
        firsts, seconds = np.random.default_rng(seed).integers([0, 40], [30, 70], (COUNT, 2)).T
        shifts = 1.5 * (abs(firsts - 15) < 3) + 1.5 * (abs(seconds - 55) < 3)
        hits += acting_gaps(*planted(seed, firsts, seconds, shifts)).p_value <= 0.05
    assert hits <= 3


def test_heavy_tails_make_no_spacing():
    random = np.random.default_rng(2)
    firsts, gaps = random.integers(50, size=COUNT), random.integers(55, size=COUNT)
    both, hits = planted(2, firsts, firsts + 8 + gaps, 0), 0
    for values in random.standard_t(3, (200, COUNT)):
        pair = [each._replace(values=values[each.sites.owners]) for each in both]
        hits += acting_gaps(*pair).p_value <= 0.025
    assert hits <= 9


@pytest.mark.parametrize("least", [16, 19])
def test_a_range_of_common_gaps_is_found_whole(least):
    random = np.random.default_rng(1)
    firsts, gaps = random.integers(50, size=COUNT), random.integers(40, size=COUNT)
    gaps[:90] = least + np.arange(90) % 3
    a, b = planted(1, firsts, firsts + 8 + gaps, 0)
    [found] = spacings([(a.sites, b.sites)], 0)
    assert (found.gaps, found.p_value) == (range(least, least + 3), 0.001)
