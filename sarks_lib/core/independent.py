"""The data as a search sees it: sequence that several records share stands once."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from .dataset import MIN_SEQUENCES, Dataset
from .dna import Array, Sequences
from .errors import SarksError, examples, plural
from .log import Log
from .neighbours import Neighbours
from .related import Sharing, find_sharing

_FEWEST_BASES = 12
_MOST = 0.5


@dataclass(frozen=True, eq=False)
class Independent:
    """A data set, and what is left of it without its shared stretches."""

    whole: Dataset
    sharing: Sharing
    data: Dataset

    @classmethod
    def of(cls, whole: Dataset, *, keep_shared: bool, both_strands: bool) -> "Independent":
        """Mask what is shared, and leave out the sequences of which nothing remains."""
        if keep_shared:
            return cls(whole, Sharing.none(whole.sequences), whole)
        sharing = find_sharing(whole.sequences, both_strands=both_strands)
        if whole.neighbours:
            # A site between divergent genes may serve either, so both keep it, as the null knows.
            sharing = _kept(sharing, ~_in_pairs(sharing, whole.neighbours))
        if not len(sharing.starts):
            return cls(whole, sharing, whole)
        data = replace(whole, sequences=sharing.masked(), unmasked=whole.sequences)
        before, after = (each.sequences.base_counts.sum(axis=1) for each in (whole, data))
        kept = np.flatnonzero((after >= _FEWEST_BASES) | (after == before))
        if MIN_SEQUENCES <= len(kept) < len(after):
            with suppress(SarksError):  # The scores that remain may all be equal.
                data = data.subset(kept)
        return cls(whole, sharing, data)

    def once(self, *, both_strands: bool) -> Sequences:
        """The sequences for tests that permute nothing: what neighbours share stands once too."""
        sequences, neighbours = self.data.sequences, self.data.neighbours
        if not neighbours:
            return sequences
        sharing = find_sharing(sequences, both_strands=both_strands)
        return _kept(sharing, _in_pairs(sharing, neighbours)).masked()


def _in_pairs(sharing: Sharing, neighbours: Neighbours) -> Array:
    owner = sharing.sequences.owner
    return neighbours.are_pairs(owner(sharing.starts), owner(sharing.others))


def _kept(sharing: Sharing, kept: Array) -> Sharing:
    names = ("starts", "ends", "others", "minus", "identity")
    return replace(sharing, **{name: getattr(sharing, name)[kept] for name in names})


def tell_sharing(sharing: Sharing, log: Log) -> None:
    """A note on what was shared, or a warning if that is most of the input."""
    table, log.counts["shared_share"] = sharing.table(), sharing.share
    if table.empty:
        return
    bases = (table["end"] - table["start"]).groupby([table["sequence"], table["shared_with"]]).sum()
    pairs = [f"{examples([one])} and {examples([two])}" for one, two in bases.nlargest(2).index]
    share = f"{sharing.share:.1%}" if sharing.share >= 0.001 else "Under 0.1%"
    text = (
        f"{share} of the bases, in {plural(table['sequence'].nunique(), 'sequence')},"
        " are copies of other sequences (overlaps, isoforms or repeats), and count once."
        f" Most is shared by {', then '.join(pairs)}."
    )
    if sharing.share < _MOST:
        log.notes.append(text)
    else:
        log.warnings.append(
            f"{text} If shared bases are the experiment, as in a designed library, use"
            " --keep-shared."
        )
