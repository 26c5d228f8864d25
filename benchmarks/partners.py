"""How often is a partner reported where there is none, and how often is a planted one found?

The planted matrices go straight to the search for partners, but in `run`, which finds them too.
`independent` has two motifs that do not interact, `shuffled` one motif in block-shuffled sequences
with real scores, and `planted` a partner that does nothing alone.
"""

import argparse
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

import sarks_lib
from sarks_lib.analysis.partners import Common, Held, Partner, find_partners
from sarks_lib.core.dataset import Dataset, as_sequences
from sarks_lib.core.dna import Array, decode, encode
from sarks_lib.core.motif import similarity, word_matrix
from sarks_lib.core.options import COMPOSITION, Options
from sarks_lib.motifs.occupancy import occupancies
from sarks_lib.motifs.scanning import LogOdds, Scanner
from sarks_lib.stats.adjustment import covariates
from sarks_lib.stats.regression import orthonormal

from .pairs import INDEPENDENT
from .simulate import Simulation, promoters, random_motif
from .studies import block_shuffled, study

COUNT, LENGTH = 3000, 200
Random = np.random.Generator


def partners_of(
    made: Simulation, names: Sequence[str], known: Sequence[Array] = (), seed: int = 1
) -> dict[int, list[Partner]]:
    """Search for the partners of these planted motifs, as if a run had found them."""
    sequences = as_sequences(made.sequences)
    scanner = Scanner(sequences, both_strands=True)
    basis = orthonormal(covariates(Dataset(sequences, made.scores), COMPOSITION), len(sequences))
    motifs = []
    for name in names:
        odds = LogOdds(made.matrices[name], scanner.background)
        motifs.append(Held(odds.probabilities, scanner.scan(odds.matrix, odds.default_cut())[0]))
    common = Common(scanner, basis, motifs, known, occupancies(known, scanner, covariates=basis))
    scores = dict.fromkeys(range(len(names)), made.scores)
    return find_partners(common, scores, Options(seed=seed, threads=1))


def _word(random: Random, length: int = 8) -> Array:
    return word_matrix(decode(random.integers(4, size=length, dtype=np.uint8)))


def _some(known: Sequence[Array], random: Random) -> list[Array]:
    return [known[k] for k in random.choice(len(known), 100, replace=False)]


def independent(sets: int, known: Sequence[Array]) -> Iterator[str]:
    """In every other set the run is taken to have missed the second motif."""
    for number, (title, design) in enumerate(INDEPENDENT.items()):
        if "shuffles" in title:
            continue
        called = np.zeros(2, dtype=int)
        for seed in range(1000 * number, 1000 * number + sets):
            made = promoters(COUNT, LENGTH, seed)
            a, b, made.scores, *_ = design(made.random, COUNT)
            made.plant("a", _word(made.random), np.flatnonzero(a), 0)
            made.plant("b", random_motif(14, 10, made.random), np.flatnonzero(b), 0)
            found = partners_of(made, "ab"[: 1 + seed % 2], _some(known, made.random), seed)
            called[seed % 2] += any(found.values())
        yield f"{title}: {called.sum()} of {sets} ({called[0]} with the second motif missed)"


def shuffled(sets: int, known: Sequence[Array]) -> Iterator[str]:
    """The motif is in 10 to 40% of up to 3,000 sequences, and adds 0.3 to 1 SD."""
    for name in ("mo2015", "hesc_mpra", "plant_starr", "ecoli_mpra", "human_ifng", "yeast_msn24"):
        real, called = study(name), 0
        for seed in range(sets):
            random = np.random.default_rng([seed, len(real.scores)])
            ids = random.permutation(real.scores.index)[:COUNT]
            mixed = block_shuffled({each: real.sequences[each] for each in ids}, seed)
            made = _simulation(mixed, real.scores[ids].to_numpy(copy=True), random)
            carriers = int(random.uniform(0.1, 0.4) * len(ids))
            shift = random.uniform(0.3, 1) * made.scores.std()
            made.plant("a", random_motif(14, 10, random), carriers, shift)
            called += any(partners_of(made, "a", _some(known, random), seed).values())
        yield f"{name}: {called} of {sets}"


def _simulation(sequences: Mapping[str, str], scores: Array, random: Random) -> Simulation:
    return Simulation([encode(letters) for letters in sequences.values()], scores, random)


def with_partner(seed: int, partner: Array, synergy: float, count: int = COUNT) -> Simulation:
    """Each is in a quarter of the sequences. The motif adds 0.7 SD, and both the `synergy` more."""
    made = promoters(count, LENGTH, seed)
    a, b = made.random.random((2, count)) < 0.25
    made.plant("a", _word(made.random), np.flatnonzero(a), 0.7)
    made.plant("b", partner, np.flatnonzero(b), 0)
    made.scores += synergy * (a & b)
    return made


def planted(sets: int, known: Sequence[Array]) -> Iterator[str]:
    """A partner is found if a reported matrix has a similarity of 0.7 with it."""
    for kind in ("6-mer", "8-mer", "new matrix", "known motif"):
        for synergy in (0.6, 1, -1):
            right = others = 0
            for seed in range(sets):
                random = np.random.default_rng([seed, 1])
                some = _some(known, random)
                matrix = {
                    "6-mer": _word(random, 6), "8-mer": _word(random),
                    "new matrix": random_motif(14, 10, random), "known motif": some[0],
                }[kind]  # fmt: skip
                found = partners_of(with_partner(seed, matrix, synergy), "a", some, seed)[0]
                hit = any(similarity(p.matrix, matrix, both_strands=True) >= 0.7 for p in found)
                right, others = right + hit, others + len(found) - hit
            yield f"{kind}, {synergy:+} SD: found in {right} of {sets}, with {others} other rows"


def run(sets: int, _: Sequence[Array]) -> Iterator[str]:
    """The default run, on an 8-mer that adds 1 SD beside the motif."""
    right = 0
    for seed in range(sets):
        matrix = _word(np.random.default_rng([seed, 1]))
        made = with_partner(seed, matrix, 1)
        table = sarks_lib.discover(made.sequences, made.by_id, seed=seed, threads=1).partners
        words = map(word_matrix, table["partner"])
        right += any(similarity(each, matrix, both_strands=True) >= 0.7 for each in words)
    yield f"found in {right} of {sets}"


def main() -> None:
    """Print one of the checks."""
    checks = {check.__name__: check for check in (independent, shuffled, planted, run)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=checks)
    parser.add_argument("--sets", type=int, default=20)
    arguments = parser.parse_args()
    known = [motif.probabilities for motif in sarks_lib.read_jaspar()]
    for line in checks[arguments.check](arguments.sets, known):
        print(line, flush=True)


if __name__ == "__main__":
    main()
