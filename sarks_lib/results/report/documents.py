"""The report of each command."""

from functools import partial

import pandas as pd

from ...analysis.clustering import Clustering
from ...analysis.naming import best_names, shortened
from ...core.errors import plural
from ...core.log import Log
from ...core.motif import MotifSet
from ...inputs.loaded import Located, Scored
from ..advice import taxon_doubt
from ..contrasts import column_of, has_several
from ..findings import Discovery
from ..verdict import Verdict, is_replicated
from . import methods, run_figures
from .blocks import WIDTH, Block, Heading, Paragraph, Picture, Report
from .enrichment import enrichment_report as enrichment_report
from .evaluation import evaluation_report as evaluation_report
from .known import known_map, known_sentence, known_table
from .motif_figures import (
    MAX_FIGURES,
    alignment_height,
    draw_alignment,
    location_table,
    motif_sections,
    overview,
    table_notes,
)
from .pairs import pair_section
from .panel import Panel
from .partners import partner_section
from .refinement import refinement_report as refinement_report
from .replicates import unjudged_activities, verdict_blocks
from .samples import sample_section
from .summary import Leaders, summary
from .targets import target_section
from .variants import variant_report as variant_report

_HOW_TO_READ = (
    "The p-value is the chance that shuffled scores give anything, anywhere in the search, as"
    " strong as what the motif adds to those found before it. The effect is how much higher the"
    " sequences with a site score."
)
_NAMED = 6
_RANKS = " Effects are in ranks, which run from 0 to 1."


def run_report(
    found: Discovery, loaded: Scored, known: MotifSet, log: Log, *, from_table: bool = False
) -> Report:
    """The answer first, new and known; then each motif, and then the run."""
    verdict = Verdict.of(found, loaded) if is_replicated(loaded) else None
    blocks = summary(found, loaded, from_table=from_table)
    if verdict is not None:
        blocks += verdict_blocks(verdict, found, loaded)
        title, table = "How to read the tables of new motifs", table_notes(found)
    else:
        title, table = "The new motifs", overview(found, loaded)
    if found.motifs:
        blocks += [Heading(title), *table, Paragraph(_HOW_TO_READ + _RANKS * found.options.ranks)]
        blocks += run_figures.contrast_map(found) if has_several(loaded) else []
    if verdict is None:
        blocks += unjudged_activities(found, loaded)
    blocks += location_table(found, loaded)
    data = found._independent.data
    shown = column_of(found, 0, loaded) if found.motifs else ""
    if has_several(loaded) and not shown:
        shown = next(iter(data.by_title))
    blocks += [
        *_known_motifs(found, judged=verdict is not None),
        *target_section(found, loaded, Leaders.of(found, loaded).shown.names),
        *sample_section(loaded.replicates),
        *motif_sections(
            found, known, loaded, found.clusters, found._every_site, verdict, located=True
        ),
        *pair_section(found.pairs, found._spacings, shown),
        *partner_section(found),
        Heading("The search"),
        run_figures.significance(found),
        *run_figures.domains(found, loaded),
        run_figures.confounders(loaded, found.options.adjust, shown),
    ]
    text = methods.run_methods(found, loaded, known)
    return methods.finished(
        "Motifs that go with the scores", blocks, log, text, rna=found.motifs.rna
    )


def _known_motifs(found: Discovery, *, judged: bool) -> list[Block]:
    """If they were `judged` against replicates, their tables stand at the top instead."""
    if not (tested := found._enrichment):
        return []
    apart = (
        " This list has its own error rate. Joint z is what a known motif adds to the new"
        " motifs and the stronger known ones; or, if it names a new motif, to the other new"
        " ones. A motif that is redundant with another has no row."
    )
    if tested.table["gene_score"].notna().any():
        apart += " The number after a name is the score of that factor's own gene."
    return [
        Heading("The known motifs, with genes as the units" if judged else "Known motifs"),
        Paragraph(known_sentence(tested) + apart),
        *([] if judged else known_table(tested, found, 8)),
        *known_map(tested, replicated=judged),
    ]


def cluster_report(found: Clustering, loaded: Located | None, known: MotifSet, log: Log) -> Report:
    """The motifs that k-mers were grouped into."""
    blocks: list[Block] = [
        Paragraph(
            f"Grouped {plural(len(found.clusters), 'k-mer')} into"
            f" {plural(len(found.motifs), 'motif')}."
        ),
        *overview(found, loaded),
        *motif_sections(found, known, loaded, found.clusters),
    ]
    text = f"K-mers were grouped and aligned with {methods.SOFTWARE}."
    if found.table["z"].isna().all() and found.table["p_value"].notna().any():
        text += " A motif's p-value is that of its best k-mer."
    text += methods.joint_methods(found) + methods.location_methods(found)
    if known:
        text += f" {methods.comparison_methods(known.source)}"
    return methods.finished("K-mers grouped into motifs", blocks, log, text, rna=found.motifs.rna)


def comparison_report(
    queries: MotifSet, matches: pd.DataFrame, known: MotifSet, log: Log
) -> Report:
    """Each motif above its best matches, two to a row."""
    names, shown = best_names(queries, known, matches), queries.motifs[:MAX_FIGURES]
    total = plural(len(queries), "motif")
    opening = f"{len(names):,} of {total} significantly resemble a known one."
    if len(queries) > MAX_FIGURES:
        opening += f" The first {MAX_FIGURES} are shown; matches.tsv has all."
    blocks: list[Block] = [Paragraph(line) for line in [opening, *taxon_doubt(known)]]

    if named := [
        f"{m.name} looks like {shortened(names[m.name])}" for m in shown if m.name in names
    ]:
        blocks.append(Paragraph(f"{'; '.join(named[:_NAMED])}."))

    def draw(first: int, panel: Panel) -> None:
        for side, motif in enumerate(shown[first : first + 2]):
            draw_alignment(
                panel.at(side * WIDTH / 2, 0),
                motif,
                matches[matches["motif"] == motif.name],
                known,
                3.3,
            )

    for first in range(0, len(shown), 2):
        caption = " ".join(
            (
                f"{motif.name} looks like {names[motif.name]}."
                if motif.name in names
                else f"{motif.name} has no significant match."
            )
            for motif in shown[first : first + 2]
        )
        blocks.append(Picture(partial(draw, first), alignment_height(matches), caption))
    text = f"{methods.comparison_methods(known.source)} The software was {methods.SOFTWARE}."
    return methods.finished(
        "Which known factor does each motif resemble?", blocks, log, text, rna=queries.rna
    )
