"""On which strand, and in which window, a motif's sites go with the scores.

A sequence's occupancy is shared out among strands and bins, by the posteriors of its sites. The
tests ask whether a part has another slope than the rest, given the whole. So sites that merely
crowd somewhere make no window.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
import scipy

from ..core.dna import AMBIGUOUS, Array, Sequences
from ..motifs.fitting import footprint
from ..motifs.model import Posterior
from ..motifs.sites import Sites
from ..stats.adjustment import winsorised
from ..stats.association import effect
from ..stats.regression import orthonormal, project_out, regress_out, slope, unit

LOCATION_COLUMNS = [
    "strand_p_value", "sense_effect", "antisense_effect", "window_start", "window_end",
    "window_p_value",
]  # fmt: skip

_MOST_BINS, _PLOTTED_BINS = 64, 20
_DRAWS, _WINDOW_STREAM = 2000, 27
_LEAST_FREEDOM = 10
_MOST_SEGMENTS, _SEQUENCES_A_SEGMENT = 8, 100
"""The composition of so many segments joins the covariates, if the sequences bear it."""
_PALINDROME = 0.1
"""A motif has no strand if the strands' difference has under this share of their sum's squares."""


class Placed(NamedTuple):
    """A fitted motif's sites, in the sequences that it was fitted to."""

    posterior: Posterior
    called: Sites
    sign: int


@dataclass(frozen=True, eq=False)
class Location:
    """Where a motif acts. What could not be tested is NaN."""

    from_end: bool
    """Whether sequences are aligned at their ends, so that positions are negative."""
    flush: bool
    """Whether they are of one length, so that both ends are aligned."""
    edges: Array
    """The positions that bound the stretches of `effects`."""
    effects: Array
    """A row for each strand, or a single row if strands are not told apart."""
    errors: Array
    """Their standard errors."""
    sites: Array
    """How many called sites each of them has."""
    window: tuple[int, int] | None
    """Where the middles of the sites that act most lie, if that is significant."""
    window_p_value: float
    strand: int
    """1 if it acts significantly more on the sense strand, -1 if on the other, and else 0."""
    strand_p_value: float
    sense_effect: float
    antisense_effect: float

    @property
    def row(self) -> list[float]:
        """Its `LOCATION_COLUMNS`."""
        strands = self.strand_p_value, self.sense_effect, self.antisense_effect
        return [*strands, *(self.window or (math.nan, math.nan)), self.window_p_value]

    def flipped(self) -> "Location":
        """The same for the motif's reverse complement."""
        return replace(
            self, effects=self.effects[::-1], errors=self.errors[::-1], sites=self.sites[::-1],
            strand=-self.strand, sense_effect=self.antisense_effect,
            antisense_effect=self.sense_effect,
        )  # fmt: skip


@dataclass(frozen=True, eq=False)
class Bins:
    """Stretches of sequences that are aligned at one end. The furthest takes all that is left."""

    sequences: Sequences
    edges: Array
    from_end: bool

    def of(self, sites: Sites) -> Array:
        """The bin of each site's middle."""
        middles = sites.offsets + sites.width // 2 - self._zeros[sites.owners]
        return np.searchsorted(self.edges[1:-1], middles, side="right")

    def room(self, width: int) -> Array:
        """How many places each bin has for the middle of a site, in all the sequences."""
        places = np.maximum(self.sequences.lengths - width + 1, 0)[:, None]
        return np.diff(np.clip(self.edges + self._zeros[:, None] - width // 2, 0, places).sum(0))

    @property
    def _zeros(self) -> Array:
        return self.sequences.lengths * self.from_end

    @cached_property
    def composition(self) -> Array:
        """Counts of A, C, G, T and CpG (axis 1) in each bin (axis 0) of each sequence."""
        codes, lengths = self.sequences.codes, self.sequences.lengths
        bounds = np.clip(self.edges + self._zeros[:, None], 0, lengths[:, None])
        starts = (bounds + self.sequences.starts[:-1, None]).ravel()
        kinds = [codes == base for base in range(AMBIGUOUS)]
        kinds.append(kinds[1] & np.roll(kinds[2], -1))
        counts = np.empty((len(self.edges) - 1, len(kinds), len(lengths)), dtype=np.float32)
        for k, kind in enumerate(kinds):
            sums = np.add.reduceat(kind.view(np.uint8), starts, dtype=np.uint16)
            counts[:, k] = (sums.reshape(bounds.shape)[:, :-1] * (np.diff(bounds) > 0)).T
        return counts


def alignments(sequences: Sequences, landmark: int | None) -> list[Bins]:
    """Bins from the start, with an edge at any landmark; for unequal lengths, from the end too."""
    lengths = sequences.lengths
    longest, usual = int(lengths.max()), int(np.quantile(lengths, 0.9, method="lower"))
    steps = (digit * 10**power for power in count() for digit in (5, 10, 20))
    step = next(step for step in steps if step * _MOST_BINS >= usual)
    inner = np.arange((landmark or 0) % step or step, usual, step)
    edges = np.concatenate([[0], inner, [longest]])
    if landmark is not None or _flush(sequences):
        return [Bins(sequences, edges, from_end=False)]
    return [Bins(sequences, edges, from_end=False), Bins(sequences, -edges[::-1], from_end=True)]


def locate(
    motifs: Sequence[Placed], wanted: Sequence[int], scores: Array, basis: Array,
    choices: Sequence[Bins], *, stranded: bool, alpha: float,
) -> Iterator[Location | None]:  # fmt: skip
    """Test the strand and the window of some motifs, each beside all the others.

    Args:
        motifs: All the motifs.
        wanted: The numbers of those to test.
        scores: The scores before any adjustment. NaN is none.
        basis: Orthonormal rows that span the centred covariates.
        choices: The `alignments` of the sequences.
        stranded: Whether the sequences have an orientation.
        alpha: The rate at which a motif that acts anywhere gets a strand or a window.

    Yields:
        Each wanted motif's location, or None if there are too few sequences.
    """
    if not (present := ~np.isnan(scores)).all():
        scores, basis = scores[present], orthonormal(list(basis[:, present]), present.sum())
    if segments := min(_MOST_SEGMENTS, len(scores) // _SEQUENCES_A_SEGMENT // len(choices)):
        for bins in choices:
            counts = [each.sum(axis=0) for each in np.array_split(bins.composition, segments)]
            basis = _extended(basis, np.concatenate(counts)[:, present])
    occupancies = np.array([motif.posterior.occupancy[present] for motif in motifs])
    for number in wanted:
        beside = _extended(basis, np.delete(occupancies, number, axis=0))
        model = _Model(motifs[number], scores, present, beside, stranded)
        yield model.location(choices, alpha) if model.freedom >= _LEAST_FREEDOM else None


class _Window(NamedTuple):
    bins: Bins
    parts: Array
    diluted: Array
    p_value: float
    z: float
    inside: Array
    """Which bins it holds."""


class _Model:
    """The scores on the covariates, the other motifs, and the parts of one motif's occupancy."""

    def __init__(
        self, motif: Placed, scores: Array, present: Array, beside: Array, stranded: bool
    ) -> None:
        self.motif, self.scores, self.present, self.beside = motif, scores, present, beside
        posterior, candidates = motif.posterior, motif.posterior.candidates
        owners, size = candidates.owners, len(present)
        self.shares = posterior.shares
        occupancy = posterior.occupancy[present]
        balance = np.bincount(owners, np.where(candidates.minus, -1, 1) * self.shares, size)
        lopsided = np.sum(balance[present] ** 2) > _PALINDROME * np.sum(occupancy**2)
        self.strands = 2 if stranded and lopsided and candidates.strands == 2 else 1

        self.tested = motif.sign * unit(winsorised(scores))
        expected = self.tested - project_out(self.tested, beside)
        # Sites near an end are more often those of short sequences, where any site may do more.
        length = unit(np.log1p(candidates.sequences.lengths[present]))
        self.whole = [each[present] for each in footprint(posterior)]
        self.whole += [occupancy * each for each in (expected, length, length**2)]
        self.trends = _extended(beside[:0], [occupancy, occupancy**2, expected, expected**2])
        self.freedom = len(scores) - len(beside) - len(self.whole) - 5

    def location(self, choices: Sequence[Bins], alpha: float) -> Location:
        """Both p-values allow for the other question, and the window's for the choice of end."""
        tried = [self._window(bins) for bins in choices]
        window = max(tried, key=lambda each: (-each.p_value, each.z))
        bins, parts = window.bins, window.parts
        window_p = _sidak(window.p_value, len(choices) * self.strands)
        inside = window.inside if window_p <= alpha else np.ones_like(window.inside)
        pooled, weights = parts.sum(axis=1), np.ones(len(inside))
        sides = np.stack([pooled[:, inside].sum(axis=1), pooled[:, ~inside].sum(axis=1)], axis=1)
        if not inside.all():  # The sites outside count towards the strand as far as they act.
            within, outside = self.motif.sign * self._slopes(sides)[0]
            weights[~inside] = np.clip(outside / within, 0, 1) if within > 0 else 0
        by_strand = np.einsum("b,ksbn->ksn", weights, parts)
        z = self._strand_z(by_strand[1], sides, window.diluted) if self.strands == 2 else math.nan
        strand_p = _sidak(2 * scipy.special.ndtr(-abs(z)), 2)

        called = self.motif.called[self.present[self.motif.called.owners]]
        at, owners = bins.of(called), (np.cumsum(self.present) - 1)[called.owners]
        step = effect(sides[0, 0], owners[inside[at]])
        effects = [*(step * self._slopes(by_strand)[0]).tolist(), math.nan]
        if self.strands < self.motif.posterior.candidates.strands:
            effects[0] = math.nan

        firsts: Array = np.arange(0, len(inside), -(-len(inside) // _PLOTTED_BINS))
        plotted = np.add.reduceat(parts, firsts, axis=2)
        slopes, errors = self._slopes(plotted.reshape(2, -1, len(self.scores)))
        sites = np.zeros(parts.shape[1:3], dtype=int)
        np.add.at(sites, (called.minus * (self.strands - 1), at), 1)
        span = bins.edges[:-1][inside].min(), bins.edges[1:][inside].max()
        return Location(
            bins.from_end,
            _flush(bins.sequences),
            bins.edges[[*firsts, -1]],
            step * slopes.reshape(self.strands, -1),
            abs(step) * errors.reshape(self.strands, -1),
            np.add.reduceat(sites, firsts, axis=1),
            None if inside.all() else (int(span[0]), int(span[1])),
            window_p,
            int(np.sign(z)) if strand_p <= alpha else 0,
            strand_p,
            *effects[:2],
        )

    def _parts(self, bins: Bins) -> Array:
        """The occupancy by strand, bin and sequence: as it is, and then beyond local composition.

        The second is tested, or composition that acts in one stretch would pass for a window.
        """
        candidates, composition = self.motif.posterior.candidates, bins.composition
        shape = self.strands, len(composition), len(self.present)
        cells = candidates.minus * (self.strands - 1), bins.of(candidates), candidates.owners
        sums = np.bincount(np.ravel_multi_index(cells, shape), self.shares, math.prod(shape))
        parts = np.empty((2, *shape[:2], len(self.scores)))
        np.compress(self.present, sums.reshape(shape), axis=2, out=parts[0])
        for at, own in enumerate(composition):
            around = np.vstack([own, composition[max(at - 1, 0) : at + 2].sum(axis=0)])
            local = _extended(self.beside[:0], around.compress(self.present, axis=1))
            parts[1, :, at] = regress_out(parts[0, :, at], local)
        return parts

    def _diluted(self, bins: Bins) -> Array:
        """What the tested scores would gain if true sites lay evenly, among chance matches.

        Composition breeds more matches on one strand or in one stretch. If they do not act, a site
        there seems to do less. Weak candidates show where that is, since nearly all are chance.
        """
        candidates, room = self.motif.posterior.candidates, bins.room(self.motif.called.width)
        cells, room = candidates.minus * len(room) + bins.of(candidates), np.tile(room, 2) + 1e-9
        room = room[: len(room) * candidates.strands // 2]
        chance, held = (np.bincount(cells, each, len(room)) for each in (None, self.shares**2))
        excess = chance / room - chance.sum() / room.sum()
        rise = max(np.sum(excess * held), 0) / (np.sum(room * excess**2) or 1)
        purity = 1 / np.maximum(1 + rise * excess * room.sum() / (held.sum() or 1), 0.25)
        sums = np.bincount(candidates.owners, self.shares * purity[cells], len(self.present))
        pure = regress_out(sums[self.present], self.beside)
        return slope(pure, self.tested) * pure

    def _window(self, bins: Bins) -> _Window:
        """The run of bins whose slope most clearly exceeds that of the others."""
        parts, diluted = self._parts(bins), self._diluted(bins)
        given = list(np.concatenate(parts.sum(axis=2)))
        sums, seen, expected = self._score(parts[1].sum(axis=0), given, diluted)
        numbers, (firsts, stops) = np.arange(len(seen)), np.triu_indices(len(seen) + 1, 1)

        def variances(covariance: Array) -> Array:
            total = np.pad(covariance.cumsum(axis=0).cumsum(axis=1), (1, 0))
            return np.asarray(
                total[stops, stops] + total[firsts, firsts] - 2 * total[firsts, stops]
            )

        spreads, floor = variances(expected), 1e-9 * np.trace(expected)
        if not (varies := spreads > floor).any() or not floor:
            return _Window(bins, parts, diluted, math.nan, 0, numbers >= 0)
        firsts, stops, spreads = firsts[varies], stops[varies], spreads[varies]
        running = np.pad(sums.cumsum(axis=1), [(0, 0), (1, 0)])
        excess = np.min(running[:, stops] - running[:, firsts], axis=0)
        z = excess / np.sqrt(np.maximum(spreads, variances(seen)))
        best = int(np.argmax(z))
        p_value = min(len(z) * scipy.special.ndtr(-z[best]), 1)
        if p_value > 1 / _DRAWS:  # Bonferroni's bound serves beyond the reach of the draws.
            root = np.linalg.cholesky(expected + floor * 1e-3 * np.eye(len(seen)))
            noise = np.random.default_rng(_WINDOW_STREAM).normal(size=(len(seen), _DRAWS))
            draws = np.pad((root @ noise).cumsum(axis=0), [(1, 0), (0, 0)]).astype(np.float32)
            limits = (z[best] * np.sqrt(spreads)).astype(np.float32)[:, None]
            reached = np.count_nonzero((draws[stops] - draws[firsts] >= limits).any(axis=0))
            p_value = min(p_value, (1 + reached) / (1 + _DRAWS))
        inside = (numbers >= firsts[best]) & (numbers < stops[best])
        return _Window(bins, parts, diluted, p_value, z[best], inside)

    def _strand_z(self, by_strand: Array, sides: Array, diluted: Array) -> float:
        given = list(np.concatenate(sides))
        sums, seen, expected = self._score(by_strand[:1] - by_strand[1:], given, diluted)
        variance = max(seen.item(), expected.item())
        return float(np.median([0, *sums[:, 0]])) / math.sqrt(variance) if variance else math.nan

    def _score(
        self, parts: Array, given: list[Array], diluted: Array
    ) -> tuple[Array, Array, Array]:
        """The score test of these parts, beside the whole motif: two sums each, two covariances.

        The sums hold if every match acts, and if chance matches do not. A test takes the smaller.
        One covariance is the sandwich estimate, which fails where few sites meet skewed scores. The
        other lets the spread follow the occupancy and the expected score. A test takes the larger.
        """
        basis = _extended(self.beside, [*self.whole, *given])
        parts, residuals = regress_out(parts, basis), regress_out(self.tested, basis)
        squares = residuals**2 * len(residuals) / (len(residuals) - len(basis) - 1)
        smooth = np.maximum(squares - regress_out(squares, self.trends), squares.mean() / 10)
        seen, expected = ((parts * each) @ parts.T for each in (squares, smooth))
        return (
            np.einsum("bn,kn->kb", parts, np.array([residuals, residuals - diluted])),
            seen,
            expected,
        )

    def _slopes(self, both: Array) -> tuple[Array, Array]:
        """Coefficients on the scores as they are, and standard errors, for sums of `_parts`.

        What lies beyond local composition is the instrument of the part as it is.
        """
        parts, instruments, scores = (
            regress_out(each, self.beside) for each in (*both, self.scores)
        )
        dual = np.linalg.pinv(instruments @ parts.T, rcond=1e-10) @ instruments
        slopes = np.einsum("kn,n->k", dual, scores)
        squares = (scores - np.einsum("k,kn->n", slopes, parts)) ** 2
        freedom = len(scores) - len(self.beside) - len(parts) - 1
        squares *= len(scores) / freedom if freedom > 0 else math.nan
        variances = np.einsum("kn,n->k", dual**2, squares), (dual**2).sum(axis=1) * squares.mean()
        return slopes, np.sqrt(np.maximum(*variances))


def _flush(sequences: Sequences) -> bool:
    """A few sequences may be cut short, as by the end of a contig."""
    return bool(np.mean(sequences.lengths == sequences.lengths.max()) >= 0.95)


def _extended(basis: Array, vectors: Array | list[Array]) -> Array:
    """What `orthonormal` spans, but in one step for all the vectors."""
    rows = np.array(vectors, dtype=float)
    rows /= np.sqrt(np.einsum("kn,kn->k", rows, rows))[:, None] + 1e-300
    rows = regress_out(rows, basis) if len(basis) else rows - rows.mean(axis=1, keepdims=True)
    sizes, axes = np.linalg.eigh(rows @ rows.T)
    kept = sizes > 1e-10
    return np.vstack([basis, (axes[:, kept] / np.sqrt(sizes[kept])).T @ rows])


def _sidak(p_value: float, tests: int) -> float:
    """The chance that the least of so many independent p-values is as small."""
    return float(np.maximum(-scipy.special.expm1(tests * scipy.special.log1p(-p_value)), 1e-300))
