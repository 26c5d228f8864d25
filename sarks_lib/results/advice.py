"""What to tell a user in a few lines."""

import numpy as np

from ..core.errors import plural
from .findings import Discovery, Enrichment


def nothing_found(found: Discovery) -> list[str]:
    """How near the best window came, and what to try."""
    options, table = found.options, found.thresholds
    lines = ["No motif was found."]
    if not found._response.residuals.any():
        return [
            *lines,
            f"The scores are wholly explained by {', '.join(options.adjust)}. Try --adjust none.",
        ]
    if not np.isfinite(table["observed"]).any():
        return [*lines, "The repeat filter rejected every window. Try a larger -g."]
    if table["p_value"].notna().any():
        lines[0] += f" The best window has a family-wise p-value of {table['p_value'].min():.2g}."
    tips = [
        (
            "Give all measured genes, not only the significant ones, with a signed statistic as the"
            " score."
        ),
        "Use other or longer regions, such as 1 kb on either side of the transcription start.",
    ]
    if (table["observed"] >= table["threshold"]).any():
        tips.insert(0, "Lower --k-min: some windows passed, but left no k-mer that long.")
    if not options.ranks:
        tips.append("If a few scores dwarf the rest, use their ranks (--ranks).")
    if options.exact_only and not options.gapped:
        tips.append("Search for motifs with a gap in the middle (--gapped).")
    if options.preset == "paper":
        tips.append("Leave out --preset paper: the defaults read both strands and both directions.")
    return [*lines, "What to try:", *(f"- {tip}" for tip in tips)]


def known_summary(found: Enrichment | None) -> list[str]:
    """Which known motifs go with the scores."""
    if found is None:
        return []
    groups, several = found.representatives, found.table["column"].nunique() > 1
    if groups.empty:
        best = found.table.iloc[0]
        if best["p_value"] <= found._options.alpha:
            return [f"No known motif adds to the new ones ({len(found._known):,} tested)."]
        return [
            f"None of {len(found._known):,} known motifs is significant. The nearest is"
            f" {best['name']}, with p = {best['p_value']:.2g}."
        ]
    return [
        f"Known motifs that go with the scores, in {plural(len(groups), 'group')}:",
        *(
            f"  {row.factors}: {row.direction}{f' in {row.column}' if several else ''},"
            f" z = {row.z:.1f}, joint z = {row.joint_z:.1f}, p = {row.p_value:.2g}"
            for row in groups[:10].itertuples()
        ),
    ]
