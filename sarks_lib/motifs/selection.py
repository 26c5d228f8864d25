"""Choose one motif for each independent signal among significant k-mers.

A strong motif makes hundreds of k-mers significant: its shifts, its variants, and its mere
neighbours in the suffix array. Letters alone cannot tell these from a weaker motif, but the scores
can. The strongest k-mer is fitted as a whole motif, the motif is regressed out, and only k-mers
that keep a signal of their own go on.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..core.dna import Array
from ..core.motif import information, likeness, word_matrix
from .association import Association
from .fitting import Fitter, footprint
from .mixtures import is_blend, two_kinds
from .model import SiteModel
from .scanning import Hits, Scanner, base_counts
from .seeds import OWN_SHARE, Seeds

_GENOME_WIDE_Z = 5.5
_ALIKE, _SHARED_SITES = 0.5, 0.4
_PEER_SHARE, _PEER_ALIKE, _PEER_SITES = 0.4, 0.7, 0.5
"""A remainder is weak beside its motif. One with this share of that z must be more alike."""
_LEAST_BITS, _LEAST_SHARED_BITS, _MINOR = 5, 9, 0.3
"""A motif with fewer bits in its core, and less of the first one's z, counts as composition."""
_EVERYWHERE = 0.9
"""So does a minor one with sites in this share of the sequences."""
_FEWEST_CARRIERS = 3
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


def select_signals(seeds: Seeds, scanner: Scanner, association: Association) -> list[Signal]:
    """The independent signals, in the order in which they were found."""
    signals: list[Signal] = []
    rest, failures = association, 0
    fewest = min(len(scanner.sequences) // 10, _FEWEST_CARRIERS)
    # With few ones, a further seed must be sure, or so near the first that their order is chance.
    least = min(_GENOME_WIDE_Z, OWN_SHARE * seeds.z.max(initial=0))
    while len(seeds.live) and failures < _PATIENCE and len(signals) < _MAX_MOTIFS:
        rivals = tuple(signal.hits for signal in signals if signal.split)
        fitter = Fitter(scanner, rest, int(seeds.signs[seeds.best]), rivals)
        if signals and not fitter.well_informed and seeds.z[seeds.best] < least:
            break
        signal = _best_fit(seeds, fitter)
        if _carriers(signal, scanner) >= fewest and (
            not signals or _is_new(signal, signals, rest, association, scanner)
        ):
            signals.append(signal)
            failures = 0
        else:
            failures += 1
        rest = rest.beyond(signal.footprint)
        seeds.advance(signal.seed, signal.model.emissions, rest)
    return signals


def _best_fit(seeds: Seeds, fitter: Fitter) -> Signal:
    """Fit the strongest seed, and again from seeds that this fit explains only in part.

    A fit stays near its start, and the strongest word may be an ambiguous piece of the motif.
    """
    seed, sequences = seeds.best, fitter.scanner.sequences
    posterior = fitter.fit(word_matrix(seeds.kmers[seed]))
    hits = fitter.sites(posterior.model.emissions)
    others = seeds.live[(seeds.signs[seeds.live] == fitter.sign) & (seeds.live != seed)]
    others = others[np.argsort(-seeds.z[others], kind="stable")[:200]]
    left = seeds.measure(fitter.association.beyond(footprint(posterior)), others)
    others = others[left[others] < OWN_SHARE * seeds.z[others]]
    other_kind, exact = others[seeds.wide[others] != seeds.wide[seed]], others[~seeds.wide[others]]
    starts = [*other_kind[:1], *exact[np.argsort(-left[exact], kind="stable")][:1]]
    for other in dict.fromkeys(map(int, starts * fitter.well_informed)):
        second = fitter.fit(word_matrix(seeds.kmers[other]))
        # A vague matrix has more freedom to follow noise, so its gain does not count.
        sharpness = _bits(second.model).sum() / _bits(posterior.model).sum()
        gain = fitter.nats(second) / max(fitter.nats(posterior), 1e-9)
        # In few sequences, a piece of the motif can explain the scores as well as all of it.
        columns = [np.count_nonzero(_bits(each.model) >= 0.5) for each in (second, posterior)]
        whole = sharpness >= 1.25 and columns[0] > columns[1] + 1
        if (sharpness >= 0.7 and gain > 1.05) or (whole and gain > 0.995):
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


def _carriers(signal: Signal, scanner: Scanner) -> int:
    return len(np.unique(scanner.sequences.owner(signal.hits.positions)))


def _bits(model: SiteModel) -> Array:
    return information(model.emissions, model.background)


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
    bits, shared = _bits(signal.model), own < OWN_SHARE * alone
    vague = bits[bits >= 0.5].sum() < (_LEAST_SHARED_BITS if shared else _LEAST_BITS)
    vague |= _carriers(signal, scanner) >= _EVERYWHERE * len(scanner.sequences)
    minor = own < _MINOR * abs(whole.predictor_z(earlier[0].presence))
    if vague and minor:
        return False
    if own < _GENOME_WIDE_Z and shared:
        return False
    doubtful = shared or own < _GENOME_WIDE_Z
    for other in earlier if doubtful else ():
        peer = own >= max(_GENOME_WIDE_Z, _PEER_SHARE * abs(whole.predictor_z(other.presence)))
        if _is_like(signal, other, scanner, peer=peer):
            return False
    return True


def _is_like(signal: Signal, other: Signal, scanner: Scanner, *, peer: bool) -> bool:
    """Whether two motifs of one direction have like matrices, or lie in the same places."""
    matrices, hits = (signal.model.emissions, other.model.emissions), signal.hits
    alike, shared = (_PEER_ALIKE, _PEER_SITES) if peer else (_ALIKE, _SHARED_SITES)
    return signal.sign == other.sign and bool(
        likeness(*matrices, both_strands=scanner.both_strands) >= alike
        or other.hits.overlap(hits.positions, hits.width, 3).mean() >= shared
    )
