"""From seeds and a contrast to refined motifs, their sites and their statistics."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..analysis.catalogue import Catalogue, Draft, catalogue
from ..analysis.joint import Term, joint_model
from ..analysis.pairs import pair_table
from ..analysis.spacing import Spacing
from ..core.dna import AMBIGUOUS, Array, Sequences, spelled
from ..core.motif import Motif, MotifSet, consensus
from ..core.options import RefineOptions
from ..core.progress import Progress, silent
from ..core.related import find_sharing
from ..motifs.flanks import is_repeat
from ..motifs.learning import MIN_WIDTH
from ..motifs.model import Posterior, SiteModel
from ..motifs.scanning import LogOdds, Scanner, join_sites, site_table
from ..motifs.sites import Sites
from ..stats.adjustment import Response
from ..stats.association import Association
from .acceptance import accept
from .contrast import Contrast
from .decoding import call_sites
from .learning import Learner, site_candidates
from .measures import (
    corrected,
    frequency_difference,
    log_p_value,
    matthews,
    occurrence_table,
    probability,
    total_information,
)
from .objectives import Labels

HELD_OUT_COLUMNS = ["held_out_mico", "held_out_mcc", "held_out_dfreq", "held_out_p_value"]
CANDIDATE_COLUMNS = [
    "seed", "consensus", "motif", "verdict", "mico", "p_value", *HELD_OUT_COLUMNS, "inserts",
]  # fmt: skip
OCCURRENCE_COLUMNS = [
    "motif", "class", "sequences", "with_site", "expected_share", "held_out_sequences",
    "held_out_with_site", "held_out_expected_share", *HELD_OUT_COLUMNS,
]  # fmt: skip

_SPLIT_STREAM = 4


@dataclass(frozen=True, eq=False)
class Refinement(Catalogue):
    """The accepted motifs. Each table is as in the file of its name.

    Attributes:
        motifs: The motifs, strongest first.
        table: A row for each, as in motifs.tsv.
        sites: Their sites: sequence, start, end, motif, score (in bits), strand and p_value.
        matches: The known motifs that each resembles.
        candidates: Every motif that was trained, accepted or not.
        occurrence: How often each motif occurs in each class of sequences.
        pairs: The tests of co-occurrence, interaction and spacing.
    """

    candidates: pd.DataFrame
    occurrence: pd.DataFrame
    pairs: pd.DataFrame
    _seeds: dict[str, tuple[Motif, int]]
    """Each motif's seed, and where that starts in it."""
    _spacings: list[Spacing]
    _contrast: Contrast
    _choices: RefineOptions


@dataclass(frozen=True, eq=False)
class _Candidate:
    seed: Motif
    offset: int
    sign: int
    signal: Array
    model: SiteModel
    occupancy: Array


def refine_motifs(
    contrast: Contrast,
    seeds: MotifSet,
    held: Array,
    refine: RefineOptions,
    *,
    both_strands: bool,
    alpha: float,
    seed: int,
    threads: int,
    progress: Progress = silent,
) -> Refinement:
    """Train a model from each seed, and keep those that help to separate the classes."""
    sequences, classes, training = contrast.data.sequences, contrast.classes, np.flatnonzero(~held)
    scanner = Scanner(sequences, both_strands=both_strands, threads=threads)
    learning = Scanner(
        sequences.subset(training), both_strands=scanner.both_strands, threads=threads
    )
    candidates: list[_Candidate] = []
    for start in seeds:
        progress("Refining motifs", len(candidates), len(seeds))
        candidates.append(_train(start, contrast, scanner, learning, training, refine, alpha))
    progress("Refining motifs", len(seeds), len(seeds))

    rising = {
        k: c.occupancy
        for k, c in enumerate(candidates)
        if c.sign * _trend(c.occupancy, classes) > 0
    }
    accepted, rejected = accept(
        rising,
        [c.model.width for c in candidates],
        classes,
        graded=contrast.graded,
        alpha=alpha,
        min_ratio=refine.min_ratio,
    )
    rna = sequences.rna and not both_strands
    masked = find_sharing(sequences, both_strands=both_strands).masked() if accepted else sequences
    drafts, every, rows = [], [], []
    for k, log_p in accepted.items():
        every.append(call_sites(_posterior(candidates[k].model, scanner), candidates[k].signal))
        drafts.append(_draft(candidates[k], every[-1], probability(log_p), contrast, masked))
    found = catalogue(drafts, scanner.background, both_strands=both_strands, rna=rna)
    if contrast.regression:
        found = found.with_joint(joint_model(*contrast.regression, [d.term for d in drafts]))
    names, tables = {}, []
    for k, motif, sites in zip(accepted, found.motifs, every, strict=True):
        names[k] = motif.name
        rows += _occurrence(motif.name, candidates[k], sites.counts > 0, contrast, held)
        odds = LogOdds(motif.probabilities, scanner.background)
        tables.append(site_table(motif.name, odds, sites))
    verdicts = rejected | dict.fromkeys(accepted, "accepted")
    pairs, spacings = pair_table(
        list(names.values()),
        join_sites(tables),
        masked,
        contrast.basis(),
        contrast.values,
        scores=contrast.data.scores,
        selves=False,
        seed=seed,
    )
    return Refinement(
        **vars(found),
        candidates=pd.DataFrame(
            [
                _describe(c, names.get(k, ""), verdicts.get(k, "not enriched"), classes, held, rna)
                for k, c in enumerate(candidates)
            ],
            columns=CANDIDATE_COLUMNS,
        ),
        occurrence=pd.DataFrame(rows, columns=OCCURRENCE_COLUMNS),
        pairs=pairs,
        _spacings=spacings,
        _seeds={name: (candidates[k].seed, candidates[k].offset) for k, name in names.items()},
        _contrast=contrast,
        _choices=refine,
    )


def held_out(classes: Array, share: float, seed: int) -> Array:
    """A random share of each class, or nothing."""
    random, held = np.random.default_rng([seed, _SPLIT_STREAM]), np.zeros(len(classes), dtype=bool)
    for members in (np.flatnonzero(classes == k) for k in range(classes.max() + 1) if share):
        held[random.permutation(members)[: max(round(share * len(members)), 1)]] = True
    return held


def _trend(occupancy: Array, classes: Array) -> float:
    return float(np.sum(occupancy * (classes - classes.mean())))


def _posterior(model: SiteModel, scanner: Scanner) -> Posterior:
    return Posterior(model, site_candidates(model, scanner))


def _draft(
    candidate: _Candidate, sites: Sites, p_value: float, contrast: Contrast, masked: Sequences
) -> Draft:
    """An accepted motif, with its sites in the user's own sequences."""
    model, values, has = candidate.model, contrast.values, sites.counts > 0
    own = sites[sites.owners < contrast.own]
    unadjusted = Response(values - values.mean(), 0.0, np.empty((0, len(values))))
    ungapped = Sites.at(own.sequences, own.starts, own.minus, own.width)
    unmasked = int(np.sum(masked.codes[own.starts] < AMBIGUOUS))
    return Draft(
        model.emissions,
        max(len(own), 1),
        candidate.sign,
        own,
        z=Association(unadjusted).predictor_z(candidate.occupancy),
        effect=values[has].mean() - values[~has].mean() if 0 < has.mean() < 1 else np.nan,
        p_value=p_value,
        p_tail=p_value,
        repeat=is_repeat(ungapped, masked, unmasked),
        term=Term(candidate.occupancy, np.flatnonzero(has)),
    )


def _train(
    seed: Motif, contrast: Contrast, scanner: Scanner, learning: Scanner, training: Array,
    refine: RefineOptions, alpha: float,
) -> _Candidate:  # fmt: skip
    classes, lengths, sign = contrast.classes, learning.sequences.lengths, 1
    if contrast.graded:
        softened = 0.97 * seed.probabilities + 0.0075
        plain = _posterior(SiteModel(softened, scanner.background, 0.2 / lengths.mean()), learning)
        sign = 1 if _trend(plain.occupancy, classes[training]) >= 0 else -1
    signal = classes == (classes.max() if sign > 0 else 0)
    learner = Learner(
        learning, Labels(classes[training], signal[training], lengths), refine.objective
    )
    model, offset = learner.learn(
        seed.probabilities, tuple(at for at in refine.inserts if at < seed.width)
    )

    def p_value(occupancy: Array, width: int) -> float:
        return probability(corrected(log_p_value(occurrence_table(classes, occupancy)), width))

    occupancy = _posterior(model, scanner).occupancy
    # Every column costs, so a long motif can fail where its core passes.
    if p_value(occupancy, MIN_WIDTH) <= alpha < p_value(occupancy, model.width):
        core, left = learner.core(model)
        if p_value(own := _posterior(core, scanner).occupancy, core.width) <= alpha:
            model, offset, occupancy = core, offset - left, own
    if p_value(occupancy, model.width) < 1:
        model = learner.calibrate(model)
    return _Candidate(seed, offset, sign, signal, model, occupancy)


def _held_out_statistics(candidate: _Candidate, classes: Array, held: Array) -> list[float]:
    """These sequences had no part in the training, so their p-value needs no correction."""
    if not held.any():
        return [np.nan] * len(HELD_OUT_COLUMNS)
    table = occurrence_table(classes[held], candidate.occupancy[held])
    sides = occurrence_table(1 - candidate.signal[held].astype(int), candidate.occupancy[held])
    return [
        total_information(table),
        matthews(sides),
        frequency_difference(sides),
        probability(log_p_value(table)),
    ]


def _describe(
    candidate: _Candidate, name: str, verdict: str, classes: Array, held: Array, rna: bool
) -> list[object]:
    model, table = candidate.model, occurrence_table(classes, candidate.occupancy)
    inserts = "; ".join(
        f"after {at} in {share:.0%}" for at, share in zip(model.inserts, model.opening, strict=True)
    )
    return [
        candidate.seed.name, spelled(consensus(model.emissions), rna), name, verdict,
        total_information(table),
        probability(corrected(log_p_value(table), model.width)),
        *_held_out_statistics(candidate, classes, held), inserts,
    ]  # fmt: skip


def _occurrence(
    name: str, candidate: _Candidate, carriers: Array, contrast: Contrast, held: Array
) -> list[list[object]]:
    def shares(members: Array) -> list[object]:
        return [
            int(members.sum()),
            int(carriers[members].sum()),
            candidate.occupancy[members].mean() if members.any() else np.nan,
        ]

    statistics = _held_out_statistics(candidate, contrast.classes, held)
    groups = [contrast.classes == k for k in range(len(contrast.names))]
    return [
        [name, title, *shares(members), *shares(members & held), *statistics]
        for title, members in zip(contrast.names, groups, strict=True)
    ]
