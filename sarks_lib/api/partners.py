"""The step of `sarks run` that looks for the leading motifs' partners."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..analysis.comparison import compare_motifs, target_label
from ..analysis.naming import assumption, best_names, noted
from ..analysis.partners import MOST_LEADING, Common, Held, Partner, find_partners
from ..core.motif import Motif, MotifSet
from ..motifs.model import SiteModel
from ..motifs.scanning import Scanner
from ..motifs.sites import Sites
from ..results.findings import PARTNER_COLUMNS, Discovery
from .enrichment import Screen


def with_partners(found: Discovery, known: MotifSet, screen: Screen | None = None) -> Discovery:
    """The same results, with the partners of the first motifs that are no repeats.

    Args:
        found: The motifs, already named. Each is searched in its own column of scores.
        known: The motifs that name the partners.
        screen: The known motifs' own tests. Without them, only words and new motifs are candidates.
    """
    leading = np.flatnonzero(~found.table["repeat"])[:MOST_LEADING].tolist()
    if not leading or not found.options.standardise:
        return found
    sequences, sites = found._independent.data.sequences, found._every_site
    tested = screen.known if screen else MotifSet(())

    def held(motif: Motif, model: SiteModel) -> Held:
        own = Sites.from_table(sites[sites["motif"] == motif.name], sequences)
        return Held(motif.probabilities, own, model.stranded)

    common = Common(
        Scanner(sequences, both_strands=found.motifs.both_strands),
        found._leading.response.basis,
        list(map(held, found.motifs, found._models)),
        [motif.probabilities for motif in tested],
        screen.tests.regression.occupancies if screen else np.zeros((0, len(sequences)), "f"),
        found._independent.data.neighbours,
    )
    scores = {k: found._trainings[found.table["column"][k]].scores for k in leading}
    partners = find_partners(common, scores, found.options)

    def row(number: int, partner: Partner) -> tuple[str, str, str, float, float]:
        motif = Motif("partner", partner.matrix, rna=found.motifs.rna)
        if partner.known is not None:
            name = target_label(tested[partner.known].name, tested[partner.known].description)
            name = noted(name, assumption(tested))
        elif partner.new is not None:
            name = found.table["best_match"][partner.new]
        else:
            query = replace(found.motifs, motifs=(motif,))
            name = best_names(query, known, compare_motifs(query, known)).get(motif.name, "")
        return found.motifs[number].name, motif.consensus, name, partner.z, partner.p_value

    rows = [row(number, each) for number, own in partners.items() for each in own]
    table = pd.DataFrame(rows, columns=PARTNER_COLUMNS).astype({"z": float, "p_value": float})
    return replace(found, partners=table, _partners=tuple(partners.items()))
