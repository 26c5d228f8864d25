"""STREME, where it is on the path."""

import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

import sarks_lib
from sarks_lib.core.dna import Array

HAS_STREME = bool(shutil.which("streme"))


def streme(sequences: Mapping[str, str], chosen: Array, *flags: str) -> list[sarks_lib.Motif]:
    """The motifs of the chosen sequences against the others."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, side in (("primary.fa", True), ("control.fa", False)):
            pairs = zip(sequences.items(), chosen, strict=True)
            (folder / file).write_text("".join(f">{k}\n{v}\n" for (k, v), c in pairs if c == side))
        command = ["streme", "--dna", "--p", "primary.fa", "--n", "control.fa", "--text", *flags]
        (folder / "motifs.txt").write_bytes(
            subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
        )
        return list(sarks_lib.read_motifs(folder / "motifs.txt"))


def streme_on_scores(sequences: Mapping[str, str], scores: Array) -> list[sarks_lib.Motif]:
    """The significant motifs of the top quarter against the rest."""
    # STREME stops after reporting one motif that is not significant.
    return streme(sequences, scores >= np.quantile(scores, 0.75), "--patience", "1")[:-1]
