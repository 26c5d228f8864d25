"""The part of a report that names the leading motifs' likeliest targets."""

from collections.abc import Collection

import pandas as pd

from ...inputs.loaded import Scored
from ..findings import Discovery, Enrichment
from ..verdict import Verdict, is_replicated
from .blocks import Block, Cell, Heading, Paragraph, Table

_MOTIFS, _GENES = 8, 10
_FEWEST, _LETTERS = 3, 110
"""Of long ids, fewer are named."""


def target_section(
    found: Discovery | Enrichment, loaded: Scored, told: Collection[str]
) -> list[Block]:
    """A row for each leading motif that is not `told` already. With replicates, it must pass."""
    verdict = Verdict.of(found, loaded) if is_replicated(loaded) else None
    tested = found._enrichment if isinstance(found, Discovery) else found
    rows, files = list[list[Cell]](), []
    if isinstance(found, Discovery):
        new = verdict.leading.new if verdict else found.table
        for motif in new["motif"][~new["repeat"].astype(bool)][:_MOTIFS]:
            if motif not in told:
                rows.append([motif, first_genes(found.targets, motif, loaded)])
        files += ["targets.tsv"] if len(found.targets) else []
    if tested and len(groups := verdict.leading.known if verdict else tested.representatives):
        for motif, name in groups[["motif", "name"]].to_numpy()[:_MOTIFS]:
            title = motif if name in ("", motif) else f"{name} ({motif})"
            if motif not in told:
                rows.append([title, first_genes(tested.known_targets, motif, loaded)])
        files.append("known_targets.tsv")
    if not rows and not told:
        return []
    peaks = " A peak stands under the name of its nearest gene." if loaded.nearest else ""
    text = (
        f"The order weighs the strength of a sequence's sites together with its score.{peaks}"
        " A site and a response do not prove that the factor binds there."
        f" The whole lists, with the place of each best site, are in {' and '.join(files)}."
    )
    table = [Table(["Motif", "Likeliest targets"], [0.26, 0.74], rows)] if rows else []
    return [Heading("More on targets"), *table, Paragraph(text)]


def first_genes(targets: pd.DataFrame, motif: str, loaded: Scored) -> str:
    """The head of a motif's list, without the genes that have no score or are controls."""
    own = targets[(targets["motif"] == motif) & targets["score"].notna()]
    if loaded.against:
        own = own[own["score"] > 0]
    pairs = zip(own["sequence"].tolist(), own["gene"].tolist(), strict=True)
    labels = dict.fromkeys(gene or loaded.label(name) for name, gene in pairs)
    first = list(labels)[:_GENES]
    while len(first) > _FEWEST and len(", ".join(first)) > _LETTERS:
        first.pop()
    return ", ".join(first) or "none"
