"""Read a file that is too large to hold, line by line, whatever its compression and encoding."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..core.log import InputError, Log
from .packing import MAX_RATIO, unpacked
from .text import encoding_of, opened

MAX_LINE = 100_000_000
MAX_COMMENT_LINES, MAX_COMMENT_BYTES = 6_000_000, 500_000_000
"""Enough for a header that lists each contig of the most broken genome."""
_DATA_LINE = re.compile(r'\n[ \t"]*+[^#\n]')


@contextmanager
def open_bytes(
    path: str | Path, log: Log, stage: str, ratio: int = MAX_RATIO
) -> Iterator[io.BufferedReader]:
    """The file's content, if it is at most `ratio` times its size. The log gets its checksum."""
    with opened(path) as file:
        size = os.fstat(file.fileno()).st_size + 1  # A pipe has none.
        with unpacked(
            file, path, log, lambda done: log.progress(stage, min(done, size - 1), size), ratio
        ) as stream:
            yield stream
        log.progress(stage, size, size)


def text_lines(stream: io.BufferedReader, path: str | Path) -> Iterator[str]:
    """The lines of an open file, without their ends. The last is what follows the last end."""
    start = stream.peek(200)[:200]
    if not start:
        raise InputError(path, "the file is empty; check the step that made it")
    encoding = encoding_of(start, path).replace("utf-8", "utf-8-sig")
    text, rest = io.TextIOWrapper(stream, encoding, "replace"), ""
    comment_lines = comment_bytes = 0
    while piece := text.read(1 << 22):
        if "\0" in piece:
            raise InputError(
                path, "this is not a text file, or is damaged; save the data as plain text"
            )
        whole = f"\n{rest}{piece}"
        _, *lines, rest = whole.split("\n")
        if len(rest) > MAX_LINE:
            raise InputError(
                path, f"a line has over {MAX_LINE:,} characters; check that it is the right file"
            )
        if not _DATA_LINE.search(whole):
            comment_lines += len(lines)
            comment_bytes += len(piece)
            if comment_lines > MAX_COMMENT_LINES or comment_bytes > MAX_COMMENT_BYTES:
                raise InputError(
                    path,
                    f"more than {MAX_COMMENT_LINES:,} lines or {MAX_COMMENT_BYTES:,} bytes are"
                    " comments or blank; check that it is the right file, and remove them",
                )
        yield from lines
    yield rest
