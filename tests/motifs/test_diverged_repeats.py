"""The conserved core of a diverged family is a repeat. Boxes with like surroundings are not."""

import numpy as np
import pytest

from benchmarks.simulate import uniform
from sarks_lib.core.dataset import as_sequences
from sarks_lib.core.dna import encode
from sarks_lib.core.motif import word_matrix
from sarks_lib.core.related import find_sharing
from sarks_lib.motifs.flanks import is_repeat
from sarks_lib.motifs.sites import Sites

CORE = "GGATTCGAACC"


def labelled(made, favoured=None):
    sequences = as_sequences(made.sequences)
    masked = find_sharing(sequences, both_strands=True).masked()
    windows = np.lib.stride_tricks.sliding_window_view(sequences.codes, len(CORE))
    plus, minus = ((windows == word).all(axis=1) for word in (encode(CORE), 3 - encode(CORE)[::-1]))
    starts = np.flatnonzero(plus | minus)
    sites = Sites.at(sequences, starts, minus[starts], len(CORE))
    return is_repeat(sites, masked, len(sites), favoured)


def with_family(seed, copies=30):
    """As in tRNA genes, the core is near one end, and the rest is little more than half alike."""
    made = uniform(200, 200, seed)
    body = 0.65 * np.eye(4)[made.random.integers(4, size=60)] + 0.35 / 4
    made.plant("family", np.vstack([body[:10], word_matrix(CORE), body[10:]]), np.arange(copies), 0)
    return made


@pytest.mark.parametrize("seed", range(5))
def test_a_diverged_family_is_a_repeat(seed):
    assert labelled(with_family(seed))


def test_chance_matches_elsewhere_do_not_hide_a_family():
    made = with_family(0)
    made.plant("chance", CORE, np.arange(100, 200), 0)
    assert not labelled(made)
    assert labelled(made, favoured=np.arange(200) < 50)


@pytest.mark.parametrize(("boxes", "count"), [(1, 4), (1, 150), (2, 12), (2, 150), (3, 12)])
def test_boxes_alone_or_in_tandem_are_no_repeat(boxes, count):
    made = uniform(200, 200, seed=count)
    made.plant("box", "NNN".join([CORE] * boxes), count, 0)
    assert not labelled(made)


def test_flanks_of_skewed_composition_are_no_repeat():
    made = uniform(100, 200, seed=1)
    made.codes = list(made.random.choice(4, (100, 200), p=[0.4, 0.1, 0.1, 0.4]).astype(np.uint8))
    made.plant("box", CORE, 60, 0)
    assert not labelled(made)


def test_a_librarys_adapter_is_no_repeat():
    made = uniform(60, 100, seed=1)
    for codes in made.codes:
        codes[30:41], codes[75:] = encode(CORE), made.codes[0][75:]
    assert not labelled(made)
