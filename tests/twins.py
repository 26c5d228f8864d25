"""The smoothing, written as plainly as the paper states it, in float64."""

from collections import Counter
from os.path import commonprefix

import numpy as np

from sarks_lib.core.dna import reverse_complement


class PlainSmoothing:
    def __init__(self, sequences, half_window, *, both_strands=False, bases_only=False):
        words = [sequences[name] for name in sorted(sequences)]
        blocks = list(enumerate(words))
        if both_strands:
            blocks += [(number, reverse_complement(word)) for number, word in reversed(blocks)]
        self.text = "".join(word + "$" for _, word in blocks)
        self.block = [number for number, word in blocks for _ in range(len(word) + 1)]
        kept = [s for s, letter in enumerate(self.text) if not (bases_only and letter in "N$")]
        self.suffixes = sorted(kept, key=lambda s: self.text[s:])
        self.rank = {s: i for i, s in enumerate(self.suffixes)}
        self.half, self.width = half_window, 2 * half_window + 1
        self.counts = np.zeros((len(self.suffixes), len(words)))
        for i in range(len(self.suffixes)):
            for block, count in Counter(
                self.block[self.suffixes[j]] for j in self.window(i)
            ).items():
                self.counts[i, block] = count
        self.squares = (self.counts**2).sum(axis=1)
        self.gini = 1 - self.squares / self.width**2

    def window(self, i):
        first = min(max(i - self.half, 0), len(self.suffixes) - self.width)
        return range(first, first + self.width)

    def k_hat(self, i, k_max=12):
        def prefix(j):
            return self.text[self.suffixes[j] : self.suffixes[j] + k_max]

        return np.mean(
            [len(commonprefix([prefix(i), prefix(j)])) for j in self.window(i) if j != i]
        )

    def limit(self, factor):
        whole = np.sort(self.squares[self.half : -self.half])
        return factor * whole[len(whole) // 2]

    def means(self, scores):
        return self.counts @ scores / self.width

    def z(self, residuals, design):
        """The score test of each window's counts, given the columns of a design matrix."""
        rest = self.counts.T - design @ np.linalg.lstsq(design, self.counts.T, rcond=None)[0]
        deviation = np.sqrt(residuals @ residuals / (len(residuals) - design.shape[1]))
        return self.counts @ residuals / np.sqrt((rest**2).sum(axis=0)) / deviation

    def passing(self, values, factor, length):
        """The value of every window, or spatial window, that passes the filter."""
        limit = self.limit(factor)
        if not length:
            return values[self.squares <= limit]
        found = []
        for s in range(len(self.text) - length):
            span = range(s, s + length)
            if all(t in self.rank and self.text[t] != "$" for t in span):
                ranks = [self.rank[t] for t in span]
                if self.squares[ranks].mean() <= limit and self.squares[ranks[0]] <= limit:
                    found.append(values[ranks].mean())
        return np.array(found)


def plain_scan(letters, matrix, cut, both_strands):
    """Every start and strand whose word reaches the cut-off, the better strand only."""
    found = []
    for start in range(len(letters) - len(matrix) + 1):
        word = letters[start : start + len(matrix)]
        if set(word) <= set("ACGT"):
            strands = [word, reverse_complement(word)][: 1 + both_strands]
            scores = [
                sum(row["ACGT".index(b)] for row, b in zip(matrix, w, strict=True)) for w in strands
            ]
            if max(scores) >= cut:
                found.append((start, bool(np.argmax(scores)), max(scores)))
    return found
