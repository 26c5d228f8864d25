"""How often are two motifs called dependent, with a bond and without, under each kind of control?

`sites` gives the planted words' sites straight to the tests. `run` and `refine` find the motifs
too, and `spacing` plants two independent motifs near one end.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats

import sarks_lib
from sarks_lib.analysis.pairs import findings, pair_table
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.dna import Array, reverse_complement
from sarks_lib.core.options import COMPOSITION
from sarks_lib.core.shuffling import shuffled
from sarks_lib.stats.adjustment import adjusted, covariates

from .simulate import Simulation, promoters

WORDS = ("TGACCTTG", "GCATTAGC")
Random = np.random.Generator


class Design(NamedTuple):
    """The carriers of each motif and the scores. `shuffle` makes the zeros shuffles of the ones."""

    a: Array
    b: Array
    scores: Array
    shuffle: bool = False
    gap: int | None = None


def _two(random: Random, count: int, chance: Array | float, bond: float = 0) -> tuple[Array, Array]:
    """Carriers. In a share `bond` of the sequences, the second motif follows the first."""
    a, b = random.random((2, count)) < chance
    return a, np.where(random.random(count) < bond, a, b)


def classes(
    random: Random, count: int, share: float = 0.5, bond: float = 0, *,
    shuffle: bool = False, gap: int | None = None,
) -> Design:  # fmt: skip
    """Both motifs are planted in the signal alone, which is a `share` of the sequences."""
    signal = np.arange(count) < share * count
    a, b = _two(random, count, 0.4, bond)
    return Design(a & signal, b & signal, signal.astype(float), shuffle, gap)


def effects(
    random: Random, count: int, shift: float = 1, synergy: float = 0, bond: float = 0,
    scale: Callable[[Array], Array] = np.asarray, ceiling: float = np.inf,
) -> Design:  # fmt: skip
    """Each motif shifts the score, up to a `ceiling`. Noise is added, and the `scale` applied."""
    a, b = _two(random, count, 0.2, bond)
    means = np.minimum(shift * a + shift * b + synergy * (a & b), ceiling)
    return Design(a, b, scale(means + random.normal(size=count)).astype(float))


def sampled(random: Random, count: int, **how: Any) -> Design:
    """As many listed genes as controls, from a larger population."""
    a, b, scores, *_ = effects(random, 20 * count, **how)
    kept = np.concatenate([np.flatnonzero(scores == k)[: count // 2] for k in (1, 0)])
    return Design(a[kept], b[kept], scores[kept])


def hidden(random: Random, count: int, share: float, shift: float, bond: float = 0) -> Design:
    """Both motifs are planted in a group with higher scores, and move no score themselves."""
    a, b, group, *_ = classes(random, count, share, bond)
    return Design(a, b, shift * group + random.normal(size=count))


def heights(random: Random, count: int, bond: float = 0) -> Design:
    """Higher peaks are likelier to hold each motif."""
    logs = random.normal(size=count)
    return Design(*_two(random, count, special.expit(1.5 * logs - 1.5), bond), np.exp(logs))


def _listed(scores: Array) -> Array:
    return scores > 2


INDEPENDENT: dict[str, Callable[[Random, int], Design]] = {
    "Peaks against shuffles": partial(classes, shuffle=True),
    "Peaks against control sequences": classes,
    "List, motifs planted in it": partial(classes, share=0.15),
    "List, a threshold on additive effects": partial(effects, shift=1.5, scale=_listed),
    "List, either motif suffices": partial(effects, shift=3, ceiling=3, scale=_listed),
    "Sampled controls, a threshold": partial(sampled, shift=1.5, scale=_listed),
    "Sampled controls, either suffices": partial(sampled, shift=3, ceiling=3, scale=_listed),
    "Scores, effects of 0.5 SD": partial(effects, shift=0.5),
    "Scores, effects of 3 SD": partial(effects, shift=3),
    "Scores, exponentiated": partial(effects, scale=np.exp),
    "Scores, with a floor": partial(effects, scale=partial(np.maximum, 1)),
    "Scores, saturating": partial(effects, shift=2, ceiling=2.5),
    "Graded peak heights": heights,
    "Hidden group of 30%, 5 SD higher": partial(hidden, share=0.3, shift=5),
    "Hidden group of 30%, 3 SD higher": partial(hidden, share=0.3, shift=3),
    "Hidden group of 10%, 3 SD higher": partial(hidden, share=0.1, shift=3),
    "Hidden group of 30%, 2 SD higher": partial(hidden, share=0.3, shift=2),
    "Hidden group of 30%, 1.5 SD higher": partial(hidden, share=0.3, shift=1.5),
}
BONDED: dict[str, Callable[[Random, int], Design]] = {
    "Together in peaks, against shuffles": partial(classes, shuffle=True, bond=0.3),
    "Together in a list": partial(classes, share=0.15, bond=0.4),
    "Together, effects of 0.5 SD": partial(effects, shift=0.5, bond=0.3),
    "Together, effects of 1 SD": partial(effects, bond=0.3),
    "Together, effects of 1.5 SD": partial(effects, shift=1.5, bond=0.3),
    "Together, effects of 3 SD": partial(effects, shift=3, bond=0.3),
    "Together, graded peak heights": partial(heights, bond=0.3),
    "Together in a hidden group, 3 SD higher": partial(hidden, share=0.3, shift=3, bond=0.4),
    "Synergy of 1 SD": partial(effects, synergy=1),
    "Synergy of 1 SD, no effect alone": partial(effects, shift=0, synergy=1),
    "Synergy of 2 SD": partial(effects, synergy=2),
    "Synergy of 1 SD, exponentiated": partial(effects, synergy=1, scale=np.exp),
    "Synergy of 2 SD, in a list": partial(effects, shift=0.5, synergy=2, scale=_listed),
    "Each cancels the other": partial(effects, synergy=-2),
    "Spacing in peaks, against shuffles": partial(classes, shuffle=True, gap=7),
}


def planted(design: Design, seed: int, length: int = 200) -> Simulation:
    """Promoter-like sequences with the design's motifs and scores."""
    made = promoters(len(design.scores), length, seed)
    spaced = np.zeros_like(design.a)
    if design.gap is not None:
        spaced = design.a & design.b & (made.random.random(len(spaced)) < 0.3)
        made.plant("pair", ("N" * design.gap).join(WORDS), np.flatnonzero(spaced), 0)
    for word, has in zip(WORDS, (design.a, design.b), strict=True):
        made.plant(word, word, np.flatnonzero(has & ~spaced), 0)
    made.scores = design.scores
    if design.shuffle:
        half = len(design.scores) // 2
        signal = Dataset.create(made.sequences, made.by_id).sequences.subset(np.arange(half))
        mixed = shuffled(signal, seed)
        made.codes[half:] = [mixed[k] for k in range(half)]
    return made


def from_sites(made: Simulation, seed: int) -> pd.DataFrame:
    """Test the sites of each word's first six bases, which a tenth of the sequences has by chance.

    The covariates are the composition and the shares of all dinucleotides.
    """
    letters = made.sequences
    data, rows = Dataset.create(letters, made.by_id), []
    for word in WORDS:
        for strand, core in zip("+-", (word[:6], reverse_complement(word[:6])), strict=True):
            starts = ((name, text.find(core)) for name, text in letters.items())
            rows += [(name, at, at + 6, word, strand) for name, at in starts if at >= 0]
    sites = pd.DataFrame(rows, columns=["sequence", "start", "end", "motif", "strand"])
    codes = np.array(made.codes)
    dinucleotides = [np.mean(4 * codes[:, :-1] + codes[:, 1:] == k, axis=1) for k in range(16)]
    response = adjusted(data.scores, covariates(data, COMPOSITION) + dinucleotides, winsorise=False)
    return pair_table(
        WORDS, sites, data.sequences, response.basis, response.residuals,
        scores=data.scores, selves=False, seed=seed,
    )[0]  # fmt: skip


def from_run(made: Simulation, seed: int, **options: Any) -> pd.DataFrame:
    """Find the motifs and test them."""
    return sarks_lib.discover(
        made.sequences, made.by_id, permutations=32, exact_only=True, seed=seed,
        known=sarks_lib.MotifSet(()), **options,
    ).pairs  # fmt: skip


def from_refine(made: Simulation, seed: int) -> pd.DataFrame:
    """Refine the planted words and test them."""
    return sarks_lib.refine(
        made.sequences, made.by_id, seeds=WORDS, seed=seed, known=sarks_lib.MotifSet(())
    ).pairs


def seems_spaced(seed: int) -> bool:
    """Search one data set whose motifs are planted apart, but both near one end."""
    made = promoters(400, 200, seed)
    for word in WORDS:
        made.plant(word, word, 200, 1.5, near=0.85)
    return bool((from_run(made, seed, half_window=60)["spacing_p_value"] <= 0.05).any())


def main() -> None:
    """Print the shares of the sets in which each test passes at 0.05, and with a pair reported."""
    jobs: dict[str, Callable[[Simulation, int], pd.DataFrame]]
    jobs = {"sites": from_sites, "run": from_run, "refine": from_refine}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", nargs="?", choices=[*jobs, "spacing"], default="sites")
    parser.add_argument("--datasets", type=int, default=300)
    parser.add_argument("--sequences", type=int, default=2000)
    parser.add_argument("--only", default="", help="the designs whose titles hold this text")
    arguments = parser.parse_args()
    seeds = range(arguments.datasets)
    if arguments.job == "spacing":
        test = stats.binomtest(sum(map(seems_spaced, seeds)), len(seeds))
        low, high = test.proportion_ci()
        print(f"A spacing in {test.statistic:.3f} of the sets ({low:.3f} to {high:.3f}).")
        return
    print("| Design | Sets with a pair | Together | Interaction | Spacing | Reported |")
    print("| --- " * 6 + "|")
    for title, draw in (INDEPENDENT | BONDED).items():
        if arguments.only not in title:
            continue
        calls, paired = [], 0
        for seed in seeds:
            design = draw(np.random.default_rng([seed, 1]), arguments.sequences)
            pairs = jobs[arguments.job](planted(design, seed), seed)
            paired += bool((pairs["motif_a"] != pairs["motif_b"]).any())
            passed = findings(pairs)
            calls.append([*(pairs[passed.columns] <= 0.05).any(), passed.any(axis=None)])
        shares = " | ".join(f"{share:.2f}" for share in np.mean(calls, axis=0))
        print(f"| {title} | {paired} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
