"""The part of a report that names the leading motifs' likeliest targets."""

import pandas as pd

from ...inputs.loaded import Scored
from ..findings import Discovery, Enrichment
from ..verdict import Verdict, is_replicated
from .blocks import Block, Cell, Heading, Paragraph, Table

_MOTIFS, _GENES = 8, 10


def target_section(found: Discovery | Enrichment, loaded: Scored) -> list[Block]:
    """A row for each of the first new and known motifs. With replicates, only those that pass."""
    verdict = Verdict.of(found, loaded) if is_replicated(loaded) else None
    tested = found._enrichment if isinstance(found, Discovery) else found
    rows, files = list[list[Cell]](), []
    if isinstance(found, Discovery):
        new = verdict.leading.new if verdict else found.table
        for motif in new["motif"][~new["repeat"].astype(bool)][:_MOTIFS]:
            rows.append([motif, _first_genes(found.targets, motif, loaded)])
        files += ["targets.tsv"] if rows else []
    if tested and len(groups := verdict.leading.known if verdict else tested.representatives):
        for motif, name in groups[["motif", "name"]].to_numpy()[:_MOTIFS]:
            title = motif if name in ("", motif) else f"{name} ({motif})"
            rows.append([title, _first_genes(tested.known_targets, motif, loaded)])
        files.append("known_targets.tsv")
    if not rows:
        return []
    peaks = " A peak stands under the name of its nearest gene." if loaded.nearest else ""
    text = (
        f"The order weighs the strength of a sequence's sites together with its score.{peaks}"
        " These are candidates to test: a site and a response do not prove that the factor binds"
        f" there. The whole lists, with the place of each best site, are in {' and '.join(files)}."
    )
    table = Table(["Motif", "First targets"], [0.26, 0.74], rows)
    return [Heading("The likeliest targets"), table, Paragraph(text)]


def _first_genes(targets: pd.DataFrame, motif: str, loaded: Scored) -> str:
    own = targets[(targets["motif"] == motif) & targets["score"].notna()]
    if loaded.against:
        own = own[own["score"] > 0]
    pairs = zip(own["sequence"].tolist(), own["gene"].tolist(), strict=True)
    labels = dict.fromkeys(gene or loaded.label(name) for name, gene in pairs)
    return ", ".join(list(labels)[:_GENES]) or "none"
