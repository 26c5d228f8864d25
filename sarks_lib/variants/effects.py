"""Test every variant against every motif, one motif at a time."""

import pickle
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..core.compiled import thread_map
from ..core.dna import Array
from ..core.motif import Motif, MotifSet
from ..core.options import VariantOptions
from ..core.progress import Progress, silent
from .affinity import TIE, affinities, log_matrices
from .alleles import Markov, Variants
from .indels import indel_p_values
from .tails import Tails, word_tail

EFFECT_COLUMNS = [
    "variant", "motif", "motif_name", "score_ref", "score_alt", "position_ref", "strand_ref",
    "position_alt", "strand_alt", "p_ref", "p_alt", "p_cond_ref", "p_cond_alt", "p_diff", "p_rank",
    "change", "q_diff", "q_rank", "gene", "gene_distance",
]  # fmt: skip
TOP = 300

_STRANDS, _CHANGES = (
    np.array(each, dtype=object) for each in (["+", "-"], ["none", "gain", "loss"])
)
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
        self,
        variants: Variants,
        genes: pd.DataFrame,
        skipped: pd.DataFrame,
        motifs: MotifSet,
        options: VariantOptions,
    ) -> None:
        self.variants, self.genes, self.skipped = variants, genes, skipped
        self.motifs, self.options, self._rows = motifs, options, self._read()
        self.background = Markov.fit(variants)
        self.summary = Summary(pd.DataFrame(columns=EFFECT_COLUMNS))
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115
        self._rates = {test: FalseDiscoveries() for test in ("diff", "rank")}
        self._q_values: dict[str, Array] = {}

    def compute(self, progress: Progress = silent) -> "VariantEffects":
        """Run all the tests."""
        options, best = self.options, list[pd.DataFrame]()
        # A variant of unknown strand is tested on both, unless the user chose otherwise.
        both = options.strand == "both" or (options.strand is None and self.motifs.both_strands)
        strands = np.zeros_like(self.variants.strands) if both else self.variants.strands
        strands = np.where(strands == 0, options.strand == "forward", strands)
        test_motif = partial(motif_effects, self.variants, strands, self.background, options)
        step = options.threads * max(1, min(16, 200_000 // (len(strands) + 1)))
        for first in range(0, len(self.motifs), step):
            progress("Testing variants", first, len(self.motifs))
            for rows in thread_map(
                test_motif, self.motifs.motifs[first : first + step], options.threads
            ):
                for test, rate in self._rates.items():
                    rows[f"p_{test}"] = rate.add(rows[f"p_{test}"].to_numpy())
                p_rank = rows["p_rank"].to_numpy()
                best.append(rows.iloc[np.argsort(p_rank, kind="stable")[:TOP]])
                pickle.dump(rows[p_rank <= (options.p_value or 1)], self._spool)
            best = [pd.concat(best).sort_values("p_rank", kind="stable")[:TOP]]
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
        genes = {name: self.genes[name].array[rows.index] for name in self.genes}
        return rows.assign(variant=self.variants.ids[rows.index], **found, **genes)[EFFECT_COLUMNS]


def motif_effects(
    variants: Variants, strands: Array, background: Markov, options: VariantOptions, motif: Motif
) -> pd.DataFrame:
    """One motif's rows, indexed by the variants' numbers. Those too near an N have none.

    Each variant is read on the strand that `strands` gives, or for 0 on both.
    """
    logs = log_matrices(motif, options.pseudocount, both_strands=True)
    fitting = (variants.reach >= motif.width) & (variants.single | (motif.width > 1))
    conditional, parts = word_tail(logs[0], background), []
    for strand in np.unique(strands[fitting]).tolist() or [0]:
        which = np.flatnonzero(fitting & (strands == strand))
        # The background reads alike on both strands, so each has the tails of the other.
        own = logs[{0: slice(2), 1: slice(1), -1: slice(1, 2)}[strand]]
        found = _tested(variants, which, own, Tails.of(own, background, options.seed))
        for allele in ("ref", "alt"):
            found[f"p_cond_{allele}"] = conditional(found[f"score_{allele}"])
            found[f"strand_{allele}"] = _STRANDS[found[f"strand_{allele}"] + (strand < 0)]
        found |= {"motif": motif.name, "motif_name": motif.description}
        parts.append(pd.DataFrame(found, index=which))
    return pd.concat(parts).sort_index() if parts[1:] else parts[0]


def _tested(variants: Variants, which: Array, logs: Array, tails: Tails) -> dict[str, Any]:
    alleles = variants.codes, variants.starts[which].ravel(), variants.lengths[which].ravel()
    scores, positions, strands = (each.reshape(-1, 2) for each in affinities(*alleles, logs))
    p_values = tails.allele(scores)
    p_diff = tails.difference(np.abs(scores[:, 0] - scores[:, 1]))
    p_rank = tails.rank(np.abs(np.log(p_values[:, 0] / p_values[:, 1])))
    if (other := ~variants.single[which]).any():
        shapes = variants.lengths[which[other]], variants.shared[which[other]]
        p_values[other], p_diff[other], p_rank[other] = indel_p_values(
            tails, scores[other], *shapes
        )
    change = scores[:, 1] - scores[:, 0]
    changes = _CHANGES[np.select([change > TIE, change < -TIE], [1, 2])]
    found = {"p_diff": p_diff, "p_rank": p_rank, "change": changes}
    by_allele = {"score": scores, "position": positions, "strand": strands, "p": p_values}
    for name, values in by_allele.items():
        found |= {f"{name}_ref": values[:, 0], f"{name}_alt": values[:, 1]}
    return found
