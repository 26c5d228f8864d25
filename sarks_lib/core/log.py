"""What a job chose, dropped and doubted, and how errors come to name their file."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .errors import SarksError
from .progress import Progress, silent


class InputError(SarksError):
    """A file cannot be read as what it should be."""

    def __init__(self, path: object, cause: str) -> None:
        super().__init__(f"{path}: {cause}")


class Clue(NamedTuple):
    """A kind of organism, and what in the inputs speaks for it."""

    taxon: str
    reason: str


@dataclass
class Log:
    """What the readers chose, dropped and doubted, for the user and for the run record."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    counts: dict[str, Any] = field(default_factory=dict)
    checksums: dict[str, str] = field(default_factory=dict)
    dropped: list[tuple[str, str]] = field(default_factory=list)
    progress: Progress = silent
    clues: list[Clue] = field(default_factory=list)

    def warn_first(self, text: str) -> None:
        """Put a warning before all others: that much of the input is lost."""
        self.warnings.insert(0, text)

    def drop(self, names: Iterable[str], reason: str) -> None:
        """List what is left out."""
        self.dropped += [(name, reason) for name in names]


@contextmanager
def blaming(path: object, unless: Sequence[str] = ()) -> Iterator[None]:
    """Name the file in errors that come from code that never saw it, `unless` they name another."""
    try:
        yield
    except SarksError as error:
        if type(error) is not SarksError or str(error).startswith(tuple(f"{u}: " for u in unless)):
            raise
        raise InputError(path, str(error)) from None
