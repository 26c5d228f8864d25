"""Choose one motif for each independent signal among significant k-mers.

A strong motif makes hundreds of k-mers significant: its shifts, its variants, and its mere
neighbours in the suffix array. Letters alone cannot tell these from a weaker motif, but the scores
can. The strongest k-mer is fitted as a whole motif, the motif is regressed out, and only k-mers
that keep a signal of their own go on.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from ..dna import Array, reverse_complement
from .alignment import align, pack
from .association import Association
from .fitting import Fitter, footprint
from .mixtures import is_blend, two_kinds
from .model import SiteModel
from .motif import consensus, information, likeness, word_matrix
from .scanning import Hits, Scanner, base_counts
from .words import WordIndex

_CHANCE_OF_EXTRA = 0.002
_OWN_SHARE = 0.8
"""A seed or motif that keeps less of its z beside earlier motifs is partly theirs."""
_GENOME_WIDE_Z = 5.5
_ALIKE, _SHARED_SITES = 0.5, 0.4
_LEAST_BITS, _LEAST_SHARED_BITS, _MINOR = 5, 9, 0.3
"""A motif with fewer bits in its core, and less of the first one's z, counts as composition."""
_PATIENCE, _MAX_MOTIFS = 3, 100


@dataclass(frozen=True, eq=False)
class Signal:
    """A fitted motif, and the k-mer that it grew from."""

    seed: int
    sign: int
    model: SiteModel
    hits: Hits
    presence: Array
    footprint: list[Array]
    split: bool
    """Whether it was parted from a related motif."""


def select_signals(
    kmers: Sequence[str], signs: Array, scanner: Scanner, association: Association
) -> list[Signal]:
    """The independent signals. There is at least one if any k-mer occurs."""
    seeds = _Seeds(kmers, signs, scanner, association)
    signals: list[Signal] = []
    rest, failures = association, 0
    while len(seeds.live) and failures < _PATIENCE and len(signals) < _MAX_MOTIFS:
        rivals = tuple(signal.hits for signal in signals if signal.split)
        signal = _best_fit(seeds, Fitter(scanner, rest, int(signs[seeds.best]), rivals))
        if not signals or _is_new(signal, signals, rest, association, scanner):
            signals.append(signal)
            failures = 0
        else:
            failures += 1
        rest = rest.beyond(signal.footprint)
        seeds.advance(signal, rest)
    return signals


class _Seeds:
    """The k-mers that may still start a motif, and their z on what is left of the scores."""

    def __init__(
        self, kmers: Sequence[str], signs: Array, scanner: Scanner, association: Association
    ) -> None:
        self.kmers, self.signs, self._words = kmers, signs, WordIndex(scanner)
        self._packed = pack(kmers, both_strands=scanner.both_strands)
        distinct: dict[tuple[str, int], int] = {}
        for number, (kmer, sign) in enumerate(zip(kmers, signs.tolist(), strict=True)):
            word = min(kmer, reverse_complement(kmer)) if scanner.both_strands else kmer
            distinct.setdefault((word, sign), number)
        self.live = np.array(
            [k for k in distinct.values() if len(self._words.owners(kmers[k]))], dtype=int
        )
        self._bar = -NormalDist().inv_cdf(_CHANCE_OF_EXTRA / max(len(self.live), 1))
        self.z = self._alone = self.measure(association)

    @property
    def best(self) -> int:
        """The strongest k-mer."""
        return int(self.live[np.argmax(self.z[self.live])])

    def measure(self, association: Association, among: Array | None = None) -> Array:
        """The z of live k-mers in their own direction, and 0 for the others."""
        z = np.zeros(len(self.kmers))
        for k in self.live if among is None else among:
            z[k] = self.signs[k] * association.z(self._words.owners(self.kmers[k]))
        return z

    def advance(self, signal: Signal, rest: Association) -> None:
        """Drop the k-mers that a motif explains, and its variants that it explains in part."""
        self.z = self.measure(rest)
        target = pack([consensus(signal.model.emissions)], both_strands=False)
        variant = align(self._packed, target).close & (self.z < _OWN_SHARE * self._alone)
        keep = (self.z >= self._bar) & ~variant
        keep[signal.seed] = False
        self.live = self.live[keep[self.live]]


def _best_fit(seeds: _Seeds, fitter: Fitter) -> Signal:
    """Fit the strongest seed, and again from the seed that this fit explains only in part.

    A fit stays near its start, and the strongest word may be an ambiguous piece of the motif.
    """
    seed = seeds.best
    posterior = fitter.fit(word_matrix(seeds.kmers[seed]))
    others = seeds.live[(seeds.signs[seeds.live] == fitter.sign) & (seeds.live != seed)]
    others = others[np.argsort(-seeds.z[others], kind="stable")[:200]]
    left = seeds.measure(fitter.association.beyond(footprint(posterior)), others)
    hits, sequences = fitter.sites(posterior.model.emissions), fitter.scanner.sequences
    if len(others := others[left[others] < _OWN_SHARE * seeds.z[others]]):
        other = int(others[np.argmax(left[others])])
        second = fitter.fit(word_matrix(seeds.kmers[other]))
        if fitter.nats(second) > 1.05 * fitter.nats(posterior):
            sites = fitter.sites(second.model.emissions)
            if not is_blend(sites.letters(sequences)):
                seed, posterior, hits = other, second, sites
    if kinds := _kinds(hits, fitter):
        fitter = replace(fitter, rivals=(*fitter.rivals, kinds[1]))
        counts = base_counts(kinds[0].letters(fitter.scanner.sequences))
        posterior = fitter.fit(counts / len(kinds[0]))
        hits = fitter.sites(posterior.model.emissions)
    model, shape = posterior.model, footprint(posterior)
    return Signal(seed, fitter.sign, model, hits, posterior.presence, shape, bool(kinds))


def _kinds(hits: Hits, fitter: Fitter) -> tuple[Hits, Hits] | None:
    """Two kinds of site that each have a signal of their own, the stronger first."""
    sequences = fitter.scanner.sequences
    if (first := two_kinds(hits.letters(sequences))) is None:
        return None
    one, two = hits[first], hits[~first]
    z = [fitter.sign * fitter.association.z(sequences.owner(k.positions)) for k in (one, two)]
    if min(z) < _GENOME_WIDE_Z:
        return None
    return (one, two) if z[0] >= z[1] else (two, one)


def _is_new(
    signal: Signal, earlier: list[Signal], rest: Association, whole: Association, scanner: Scanner
) -> bool:
    """Whether a motif is more than composition, and more than the remainder of an earlier one."""
    own, alone = (signal.sign * each.predictor_z(signal.presence) for each in (rest, whole))
    bits, shared = information(signal.model.emissions, scanner.background), own < _OWN_SHARE * alone
    vague = bits[bits >= 0.5].sum() < (_LEAST_SHARED_BITS if shared else _LEAST_BITS)
    minor = own < _MINOR * abs(whole.predictor_z(earlier[0].presence))
    if not len(signal.hits) or (vague and minor):
        return False
    if own < _GENOME_WIDE_Z and shared:
        return False
    doubtful = shared or own < _GENOME_WIDE_Z
    return not doubtful or not any(_is_like(signal, other, scanner) for other in earlier)


def _is_like(signal: Signal, other: Signal, scanner: Scanner) -> bool:
    """Whether two motifs of one direction have like matrices, or lie in the same places."""
    matrices, hits = (signal.model.emissions, other.model.emissions), signal.hits
    return signal.sign == other.sign and bool(
        likeness(*matrices, both_strands=scanner.both_strands) >= _ALIKE
        or other.hits.overlap(hits.positions, hits.width, 3).mean() >= _SHARED_SITES
    )
