"""Refuse work that cannot fit into memory, before it starts."""

import os
import resource
from contextlib import suppress
from pathlib import Path

from .errors import SarksError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_bytes() -> int:
    """The least of the machine's memory, the container's limit and the process's own."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for name in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(name).read_text()))
    return min(limit for limit in limits if limit > 0)


def require_memory(needed: int, remedy: str) -> None:
    """Stop with a message if this many bytes are more than there are."""
    if needed > (available := available_bytes()):
        raise SarksError(
            f"this needs about {needed / 1e9:.1f} GB of memory, but there are {available / 1e9:.1f}"
            f" GB; {remedy}, or use a larger machine"
        )
