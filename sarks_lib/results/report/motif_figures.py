"""The parts of a report that show motifs: the table of all, and a figure for each."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from ...analysis.catalogue import Catalogue
from ...analysis.clustering import Clustering
from ...analysis.comparison import SIGNIFICANT_Q, target_label
from ...analysis.location import Location
from ...analysis.naming import namesake_id
from ...analysis.positions import BINS, Positions, bin_pairs, site_positions
from ...core.dna import Array, Sequences
from ...core.errors import percent, plural
from ...core.motif import Motif, MotifSet
from ...inputs.loaded import Located, Origin, Scored
from ...motifs.sites import Sites
from ..contrasts import column_of, has_several, scores_in
from ..verdict import Verdict, shown_p
from .blocks import Block, Cell, Heading, Paragraph, Picture, Table
from .location import LOCATION_CAPTION, draw_location, location_sentence
from .panel import DIRECTION_COLOURS, GREY, INK, Panel

MAX_ROWS, MAX_FIGURES = 60, 20

_MATCHES, _LISTED = 3, 8
_LOGO_ROW, _LISTS, _CROWDING = 0.52, 1.45, 0.45
_JOINT = (
    "“Explains” tells a major motif from a minor one. It is the share of the scores' variance that"
    " is lost when the motif is left out of one model of all these motifs and of what the scores"
    " were adjusted for. z is the motif's strength alone, and joint z is its strength beside the"
    " other motifs. Variance that two motifs share counts for neither."
)


def number(value: Any, form: str = ".2g") -> str:
    """A number for people, or a dash if there is none."""
    return "–" if value is None or math.isnan(value) else format(value, form)


def goes_with(direction: str, column: str, loaded: Located | None) -> str:
    """The scores that a motif goes with, in this column if one is named; or else the set."""
    if isinstance(loaded, Scored) and loaded.against:
        return "your set" if direction == "high" else "the others"
    return f"{direction} scores{column and f' in {column}'}"


def overview(found: Catalogue, loaded: Located | None) -> list[Block]:
    """A row for each motif, and what its columns from the joint model mean."""
    if not found.motifs:
        return []
    return [*motif_table(found, range(len(found.motifs)), loaded), *table_notes(found)]


def motif_table(
    found: Catalogue, ranks: Iterable[int], loaded: Located | None, alpha: float | None = None
) -> list[Block]:
    """The motifs of these ranks. Given the `alpha` that it is held to, with their p_replicates."""
    rows, records = list[list[Cell]](), found.table.to_dict("records")
    for rank in list(ranks)[:MAX_ROWS]:
        row = records[rank]
        column = column_of(found, rank, loaded)
        rows.append([
            f"m{rank + 1}",
            found.motifs.motifs[rank].probabilities,
            goes_with(row["direction"], column, loaded) if row["direction"] else "–",
            *([] if alpha is None else [shown_p(row["p_replicates"], alpha)]),
            percent(row["explained"]),
            number(row["z"], "+.1f"),
            number(row["joint_z"], "+.1f"),
            number(row["p_value"]),
            number(row["sequences"], ",.0f"),
            number(row["effect"], "+.2g" if abs(row["effect"]) < 0.1 else "+.3g"),
            "a repeat family" if row["repeat"] else row["best_match"].replace("/", " / ") or "–",
        ])  # fmt: skip
    titles = [
        "Motif", "Logo", "Goes with", "Explains", "z", "Joint z", "p-value", "Sequences", "Effect",
        "Looks like",
    ]  # fmt: skip
    widths = [0.055, 0.185, 0.105, 0.08, 0.065, 0.07, 0.075, 0.1, 0.085, 0.18]
    if alpha is not None:
        titles.insert(3, "p_replicates")
        widths = [0.055, 0.14, 0.115, 0.105, 0.08, 0.065, 0.065, 0.075, 0.1, 0.075, 0.125]
    elif has_several(loaded):
        widths[1:3], widths[-1] = [0.155, 0.17], 0.145
    return [Table(titles, widths, rows)]


def table_notes(found: Catalogue) -> list[Block]:
    """How many motifs are shown, and what the columns from the joint model mean."""
    blocks: list[Block] = []
    if (count := len(found.motifs)) > MAX_FIGURES:
        shown = (
            f"The table shows the first {MAX_ROWS} motifs, and figures"
            if count > MAX_ROWS
            else "Figures"
        )
        blocks.append(
            Paragraph(f"{shown} follow for the first {MAX_FIGURES}. motifs.tsv has all {count:,}.")
        )
    if found.table["explained"].notna().any():
        blocks.append(Paragraph(_JOINT))
    return blocks


def alignment_height(matches: pd.DataFrame) -> float:
    """The room that `draw_alignment` takes."""
    return _LOGO_ROW * (1 + min(len(matches), _MATCHES))


def draw_alignment(
    panel: Panel,
    motif: Motif,
    matches: pd.DataFrame,
    known: MotifSet,
    room: float,
    namesake: str = "",
) -> None:
    """A motif's logo, above those of its best matches. The one that names it stands first."""
    matches = matches.iloc[np.argsort(matches["target"] != namesake, kind="stable")]
    targets = {target.name: target.probabilities for target in known}
    rows = [(motif.name, 0, motif.probabilities, INK)]
    for match in matches[:_MATCHES].to_dict("records"):
        matrix, sure = targets[match["target"]], match["q_value"] <= SIGNIFICANT_Q
        label = f"{target_label(match['target'], match['target_name'])}, q = {match['q_value']:.2g}"
        if match["orientation"] == "-":
            label, matrix = f"{label}, reversed", matrix[::-1, ::-1]
        if not sure:
            sure = match["target"] == namesake
            label += ", fits the scores" if sure else ", not significant"
        rows.append((label, -match["offset"], matrix, INK if sure else GREY))
    draw_logos(panel, rows, room)


def draw_logos(panel: Panel, rows: list[tuple[str, int, Array, str]], room: float) -> None:
    """Logos under one another, each with its label, first position, matrix and label colour."""
    first = min(start for _, start, _, _ in rows)
    step = min(0.17, room / (max(start + len(matrix) for _, start, matrix, _ in rows) - first))
    for row, (label, start, matrix, colour) in enumerate(rows):
        panel.text(0, row * _LOGO_ROW + 0.11, label, room=room, color=colour)
        panel.logo((start - first) * step, row * _LOGO_ROW + 0.16, step, 0.31, matrix)


@dataclass(frozen=True, eq=False)
class _Placement:
    """Where a motif's sites lie."""

    counts: Array
    """The number of sites in each sequence."""
    positions: Positions
    span: int
    unit: str
    origin: Origin

    @classmethod
    def of(cls, sites: pd.DataFrame, loaded: Located) -> "_Placement":
        every = pd.Index(loaded.sequences.ids).get_indexer(pd.Index(sites["sequence"]))
        counts = np.bincount(every, minlength=len(loaded.sequences))
        sequences, pairs = _own(loaded)
        positions = site_positions(Sites.from_table(sites, sequences), pairs)
        lengths = sequences.lengths
        if np.mean(lengths == lengths.max()) >= 0.95:
            return cls(counts, positions, int(lengths.max()), "bases", loaded.origin)
        return cls(counts, positions, 100, "% of the length", Origin())

    @property
    def scale(self) -> str:
        """What positions are counted in, and from."""
        return f"{self.unit} from the {self.origin.landmark or 'start'}"

    @property
    def crowded(self) -> bool:
        """Whether some stretch holds more sites than its composition accounts for."""
        return self.positions.p_value <= 0.05

    def phrase(self) -> str:
        """Name the stretch in which the sites crowd."""
        found = self.positions
        if not self.crowded:
            return "Its sites lie where the sequences' composition would put them (p > 0.05)."
        bins, total, step = found.bins, found.observed.sum(), self.span / BINS
        return (
            f"{found.observed[bins].sum() / total:.0%} of its sites lie between"
            f" {bins.start * step - self.origin.offset:,.0f} and"
            f" {bins.stop * step - self.origin.offset:,.0f} {self.scale},"
            f" where composition would put {found.expected[bins].sum() / total:.0%}"
            f" (p = {found.p_value:.1g})."
        )


@lru_cache(maxsize=1)
def _own(loaded: Located) -> tuple[Sequences, Array]:
    sequences = loaded.own.sequences
    return sequences, bin_pairs(sequences)


def _location(found: Catalogue, rank: int) -> Location | None:
    return found._locations[rank] if isinstance(found, Clustering) and found._locations else None


def location_table(found: Catalogue, loaded: Located) -> list[Block]:
    """A sentence for each motif that was shown to depend on strand or position."""
    rows: list[list[Cell]] = [
        [motif.name, location_sentence(location, loaded.origin)]
        for rank, motif in enumerate(found.motifs.motifs[:MAX_ROWS])
        if (location := _location(found, rank)) and (location.strand or location.window)
    ]
    table = Table(["Motif", "Strand and position"], [0.24, 0.76], rows)
    return [Heading("Where the motifs act"), table] if rows else []


def _caption(
    found: Catalogue, rank: int, loaded: Located | None, *, compared: bool, located: bool
) -> str:
    """What there is to say about a motif, but for what `location_table` has, if it is `located`."""
    row = found.table.iloc[rank]
    parts = ["has no significant known match"] if compared else []
    parts = [f"looks like {row['best_match']}"] if row["best_match"] else parts
    parts = ["is part of a repeat family, not a binding site,"] if row["repeat"] else parts
    if row["direction"]:
        side = goes_with(row["direction"], column_of(found, rank, loaded), loaded)
        parts.append(f"goes with {side}")
    text = f"{row['motif']} {' and '.join(parts) or 'was compared with no known motif'}."
    sites = found.sites[found.sites["motif"] == row["motif"]]
    if not loaded or not len(sites) or loaded.origin.joined:
        return text
    location = _location(found, rank)
    told = located and location and (location.strand or location.window)
    acts = "" if told else location_sentence(location, loaded.origin)
    return " ".join(filter(None, [text, acts, _Placement.of(sites, loaded).phrase()]))


def motif_sections(
    found: Catalogue,
    known: MotifSet,
    loaded: Located | None,
    clusters: pd.DataFrame | None,
    every_site: pd.DataFrame | None = None,
    verdict: Verdict | None = None,
    *,
    located: bool = False,
) -> Iterator[Block]:
    """A heading and a figure for each of the first motifs. Those that a `verdict` passes lead."""
    ranks = list(range(len(found.motifs)))
    if verdict:
        ranks = [*verdict.leading.new.index, *verdict.apart.new.index]
    explained: list[str] = []
    for rank in ranks[:MAX_FIGURES]:
        motif, column = found.motifs.motifs[rank], column_of(found, rank, loaded)
        matches = found.matches[found.matches["motif"] == motif.name]
        sites = found.sites if every_site is None else every_site
        placed = loaded and found.table["sites"].iloc[rank]
        placement = (
            _Placement.of(sites[sites["motif"] == motif.name], loaded)
            if loaded and placed
            else None
        )
        members = None if clusters is None else clusters[clusters["motif"] == motif.name]
        location = _location(found, rank)
        stacked = location and placement and placement.crowded
        top = max(alignment_height(matches), _LISTS + (_CROWDING + 0.5 if stacked else 0))
        colour = DIRECTION_COLOURS[found.table["direction"].iloc[rank]]
        caption = _caption(found, rank, loaded, compared=bool(known), located=located)
        if verdict:
            p_value = shown_p(found.table["p_replicates"].iloc[rank], verdict.alpha)
            stands = "stands" if rank in verdict.leading.new.index else "does not stand"
            caption += (
                f" It {stands} out from the replicates' variation (p_replicates = {p_value})."
            )
        keys = [key for key in _keys(placement, location, loaded) if key not in explained]
        explained += keys
        yield Heading(motif.name)
        yield Picture(
            partial(
                _draw_motif, motif, matches, known, members, placement, location, loaded, column,
                colour, top, namesake_id(found.table["best_match"].iloc[rank]),
            ),
            top + (1.65 if placement else 0),
            " ".join([caption, *keys]),
        )  # fmt: skip


def _keys(
    placement: _Placement | None, location: Location | None, loaded: Located | None
) -> Iterator[str]:
    """How to read each of a motif's plots."""
    if not placement:
        return
    if isinstance(loaded, Scored) and not loaded.against:
        yield "Boxes span the quartiles, and whiskers the 5th to 95th percentile."
    if loaded and loaded.origin.joined:
        return
    if placement.crowded or not location:
        yield "The line over the sites shows what composition gives."
    if location:
        yield LOCATION_CAPTION


def _draw_motif(
    motif: Motif, matches: pd.DataFrame, known: MotifSet, members: pd.DataFrame | None,
    placement: _Placement | None, location: Location | None, loaded: Located | None, column: str,
    colour: str, top: float, namesake: str, panel: Panel,
) -> None:  # fmt: skip
    draw_alignment(panel, motif, matches, known, 3.4, namesake)
    if members is not None:
        close = members[members["close"]].drop_duplicates("aligned")[:_LISTED]
        left = close["offset"].min() if len(close) else 0
        words = ["." * (row.offset - left) + row.aligned.strip(".") for row in close.itertuples()]
        panel.text(4.2, 0.11, f"Best of {plural(len(members), 'k-mer')}", color=GREY)
        for row, word in enumerate(words):
            panel.text(4.2, 0.28 + 0.145 * row, word, room=2.3, family="monospace")
    if not placement or not loaded:
        return
    if location:
        draw_location(panel.at(4.2, top + 0.15), location, loaded.origin, colour)
        if placement.crowded:
            _draw_sites(panel.at(4.2, _LISTS + 0.05), placement, _CROWDING, colour)
    elif not loaded.origin.joined:
        _draw_sites(panel.at(4.2, top + 0.15), placement, 1.05, colour)
    if isinstance(loaded, Scored) and loaded.against:
        _draw_shares(panel.at(0.6, top + 0.15), placement.counts, loaded, colour)
    elif isinstance(loaded, Scored):
        scores = scores_in(loaded, column)
        present = ~np.isnan(scores)
        _draw_scores(panel.at(0.6, top + 0.15), placement.counts[present], scores[present], colour)


def _draw_sites(panel: Panel, placement: _Placement, height: float, colour: str) -> None:
    """The sites along the sequences, against what composition gives."""
    axes = panel.axes(0, 0, 2.75, height, f"Position ({placement.scale})", "Sites")
    edges = np.linspace(0, placement.span, BINS + 1) - placement.origin.offset
    axes.stairs(placement.positions.observed, edges, fill=True, color=colour)
    axes.stairs(placement.positions.expected, edges, baseline=None, color=INK, linewidth=0.8)
    axes.set_xlim(edges[0], edges[-1])
    axes.yaxis.set_major_locator(MaxNLocator(round(4 * height), integer=True))


def _draw_shares(panel: Panel, counts: Array, loaded: Scored, colour: str) -> None:
    """How many of the user's sequences have a site, and how many of the others."""
    axes = panel.axes(0, 0, 2.75, 1.05, "", "With a site (%)")
    sides = [counts[loaded.data.scores == score] > 0 for score in (1, 0)]
    axes.bar([0, 1], [100 * side.mean() for side in sides], 0.45, color=[colour, "#BBBBBB"])
    names = ("Yours", "Controls" if loaded.controlled else "Others")
    labels = [
        f"{name} ({has.sum():,} of {len(has):,})" for name, has in zip(names, sides, strict=True)
    ]
    axes.set_xticks([0, 1], labels)
    axes.set_xlim(-0.6, 1.6)


def _draw_scores(panel: Panel, counts: Array, scores: Array, colour: str) -> None:
    """Scores by number of sites, as in the paper's Figure S6."""
    lows = (
        np.unique(np.quantile(counts, [0, 0.25, 0.5, 0.75], method="lower"))
        if np.median(counts) > 2
        else np.unique(np.minimum(counts, 3))
    )
    groups = np.searchsorted(lows, counts, side="right") - 1
    axes = panel.axes(0, 0, 2.75, 1.05, "Sites in the sequence (number of sequences)", "Score")
    axes.use_sticky_edges = False
    spans = np.array(
        [np.quantile(scores[groups == k], [0.05, 0.25, 0.5, 0.75, 0.95]) for k in range(len(lows))]
    )
    places = np.arange(len(lows))
    axes.vlines(places, spans[:, 0], spans[:, 4], color=INK, linewidth=0.7)
    axes.bar(
        places,
        spans[:, 3] - spans[:, 1],
        0.45,
        spans[:, 1],
        color=[colour if low else "#BBBBBB" for low in lows],
        zorder=2,
    )
    axes.hlines(spans[:, 2], places - 0.225, places + 0.225, color=INK, linewidth=1.2, zorder=3)
    axes.set_xlim(-0.6, len(lows) - 0.4)
    labels = [
        f"{low}{'+' if counts[groups == k].max() > low else ''} ({np.sum(groups == k):,})"
        for k, low in enumerate(lows)
    ]
    axes.set_xticks(places, labels)
