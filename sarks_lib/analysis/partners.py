"""What changes a motif's effect? The search for synergy of the 2017 preprint (its Equation 39).

A candidate's slope is fitted twice, among the sequences that hold the motif and among the others,
each time beside composition and all motifs. If the two act independently, the first slope is some
multiple of the second: 1 if effects add, down to 0 if they saturate, and more if they add on a
latent scale. A partner must depart from all of these, and has the least of their z (an
intersection-union test; Berger 1982). So the null of the holders alone, which is cheap to permute,
bounds the error rate, and the others are read only for candidates that pass it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from ..core.compiled import thread_map
from ..core.dna import AMBIGUOUS, Array, Sequences
from ..core.motif import similarity, word_matrix
from ..core.neighbours import Neighbours
from ..core.options import Options
from ..motifs.fitting import Fitter
from ..motifs.model import SiteModel
from ..motifs.occupancy import occupancies
from ..motifs.scanning import LogOdds, Scanner
from ..motifs.sites import Sites
from ..stats.adjustment import Response, adjusted, winsorised
from ..stats.association import Association
from ..stats.regression import orthonormal, project_out, regress_out, unit
from ..stats.resampling import family_wise
from .dependence import interaction
from .holders import Associations, associations, spell, word_owners
from .joint import Term, joint_model
from .propensity import Confounders

MOST_LEADING = 5
FEWEST_SEQUENCES = 30
"""A motif is searched only if so many sequences hold it, and so many do not."""

_ROUNDS = 4
"""The most partners of one motif."""
_FLANK, _WEAK_SITE_P = 3, 1e-3
_SEQUENCES_A_TERM = 5
_ALIKE = 0.7
_STREAM = 100
_EXCEEDANCES, _MOST_PERMUTATIONS = 25, 9_999
"""There are enough permutations for so many to pass the threshold."""
_BATCH = 250
_ROUNDING = 1e-3


class Held(NamedTuple):
    """A motif, and its sites."""

    matrix: Array
    sites: Sites
    stranded: bool = False
    """Whether only its sites on the sense strand count."""


class Partner(NamedTuple):
    """What changes a motif's effect. `z` is positive if it raises the scores of the holders."""

    matrix: Array
    z: float
    p_value: float
    known: int | None
    """Its number among the known motifs, if it is one."""
    new: int | None
    """Its number among the new motifs, if it is one."""
    cells: Array
    """The number of sequences, their mean adjusted score and its standard error (rows), with
    neither, the motif alone, the partner alone and both (columns)."""


class _Candidate(NamedTuple):
    z: float
    """Among the holders."""
    word: int | None = None
    known: int | None = None
    new: int | None = None


@dataclass(frozen=True, eq=False)
class Common:
    """What the searches for all motifs' partners share."""

    scanner: Scanner
    basis: Array
    """Orthonormal rows that span the centred covariates."""
    motifs: Sequence[Held]
    known: Sequence[Array]
    known_occupancies: Array
    neighbours: Neighbours | None = None

    @cached_property
    def occupancies(self) -> Array:
        """Of the new motifs."""
        found = np.empty((len(self.motifs), len(self.scanner.sequences)))
        for stranded in {each.stranded for each in self.motifs}:
            rows = [k for k, each in enumerate(self.motifs) if each.stranded == stranded]
            scanner = self.scanner.on_strands(stranded=stranded)
            found[rows] = occupancies([self.motifs[k].matrix for k in rows], scanner)
        return found


def find_partners(
    common: Common, scores: dict[int, Array], options: Options
) -> dict[int, list[Partner]]:
    """Search for the partners of some motifs, under one family-wise error rate.

    Args:
        common: The sequences, covariates, new motifs and known motifs.
        scores: By the number of each motif to search, the unadjusted scores. NaN is none.
        options: They give the error rate, the seed and the threads.

    Returns:
        The partners of each motif that enough sequences hold, and enough do not.
    """
    searches = [_Search(common, number, each) for number, each in scores.items()]
    searches = [each for each in searches if each.possible]
    permutations = min(math.ceil(_EXCEEDANCES / options.alpha) - 1, _MOST_PERMUTATIONS)
    allowed = math.floor(options.alpha * (permutations + 1) + 1e-9) - 1
    if not searches or allowed < 0:
        return {}
    screens = thread_map(lambda s: s.screen(permutations, options.seed), searches, options.threads)
    maxima = np.sort(np.max([each.maxima for each in screens], axis=0)) + _ROUNDING

    def partners(k: int) -> list[Partner]:
        return list(searches[k].partners(screens[k], maxima, maxima[-1 - allowed], options.alpha))

    found = thread_map(partners, range(len(searches)), options.threads)
    return {search.number: each for search, each in zip(searches, found, strict=True)}


class _Stratum:
    """The regression of the scores among the holders, or among the others."""

    def __init__(self, scores: Array, rows: Array, terms: list[Array]) -> None:
        self.rows, self.scores = rows, winsorised(scores[rows])
        self.terms = [each[rows] for each in terms[: len(rows) // _SEQUENCES_A_TERM]]

    @cached_property
    def response(self) -> Response:
        """The scores with one spread, as they can be permuted."""
        return adjusted(self.scores, self.terms, winsorise=True)

    def slopes(self, predictors: Array) -> tuple[Array, Array]:
        """Each predictor's slope, and the larger of its usual and its sandwich variance."""
        rest = regress_out(predictors[:, self.rows].astype(float), self.response.basis)
        residuals = regress_out(self.scores, self.response.basis)
        squares = np.einsum("mn,mn->m", rest, rest) + 1e-12
        slopes = rest @ residuals / squares
        errors = (residuals - slopes[:, None] * rest) ** 2 * len(self.rows) / self.response.freedom
        sandwich = np.einsum("mn,mn,mn->m", rest, rest, errors) / squares
        return slopes, (np.maximum(sandwich, errors.mean(axis=1)) + 1e-12) / squares

    @property
    def gains(self) -> Array:
        """How far the mean moves with a small shift on a latent scale: the probit and the logit."""
        below, steps = np.arange(1, len(self.rows)) / len(self.rows), np.diff(np.sort(self.scores))
        densities = [np.exp(-(scipy.special.ndtri(below) ** 2) / 2), below * (1 - below)]
        return np.asarray(np.sum(steps * densities, axis=1) + 1e-12)


class _Strata(NamedTuple):
    holders: _Stratum
    others: _Stratum

    def z(self, predictors: Array, screened: Array) -> Array:
        """The size of each predictor's z against the nearest kind of independence."""
        (slopes, variances), (usual, spreads) = (each.slopes(predictors) for each in self)
        multiple = max(1, *(self.holders.gains / self.others.gains))
        alone = np.sign(screened) * slopes / np.sqrt(variances)
        beyond = np.sign(screened) * (slopes - multiple * usual)
        beyond /= np.sqrt(variances + multiple**2 * spreads)
        return np.asarray(np.min([np.abs(screened), alone, beyond], axis=0))


@dataclass(frozen=True, eq=False)
class _Search:
    """The search for one motif's partners."""

    common: Common
    number: int
    scores: Array

    @cached_property
    def present(self) -> Array:
        return np.flatnonzero(~np.isnan(self.scores))

    @cached_property
    def holds(self) -> Array:
        return self.common.motifs[self.number].sites.counts > 0

    @cached_property
    def rows(self) -> tuple[Array, Array]:
        """The holders and the others."""
        holds = self.holds[self.present]
        return self.present[holds], self.present[~holds]

    @property
    def possible(self) -> bool:
        enough = min(map(len, self.rows)) >= FEWEST_SEQUENCES
        return enough and bool(np.ptp(self.scores[self.rows[0]]))

    @cached_property
    def own(self) -> tuple[Sequences, list[Array]]:
        """The sequences without the motif's sites, flanks and weak sites, and its dose."""
        (matrix, sites, _), scanner = self.common.motifs[self.number], self.common.scanner
        odds = LogOdds(matrix, scanner.background)
        weak, scores = scanner.scan(odds.matrix, odds.cut_at(_WEAK_SITE_P))
        masked = _masked(_masked(scanner.sequences, sites, _FLANK), weak, 0)
        total = np.bincount(weak.owners, 2 ** ((scores - scores.max(initial=0)) / 100), len(masked))
        occupancy = self.common.occupancies[self.number]
        return masked, [occupancy, sites.counts, np.log(total + 1e-3), weak.counts]

    @cached_property
    def basis(self) -> Array:
        """The covariates of the sequences that have a score."""
        basis, present = self.common.basis, self.present
        whole = len(present) == len(self.scores)
        return basis if whole else orthonormal(list(basis[:, present]), len(present))

    @cached_property
    def adjusted_scores(self) -> Array:
        return regress_out(self.scores[self.present], self.basis)

    def strata(self, partners: Sequence[Array] = (), without: int | None = None) -> _Strata:
        """Both regressions, beside earlier partners, and perhaps without one of the new motifs.

        Few holders afford only the first terms, so these include the whole model's fitted value.
        """
        common, present = self.common, self.present
        others = [k for k in range(len(common.motifs)) if k not in (self.number, without)]
        own, motifs = self.own[1], [common.occupancies[k] for k in others]
        basis = orthonormal([each[present] for each in own + motifs], len(present), self.basis)
        scores, fitted = unit(winsorised(self.scores[present])), np.zeros(len(self.scores))
        fitted[present] = (scores - project_out(scores, basis)) * math.sqrt(len(present))
        terms = [*partners, fitted, *own, fitted**2, fitted**3, *motifs, *common.basis]
        return _Strata(*(_Stratum(self.scores, rows, terms) for rows in self.rows))

    @cached_property
    def first(self) -> _Strata:
        return self.strata()

    def screen(self, permutations: int, seed: int) -> Associations:
        holders, neighbours = self.rows[0], self.common.neighbours
        response = replace(
            self.first.holders.response, neighbours=neighbours and neighbours.subset(holders)
        )
        return associations(
            self.own[0].subset(holders), self.common.known_occupancies[:, holders],
            response, both_strands=self.common.scanner.both_strands,
            permutations=permutations, seed=seed, stream=_STREAM + self.number,
        )  # fmt: skip

    def partners(
        self, screen: Associations, maxima: Array, threshold: float, alpha: float
    ) -> Iterator[Partner]:
        """Forward selection. Each partner's sites are masked and held fixed for the next."""
        candidates = self._candidates(screen, threshold)
        masked, strata, earlier = self.own[0], self.first, list[Array]()
        for _ in range(_ROUNDS):
            z = self._measure(candidates, masked, strata, earlier)
            if not (z > threshold).any():
                return
            best, size = candidates[int(z.argmax())], z.max()
            candidates = [c for c, each in zip(candidates, z, strict=True) if each > threshold]
            candidates.remove(best)
            matrix, sites, stranded = self._whole(best, masked, strata.holders.response)
            has = sites.counts > 0
            seen = has if best.word is None else self._predictors([best], masked)[0] > 0
            if self._is_another(matrix) and self._interaction_p_value(seen) <= alpha:
                yield Partner(
                    matrix, math.copysign(size, best.z), float(family_wise(maxima, size)),
                    best.known, best.new, self._cells(has),
                )  # fmt: skip
            if candidates:
                scanner = self._scanner(masked, stranded=stranded)
                earlier += [has, occupancies([matrix], scanner)[0].astype(float)]
                masked, strata = _masked(masked, sites, 0), self.strata(earlier)

    def _candidates(self, screen: Associations, threshold: float) -> list[_Candidate]:
        """Those that pass among the holders."""
        common, holders = self.common, self.rows[0]
        words = np.flatnonzero(np.abs(screen.words) > threshold).tolist()
        known = np.flatnonzero(np.abs(screen.known) > threshold)
        if len(known):  # This spares most of them another scan.
            z = self.first.z(common.known_occupancies[known], screen.known[known])
            known = known[z > threshold]
        terms = [Term(each[holders], holders[:0]) for each in common.occupancies]
        basis = orthonormal(list(common.basis[:, holders]), len(holders))
        joint = joint_model(self.scores[holders], basis, terms)["joint_z"].to_numpy()
        new = [k for k in np.flatnonzero(np.abs(joint) > threshold).tolist() if k != self.number]
        return [
            *(_Candidate(screen.words[k], word=k) for k in words),
            *(_Candidate(screen.known[k], known=k) for k in known.tolist()),
            *(_Candidate(joint[k], new=k) for k in new),
        ]

    def _measure(
        self, candidates: list[_Candidate], masked: Sequences, strata: _Strata, earlier: list[Array]
    ) -> Array:
        z = np.array([each.z for each in candidates])
        for first in range(0, len(z), _BATCH):
            some = candidates[first : first + _BATCH]
            predictors, screened = self._predictors(some, masked), z[first : first + _BATCH].copy()
            z[first : first + _BATCH] = strata.z(predictors, screened)
            for k, each in enumerate(some):
                if each.new is not None:
                    without = self.strata(earlier, each.new)
                    z[first + k] = without.z(predictors[[k]], screened[[k]])[0]
        return z

    def _predictors(self, candidates: list[_Candidate], masked: Sequences) -> Array:
        """Whether each sequence holds each word, and its occupancy of each motif. Words lead."""
        words = np.array([each.word for each in candidates if each.word is not None])
        found = np.zeros((len(candidates), len(masked)), dtype=np.float32)
        if len(words):
            owners, bounds = word_owners(masked, self.common.scanner.both_strands, words)
            found[np.repeat(np.arange(len(words)), np.diff(bounds)), owners] = 1
        for stranded in (False, True):
            rows = [
                k
                for k, each in enumerate(candidates)
                if k >= len(words) and self._stranded(each) == stranded
            ]
            if rows:
                matrices = [self._matrix(candidates[k]) for k in rows]
                found[rows] = occupancies(matrices, self._scanner(masked, stranded=stranded))
        return found

    def _matrix(self, candidate: _Candidate) -> Array:
        if candidate.word is not None:
            return word_matrix(spell(candidate.word))
        if candidate.known is not None:
            return self.common.known[candidate.known]
        assert candidate.new is not None
        return self.common.motifs[candidate.new].matrix

    def _stranded(self, candidate: _Candidate) -> bool:
        return candidate.new is not None and self.common.motifs[candidate.new].stranded

    def _scanner(self, sequences: Sequences, *, stranded: bool = False) -> Scanner:
        """It keeps the background of all the unmasked sequences."""
        scanner = self.common.scanner.on_strands(stranded=stranded)
        scanner.sequences = sequences
        return scanner

    def _whole(self, candidate: _Candidate, masked: Sequences, response: Response) -> Held:
        """A candidate's matrix, which a word is grown to, and its sites outside the mask."""
        if candidate.new is not None:
            matrix, sites, stranded = self.common.motifs[candidate.new]
            unmasked = masked.codes[(sites.starts + sites.ends) // 2] < AMBIGUOUS
            return Held(matrix, sites[unmasked], stranded)
        matrix, scanner = self._matrix(candidate), self._scanner(masked.subset(self.rows[0]))
        fitter = Fitter(scanner, Association(response), 1 if candidate.z > 0 else -1)
        if candidate.word is None:
            model = SiteModel(matrix, scanner.background, 1 / scanner.sequences.lengths.sum())
        else:
            model = fitter.fit(matrix).model
        odds, sites = LogOdds(model.emissions, scanner.background), fitter.sites(model)
        sites = self._scanner(masked, stranded=model.stranded).as_good_as(odds, sites)
        return Held(model.emissions, sites, model.stranded)

    def _is_another(self, matrix: Array) -> bool:
        own, both = self.common.motifs[self.number].matrix, self.common.scanner.both_strands
        return similarity(own, matrix, both_strands=both) < _ALIKE

    @cached_property
    def _confounders(self) -> Confounders:
        return Confounders.of(self.scores[self.present], self.adjusted_scores, self.basis)

    def _interaction_p_value(self, has: Array) -> float:
        """That of pairs.tsv, which also allows for two motifs that only follow a shared cause."""
        first, second = (self._confounders.carriers(x[self.present]) for x in (self.holds, has))
        return interaction(first, second, self._confounders, self.adjusted_scores)[1]

    def _cells(self, has: Array) -> Array:
        kinds = (self.holds + 2 * has)[self.present]
        values = self.adjusted_scores + self.scores[self.present].mean()
        cells = np.full((3, 4), np.nan)
        for kind in range(4):
            cells[0, kind] = len(own := values[kinds == kind])
            if len(own) > 1:
                cells[1:, kind] = own.mean(), own.std(ddof=1) / math.sqrt(len(own))
        return cells


def _masked(sequences: Sequences, sites: Sites, flank: int) -> Sequences:
    """The sequences with these sites, and so many bases on either side, made ambiguous."""
    places = sites.starts[:, None] + np.arange(-flank, sites.lengths.max(initial=0) + flank)
    first, stop = sequences.starts[sites.owners], sequences.starts[sites.owners + 1] - 1
    inside = (places >= first[:, None]) & (places < np.minimum(sites.ends + flank, stop)[:, None])
    codes = sequences.codes.copy()
    codes[places[inside]] = AMBIGUOUS
    return replace(sequences, codes=codes)
