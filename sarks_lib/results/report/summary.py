"""The first page of `run` and `enrich`: the leading motifs, their genes, and what to beware of."""

from typing import Any, NamedTuple

import pandas as pd

from ...analysis.naming import assumption, noted, shortened
from ...core.errors import first_few, percent, plural
from ...inputs.loaded import Scored
from ..advice import found_count, known_summary, nothing_found, only_repeats, taxon_doubt
from ..confounding import composition_paragraph
from ..contrasts import has_several
from ..findings import Discovery, Enrichment
from ..verdict import Verdict, blind_spot, is_replicated, shown_p
from .blocks import Block, Cell, Heading, Paragraph, SummaryEnd, Table
from .motif_figures import goes_with
from .targets import first_genes

_ROWS = 5


class Leaders(NamedTuple):
    """The motifs that answer the question: new ones, and known ones that no new one stands for."""

    new: pd.DataFrame
    known: pd.DataFrame

    @classmethod
    def of(cls, found: Discovery | Enrichment, loaded: Scored) -> "Leaders":
        """All of them, best first. With replicates, only those that pass."""
        none = pd.DataFrame(columns=["motif", "group", "repeat"])
        new, tested = (found.table if isinstance(found, Discovery) else none), _tested(found)
        known = tested.representatives if tested else none
        if is_replicated(loaded):
            side = Verdict.of(found, loaded).leading
            new, known = (rows if len(rows) else none for rows in (side.new, side.known))
        new = new[~new["repeat"].astype(bool)]
        return cls(new, known[~known["group"].isin(new["group"].dropna())])

    @property
    def shown(self) -> "Leaders":
        """Those of the first page."""
        return Leaders(self.new[:_ROWS], self.known[: max(_ROWS - len(self.new), 0)])

    @property
    def names(self) -> list[str]:
        """As the lists of targets call them."""
        return [*self.new["motif"], *self.known["motif"]]


def _tested(found: Discovery | Enrichment) -> Enrichment | None:
    return found._enrichment if isinstance(found, Discovery) else found


def summary(found: Discovery | Enrichment, loaded: Scored, *, from_table: bool) -> list[Block]:
    """The answer in a sentence and a table, and its limits."""
    leaders = Leaders.of(found, loaded)
    opening, *advice = _opening(found, loaded, leaders)
    return [
        Paragraph(opening),
        *_table(found, loaded, leaders.shown),
        *map(Paragraph, [*_further(leaders), *advice]),
        Heading("What to beware of"),
        *map(Paragraph, _cautions(found, leaders, replicated=is_replicated(loaded))),
        *map(Paragraph, [*blind_spot(loaded, from_table=from_table), *_doubts(found, loaded)]),
        SummaryEnd(),
    ]


def _opening(found: Discovery | Enrichment, loaded: Scored, leaders: Leaders) -> list[str]:
    """The first sentence, and then any advice."""
    groups = f"{plural(len(leaders.known), 'group')} of known motifs"
    verb = "goes" if len(leaders.known) == 1 else "go"
    if isinstance(found, Enrichment):
        lines = [f"{groups} {verb} with the scores."] if leaders.names else known_summary(found)
    elif found.motifs:
        lines = [found_count(found, loaded), *only_repeats(found, loaded)]
    else:
        lines = nothing_found(found, loaded)
    if is_replicated(loaded):
        verdict = Verdict.of(found, loaded)
        empty = isinstance(found, Discovery) and not found.motifs
        merged = len(verdict.leading.known) > len(leaders.known)
        headline = verdict.headline + " Known motifs that match a new one share its row." * merged
        return [headline, *lines[0 if empty else 1 :]]
    if isinstance(found, Discovery) and len(leaders.known):
        further = f"Besides, {plural(len(leaders.known), 'further group')} of known motifs"
        lines[0] += f" {further if found.motifs else f'But {groups}'} {verb} with the scores."
    return lines


def _table(found: Discovery | Enrichment, loaded: Scored, shown: Leaders) -> list[Block]:
    test = "p_replicates" if is_replicated(loaded) else "p_value"
    alpha = (found.options if isinstance(found, Discovery) else found._options).alpha
    label = "Genes nearest to the likeliest targets" if loaded.nearest else "Likeliest targets"
    titled = has_several(loaded) or is_replicated(loaded)
    rows, notes = list[list[Cell]](), []

    def add(row: dict[Any, Any], start: list[Cell], share: str, targets: pd.DataFrame) -> None:
        goes = goes_with(row["direction"], row["column"] if titled else "", loaded)
        rows.append([*start, goes, shown_p(row[test], alpha), share])
        notes.append(f"{label}: {first_genes(targets, row['motif'], loaded)}")

    if isinstance(found, Discovery):
        unnamed = "no known motif" if len(found.matches) else "not compared"
        for rank, row in zip(shown.new.index, shown.new.to_dict("records"), strict=True):
            name = shortened(row["best_match"]).replace("/", " / ") or unnamed
            matrix = found.motifs[rank].probabilities
            start: list[Cell] = [_short(row["motif"]), matrix, name]
            add(row, start, percent(row["explained"]), found.targets)
            if loaded.against:
                notes[-1] = f"{_holders(found, row['motif'], loaded)} {notes[-1]}"
    if tested := _tested(found):
        matrices = {motif.name: motif.probabilities for motif in tested._known}
        for row in shown.known.to_dict("records"):
            name = ", ".join(filter(None, [row["factors"], assumption(tested._known)]))
            start = ["known", matrices[row["motif"]], name.replace("/", " / ")]
            add(row, start, f"z = {row['z']:+.1f}", tested.known_targets)
    titles = [
        "Motif", "Logo", "Looks like" if len(shown.new) else "Factor", "Goes with",
        "p against replicates" if is_replicated(loaded) else "p-value",
        "Variance explained" if len(shown.new) else "Strength",
    ]  # fmt: skip
    middle = [0.2, 0.21, 0.23] if titled else [0.235, 0.25, 0.155]
    return [Table(titles, [0.095, *middle, 0.13, 0.135], rows, notes)] if rows else []


def _holders(found: Discovery, motif: str, loaded: Scored) -> str:
    """How common a motif is in the user's set, and in what that was set against."""
    sites = found._every_site
    has = pd.Index(loaded.sequences.ids).isin(sites["sequence"][sites["motif"] == motif])
    own, others = (has[loaded.data.scores == score] for score in (1, 0))
    return (
        f"In {own.sum():,} of your {len(own):,} ({own.mean():.0%}), and in"
        f" {percent(others.mean()) if others.any() else 'none'} of the others."
    )


def _further(leaders: Leaders) -> list[str]:
    """The motifs that the table has no room for."""
    shown, names = leaders.shown, []
    for row in leaders.new[len(shown.new) :].to_dict("records"):
        names.append(noted(_short(row["motif"]), shortened(row["best_match"])))
    for row in leaders.known[len(shown.known) :].to_dict("records"):
        names.append(noted(row["factors"], "known"))
    return [f"More on the next pages: {first_few(names, 3)}."] if names else []


def _short(motif: str) -> str:
    return motif.partition("_")[0]


def _cautions(found: Discovery | Enrichment, leaders: Leaders, *, replicated: bool) -> list[str]:
    """What limits the table's claims."""
    if not leaders.names:
        return []
    text = "A motif that goes with the scores need not cause them, and its targets are candidates."
    compared = not isinstance(found, Discovery) or len(found.matches)
    if len(leaders.known) or (compared and any(leaders.new["best_match"])):
        text += (
            " Related factors share a motif, so any name in a row, or a relative, may be at work."
        )
        if (tested := _tested(found)) and tested.table["gene_score"].notna().any():
            text += " Those whose own genes respond stand first."
    if len(leaders.shown.known):
        text += " z is a known motif's strength, in standard deviations from chance."
    if not isinstance(found, Discovery) or not len(leaders.new):
        return [text]
    text += " Only the p-values allow for the search; the other figures are optimistic."
    count = found.null.permutations if found.null and not replicated else 0
    if count and leaders.new["p_value"].min() < 1.5 / (count + 1):
        text += f" With {count:,} shuffles, no p-value can fall below {1 / (count + 1):.2g}."
    if not compared:
        text += " No known motifs were compared; to name factors, give some with --database."
    return [text]


def _doubts(found: Discovery | Enrichment, loaded: Scored) -> list[str]:
    """What is doubtful in this result, and what composition explains."""
    lines = taxon_doubt(tested._known) if (tested := _tested(found)) else []
    if is_replicated(loaded) and (apart := Verdict.of(found, loaded).apart):
        lines.append(f"Only leads, since the replicates vary as much: {apart.counted}.")
    if isinstance(found, Enrichment):
        return [*lines, composition_paragraph(found._data, found._columns, found._options)]
    repeats = [_short(motif) for motif in found.table["motif"][found.table["repeat"].astype(bool)]]
    if 0 < len(repeats) < len(found.motifs):
        lines.append(f"Part of a repeat family, and not a binding site: {first_few(repeats, 8)}.")
    data = found._independent.data
    return [*lines, composition_paragraph(data, data.by_title, found.options)]
