"""STREME and MEME, where they are on the path."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path

import numpy as np

import sarks_lib
from sarks_lib.core.dna import Array, encode, reverse_complement

HAS_STREME = bool(shutil.which("streme"))
HAS_MEME = bool(shutil.which("meme"))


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


def markov_background(sequences: Iterable[str], order: int = 2) -> str:
    """The frequencies of words on both strands, as MEME's background file."""
    text = "N".join(sequences)
    codes, lines = encode(f"{text}N{reverse_complement(text)}"), []
    for size in range(1, order + 2):
        words = np.lib.stride_tricks.sliding_window_view(codes, size)
        counts = np.bincount(words[words.max(axis=1) < 4] @ 4 ** np.arange(size)[::-1])
        shares = zip(product("ACGT", repeat=size), counts / counts.sum(), strict=True)
        lines += [f"{''.join(word)} {share:.6e}\n" for word, share in shares]
    return "".join(lines)


def meme(sequences: Mapping[str, str], background: str) -> tuple[Array, float]:
    """MEME's first matrix and its E-value: at most one site a sequence, on either strand."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "listed.fa").write_text("".join(f">{k}\n{v}\n" for k, v in sequences.items()))
        (folder / "background").write_text(background)
        command = "meme listed.fa -dna -mod zoops -revcomp -bfile background -minw 6 -maxw 24 -text"
        text = subprocess.run(
            command.split(), cwd=folder, capture_output=True, check=True, text=True
        ).stdout
    e_value, rows = re.findall(r"letter-probability matrix:.* E= (\S+) *\n([\d.\s]+)", text)[0]
    matrix = np.array(rows.split(), dtype=float).reshape(-1, 4)
    return matrix / matrix.sum(axis=1, keepdims=True), float(e_value)
