"""Controls for peaks: windows of the genome of like length and GC content, away from any peak."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ..core.dna import AMBIGUOUS, Array, decode, encode, reverse_complement
from ..core.locus import Locus
from ..formats.fasta import Record
from ..formats.genome import Genome
from .placing import OVERHANG

_WANTED, _MOST_EACH = 8000, 10
"""Few peaks get several controls each, since a word's rarity must be known to be seen as rare."""
_POOL, _BLOCK = 20_000_000, 10_000
_MARGIN, _DRAWS, _TOLERANCE = 100, (100, 3000), 0.01
_WINDOW_STREAM = 6


def matched_windows(
    signal: Sequence[Record],
    avoid: Iterable[Locus],
    genome: Genome,
    seed: int,
    *,
    mask_lowercase: bool,
) -> list[Record]:
    """Windows that overlap neither each other nor anything to `avoid`, on the signal's contigs."""
    random = np.random.default_rng([seed, _WINDOW_STREAM])
    loci = [record.locus for record in signal if record.locus]
    each = int(np.clip(_WANTED // len(loci), 1, _MOST_EACH))
    lengths = np.array([len(record.letters) for record in signal])
    size = max(_BLOCK, 4 * int(lengths.max()))
    blocks = [
        (contig, start)
        for contig in sorted({locus.chromosome for locus in loci})
        for start in range(0, genome.lengths[contig], size)
    ]
    count = max(_POOL, 5 * each * int(lengths.sum())) // size
    blocks = [blocks[k] for k in np.sort(random.permutation(len(blocks))[:count])]
    codes = np.full((len(blocks), size + 1), AMBIGUOUS, dtype=np.uint8)
    for row, (contig, start) in enumerate(blocks):
        codes[row, :size] = encode(
            genome.letters(contig, start, start + size, mask_lowercase=mask_lowercase)
        )
    avoid = [at for at in avoid if at.end <= genome.lengths.get(at.chromosome, 0) + OVERHANG]
    barred = _barred(blocks, size, [*avoid, *loci]) | (codes == AMBIGUOUS) & (not mask_lowercase)
    pool = _Pool(codes.ravel(), barred.ravel(), random)
    found = []
    for number in np.concatenate([random.permutation(len(loci)) for _ in range(each)]).tolist():
        letters, length, minus = signal[number].letters, int(lengths[number]), loci[number].minus
        share = (letters.count("C") + letters.count("G")) / max(
            len(letters) - letters.count("N"), 1
        )
        if (at := pool.take(length, share)) is not None:
            contig, start = blocks[at // (size + 1)]
            start += at % (size + 1)
            word = decode(pool.codes[at : at + length])
            locus = Locus(contig, start, start + length, minus)
            found.append(
                Record(
                    f"{contig}:{start}-{start + length}",
                    reverse_complement(word) if minus else word,
                    locus,
                )
            )
    return found


def _barred(blocks: list[tuple[str, int]], size: int, avoid: list[Locus]) -> Array:
    """What lies near a peak, and the column that parts one block from the next."""
    barred, rows = np.zeros((len(blocks), size + 1), dtype=bool), defaultdict(list)
    barred[:, size] = True
    for row, block in enumerate(blocks):
        rows[block].append(row)
    for contig, start, end, *_ in avoid:
        for first in range(max(start - _MARGIN, 0) // size * size, end + _MARGIN, size):
            barred[
                rows.get((contig, first), []),
                max(start - _MARGIN - first, 0) : end + _MARGIN - first,
            ] = True
    return barred


class _Pool:
    """Bases from which windows are drawn without replacement."""

    def __init__(self, codes: Array, barred: Array, random: np.random.Generator) -> None:
        self.codes, self.random, self.taken = codes, random, np.zeros(len(codes), dtype=bool)
        self.strong, self.known, self.barred = (
            np.concatenate([np.zeros(1, np.int32), mask.cumsum(dtype=np.int32)])
            for mask in ((codes == 1) | (codes == 2), codes < AMBIGUOUS, barred)
        )

    def take(self, length: int, share: float) -> int | None:
        """The first random window of nearly this GC share, or else the nearest of many."""
        for draws in _DRAWS:
            starts = self.random.integers(len(self.codes) - length, size=draws)
            ends = starts + length
            known = self.known[ends] - self.known[starts]
            free = (self.barred[ends] == self.barred[starts]) & (known > 0)
            free &= ~self.taken[starts] & ~self.taken[ends - 1]
            away = np.abs((self.strong[ends] - self.strong[starts]) / np.maximum(known, 1) - share)
            free &= away <= (_TOLERANCE if draws == _DRAWS[0] else 10 * _TOLERANCE)
            for at in starts[free][
                np.argsort(np.maximum(away[free], _TOLERANCE), kind="stable")
            ].tolist():
                if not self.taken[at : at + length].any():
                    self.taken[at : at + length] = True
                    return int(at)
        return None
