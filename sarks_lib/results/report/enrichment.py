"""The report of `sarks enrich`."""

from ...core.log import Log
from ...inputs.loaded import Scored
from ..confounding import composition_paragraph
from ..findings import Enrichment
from ..verdict import FROM_SCORES, Verdict, is_replicated
from . import methods
from .blocks import Block, Heading, Paragraph, Report
from .known import HOW_TO_READ, known_map, known_sentence, known_table
from .replicates import unjudged_activities, verdict_blocks
from .samples import sample_section
from .targets import target_section


def enrichment_report(
    found: Enrichment, loaded: Scored, log: Log, *, from_table: bool = False
) -> Report:
    """The answer, the groups, the heat map if there are several columns, and any samples."""
    mapped = known_map(found, replicated=is_replicated(loaded))
    if loaded.replicates and is_replicated(loaded):
        blocks: list[Block] = [
            *verdict_blocks(Verdict.of(found, loaded), found, loaded.replicates),
            Heading("With genes as the units"),
            Paragraph(f"{known_sentence(found)} {HOW_TO_READ}"),
            *mapped,
        ]
    else:
        blocks = [
            Paragraph(known_sentence(found)),
            *([Paragraph(FROM_SCORES)] if from_table else []),
            *mapped,
            *([Heading("The groups")] if mapped else []),
            *known_table(found, None),
            Paragraph(HOW_TO_READ),
            *unjudged_activities(found, loaded),
        ]
    text = methods.input_methods(loaded) + methods.enrichment_methods(found)
    text += f" {methods.COMPOSITION_METHODS}{methods.replicate_methods(loaded, new=False)}"
    blocks += [
        *target_section(found, loaded),
        *sample_section(loaded.replicates),
        Heading("Composition"),
        Paragraph(composition_paragraph(found._data, found._columns, found._options)),
    ]
    return methods.finished(
        "Known motifs that go with the scores", blocks, log, text, rna=found._known.rna
    )
