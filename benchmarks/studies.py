"""The real studies, and the two checks on them that owe nothing to the method."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

import sarks_lib
from sarks_lib.core.dataset import as_sequences
from sarks_lib.core.dna import Array, decode, encode
from sarks_lib.core.shuffling import shuffled

from .matrices import occupancy
from .public import DATA, mo2015

BLOCK, FOLDS = 200, 5


class Study(NamedTuple):
    """Scored sequences, each in one of five folds, and how a user would run them."""

    sequences: dict[str, str]
    scores: "pd.Series[float]"
    folds: "pd.Series[int]"
    taxon: str | None = None
    """JASPAR's collection for the species, if it has one that applies."""
    rna: bool = False
    ranks: bool = False

    def discover(self, *, threads: int, seed: int | None = None) -> sarks_lib.Discovery:
        """Run the default search."""
        known = sarks_lib.read_jaspar(self.taxon) if self.taxon else sarks_lib.MotifSet(())
        return sarks_lib.discover(
            self.sequences, self.scores, known=known, rna=self.rna, ranks=self.ranks,
            threads=threads, seed=seed,
        )  # fmt: skip

    def part(self, folds: Sequence[int]) -> "Study":
        """Keep these folds."""
        ids = self.folds.index[self.folds.isin(folds)]
        sequences = {name: self.sequences[name] for name in ids}
        return self._replace(sequences=sequences, scores=self.scores[ids], folds=self.folds[ids])


def _by_row(sequences: dict[str, str], scores: "pd.Series[float]") -> Study:
    return Study(sequences, scores, pd.Series(np.arange(len(scores)) % FOLDS, scores.index))


def _read(fasta: str, table: str, column: str) -> Study:
    study = _by_row(*sarks_lib.read_inputs(DATA / fasta, DATA / table, score_column=column))
    rows = pd.read_csv(DATA / table, sep="\t", index_col=0)
    return study._replace(folds=rows["fold"][study.scores.index]) if "fold" in rows else study


def _assayed(name: str, taxon: str | None, column: str = "score") -> Study:
    return _read(f"studies/{name}.fa.gz", f"studies/{name}.tsv.gz", column)._replace(taxon=taxon)


def _yeast(table: str, column: str) -> Study:
    folder = DATA / "yeast"
    inputs = sarks_lib.load_inputs(
        scores=folder / table, genome=folder / "genome.fa.gz", annotation=folder / "genes.gtf.gz",
        score_column=column, repeated_scores="mean",
    )  # fmt: skip
    assert inputs.scores is not None
    return _by_row(inputs.sequences, inputs.scores)._replace(taxon="fungi")


STUDIES: dict[str, Callable[[], Study]] = {
    "human_ifng": partial(_assayed, "human_ifng", "vertebrates"),
    "hesc_mpra": partial(_assayed, "hesc_mpra", "vertebrates"),
    "plant_starr": partial(_assayed, "plant_starr", "plants"),
    "mo2015": lambda: _by_row(*mo2015())._replace(taxon="vertebrates"),
    "ecoli_mpra": partial(_assayed, "ecoli_mpra", None),
    "yeast_msn24": partial(_yeast, "msn24_deseq2.tsv.gz", "stat"),
    "yeast_half_lives": lambda: _read(
        "yeast/utr3.fa.gz", "yeast/half_lives_sun.tsv.gz", "hlt.wt"
    )._replace(rna=True, ranks=True),
    "utrseq": lambda: _read(
        "rna/utrseq.fa.gz", "rna/utrseq_scores.tsv.gz", "log2_late_over_early"
    )._replace(rna=True),
    "fly_mir1": lambda: _assayed("fly_mirna", None, "miR1")._replace(rna=True),
}


@cache
def study(name: str) -> Study:
    """Read one of the `STUDIES`."""
    if not (DATA / "studies").is_dir():
        raise SystemExit(f"no studies in {DATA}; set SARKS_DATA (see docs/development.md)")
    return STUDIES[name]()


def block_shuffled(sequences: Mapping[str, str], seed: int) -> dict[str, str]:
    """Shuffle each block of 200 bases, keeping its dinucleotides. No motif is left."""
    blocks = {
        f"{number:09d} {start:09d}": letters[start : start + BLOCK]
        for number, letters in enumerate(sequences.values())
        for start in range(0, len(letters), BLOCK)
    }
    mixed, ids = shuffled(as_sequences(blocks), seed), list(sequences)
    joined = dict.fromkeys(ids, "")
    for number, name in enumerate(mixed.ids):
        joined[ids[int(name[:9])]] += decode(mixed[number])
    return joined


def replication_t(found: sarks_lib.Discovery, unseen: Study) -> Array:
    """Each motif's t on unseen sequences, signed so that its own direction is positive.

    The ranked scores are regressed on all the motifs' saturated occupancies, the 16 dinucleotide
    frequencies and log length.
    """
    texts = [unseen.sequences[name] for name in unseen.scores.index]
    lengths = np.array([len(text) for text in texts])
    strands = 1 + found.motifs.both_strands
    odds = [
        occupancy(motif.probabilities, texts, strands) * 0.2 / strands / lengths.mean()
        for motif in found.motifs
    ]
    pairs = [np.bincount(5 * c[:-1] + c[1:], minlength=25) for c in map(encode, texts)]
    pairs_of_bases = np.reshape(pairs, (-1, 5, 5))[:, :4, :4].reshape(-1, 16)
    design = np.column_stack(
        [
            *(each / (1 + each) for each in odds),
            pairs_of_bases / np.maximum(lengths - 1, 1)[:, None],
            np.log(lengths),
            np.ones(len(texts)),
        ]
    )
    inverse, ranks = np.linalg.pinv(design, rcond=1e-10), unseen.scores.rank().to_numpy()
    slopes = inverse @ ranks
    spread = np.std(ranks - design @ slopes, ddof=design.shape[1])
    t = (slopes / spread / np.linalg.norm(inverse, axis=1).clip(1e-300))[: len(odds)]
    return np.asarray(t * np.where(found.table["direction"] == "high", 1, -1))
