"""The table of one motif's sites, which scanning, fitting and the analyses all share."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..core.dna import AMBIGUOUS, COMPLEMENT, Array, Sequences


@dataclass(frozen=True, eq=False)
class Sites:
    """Placements of a motif, in ascending order of sequence and start. They may overlap."""

    sequences: Sequences
    owners: Array
    """The number of each site's sequence."""
    starts: Array
    """The leftmost base of each, in the joined sequences."""
    minus: Array
    width: int
    gaps: Array
    """How many bases each insert (columns) holds."""
    inserts: tuple[int, ...] = ()
    """The motif's positions, counted from 1, that an insert follows."""
    strands: int = 2
    """How many strands were searched."""

    @classmethod
    def at(cls, sequences: Sequences, starts: Array, minus: Array, width: int) -> "Sites":
        """Sites without inserts, from their ascending starts."""
        sizes = np.diff(np.searchsorted(starts, sequences.starts))
        owners = np.repeat(np.arange(len(sequences)), sizes)
        gaps = np.zeros((len(starts), 0), dtype=np.int64)
        return cls(sequences, owners, starts.astype(np.int64), minus.astype(bool), width, gaps)

    @classmethod
    def from_table(cls, table: pd.DataFrame, sequences: Sequences) -> "Sites":
        """Those rows of one motif's `site_table` that lie in these sequences.

        The table does not say where inserts lie, so they are taken to follow the last position.
        """
        owners = pd.Index(sequences.ids).get_indexer(pd.Index(table["sequence"]))
        table, owners = table[owners >= 0], owners[owners >= 0]
        starts = sequences.starts[owners] + table["start"].to_numpy(dtype=np.int64)
        lengths = (table["end"] - table["start"]).to_numpy(dtype=np.int64)
        minus, width = (table["strand"] == "-").to_numpy(dtype=bool), min(lengths, default=0)
        sites = cls(sequences, owners, starts, minus, width, lengths[:, None] - width, (width,))
        return sites[np.argsort(starts, kind="stable")]

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Array | slice) -> "Sites":
        columns = ("owners", "starts", "minus", "gaps")
        return replace(self, **{name: getattr(self, name)[which] for name in columns})

    def resized(self, left: int, right: int) -> "Sites":
        """Add columns on the motif's left and right; negative numbers trim."""
        moved = replace(
            self,
            starts=self.starts - np.where(self.minus, right, left),
            width=self.width + left + right,
            inserts=tuple(at + left for at in self.inserts),
        )
        return moved[np.argsort(moved._sort_keys, kind="stable")]

    def on(self, sequences: Sequences) -> "Sites":
        """The same sites in a masked copy of their sequences. One that it lacks has owner -1."""
        owners = pd.Index(sequences.ids).get_indexer(pd.Index(self.sequences.ids))[self.owners]
        starts = self.offsets + sequences.starts[owners]
        return replace(self, sequences=sequences, owners=owners, starts=starts)

    def overlap(self, other: "Sites") -> Array:
        """Which of some other sites have a base in common with one of these."""
        first = np.searchsorted(self.starts, other.starts - self.width, "right")
        return np.asarray(np.searchsorted(self.starts, other.starts + other.width) > first)

    @cached_property
    def lengths(self) -> Array:
        """The bases that each covers."""
        return np.asarray(self.width + self.gaps.sum(axis=1))

    @property
    def ends(self) -> Array:
        """The base after each, in the joined sequences."""
        return np.asarray(self.starts + self.lengths)

    @property
    def offsets(self) -> Array:
        """Where each starts in its own sequence."""
        return np.asarray(self.starts - self.sequences.starts[self.owners])

    @property
    def counts(self) -> Array:
        """Each sequence's number of sites."""
        return np.bincount(self.owners, minlength=len(self.sequences))

    @cached_property
    def bounds(self) -> Array:
        """Where each sequence's sites start in this table, and then their number."""
        return np.concatenate([[0], np.cumsum(self.counts)])

    @cached_property
    def clear(self) -> Array:
        """For each site, the next one that it does not overlap."""
        keys = self._sort_keys
        return np.searchsorted(keys, keys + self.lengths).astype(np.int32)

    @property
    def letters(self) -> Array:
        """The base at each of the motif's columns. Past a sequence's end it is ambiguous."""
        first, stop = self.sequences.starts[self.owners], self.sequences.starts[self.owners + 1]
        at, step = np.where(self.minus, self.ends - 1, self.starts), np.where(self.minus, -1, 1)
        letters = np.empty((self.width, len(self)), dtype=np.uint8)
        for column, bases in enumerate(letters):
            if column in self.inserts:
                at += step * self.gaps[:, self.inserts.index(column)]
            codes = np.minimum(self.sequences.codes.take(at, mode="clip"), AMBIGUOUS)
            bases[:] = np.where(self.minus, COMPLEMENT.take(codes), codes)
            bases[(at < first) | (at >= stop)] = AMBIGUOUS
            at += step
        return letters.T

    @property
    def base_counts(self) -> Array:
        """How often each base stands in each column."""
        return np.array([np.bincount(column, minlength=4)[:4] for column in self.letters.T])

    @cached_property
    def quads(self) -> Array:
        """The letters, four to a number."""
        letters = np.pad(self.letters.T, [(0, -self.width % 4), (0, 0)], constant_values=AMBIGUOUS)
        pairs = letters[0::2] * np.uint8(5) + letters[1::2]
        return np.ascontiguousarray((pairs[0::2] * np.uint16(25) + pairs[1::2]).T)

    @property
    def _sort_keys(self) -> Array:
        """Starts that keep the sequences apart, even where padded sites reach into the next."""
        return np.asarray(self.starts + (self.owners << 36))
