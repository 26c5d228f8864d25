"""The two loops of the search for boxes: near copies of words, and alignment of sites.

Both read a `text` in which each sequence has at least FRAME ambiguous bases on either side, and
each base's `surprise`: minus the logarithm of its chance under the background, in UNITS.
"""

import math

import numpy as np

from ..core.compiled import kernel
from ..core.dna import AMBIGUOUS, Array

FRAME = 24
"""A site is the start of so many columns, of which the box takes some."""
STEP = 64
"""Sequences are scored in whole steps, so the text goes on for so many letters after the last."""
UNITS = 16
"""Whole numbers to a nat."""
BARRED = -1000
"""The surprise of an ambiguous base. No site pays for one."""
PSEUDOCOUNT = 0.3
MATCH = 6
"""What a matching letter adds to a near copy, in quarters of a nat."""
FEWEST_SITES = 5
NO_BOX = -30.0
COLUMN_COST, BLANK_COST = 0.5, 0.3
"""The prior odds against a conserved column, and against a blank one between such, in nats."""


@kernel
def near_copies(
    words: Array, width: int, text: Array, rarity: Array, bounds: Array, best: Array
) -> None:
    """Score the best copy in each sequence (rows) of the word that ends at each `words[width:]`.

    A copy scores its matches, and the `rarity` of the word that ends there in the text. Matches are
    running sums along diagonals, in bytes, so that one instruction serves many words.
    `words` starts with `width` letters that match nothing.
    """
    count = len(words) - width
    entering, leaving = words[width:], words[:count]
    diagonals = np.zeros(count + len(text), dtype=np.uint8)
    for sequence in range(len(best)):
        row = best[sequence]
        for at in range(bounds[sequence], bounds[sequence + 1]):
            new, old, rare = text[at], text[at - width], rarity[at]
            sums = diagonals[len(text) - at :]
            for k in range(count):
                gained = np.uint8(MATCH if entering[k] == new else 0)
                lost = np.uint8(MATCH if leaving[k] == old else 0)
                total = np.uint8(sums[k] + gained - lost)
                sums[k] = total
                score = np.uint8(total + rare)
                row[k] = max(row[k], score)


@kernel
def align(
    text: Array, surprise: Array, bounds: Array, places: Array, sites: Array, mirror: int,
    seed_width: int, slacks: Array, columns: Array,
) -> float:  # fmt: skip
    """Improve an alignment of at most one site a sequence, and return its log Bayes factor.

    In each sweep, every sequence takes the site that the other sequences' sites predict best,
    unless that falls more than the sweep's slack short of having none. The best alignment on the
    way is left in `sites` (-1 for none), and its conserved columns in `columns`.

    `places` is the logarithm of each sequence's number of placements. In a palindrome, column c
    pairs with `mirror` - c; otherwise that is 0. With a `seed_width`, the first sweep looks for
    copies of so many columns in the middle of the one given site.
    """
    count = len(sites)
    logs = np.zeros(2 * count + 2)
    rising, rising_all = np.zeros(len(logs)), np.zeros(len(logs))
    for k in range(2 * count + 1):
        logs[k] = math.log(k + PSEUDOCOUNT)
        rising[k + 1] = rising[k] + logs[k]
        rising_all[k + 1] = rising_all[k] + math.log(k + 4 * PSEUDOCOUNT)
    now, best = sites.copy(), -np.inf
    counts, gains = np.empty((FRAME, AMBIGUOUS + 1), dtype=np.int64), np.empty(FRAME)
    scores, own = np.empty(len(text), dtype=np.int16), np.empty(AMBIGUOUS + 1, dtype=np.int64)
    weights = np.empty((FRAME, 4), dtype=np.int16)
    for sweep in range(len(slacks) + 1):
        counts[:], gains[:] = 0, 0.0
        held, evidence = 0, 0.0
        for sequence in range(count):
            site = now[sequence]
            if site >= 0:
                held += 1
                evidence -= places[sequence]
                for c in range(FRAME):
                    code = np.int64(text[site + c])
                    if code < AMBIGUOUS:
                        counts[c, code] += 1
                        gains[c] += surprise[site + c] / UNITS
                        if mirror > 0 and c <= mirror and mirror != 2 * c:
                            counts[mirror - c, 3 - code] += 1
                            gains[mirror - c] += surprise[site + c] / UNITS
        # The box is the run of columns with the most evidence. A pair of columns shares its own.
        top, run, first, last, start = 0.0, 0.0, 0, 0, 0
        for c in range(FRAME):
            gain, seen = gains[c] - COLUMN_COST, 0
            for base in range(4):
                gain += rising[counts[c, base]]
                seen += counts[c, base]
            gain -= rising_all[seen]
            gains[c] = gain / 2 if mirror and mirror != 2 * c else gain
            if run <= 0:
                run, start = 0.0, c
            run += max(gains[c], -BLANK_COST)
            if run > top and (mirror == 0 or c <= mirror):
                top, first, last = run, start, c + 1
        # Any number of sequences is as likely to hold a site as any other.
        evidence += top + math.lgamma(held + 1) + math.lgamma(count - held + 1)
        evidence -= math.lgamma(count + 2)
        seeding = seed_width > 0 and sweep == 0
        if seeding:
            first = (FRAME - seed_width) // 2
            last, gains[:] = first + seed_width, 0.0
        elif held < FEWEST_SITES or not last:
            break
        elif evidence > best:
            best = evidence
            for sequence in range(count):
                sites[sequence] = now[sequence]
            for c in range(FRAME):
                columns[c] = (first <= c) & (c < last) & (gains[c] > -BLANK_COST)
        if sweep == len(slacks):
            break
        odds = 0.0 if seeding else math.log((held + 1) / (count - held + 1))
        shift = 0 if mirror else (first + last - FRAME) // 2
        for sequence in range(count):
            start, site = bounds[sequence] - first, now[sequence]
            size = bounds[sequence + 1] - bounds[sequence] - FRAME
            scores[:size] = 0
            for c in range(first, last):
                if gains[c] <= -BLANK_COST:
                    continue
                for base in range(4):
                    own[base] = counts[c, base]
                if site >= 0 and not seeding:
                    own[text[site + c]] -= 1
                    if mirror and mirror != 2 * c and text[site + mirror - c] < AMBIGUOUS:
                        own[3 - text[site + mirror - c]] -= 1
                seen = own[0] + own[1] + own[2] + own[3]
                whole = rising_all[seen + 1] - rising_all[seen] - 0.5 / UNITS
                for base in range(4):
                    weights[c, base] = math.floor(UNITS * (logs[own[base]] - whole))
            # In a loop of their own the weights keep their 16 bits, and so fill more lanes.
            for c in range(first, last):
                if gains[c] <= -BLANK_COST:
                    continue
                of_a, of_c, of_g, of_t = weights[c, 0], weights[c, 1], weights[c, 2], weights[c, 3]
                offset = np.uint64(start + c)
                for at in range(np.uint64(size + -size % STEP)):
                    letter = text[offset + at]
                    low = of_a if letter == np.uint8(0) else of_c
                    high = of_g if letter == np.uint8(2) else of_t
                    chosen = low if letter < np.uint8(2) else high
                    scores[at] += chosen + surprise[offset + at]
            most = np.int16(-(2**15))
            for k in range(size):
                most = max(most, scores[k])
            now[sequence] = -1
            if size and most / UNITS + odds + slacks[sweep] > places[sequence]:
                for k in range(size):
                    if scores[np.uint64(k)] == most:
                        now[sequence] = start + k + shift
                        break
    return max(best, NO_BOX)
