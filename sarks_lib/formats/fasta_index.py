"""The .fai of a plain FASTA, which is trusted only if it accounts for the whole file."""

import os
import re
import warnings
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_LONGEST_HEADER, _SAMPLE = 100_000, 1000
_HEADER = re.compile(rb"\s*>([^\r\n]+)\r?\n")
_SPACE = re.compile(rb"[\s\d>]")


class Entry(NamedTuple):
    """A record's header, and where its bases lie."""

    header: str
    length: int
    offset: int
    line_bases: int
    line_bytes: int

    def byte(self, position: int) -> int:
        """Where a base stands in the file."""
        lines, column = divmod(position, self.line_bases)
        return self.offset + lines * self.line_bytes + column


def read_index(path: str | Path, handle: int, folder: Path) -> dict[str, Entry] | None:
    """The index beside the file, or else one made in `folder`. Uneven lines allow none."""
    import pyfaidx

    own = Path(f"{path}.fai")
    current = own.is_file() and own.stat().st_mtime >= os.fstat(handle).st_mtime
    if current and (entries := _checked(own, handle)):
        return entries
    if not _HEADER.match(os.pread(handle, _LONGEST_HEADER, 0)):
        return None
    link = folder / "genome.fa"
    link.symlink_to(os.path.abspath(path))
    with (
        suppress(ValueError, IndexError, RuntimeError, pyfaidx.FastaIndexingError),
        warnings.catch_warnings(action="ignore"),
    ):
        pyfaidx.Faidx(str(link)).close()
        return _checked(Path(f"{link}.fai"), handle)
    return None


def _checked(index: Path, handle: int) -> dict[str, Entry] | None:
    """Each record must follow its own header, and only blanks may follow the last."""
    entries, end, size = {}, 0, os.fstat(handle).st_size
    with suppress(ValueError, OSError), open(index, "rb") as lines:
        for line in lines:
            name, *numbers = line.split()
            length, offset, line_bases, line_bytes = map(int, numbers)
            if not (end < offset <= min(end + _LONGEST_HEADER, size) and 0 < length <= size):
                return None
            header = _HEADER.fullmatch(os.pread(handle, offset - end, end))
            if not header or header[1].split()[:1] != [name] or not 0 < line_bases <= line_bytes:
                return None
            entry = Entry(header[1].decode("latin-1"), length, offset, line_bases, line_bytes)
            end = entry.byte(length - 1) + 1
            if end > size or not _holds_only_bases(entry, handle):
                return None
            entries[name.decode("latin-1")] = entry
        if size - end < _SAMPLE and not os.pread(handle, _SAMPLE, end).strip():
            return entries
    return None


def _holds_only_bases(entry: Entry, handle: int) -> bool:
    """Whether the first and last lines are as indexed. Some indexers count spaces as bases."""
    for start in (0, max(entry.length - _SAMPLE, 0)):
        count = min(_SAMPLE, entry.length - start)
        first, last = entry.byte(start), entry.byte(start + count - 1)
        bases = os.pread(handle, last + 1 - first, first).translate(None, b"\r\n")
        if len(bases) != count or _SPACE.search(bases):
            return False
    return entry.length <= entry.line_bases or (
        os.pread(handle, 1, entry.offset + entry.line_bytes - 1) == b"\n"
    )
