"""What to tell a user whose run found nothing."""

import numpy as np

from .findings import Discovery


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
