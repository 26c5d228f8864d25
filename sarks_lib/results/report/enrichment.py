"""The report of `sarks enrich`."""

from ...core.log import Log
from ...inputs.loaded import Scored
from ..findings import Enrichment
from ..verdict import Verdict, is_replicated
from . import methods
from .blocks import Block, Heading, Paragraph, Report
from .known import HOW_TO_READ, known_map, known_sentence, known_table
from .replicates import unjudged_activities, verdict_blocks
from .samples import sample_section
from .summary import Leaders, summary
from .targets import target_section


def enrichment_report(
    found: Enrichment, loaded: Scored, log: Log, *, from_table: bool = False
) -> Report:
    """The answer, the groups, the heat map if there are several columns, and any samples."""
    mapped = known_map(found, replicated=is_replicated(loaded))
    if is_replicated(loaded):
        blocks: list[Block] = [
            *verdict_blocks(Verdict.of(found, loaded), found, loaded),
            Heading("With genes as the units"),
            Paragraph(f"{known_sentence(found)} {HOW_TO_READ}"),
            *mapped,
        ]
    else:
        blocks = [
            Heading("The groups"),
            Paragraph(known_sentence(found)),
            *mapped,
            *known_table(found, None),
            Paragraph(HOW_TO_READ),
            *unjudged_activities(found, loaded),
        ]
    text = methods.input_methods(loaded) + methods.enrichment_methods(found)
    text += f" {methods.COMPOSITION_METHODS}{methods.replicate_methods(loaded, new=False)}"
    blocks = [
        *summary(found, loaded, from_table=from_table),
        *blocks,
        *target_section(found, loaded, Leaders.of(found, loaded).shown.names),
        *sample_section(loaded.replicates),
    ]
    return methods.finished(
        "Known motifs that go with the scores", blocks, log, text, rna=found._known.rna
    )
