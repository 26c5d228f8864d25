"""JASPAR CORE, offline, from the databases that pyjaspar ships."""

import sqlite3
from contextlib import closing
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import numpy as np

from ...core.choices import RELEASES, TAXA
from ...core.dna import BASES
from ...core.errors import OptionError
from ...core.motif import Motif, MotifSet
from ...core.options import require_choice

# pyjaspar's own fetch_motifs asks several questions for each motif, and takes seconds.
_LATEST_VERSIONS = """
    SELECT ID, BASE_ID || '.' || MAX(VERSION), NAME FROM MATRIX
    WHERE COLLECTION = 'CORE' GROUP BY BASE_ID
"""
_IN_TAXON = "SELECT ID FROM MATRIX_ANNOTATION WHERE TAG = 'tax_group' AND VAL = ?"
_FAMILIES = "SELECT ID, VAL FROM MATRIX_ANNOTATION WHERE TAG IN ('class', 'family') ORDER BY TAG"
_COUNTS = "SELECT row, col, val FROM MATRIX_DATA WHERE ID = ?"


@cache
def read_jaspar(taxon: str = TAXA[0], release: str | int = RELEASES[0]) -> MotifSet:
    """Read JASPAR CORE, with no network.

    Args:
        taxon: "vertebrates", "plants", "insects", "nematodes", "fungi", "urochordates" or "all".
        release: The year of a release; they are two years apart, from 2014.

    Returns:
        The latest version of each motif, with its factor as `description`.
    """
    require_choice("taxon", taxon, TAXA)
    require_choice("release", str(release), RELEASES)
    # Importing pyjaspar would load Biopython, which takes as long as reading the motifs.
    file = distribution("pyjaspar").locate_file(f"pyjaspar/data/JASPAR{release}.sqlite")
    motifs = []
    with closing(sqlite3.connect(f"{Path(str(file)).as_uri()}?mode=ro", uri=True)) as database:
        wanted = {number for (number,) in database.execute(_IN_TAXON, [taxon])}
        families = {number: text for number, text in database.execute(_FAMILIES) if text.strip()}
        for number, name, factor in database.execute(_LATEST_VERSIONS).fetchall():
            if taxon == "all" or number in wanted:
                cells = database.execute(_COUNTS, [number]).fetchall()
                counts = np.zeros((max(position for _, position, _ in cells), 4))
                for base, position, value in cells:
                    counts[position - 1, BASES.index(base)] = value
                totals = counts.sum(axis=1, keepdims=True)
                motifs.append(
                    Motif(
                        name,
                        counts / totals,
                        max(round(totals.max()), 1),
                        description=factor,
                        family=families.get(number, ""),
                    )
                )
    if not motifs:
        raise OptionError(f"JASPAR {release} has no motifs of {taxon}; choose a later release")
    source = f"JASPAR {release} CORE ({taxon}; jaspar.elixir.no)"
    return MotifSet(tuple(motifs), source=source, taxon=taxon)
