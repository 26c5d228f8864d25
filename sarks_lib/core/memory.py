"""Refuse work that cannot fit into memory, before it starts."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .errors import SarksError

_OWN_GROUPS, _ALL_GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def _limit_files() -> Iterator[Path]:
    """A limit may be set on the process's control group or on any above it, as Slurm does."""
    groups = ["/"]
    with suppress(OSError):
        entries = (line.split(":", 2) for line in _OWN_GROUPS.read_text().splitlines())
        groups += [path for _, kinds, path in entries if not kinds or "memory" in kinds.split(",")]
    for group in (Path(path.lstrip("/")) for path in groups):
        for level in (group, *group.parents):
            yield _ALL_GROUPS / level / "memory.max"
            yield _ALL_GROUPS / "memory" / level / "memory.limit_in_bytes"


def available_bytes() -> int:
    """The least of the machine's memory, its control groups' limits and the process's own."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for path in _limit_files():
        with suppress(OSError, ValueError):
            limits.append(int(path.read_text()))
    return min(limit for limit in limits if limit > 0)


def require_memory(needed: int, remedy: str) -> None:
    """Stop with a message if this many bytes are more than there are."""
    if needed > (available := available_bytes()):
        raise SarksError(
            f"out of memory: this needs about {needed / 1e9:.1f} GB of memory, but there are"
            f" {available / 1e9:.1f} GB; {remedy}, or use a larger machine"
        )
