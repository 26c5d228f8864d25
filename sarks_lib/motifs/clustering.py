"""Turn a table of k-mers into motifs, their sites and their tables."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..dna import Array, Sequences, reverse_complement
from ..errors import OptionError
from ..options import require_whole
from ..response import Response
from .alignment import align, pack
from .association import Association
from .catalogue import Catalogue, Draft, catalogue
from .counting import with_flanks
from .fitting import Fitter, footprint
from .grouping import group_by_alignment, group_by_edits, pseudo_matrix
from .model import SiteModel
from .scanning import Hits, LogOdds, Scanner
from .selection import select_signals

CLUSTER_COLUMNS = ["kmer", "motif", "direction", "strand", "offset", "aligned", "close"]
SIGNS = {"high": 1, "low": -1, "": 0}


@dataclass(frozen=True, eq=False)
class Clustering(Catalogue):
    """Motifs, and the k-mers that they were made from."""

    clusters: pd.DataFrame
    """Each k-mer, aligned to the motif that it fits best."""
    _models: tuple[SiteModel, ...]
    """The site models of the motifs that were fitted to scores."""


def build_motifs(
    kmers: pd.DataFrame,
    sequences: Sequences | None,
    response: Response | None,
    *,
    both_strands: bool,
    clusters: int | None = None,
    max_edits: int | None = None,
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
    groups = None
    searched = bool(words) and signs.all() and not set("".join(words)) - set("ACGT.")
    if searched and scanner and response and clusters is None and max_edits is None:
        association = Association(response)
        signals = select_signals(words, signs, scanner, association)
        drafts = [
            _fitted(s.model, s.sign, s.hits, association.predictor_z(s.presence)) for s in signals
        ]
        leaders = np.array([signal.seed for signal in signals], dtype=int)
    if not drafts:
        if max_edits is None:
            leader_of = group_by_alignment(words, signs, both_strands=both_strands, count=clusters)
        else:
            leader_of = group_by_edits(words, signs, both_strands=both_strands, max_edits=max_edits)
        leaders, groups = np.unique(leader_of, return_inverse=True)
        drafts = _from_groups(kmers, signs, leaders, leader_of, scanner, response, both_strands)

    members = _align_members(words, signs, drafts, leaders, groups, both_strands)
    group = members["group"].to_numpy()
    counted = members["close"].to_numpy() | np.isin(np.arange(len(words)), leaders)
    best = kmers[["p_value", "p_tail"]][counted].groupby(group[counted]).min()
    strengths = [-np.nan_to_num(abs(draft.z)) for draft in drafts]
    order = np.lexsort([strengths, best["p_value"].fillna(math.inf)])
    found = catalogue(
        [drafts[k] for k in order], best["p_value"].iloc[order].tolist(),
        best["p_tail"].iloc[order].tolist(), scanner, response, both_strands=both_strands,
    )  # fmt: skip
    rank = np.append(np.argsort(order), len(order))[group]
    names = np.array([*(motif.name for motif in found.motifs), ""], dtype=object)
    members = members.assign(motif=names[rank], direction=kmers["direction"].to_numpy())
    table = members.iloc[np.argsort(rank, kind="stable")][CLUSTER_COLUMNS].reset_index(drop=True)
    models = tuple(model for k in order if (model := drafts[k].model))
    return Clustering(**vars(found), clusters=table, _models=models)


def _fitted(model: SiteModel, sign: int, hits: Hits, z: float) -> Draft:
    return Draft(model.emissions, max(len(hits), 1), sign, hits, z, model)


def _from_groups(
    kmers: pd.DataFrame,
    signs: Array,
    leaders: Array,
    leader_of: Array,
    scanner: Scanner | None,
    response: Response | None,
    both_strands: bool,
) -> list[Draft]:
    words, weights = kmers["kmer"].to_numpy(dtype=object), kmers["weight"].to_numpy(dtype=float)
    packed = pack(words.tolist(), both_strands=both_strands)
    background = scanner.background if scanner else np.full(4, 0.25)
    whole = rest = Association(response) if response else None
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
            if len(hits) and whole and rest:
                sign = draft.sign or (-1, 1)[whole.z(scanner.sequences.owner(hits.positions)) >= 0]
                fitter = Fitter(scanner, rest, sign)
                posterior = fitter.fit(probabilities)
                model, z = posterior.model, whole.predictor_z(posterior.presence)
                draft = _fitted(model, sign, Fitter(scanner, whole, sign).sites(model.emissions), z)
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
