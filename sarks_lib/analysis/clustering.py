"""Turn a table of k-mers into motifs, their sites and their tables."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..core.dna import AMBIGUOUS, Array, Sequences, reverse_complement
from ..core.errors import OptionError
from ..core.options import require_whole
from ..motifs.alignment import align, pack
from ..motifs.fitting import Fitter, footprint, posterior_of
from ..motifs.flanks import is_repeat, with_flanks
from ..motifs.grouping import group_by_alignment, group_by_edits, pseudo_matrix
from ..motifs.model import Posterior, SiteModel
from ..motifs.scanning import Hits, LogOdds, Scanner
from ..motifs.seeds import Seeds
from ..motifs.selection import select_signals
from ..search.retest import Retest
from ..stats.adjustment import Response
from ..stats.association import Association
from .catalogue import Catalogue, Draft, catalogue
from .joint import Term, joint_model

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
    _seeded: bool
    """False if every k-mer was refused as a seed, because it rests on one or two sequences."""


@dataclass(frozen=True, eq=False)
class Training:
    """What motifs are fitted to: the sequences without their shared stretches, and their scores."""

    sequences: Sequences
    scores: Array
    response: Response
    tested: Response
    """The same as the search tests it, with wild scores pulled in."""
    residuals: Array
    """The adjusted scores of all the whole sequences, for effects."""
    alpha: float


def build_motifs(
    kmers: pd.DataFrame,
    sequences: Sequences | None,
    training: Training | None,
    *,
    both_strands: bool,
    rna: bool,
    clusters: int | None = None,
    max_edits: int | None = None,
    retest: Retest | None = None,
    threads: int = 1,
) -> Clustering:
    """Group k-mers, given strongest first with their direction, weight and p-value.

    K-mers that a search found (they have a direction) are grouped with the scores' help where
    those are at hand. Otherwise, or when the grouping is prescribed, their letters decide.
    """
    if clusters is not None and max_edits is not None:
        raise OptionError("clusters and max_edits are two ways to group; give only one")
    require_whole("clusters", 1 if clusters is None else clusters, 1)
    require_whole("max_edits", max_edits or 0, 0, 30)
    scanner = Scanner(sequences, both_strands=both_strands, threads=threads) if sequences else None
    words = kmers["kmer"].tolist()
    signs = np.array([SIGNS[direction] for direction in kmers["direction"]], dtype=int)
    drafts: list[Draft] = []
    groups, seeded = None, True
    searched = bool(words) and signs.all() and not set("".join(words)) - set("ACGT.")
    fitter = None
    if training and scanner:
        masked = scanner
        if training.sequences is not sequences:
            masked = Scanner(training.sequences, both_strands=both_strands, threads=threads)
        fitter = Fitter(masked, Association(training.response), 1)
    if searched and training and scanner and fitter and clusters is None and max_edits is None:
        seeds = Seeds(kmers, fitter.scanner, Association(training.tested), retest, training.alpha)
        seeded = bool(len(seeds.live))
        signals = select_signals(seeds, fitter.scanner, fitter.association)
        drafts = [_fitted(s.posterior, s.hits, s.sign, fitter, scanner) for s in signals]
        leaders = np.array([signal.seed for signal in signals], dtype=int)
        tests = np.reshape([(signal.p_value, signal.p_tail) for signal in signals], (-1, 2))
    else:
        if max_edits is None:
            leader_of = group_by_alignment(words, signs, both_strands=both_strands, count=clusters)
        else:
            leader_of = group_by_edits(words, signs, both_strands=both_strands, max_edits=max_edits)
        leaders, groups = np.unique(leader_of, return_inverse=True)
        drafts = _from_groups(kmers, signs, leaders, leader_of, scanner, fitter, both_strands)
        tests = kmers[["p_value", "p_tail"]].to_numpy(dtype=float)[leaders]

    members = _align_members(words, signs, drafts, leaders, groups, both_strands)
    group = members["group"].to_numpy()
    strengths = [-np.nan_to_num(abs(draft.z)) for draft in drafts]
    order = np.lexsort([strengths, np.nan_to_num(tests[:, 0], nan=1), [d.repeat for d in drafts]])
    found = catalogue(
        [drafts[k] for k in order], tests[order, 0].tolist(), tests[order, 1].tolist(), scanner,
        training.residuals if training else None,
        both_strands=both_strands, rna=rna and not both_strands,
    )  # fmt: skip
    if training:
        terms = [drafts[k].term for k in order]
        found = found.with_joint(joint_model(training.scores, training.response.basis, terms))
    rank = np.append(np.argsort(order), len(order))[group]
    names = np.array([*(motif.name for motif in found.motifs), ""], dtype=object)
    members = members.assign(motif=names[rank], direction=kmers["direction"].to_numpy())
    table = members.iloc[np.argsort(rank, kind="stable")][CLUSTER_COLUMNS].reset_index(drop=True)
    table = in_letters(table, found.motifs.rna)
    models = tuple(model for k in order if (model := drafts[k].model))
    return Clustering(**vars(found), clusters=table, _models=models, _seeded=seeded)


def in_letters(table: pd.DataFrame, rna: bool) -> pd.DataFrame:
    """A table whose k-mers have U if they are RNA."""
    names = [name for name in ("kmer", "aligned") if rna and len(table) and name in table]
    return table.assign(**{name: table[name].str.replace("T", "U") for name in names})


def _fitted(posterior: Posterior, hits: Hits, sign: int, fitter: Fitter, whole: Scanner) -> Draft:
    """A fitted motif with its sites in the whole sequences, at the cut-off that `hits` have."""
    model, seen = posterior.model, len(hits)
    term = Term(posterior.occupancy, fitter.scanner.sequences.owner(hits.positions))
    if seen and whole is not fitter.scanner:
        hits = _on_whole(model, hits, fitter.scanner, whole)
    z = fitter.association.predictor_z(posterior.occupancy)
    repeat = is_repeat(hits, whole.sequences, fitter.scanner.sequences, seen)
    return Draft(model.emissions, max(len(hits), 1), sign, hits, z, model, repeat, term)


def _on_whole(model: SiteModel, hits: Hits, masked: Scanner, whole: Scanner) -> Hits:
    """Add the sites that were masked."""
    odds, sequences = LogOdds(model.emissions, masked.background), whole.sequences
    found, _ = whole.scan(odds.matrix, odds.scores(hits.letters(masked.sequences)).min())
    owners = sequences.owner(found.positions)
    numbers = pd.Index(masked.sequences.ids).get_indexer(pd.Index(sequences.ids))[owners]
    moved = found.positions - sequences.starts[owners] + masked.sequences.starts[numbers]
    hidden = (
        Hits(moved, found.minus, found.width).letters(masked.sequences).max(axis=1) >= AMBIGUOUS
    )
    return found[(numbers < 0) | hidden | np.isin(moved, hits.positions)]


def _from_groups(
    kmers: pd.DataFrame,
    signs: Array,
    leaders: Array,
    leader_of: Array,
    scanner: Scanner | None,
    fitter: Fitter | None,
    both_strands: bool,
) -> list[Draft]:
    words, weights = kmers["kmer"].to_numpy(dtype=object), kmers["weight"].to_numpy(dtype=float)
    packed = pack(words.tolist(), both_strands=both_strands)
    background = scanner.background if scanner else np.full(4, 0.25)
    rest = fitter
    drafts = []
    for leader in leaders:
        others = np.flatnonzero(leader_of == leader)
        members = np.concatenate([[leader], others[others != leader]])
        fit = align(packed[members], packed[[leader]])
        fit.offset[0], fit.flipped[0] = 0, False
        # A short or distant member says little about the motif, however often it occurs.
        reach = np.minimum(packed[members, 0, 4] / packed[leader, 0, 4], 1) ** 2
        votes = weights[members] * reach * np.where(fit.close, 1, 0.1)
        probabilities = pseudo_matrix(words[members].tolist(), fit, votes, background)
        draft = Draft(probabilities, len(members), int(signs[leader]), None)
        if scanner:
            odds = LogOdds(probabilities, background)
            hits, _ = scanner.scan(odds.matrix, odds.default_cut())
            if len(hits) and fitter and rest:
                signed = Fitter(fitter.scanner, fitter.association, draft.sign or 1)
                if not draft.sign:
                    plain = SiteModel(0.98 * probabilities + 0.005, background, 1e-4)
                    rising = signed.nats(posterior_of(plain, fitter.scanner)) >= 0
                    signed = replace(signed, sign=1 if rising else -1)
                posterior = replace(rest, sign=signed.sign).fit(probabilities)
                hits = signed.sites(posterior.model.emissions)
                draft = _fitted(posterior, hits, signed.sign, fitter, scanner)
                rest = rest.beyond(footprint(posterior))
            elif len(hits):
                draft = Draft.from_sites(scanner, with_flanks(scanner, hits), draft.sign)
        drafts.append(draft)
    return drafts


def _align_members(
    words: list[str],
    signs: Array,
    drafts: list[Draft],
    leaders: Array,
    groups: Array | None,
    both_strands: bool,
) -> pd.DataFrame:
    """Align each k-mer to its group's consensus.

    Without groups, it joins the motif of its direction that it fits best, or else group -1.
    """
    packed = pack(words, both_strands=both_strands)
    targets = pack([draft.consensus for draft in drafts], both_strands=False)
    if groups is None:
        groups = np.full(len(words), -1)
        for sign in np.unique(signs):
            choices = np.flatnonzero([draft.sign == sign for draft in drafts])
            if len(choices):
                fit = align(packed[signs == sign], targets[choices])
                groups[signs == sign] = choices[fit.target]
        groups[leaders] = np.arange(len(leaders))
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
    return pd.DataFrame(
        {
            "kmer": words,
            "group": groups,
            "strand": np.where(flipped, "-", "+"),
            "offset": offsets,
            "aligned": aligned,
            "close": close,
        }
    )
