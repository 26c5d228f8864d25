"""The figures about a run as a whole."""

from functools import partial

import numpy as np
import pandas as pd

from ...core.dna import Array
from ...inputs.loaded import Scored
from ...search.grid import BOXES
from ...stats.composition import composition
from ..contrasts import scores_in
from ..findings import Discovery
from .blocks import Picture
from .heat_map import heat_maps
from .methods import adjusted_for
from .panel import BLUE, DIRECTION_COLOURS, GREY, INK, PALE, VERMILION, Panel

_DOMAINS, _DOTS = 8, 1200


def significance(found: Discovery) -> Picture:
    """The real maxima against the null, and the smoothed scores along the suffix array."""
    profile = found._profile
    caption = (
        "Left: the best window of each setting with the real scores (diamonds), and the thresholds"
        " (dashes)."
    )
    if found.null:
        caption += (
            " Grey bars span the best windows of the shuffled scores, from lowest to highest."
        )
    if found._boxed:
        caption += " “Box” is the search for a wide box in a few genes; its scale is nats, not z."
    if profile:
        caption += (
            " Right: the range of the windows along the sorted suffixes, at half-window"
            f" {profile.half_window:,}. Each spike past the threshold is a k-mer that goes with the"
            " scores."
        )
    if len(found._independent.data.by_title) > 1:
        caption += " Each setting is shown in the contrast where its best window lies."
    return Picture(partial(_draw_significance, found), 2.25, caption)


def _draw_significance(found: Discovery, panel: Panel) -> None:
    table, null, profile = (
        found.thresholds.replace([np.inf, -np.inf], np.nan),
        found.null,
        found._profile,
    )
    unit = "z" if found.options.standardise else "Smoothed score"
    places = np.arange(len(table))
    best = f"Best {unit.lower()}" + (" or z" if unit != "z" and found.options.gapped else "")
    axes = panel.axes(0.6, 0.1, 2.9, 1.45, "", best)
    if null:
        maxima = np.where(np.isfinite(null.maxima), null.maxima, np.nan)
        axes.vlines(
            places,
            maxima.min(axis=0),
            maxima.max(axis=0),
            color=PALE,
            linewidth=min(7, 120 / len(table)),
        )
    axes.hlines(table["threshold"], places - 0.4, places + 0.4, color=INK, linewidth=0.8)
    passed = table["observed"] >= table["threshold"]
    axes.scatter(
        places,
        table["observed"],
        12,
        np.where(passed, VERMILION, GREY).tolist(),
        marker="D",
        linewidths=0,
        zorder=3,
    )
    shapes = table["shape"]
    settings = table["half_site"], table["half_window"], table["spatial_length"], shapes
    labels = [_setting_label(*setting) for setting in zip(*settings, strict=True)]
    step = len(labels) // 24 + 1
    axes.set_xticks(places[::step], labels[::step], rotation=90, size=6)
    axes.set_xlim(-0.7, len(table) - 0.3)
    kinds = "Half-window / spatial length" if table["spatial_length"].any() else "Half-window"
    if found.options.gapped:
        kinds += ", or head+tail"
    if any(shapes):
        kinds += " (~: with mismatches)"
    panel.text(2.05, min(1.78 + 0.05 * max(map(len, labels)), 2.25), kinds, ha="center")
    if profile:
        axes = panel.axes(4.2, 0.1, 2.75, 1.45, "Suffixes in alphabetical order (%)", unit)
        along = np.linspace(0, 100, len(profile.high))
        axes.fill_between(along, profile.low, profile.high, color=GREY, linewidth=0.3)
        for sign, level in profile.thresholds.items():
            colour = DIRECTION_COLOURS["high" if sign > 0 else "low"]
            tips = profile.high if sign > 0 else profile.low
            beyond = sign * tips >= sign * level
            axes.vlines(along[beyond], level, tips[beyond], color=colour, linewidth=0.8)
            axes.axhline(level, color=colour, linewidth=0.6, linestyle="--")
        axes.set_xlim(0, 100)


def _setting_label(half_site: int, half_window: int, spatial_length: int, shape: str) -> str:
    if shape:
        return shape if shape == BOXES.shape else f"~{shape}"
    if half_site:
        return f"{half_site}+{half_site}"
    return f"{half_window} / {spatial_length}" if spatial_length else f"{half_window}"


def domains(found: Discovery, loaded: Scored) -> list[Picture]:
    """The sequences with the strongest domains, if there are any."""
    ranked = found.domains.sort_values(
        ["p_value", "strength"], ascending=[True, False], kind="stable"
    )
    names = list(dict.fromkeys(ranked["sequence"]))[:_DOMAINS]
    caption = (
        "The sequences with the strongest domains (bars: red for high scores, blue for low) and"
        " their motif sites (black ticks)."
    )
    return (
        [Picture(partial(_draw_domains, found, loaded, names), 0.6 + 0.2 * len(names), caption)]
        if names
        else []
    )


def _draw_domains(found: Discovery, loaded: Scored, names: list[str], panel: Panel) -> None:
    axes = panel.axes(1.9, 0.1, 5.05, 0.2 * len(names), "Position (bases)", "")
    lengths = pd.Series(loaded.sequences.lengths, loaded.sequences.ids)[names]
    axes.hlines(range(len(names)), 0, lengths, color=GREY, linewidth=0.6)
    for row, name in enumerate(names):
        panel.text(1.8, 0.23 + 0.2 * row, loaded.label(name), room=1.8, ha="right")
        own = found.domains[found.domains["sequence"] == name]
        colours = [DIRECTION_COLOURS[direction] for direction in own["direction"]]
        axes.hlines([row] * len(own), own["start"], own["end"], colors=colours, linewidth=6)
        sites = found.sites[found.sites["sequence"] == name]
        axes.vlines(
            (sites["start"] + sites["end"]) / 2, row - 0.42, row - 0.22, color=INK, linewidth=0.8
        )
    axes.set(xlim=(0, lengths.max()), ylim=(len(names) - 0.5, -0.5), yticks=[])
    axes.spines["left"].set_visible(False)


def confounders(loaded: Scored, adjusted: tuple[str, ...], column: str) -> Picture:
    """The score, in this column if there are several, against GC content and against length."""
    done = f"The search adjusted for {adjusted_for(adjusted) or 'nothing'}."

    def draw(panel: Panel) -> None:
        values, scores = composition(loaded.sequences), scores_in(loaded, column)
        present = ~np.isnan(scores)
        gc, length, scores = values["gc"][present], values["length"][present], scores[present]
        draw_trend(panel.at(0.6, 0.1), 100 * gc, scores, "GC content (%)")
        if np.ptp(length):
            draw_trend(panel.at(4.2, 0.1), length, scores, "Length (unambiguous bases)")

    what = f"Scores in {column}" if column else "Scores"
    what += " (1 for your set, 0 for the others)" * bool(loaded.against)
    return Picture(draw, 1.85, f"{what} against composition, with the mean of each tenth. {done}")


def contrast_map(found: Discovery) -> list[Picture]:
    """Every new motif in every contrast."""
    table, columns = found.table, found.contrasts["column"].unique()
    z = found.contrasts.pivot(index="motif", columns="column", values="z")
    z = z.loc[table["motif"], columns].astype(float)
    rows = [(motif.name, motif.probabilities) for motif in found.motifs]
    strongest = table["column"].to_numpy()[:, None] == np.asarray(columns)
    return heat_maps(rows, z, strongest, "each new motif", "its strongest column")


def draw_trend(panel: Panel, x: Array, scores: Array, label: str) -> None:
    """A sample of the sequences as dots, and the mean score of each tenth as a line."""
    axes = panel.axes(0, 0, 2.75, 1.3, label, "Score")
    step = len(x) // _DOTS + 1
    axes.plot(x[::step], scores[::step], ".", color=PALE, markersize=2, markeredgewidth=0)
    tenth = np.searchsorted(np.unique(np.quantile(x, np.linspace(0.1, 0.9, 9))), x)
    means = pd.DataFrame({"x": x, "score": scores}).groupby(tenth).mean()
    axes.plot(means["x"], means["score"], "o-", color=BLUE, markersize=2.5, linewidth=1)
