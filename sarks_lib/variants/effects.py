"""Test every variant against every motif, one motif at a time."""

import pickle
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ..core.compiled import thread_map
from ..core.dna import Array
from ..core.motif import Motif, MotifSet
from ..core.options import VariantOptions
from ..core.progress import Progress, silent
from .affinity import TIE, affinities, log_matrices
from .snps import Markov, Snps
from .tails import Tails

EFFECT_COLUMNS = [
    "variant", "motif", "motif_name", "score_ref", "score_alt", "position_ref", "strand_ref",
    "position_alt", "strand_alt", "p_ref", "p_alt", "p_cond_ref", "p_cond_alt", "p_diff", "p_rank",
    "change", "q_diff", "q_rank",
]  # fmt: skip
TOP = 12

_DECADES, _MANTISSAS = 100, 9000


class FalseDiscoveries:
    """Benjamini-Hochberg q-values in fixed memory: p-values of four digits can be counted."""

    def __init__(self) -> None:
        self.levels = np.append(
            (np.arange(1000, 10_000) * 10.0 ** np.arange(-_DECADES - 3, -3)[:, None]).ravel(), 1.0
        )
        self.counts = np.zeros(_DECADES * _MANTISSAS + 1, dtype=np.int64)

    def add(self, p_values: Array) -> Array:
        """Count p-values, and return them rounded up to four digits."""
        places = np.searchsorted(self.levels, p_values * (1 - 1e-9))
        np.add.at(self.counts, places, 1)
        return np.asarray(self.levels[places])

    def q_values(self) -> Array:
        """The q-value at each of the `levels`."""
        ranks = np.cumsum(self.counts)
        scaled = np.where(self.counts > 0, self.levels * ranks[-1] / np.maximum(ranks, 1), 1.0)
        return np.minimum.accumulate(np.minimum(scaled, 1)[::-1])[::-1]


@dataclass
class Summary:
    """What is known once all rows have been seen."""

    top: pd.DataFrame
    tests: int = 0
    significant: int = 0
    """Those whose q_rank is at most 0.05."""


class VariantEffects:
    """The rows of effects.tsv. They wait in a temporary file until their q-values are known."""

    def __init__(
        self, snps: Snps, skipped: pd.DataFrame, motifs: MotifSet, options: VariantOptions
    ) -> None:
        self.skipped, self._rows = skipped, self._read()
        self.snps, self.motifs, self.options = snps, motifs, options
        self.background = Markov.fit(snps)
        self.summary = Summary(pd.DataFrame(columns=EFFECT_COLUMNS))
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115
        self._rates = {test: FalseDiscoveries() for test in ("diff", "rank")}
        self._q_values: dict[str, Array] = {}

    def compute(self, progress: Progress = silent) -> "VariantEffects":
        """Run all the tests."""
        options = self.options
        best: list[pd.DataFrame] = []
        for first in range(0, len(self.motifs), options.threads):
            progress("Testing variants", first, len(self.motifs))
            group = self.motifs.motifs[first : first + options.threads]
            for rows in thread_map(
                partial(motif_effects, self.snps, self.background, options), group, options.threads
            ):
                for test, rate in self._rates.items():
                    rows[f"p_{test}"] = rate.add(rows[f"p_{test}"].to_numpy())
                best = [pd.concat([*best, rows.nsmallest(TOP, "p_rank")]).nsmallest(TOP, "p_rank")]
                pickle.dump(rows[rows["p_rank"] <= (options.p_value or 1)], self._spool)
        progress("Testing variants", len(self.motifs), len(self.motifs))
        self._q_values = {test: rate.q_values() for test, rate in self._rates.items()}
        counts = self._rates["rank"].counts
        top = self._finished(best[0]) if best else self.summary.top
        self.summary = Summary(
            top, int(counts.sum()), int(counts[self._q_values["rank"] <= 0.05].sum())
        )
        return self

    def __iter__(self) -> Iterator[pd.DataFrame]:
        return self

    def __next__(self) -> pd.DataFrame:
        return next(self._rows)

    def _read(self) -> Iterator[pd.DataFrame]:
        """The rows of each motif in turn. They can be read once."""
        with self._spool as spool:
            spool.seek(0)
            for _ in self.motifs:
                yield self._finished(pickle.load(spool))

    def _finished(self, rows: pd.DataFrame) -> pd.DataFrame:
        found = {
            f"q_{test}": self._q_values[test][
                np.searchsorted(rate.levels, rows[f"p_{test}"].to_numpy())
            ]
            for test, rate in self._rates.items()
        }
        return rows.assign(variant=self.snps.ids[rows.index], **found)[EFFECT_COLUMNS]


def motif_effects(
    snps: Snps, background: Markov, options: VariantOptions, motif: Motif
) -> pd.DataFrame:
    """One motif's rows, indexed by the variants' numbers. Those too near an N have none."""
    width, logs = (
        motif.width,
        log_matrices(motif, options.pseudocount, both_strands=options.strand != "forward"),
    )
    which = np.flatnonzero(snps.reach >= width)
    windows, tails = snps.around(which, width - 1), Tails.of(logs, background, options.seed)
    scores, placements = affinities(windows, logs)
    found: dict[str, Array] = {}
    for allele, bases in (("ref", windows[:, width - 1]), ("alt", snps.alternatives[which])):
        score, placement = (each[np.arange(len(which)), bases] for each in (scores, placements))
        found |= {
            f"score_{allele}": score,
            f"position_{allele}": placement % width - (width - 1),
            f"strand_{allele}": np.where(placement < width, "+", "-"),
            f"p_{allele}": tails.allele(score),
            f"p_cond_{allele}": tails.conditional(score),
        }
    change = found["score_alt"] - found["score_ref"]
    return pd.DataFrame(found, index=which).assign(
        motif=motif.name,
        motif_name=motif.description,
        p_diff=tails.difference(np.abs(change)),
        p_rank=tails.rank(np.abs(np.log(found["p_ref"]) - np.log(found["p_alt"]))),
        change=np.select([change > TIE, change < -TIE], ["gain", "loss"], "none"),
    )
