"""Put a motif's name into words that say how far it can be trusted."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.motif import Motif, MotifSet, similarity
from .comparison import SIGNIFICANT_Q
from .elements import Context, best_element

WEAK = "weak match"
GOOD, GOOD_ALONE = 0.8, 0.85
"""The least similarity of a good match: with the support of the scores, and without."""
NEAR = 0.85
"""Known motifs with this share of the best one's support are named with it."""
LEVEL = 0.93
"""Those with this share of its z, or of its similarity, are level with it."""

_STEMS, _NAMED = 3, 5
_STRAND_P = 0.05


class Name(NamedTuple):
    """A motif's `best_match`, `group` and `members`."""

    text: str = ""
    group: int | None = None
    members: str = ""
    confident: bool = False


def assumption(known: MotifSet) -> str:
    """What to say beside a name from JASPAR, if the inputs did not tell which collection."""
    return f"{known.taxon} assumed" if known.assumed and known.source.startswith("JASPAR") else ""


def noted(name: str, *notes: str) -> str:
    """A name, and then in brackets any notes on it."""
    return f"{name} ({'; '.join(filter(None, notes))})" if any(notes) else name


def family(names: Iterable[str]) -> str:
    """The first few factors with their paralogues, called a family if more are left out."""
    distinct = _distinct(names)
    stems = [name.upper().rstrip("-.0123456789") for name in distinct]
    first = list(dict.fromkeys(stems))[:_STEMS]
    shown = [name for name, stem in zip(distinct, stems, strict=True) if stem in first]
    if len(shown) > _NAMED:
        shown = shown[:_STEMS]
    return "/".join(shown) + (" family" if len(shown) < len(distinct) else "")


def _distinct(names: Iterable[str]) -> list[str]:
    distinct: dict[str, str] = {}
    for name in "/".join(names).split("/"):
        distinct.setdefault(name.upper(), name)
    return list(distinct.values())


def shortened(text: str) -> str:
    """A `best_match` without the database's id, but with every doubt."""
    doubts = re.findall(rf"{WEAK}|\w+ assumed|(?:if these are|also like) [^;)]+", text)
    return ", ".join([text.partition(" (")[0], *doubts])


def namesake_id(text: str) -> str:
    """The id of the known motif in a `best_match`, where that differs from its name."""
    ids = re.findall(r" \(([^\s;()]+)[;)]", text)
    return ids[-1] if ids else ""


def factor_name(
    motif: Motif,
    known: MotifSet,
    matches: pd.DataFrame,
    evidence: pd.DataFrame | None = None,
    *,
    both_strands: bool,
) -> Name:
    """The factors that a motif may be, with the first one's id.

    Args:
        motif: The motif to name.
        known: The known motifs.
        matches: The comparison with them, which names it if there is no evidence.
        evidence: The `motif` and `group` of its likeliest `namesakes`, in order.
        both_strands: Whether a reverse complement is as similar.
    """
    by_id, both = {each.name: each for each in known}, both_strands and not known.rna

    def cosine(target: str) -> float:
        return similarity(motif.probabilities, by_id[target].probabilities, both_strands=both)

    similar = matches[(matches["motif"] == motif.name) & (matches["q_value"] <= SIGNIFICANT_Q)]
    cosines = similar["target"].map(cosine)
    if evidence is not None and len(evidence):
        ids, group, least = list(evidence["motif"]), int(evidence["group"].iloc[0]), GOOD
    elif similar.empty:
        return Name()
    else:
        logs = np.log(similar["p_value"])
        near = (logs <= NEAR * logs.min()) | (cosines >= cosines.iloc[0])
        ids, group, least = list(similar["target"][near]), None, GOOD_ALONE
    best, titles = max(map(cosine, ids[:_STEMS])), [by_id[each]._title for each in ids]
    as_good = similar["target"][cosines >= max(GOOD_ALONE, LEVEL * best)]
    good, rival = best >= least, _rival([by_id[k] for k in ids], [by_id[k] for k in as_good])
    name, assumed = family(titles), assumption(known)
    name, source = (ids[0], "") if name in ids[0] else (name, ids[0])
    text = noted(name, source, "" if good else WEAK, rival, assumed)
    return Name(text, group, "/".join(_distinct(titles)), good and not assumed)


def _rival(members: Sequence[Motif], as_good: Sequence[Motif]) -> str:
    """What to say of the first of these that belongs to none of the members' families."""
    families, titles = {"", *(m.family for m in members)}, {m._title.upper() for m in members}
    others = (m for m in as_good if m.family not in families and m._title.upper() not in titles)
    return next((f"also like {m._title}" for m in others), "")


def best_names(queries: MotifSet, known: MotifSet, matches: pd.DataFrame) -> dict[str, str]:
    """The name of each motif that has a significant match."""
    both = queries.both_strands
    names = {m.name: factor_name(m, known, matches, both_strands=both).text for m in queries}
    return {motif: name for motif, name in names.items() if name}


def with_element(
    name: Name,
    motif: Motif,
    row: Mapping[Any, Any],
    known: MotifSet,
    context: Context,
    *,
    both_strands: bool,
) -> Name:
    """Put first the core element that a motif is. Only a confident name stays beside it.

    Args:
        name: Its name after the known motifs.
        motif: The motif.
        row: Its row of motifs.tsv, which says where it acts.
        known: The known motifs, which tell the taxon.
        context: What kind of sequence it was found in.
        both_strands: Whether it was matched on both, so that its strand has to be shown.
    """
    lead = (row["sense_effect"] - row["antisense_effect"]) * (
        -1 if row["direction"] == "low" else 1
    )
    if row["repeat"] or (both_strands and not (row["strand_p_value"] <= _STRAND_P and lead > 0)):
        return name
    taxon = "" if known.assumed or known.taxon == "all" else known.taxon
    window = None if pd.isna(row["window_start"]) else (row["window_start"], row["window_end"])
    if not (found := best_element(motif.probabilities, context, taxon, window)):
        return name
    good = found.similarity >= GOOD
    text = noted(found.element.name, "" if good else WEAK, found.condition)
    if name.confident:
        return name._replace(text=f"{text} or {name.text}")
    return name._replace(text=text, confident=good and not found.condition)
