"""Where a job's notes, warnings and progress go: to a listener, or else to Python's warnings."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..core.log import Log

_LISTENER: ContextVar[Log | None] = ContextVar("listener", default=None)


@contextmanager
def logging_to(log: Log) -> Iterator[None]:
    """Let the public functions write to this log, as the command does."""
    token = _LISTENER.set(log)
    try:
        yield
    finally:
        _LISTENER.reset(token)


@contextmanager
def job_log() -> Iterator[Log]:
    """The log for one call of a public function."""
    listener = _LISTENER.get()
    log = listener or Log()
    yield log
    for message in () if listener else log.warnings:
        warnings.warn(message, stacklevel=4)
