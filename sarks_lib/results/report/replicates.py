"""The details of a report from counts: first the motifs that pass against the replicates."""

from ...inputs.loaded import Scored
from ..findings import Discovery, Enrichment
from ..verdict import SET_APART, Side, Verdict
from .blocks import Block, Heading, Paragraph
from .known import known_table
from .motif_figures import motif_table
from .samples import activity_figures

_HOW_TO_READ = (
    "p_replicates takes the samples as the units. It is the chance that the variation between"
    " replicates alone sets any motif's activity so far apart between the conditions, so it needs"
    " no further correction. The p-value takes the genes as the units: it says that a motif goes"
    " with these scores, but not that other samples would give the same scores."
    " A motif must pass both."
)
_WHY_APART = (
    "Samples differ anyway, as in growth and stress, and whole sets of genes move with that. These"
    " samples cannot tell the motifs below from such variation. Take them as leads, which more"
    " replicates may confirm."
)


def unjudged_activities(found: Discovery | Enrichment, loaded: Scored) -> list[Block]:
    """The motifs' activities, if there are counts but no replicates."""
    if loaded.replicates is None:
        return []
    verdict = Verdict.of(found, loaded)
    figures = activity_figures(verdict.apart, found.activity, loaded.replicates, verdict.alpha, 3)
    return [Heading("Activity in each sample"), *figures] if figures else []


def verdict_blocks(verdict: Verdict, found: Discovery | Enrichment, loaded: Scored) -> list[Block]:
    """The tables and activities of the motifs on either side of the verdict."""
    replicates = loaded.replicates
    assert replicates
    run = found if isinstance(found, Discovery) else None
    tested = found._enrichment if isinstance(found, Discovery) else found

    def shown(side: Side, groups: int, rows: int) -> list[Block]:
        blocks: list[Block] = []
        if run and len(side.new):
            blocks += motif_table(run, side.new.index, loaded, verdict.alpha)
        if tested and len(side.known):
            blocks += known_table(tested, run, groups, side.known)
        return blocks + activity_figures(side, found.activity, replicates, verdict.alpha, rows)

    blocks: list[Block] = [Heading("Against the replicates"), *shown(verdict.leading, 20, 4)]
    blocks.append(Paragraph(_HOW_TO_READ))
    if verdict.apart:
        count = f"p_replicates is above {verdict.alpha:g} for {verdict.apart.counted}."
        blocks += [
            Heading(SET_APART),
            Paragraph(f"{count} {_WHY_APART}"),
            *shown(verdict.apart, 8, 2),
        ]
    return blocks
