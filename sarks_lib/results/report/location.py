"""Where a motif acts, in one sentence and in one plot."""

import math

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...analysis.location import Location
from ...inputs.loaded import Origin
from .panel import GREY, PALE, Panel

LOCATION_CAPTION = (
    "The effect of a site is shown along the sequences, with its 95% interval, above the number of"
    " sites. A shaded stretch is the window in which it acts most."
)

_WIDTH, _HEIGHT, _STRIP = 2.75, 1.05, 0.2
_FEWEST_SITES = 3
"""A stretch with fewer has an interval so wide that it would flatten the others."""


def location_sentence(location: Location | None, origin: Origin) -> str:
    """What the tests of strand and window showed, or "" if neither could be made."""
    if not location:
        return ""
    strand = f"more strongly on the sense strand (p = {location.strand_p_value:.1g})"
    claims = [strand] if location.strand else []
    if location.window:
        stretch = _stretch(location, *location.window, origin)
        claims.append(f"most strongly {stretch} (p = {location.window_p_value:.1g})")
    if claims:
        return f"It acts {', and '.join(claims)}."
    tests = {"strand": location.strand_p_value, "position": location.window_p_value}
    made = " or ".join(name for name, p_value in tests.items() if not math.isnan(p_value))
    return made and f"Its effect was not shown to depend on {made}."


def _stretch(location: Location, start: int, end: int, origin: Origin) -> str:
    """A window in words, counted from the landmark, or else from the nearer end."""
    first, last = int(location.edges[0]), int(location.edges[-1])
    if origin.landmark:
        start, end, landmark = start - origin.offset, end - origin.offset, f"the {origin.landmark}"
        if start < 0 < end:
            return f"from {-start:,} bases before {landmark} to {end:,} after it"
    elif location.from_end or (location.flush and last - end < start):
        start, end, landmark = start - last, end - last, "the sequences' end"
    else:
        landmark = "the sequences' start"
    near, far = sorted([abs(start), abs(end)])
    side = "before" if start < 0 else "after"
    if not near:
        return f"in the {far:,} bases {side} {landmark}"
    if not location.flush and far == last - first:
        return f"{near:,} or more bases {side} {landmark}"
    return f"{near:,} to {far:,} bases {side} {landmark}"


def draw_location(panel: Panel, location: Location, origin: Origin, colour: str) -> None:
    """The effect along the sequences and by strand, over a strip that counts the sites.

    The two plots fill 2.75 by 1.05 inches, and their labels go around that.
    """
    edges = location.edges - origin.offset
    if not location.flush:  # The furthest stretch reaches as far as the longest sequence.
        reach = 1.1 * np.sort(np.abs(edges))[-2] or np.inf
        edges = np.clip(edges, -reach, reach)
    landmark = origin.landmark or ("end" if location.from_end else "start")
    axes = panel.axes(0, 0, _WIDTH, _HEIGHT - _STRIP - 0.05, "", "Effect")
    strip = panel.axes(
        0, _HEIGHT - _STRIP, _WIDTH, _STRIP, f"Position (bases from the {landmark})", "Sites"
    )
    if location.window:
        axes.axvspan(*np.subtract(location.window, origin.offset), color="#EEEEEE", linewidth=0)
    axes.axhline(0, color=PALE, linewidth=0.6)
    middles, strands = (edges[:-1] + edges[1:]) / 2, len(location.effects)
    styles = [("Sense", colour, colour), ("Antisense", GREY, "white")]
    for row, (label, line, fill) in enumerate(styles[:strands]):
        shown = location.sites[row] >= _FEWEST_SITES
        places = (middles + (row - (strands - 1) / 2) * np.diff(edges) / 3)[shown]
        effects, reaches = location.effects[row, shown], 1.96 * location.errors[row, shown]
        axes.vlines(places, effects - reaches, effects + reaches, color=line, linewidth=0.6)
        axes.plot(places, effects, "o", color=line, mfc=fill, ms=2.4, mew=0.6, label=label)
    if location.sites.max() < _FEWEST_SITES:
        panel.text(0.1, 0.25, "Too few sites to show their effect by position", color=GREY)
    elif strands == 2:
        axes.legend(
            ncols=2, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, borderpad=0,
            handletextpad=0, columnspacing=0.8,
        )  # fmt: skip
    sites = location.sites.sum(axis=0)
    strip.stairs(sites, edges, fill=True, color="#BBBBBB")
    strip.set_yticks([sites.max()], [f"{sites.max():.0f}"], va="top")
    axes.set_xticks([])
    axes.spines["bottom"].set_visible(False)
    axes.yaxis.set_major_locator(MaxNLocator(3))
    for each in (axes, strip):
        each.set_xlim(edges[0], edges[-1])
