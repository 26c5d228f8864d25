"""What to tell a user in a few lines."""

import numpy as np

from ..analysis.naming import assumption, noted
from ..core.errors import plural
from ..core.motif import MotifSet
from ..inputs.loaded import Scored
from .contrasts import has_several
from .findings import Discovery, Enrichment
from .reach import within_reach
from .verdict import shown_p

_LISTED = 10


def found_count(found: Discovery, loaded: Scored) -> str:
    """How many motifs were found, and in what."""
    columns = f" and {len(loaded.contrasts):,} contrasts" if has_several(loaded) else ""
    sequences = len(loaded.own.sequences)
    text = f"Found {plural(len(found.motifs), 'motif')} in {sequences:,} sequences{columns}."
    repeats = int(found.table["repeat"].sum())
    if 0 < repeats < len(found.motifs):
        text += f" Of these, {repeats:,} {'is a repeat' if repeats == 1 else 'are repeats'}."
    return text


def taxon_doubt(known: MotifSet) -> list[str]:
    """What to say if the inputs did not tell which of JASPAR's collections to use."""
    text = f"The known motifs are those of {known.taxon}. If that is wrong, set --taxon."
    return [text] if assumption(known) else []


def nothing_found(found: Discovery, loaded: Scored | None = None) -> list[str]:
    """How near the best window came, what was within reach, and what to try."""
    counted = loaded is not None and loaded.replicates is not None
    options, table = found.options, found.thresholds
    known = found._enrichment is not None and len(found._enrichment.representatives)
    lines = ["No new motif was found." if known else "No motif was found."]
    if len(found._independent.data.by_title) == 1 and not found._response.residuals.any():
        return [
            *lines,
            f"The scores are wholly explained by {', '.join(options.adjust)}. Try --adjust none.",
        ]
    if not np.isfinite(table["observed"]).any():
        return [*lines, "The repeat filter rejected every window. Try a larger -g."]
    passed = bool((table["observed"] >= table["threshold"]).any())
    lines[0] += f" {_how_near(found, passed)}"
    lines += within_reach(found, loaded) if loaded else []
    tips = [
        "Give all measured genes, not only the significant ones"
        + ("." if counted else ", with a signed statistic as the score."),
        "Use other or longer regions, such as 1 kb on either side of the transcription start.",
    ]
    if len(found.kmers):
        tips.insert(0, "Look at the k-mers in kmers.tsv, but take them as leads only.")
    elif passed:
        tips.insert(0, "Lower --k-min.")
    if not options.ranks:
        tips.append("If a few scores dwarf the rest, use their ranks (--ranks).")
    if options.exact_only and not options.gapped:
        tips.append("Search for motifs with a gap in the middle (--gapped).")
    if options.preset == "paper":
        tips.append("Leave out --preset paper: the defaults read both strands and both directions.")
    return [*lines, "What to try:", *(f"- {tip}" for tip in tips)]


def only_repeats(found: Discovery, loaded: Scored) -> list[str]:
    """What was within reach, if nothing but repeats was found."""
    if not found.motifs or not found.table["repeat"].all():
        return []
    return ["Only repeat families were found, and no binding site.", *within_reach(found, loaded)]


def _how_near(found: Discovery, passed: bool) -> str:
    """The step at which the search ended: its thresholds, its k-mers, its seeds or its motifs."""
    options, p_value = found.options, found.thresholds["p_value"].astype(float).min()
    shown = shown_p(p_value, options.alpha)
    evidence = "" if np.isnan(p_value) else f" (best window: family-wise p = {shown})"
    if len(found.kmers):
        others = len(found.kmers) - 1
        words = found.kmers["kmer"].iloc[0]
        if others:
            words += f" and {plural(others, 'other k-mer')}"
        cause = (
            "the motif fitted to the best seed did not pass the test itself"
            if found._seeded
            else "the signal rests on only one or two sequences with extreme scores"
        )
        return f"{words} passed the search{evidence}, but {cause}."
    if passed:
        return (
            f"Some windows passed the search{evidence}, but their suffixes share no word of"
            f" {options.k_min} or more letters."
        )
    if np.isnan(p_value):
        return "No window reached the thresholds that were given."
    if p_value <= options.alpha:
        return f"No window reached its threshold{evidence}, which is stricter than --alpha."
    return f"The best window has a family-wise p-value of {shown}."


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
    title = noted("Known motifs that go with the scores", assumption(found._known))
    lines = [
        f"{title}, in {plural(len(groups), 'group')}:",
        *(
            f"  {row.factors}: {row.direction}{f' in {row.column}' if several else ''},"
            f" z = {row.z:.1f}, joint z = {row.joint_z:.1f}, p = {row.p_value:.2g}"
            for row in groups[:_LISTED].itertuples()
        ),
    ]
    if len(groups) > _LISTED:
        lines.append(f"  and {len(groups) - _LISTED:,} more")
    return lines
