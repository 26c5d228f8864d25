"""Divergent promoters hold one site twice, which must not make two paralogues a family."""

import numpy as np

from benchmarks.simulate import uniform
from sarks_lib.core.dataset import as_sequences
from sarks_lib.core.dna import reverse_complement
from sarks_lib.motifs.flanks import is_repeat
from sarks_lib.motifs.sites import Sites

BOX = "GGATTCGAACC"


def test_two_paralogous_pairs_are_no_repeat():
    letters = list(uniform(6, 200, seed=1).sequences.values())
    starts = [60, 70, 80, 90, 100, 110]
    # The second is loosely like the first around its site.
    like = [letters[0][at - 10] if at % 5 < 2 else base for at, base in enumerate(letters[1])]
    letters[1] = "".join(like)
    letters = [s[:at] + BOX + s[at + len(BOX) :] for s, at in zip(letters, starts, strict=True)]
    letters += map(reverse_complement, letters[:2])
    starts += [200 - len(BOX) - at for at in starts[:2]]
    sequences = as_sequences({f"s{k}": each for k, each in enumerate(letters)})
    sites = Sites.at(sequences, sequences.starts[:8] + starts, np.arange(8) > 5, len(BOX))
    assert not is_repeat(sites, sequences, len(sites))
