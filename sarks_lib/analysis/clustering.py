"""Turn a table of k-mers into motifs, their sites and their tables.

`fit_motifs` selects motifs by the scores, and `group_by_letters` makes one of each group of like
k-mers. `explain_motifs` ranks and tabulates the result of either.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

import numpy as np
import pandas as pd

from ..core.dna import AMBIGUOUS, Array, Sequences, reverse_complement
from ..core.errors import OptionError
from ..core.options import require_whole
from ..core.progress import Progress, silent
from ..motifs.alignment import align, pack
from ..motifs.fitting import Fitter, footprint, posterior_of
from ..motifs.flanks import is_repeat, with_flanks
from ..motifs.grouping import group_by_alignment, group_by_edits, pseudo_matrix
from ..motifs.kmers import ranked_kmers
from ..motifs.model import Posterior, SiteModel
from ..motifs.scanning import LogOdds, Scanner
from ..motifs.seeds import Seeds
from ..motifs.selection import select_signals
from ..motifs.sites import Sites
from ..motifs.words import WordIndex
from ..search.retest import Retest
from ..stats.association import Association
from .catalogue import Catalogue, Draft, catalogue
from .contrasts import Training, contrast_table, in_own_contrasts
from .joint import Term
from .location import Location, Placed, alignments, locate

CLUSTER_COLUMNS = ["kmer", "motif", "direction", "strand", "offset", "aligned", "close"]
SIGNS = {"high": 1, "low": -1, "": 0}


@dataclass(frozen=True, eq=False)
class Clustering(Catalogue):
    """Motifs, and the k-mers that they were made from.

    Attributes:
        motifs: The motifs, strongest first.
        table: A row for each, as in motifs.tsv.
        sites: Their sites: sequence, start, end, motif, score (in bits), strand and p_value.
        matches: The known motifs that each resembles.
        clusters: Each k-mer, aligned to the motif that it fits best.
    """

    clusters: pd.DataFrame
    _models: tuple[SiteModel, ...]
    """The site models of the motifs that were fitted to scores."""
    _by_contrast: pd.DataFrame
    """Each motif's z and effect in each contrast."""
    _seeded: bool
    """False if every k-mer was refused as a seed, because it rests on one or two sequences."""
    _locations: tuple[Location | None, ...] = field(default=(), kw_only=True)
    """Where each motif acts."""


@dataclass(frozen=True, eq=False)
class Fitted:
    """Motifs before they are ranked and named, and the k-mers that they were made from."""

    kmers: pd.DataFrame
    drafts: list[Draft]
    leaders: Array
    """The k-mer that each motif grew from."""
    background: Array
    both_strands: bool
    groups: Array | None = None
    """Each k-mer's motif, if they were grouped by their letters."""
    seeded: bool = True


def fit_motifs(
    kmers: pd.DataFrame,
    sequences: Sequences,
    trainings: Sequence[Training],
    *,
    both_strands: bool,
    stranded: bool = True,
    retests: Sequence[Retest] = (),
    threads: int = 1,
    progress: Progress = silent,
) -> Fitted:
    """Fit and test motifs by forward selection, from the `ranked_kmers` of a search.

    Each contrast has its training and, after a search, the retest of its own k-mers.
    """
    scanner = Scanner(sequences, both_strands=both_strands, threads=threads)
    if not len(kmers):
        return Fitted(kmers, [], np.zeros(0, dtype=int), scanner.background, both_strands)
    masked, options = _fitter(scanner, trainings[0]).scanner, trainings[0].options
    words, associations = WordIndex(masked), [Association(each.response) for each in trainings]
    by_contrast = []
    for training, retest in zip_longest(trainings, retests):
        own = ranked_kmers(retest.kmers.reset_index()) if retest else kmers
        by_contrast.append(Seeds(own, words, Association(training.tested), retest, options.alpha))
    seeded, drafts, seeds = any(len(each.live) or each.boxes for each in by_contrast), [], []
    for signal in select_signals(by_contrast, masked, associations, progress, stranded=stranded):
        z = np.array([each.predictor_z(signal.posterior.occupancy) for each in associations])
        contrast = int(np.argmax(np.abs(z) if options.direction == "both" else signal.sign * z))
        sign = signal.sign if contrast == signal.contrast else int(np.sign(z[contrast]))
        fitter = Fitter(masked, associations[contrast], sign)
        seeds.append(by_contrast[signal.contrast].kmers[signal.seed])
        box = seeds[-1] in by_contrast[signal.contrast].boxes
        draft = _draft(signal.posterior, signal.sites, fitter, scanner, box=box)
        drafts.append(
            replace(draft, p_value=signal.p_value, p_tail=signal.p_tail, contrast=contrast)
        )
    leaders = pd.Index(kmers["kmer"]).get_indexer(pd.Index(seeds))
    return Fitted(kmers, drafts, leaders, scanner.background, both_strands, seeded=seeded)


def group_by_letters(
    kmers: pd.DataFrame,
    scanner: Scanner | None,
    training: Training | None,
    *,
    both_strands: bool,
    clusters: int | None,
    max_edits: int | None,
) -> Fitted:
    """Make a motif of each group of like k-mers: from their letters, their sites, or a fit."""
    words, signs = kmers["kmer"].tolist(), _signs(kmers)
    if max_edits is None:
        leader_of = group_by_alignment(words, signs, both_strands=both_strands, count=clusters)
    else:
        leader_of = group_by_edits(words, signs, both_strands=both_strands, max_edits=max_edits)
    leaders, groups = np.unique(leader_of, return_inverse=True)
    background = scanner.background if scanner else np.full(4, 0.25)
    fitter = rest = _fitter(scanner, training) if scanner and training else None
    drafts = []
    for leader in leaders:
        others = np.flatnonzero(leader_of == leader)
        members = kmers.iloc[[leader, *others[others != leader]]]
        matrix = pseudo_matrix(
            members["kmer"].tolist(), members["weight"].to_numpy(), background, both_strands
        )
        draft = Draft(matrix, len(members), int(signs[leader]))
        if scanner:
            odds = LogOdds(matrix, background)
            sites, _ = scanner.scan(odds.matrix, odds.default_cut())
            if not len(sites):
                draft = replace(draft, sites=sites)
            elif fitter and rest:
                signed = replace(fitter, sign=draft.sign or _direction(matrix, background, fitter))
                posterior = replace(rest, sign=signed.sign).fit(matrix)
                draft = _draft(posterior, signed.sites(posterior.model), signed, scanner)
                rest = rest.beyond(footprint(posterior))
            else:
                sites = with_flanks(sites, background)
                draft = Draft(sites.base_counts / len(sites), len(sites), draft.sign, sites)
        p_value, p_tail = members[["p_value", "p_tail"]].to_numpy(dtype=float)[0]
        drafts.append(replace(draft, p_value=p_value, p_tail=p_tail))
    return Fitted(kmers, drafts, leaders, background, both_strands, groups)


def locate_motifs(
    fitted: Fitted, trainings: Sequence[Training], *, landmark: int | None, stranded: bool
) -> Fitted:
    """Test where each motif acts, in its own contrast, and turn it to the strand that acts more.

    `landmark` is the position at which the sequences are known to be aligned, if there is one.
    """
    drafts = list(fitted.drafts)
    placed = {k: draft.placed for k, draft in enumerate(drafts) if draft.placed}
    choices = alignments(trainings[0].sequences, landmark) if placed else []
    for contrast in {drafts[k].contrast for k in placed}:
        training = trainings[contrast]
        own = {at: k for at, k in enumerate(placed) if drafts[k].contrast == contrast}
        locations = locate(
            list(placed.values()), list(own), training.scores, training.response.basis, choices,
            stranded=stranded, alpha=training.options.alpha,
        )  # fmt: skip
        for k, location in zip(own.values(), locations, strict=True):
            drafts[k] = drafts[k].located(location)
    return replace(fitted, drafts=drafts)


def explain_motifs(fitted: Fitted, trainings: Sequence[Training], *, rna: bool) -> Clustering:
    """Rank and tabulate motifs, with their effects alone and in the joint model."""

    def significance(k: int) -> tuple[bool, float, float]:
        draft = fitted.drafts[k]
        return draft.repeat, np.nan_to_num(draft.p_value, nan=1), -np.nan_to_num(abs(draft.z))

    order = sorted(range(len(fitted.drafts)), key=significance)
    drafts, both = [fitted.drafts[k] for k in order], fitted.both_strands
    found = catalogue(drafts, fitted.background, both_strands=both, rna=rna and not both)
    by_contrast = contrast_table(found.table["motif"], drafts, trainings)
    if trainings:
        found = replace(found, table=in_own_contrasts(found.table, drafts, trainings))
    members = _align_members(fitted)
    rank = np.append(np.argsort(order), len(order))[members["group"].to_numpy()]
    names = np.array([*(motif.name for motif in found.motifs), ""], dtype=object)
    members = members.assign(motif=names[rank], direction=fitted.kmers["direction"].to_numpy())
    table = members.iloc[np.argsort(rank, kind="stable")][CLUSTER_COLUMNS].reset_index(drop=True)
    return Clustering(
        **vars(found),
        clusters=in_letters(table, found.motifs.rna),
        _models=tuple(draft.model for draft in drafts if draft.model),
        _by_contrast=by_contrast,
        _seeded=fitted.seeded,
        _locations=tuple(draft.location for draft in drafts),
    )


def group_kmers(
    kmers: pd.DataFrame,
    sequences: Sequences | None,
    trainings: Sequence[Training],
    *,
    both_strands: bool,
    clusters: int | None = None,
    max_edits: int | None = None,
    threads: int = 1,
    stranded: bool = True,
) -> Fitted:
    """Group `ranked_kmers` from any source.

    K-mers that a search found (they have a direction) are grouped with the scores' help where
    those are at hand. Otherwise, or when the grouping is prescribed, their letters decide.
    """
    if clusters is not None and max_edits is not None:
        raise OptionError("clusters and max_edits are two ways to group; give only one")
    require_whole("clusters", 1 if clusters is None else clusters, 1)
    require_whole("max_edits", max_edits or 0, 0, 30)
    both = both_strands
    searched = _signs(kmers).all() and not set("".join(kmers["kmer"])) - set("ACGT.")
    if searched and trainings and sequences and clusters is None and max_edits is None:
        return fit_motifs(
            kmers, sequences, trainings, both_strands=both, stranded=stranded, threads=threads
        )
    scanner = Scanner(sequences, both_strands=both, threads=threads) if sequences else None
    training = trainings[0] if trainings else None
    return group_by_letters(
        kmers, scanner, training, both_strands=both, clusters=clusters, max_edits=max_edits
    )


def in_letters(table: pd.DataFrame, rna: bool) -> pd.DataFrame:
    """A table whose k-mers have U if they are RNA."""
    names = [name for name in ("kmer", "aligned") if rna and len(table) and name in table]
    return table.assign(**{name: table[name].str.replace("T", "U") for name in names})


def _signs(kmers: pd.DataFrame) -> Array:
    return np.array([SIGNS[direction] for direction in kmers["direction"]], dtype=int)


def _fitter(scanner: Scanner, training: Training) -> Fitter:
    if training.sequences is not scanner.sequences:
        both = scanner.both_strands
        scanner = Scanner(training.sequences, both_strands=both, threads=scanner.threads)
    return Fitter(scanner, Association(training.response), 1)


def _direction(matrix: Array, background: Array, fitter: Fitter) -> int:
    model = SiteModel(0.98 * matrix + 0.005, background, 1e-4)
    return 1 if fitter.nats(posterior_of(model, fitter.scanner)) >= 0 else -1


def _draft(
    posterior: Posterior, sites: Sites, fitter: Fitter, whole: Scanner, *, box: bool = False
) -> Draft:
    """A fitted motif. To its `sites` come those that were masked and reach the same cut-off.

    A `box` is long, and a few divergent genes share its sites, so neither marks it as a repeat.
    """
    model, masked, every = posterior.model, sites.sequences, sites
    if len(sites) and whole is not fitter.scanner:
        odds = LogOdds(model.emissions, fitter.scanner.background)
        found = whole.on_strands(stranded=model.stranded).as_good_as(odds, sites)
        moved = found.on(masked)
        hidden = (moved.owners < 0) | (moved.letters.max(axis=1) >= AMBIGUOUS)
        every = found[hidden | np.isin(moved.starts, sites.starts)]
    return Draft(
        model.emissions,
        max(len(every), 1),
        fitter.sign,
        every,
        z=fitter.association.predictor_z(posterior.occupancy),
        repeat=is_repeat(
            every, masked, len(every if box else sites), fitter.sign * fitter.association.values > 0
        ),
        model=model,
        term=Term(posterior.occupancy, sites.owners),
        placed=_placed(posterior, sites, fitter),
    )


def _placed(posterior: Posterior, sites: Sites, fitter: Fitter) -> Placed:
    """The test of strand needs the sites of both, even if the motif was fitted to one."""
    if (model := posterior.model).stranded:
        posterior = posterior_of(replace(model, stranded=False), fitter.scanner)
        if len(sites):
            odds = LogOdds(model.emissions, fitter.scanner.background)
            sites = fitter.scanner.as_good_as(odds, sites)
    return Placed(posterior, sites, fitter.sign)


def _align_members(fitted: Fitted) -> pd.DataFrame:
    """Align each k-mer to its group's consensus.

    Without groups, it joins the motif of its direction that it fits best, or else group -1.
    """
    words, signs = fitted.kmers["kmer"].tolist(), _signs(fitted.kmers)
    drafts, groups = fitted.drafts, fitted.groups
    packed = pack(words, both_strands=fitted.both_strands)
    targets = pack([draft.consensus for draft in drafts], both_strands=False)
    if groups is None:
        groups = np.full(len(words), -1)
        for sign in np.unique(signs):
            choices = np.flatnonzero([draft.sign == sign for draft in drafts])
            if len(choices):
                fit = align(packed[signs == sign], targets[choices])
                groups[signs == sign] = choices[fit.target]
        groups[fitted.leaders] = np.arange(len(drafts))
    offsets, flipped, close = (np.zeros(len(words), dtype=kind) for kind in (int, bool, bool))
    aligned = np.array(words, dtype=object)
    for group, draft in enumerate(drafts):
        members = np.flatnonzero(groups == group)
        fit = align(packed[members], targets[[group]])
        offsets[members], flipped[members] = fit.offset, fit.flipped
        close[members] = fit.close & np.isin(signs[members], (0, draft.sign))
        rows = [
            "-" * (offset - min(fit.offset.min(), 0))
            + (reverse_complement(words[m]) if flip else words[m])
            for m, offset, flip in zip(members, fit.offset, fit.flipped, strict=True)
        ]
        width = max(map(len, rows))
        aligned[members] = [row.ljust(width, "-").replace("-", ".") for row in rows]
    table = pd.DataFrame({"kmer": words, "group": groups, "strand": np.where(flipped, "-", "+")})
    return table.assign(offset=offsets, aligned=aligned, close=close)
