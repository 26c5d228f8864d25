"""The errors that a user can mend. Each message names the cause and the remedy."""

import math
from collections.abc import Iterable, Sequence


class SarksError(ValueError):
    """The data cannot be analysed as given."""


class OptionError(SarksError):
    """An option has a value that cannot be used."""


def examples(items: Iterable[object], limit: int = 3) -> str:
    """Quote the first few items for a one-line message."""
    texts = [str(item) for item in items]
    quoted = [repr(text if len(text) <= 60 else text[:57] + "...") for text in texts[:limit]]
    return first_few(quoted + texts[limit:], limit)


def first_few(texts: Sequence[str], limit: int) -> str:
    """A list that is cut short: a, b and 5 more."""
    shown = ", ".join(texts[:limit])
    return shown + (f" and {len(texts) - limit:,} more" if len(texts) > limit else "")


def in_words(items: Sequence[str]) -> str:
    """A list as prose: a, b and c."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def percent(share: float) -> str:
    """A share to a tenth of a percent, or a dash if it is NaN."""
    return "–" if math.isnan(share) else "<0.1%" if share < 0.001 else f"{share:.1%}"


def plural(count: int, noun: str) -> str:
    """Write a count with its noun, as in "1 motif" and "2,000 sites"."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
