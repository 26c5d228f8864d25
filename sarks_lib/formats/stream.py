"""Read a file that is too large to hold, line by line, whatever its compression and encoding."""

import hashlib
import io
import os
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..core.log import InputError, Log
from .text import DAMAGED, DECOMPRESSORS, ZIP, encoding_of, opened

MAX_LINE = 100_000_000


class _Hashing(io.RawIOBase):
    """Takes a file's checksum as it is read, and tells how far that is."""

    def __init__(self, file: Any, advance: Callable[[int], None]) -> None:
        self.file, self.digest, self.advance, self.done = file, hashlib.sha256(), advance, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self.file.readinto(buffer)
        self.digest.update(buffer[:count])
        self.done += count
        self.advance(self.done)
        return int(count)


@contextmanager
def open_bytes(path: str | Path, log: Log, stage: str) -> Iterator[io.BufferedReader]:
    """The file's content. The log gets its checksum, if it is read to the end."""
    with ExitStack() as stack:
        file = stack.enter_context(opened(path))
        size = os.fstat(file.fileno()).st_size + 1  # A pipe has none.
        raw = _Hashing(file, lambda done: log.progress(stage, min(done, size - 1), size))
        stream: Any = io.BufferedReader(raw, 1 << 20)
        try:
            if stream.peek(4).startswith(ZIP):
                archive = stack.enter_context(zipfile.ZipFile(file))
                names = [n for n in archive.namelist() if n[-1] != "/" and "__MACOSX" not in n]
                stream = io.BufferedReader(archive.open(names[0])) if len(names) == 1 else stream  # type: ignore[type-var]
            for _ in range(2):  # Browsers sometimes compress a .gz file again.
                for magic, decompressor in DECOMPRESSORS.items():
                    if stream.peek(8).startswith(magic):
                        stream = io.BufferedReader(decompressor(stream), 1 << 20)
            yield stream
        except DAMAGED as error:
            if isinstance(error, ValueError) or getattr(error, "errno", None):
                raise
            raise InputError(
                path, "the compressed file is damaged or cut short; download or copy it again"
            ) from None
        log.progress(stage, size, size)
        log.checksums[str(path)] = raw.digest.hexdigest()


def text_lines(stream: io.BufferedReader, path: str | Path) -> Iterator[str]:
    """The lines of an open file, without their ends."""
    start = stream.peek(200)[:200]
    if not start:
        raise InputError(path, "the file is empty; check the step that made it")
    encoding = encoding_of(start, path).replace("utf-8", "utf-8-sig")
    text, rest = io.TextIOWrapper(stream, encoding, "replace"), ""
    while piece := text.read(1 << 22):
        *lines, rest = (rest + piece).split("\n")
        if len(rest) > MAX_LINE or "\0" in piece:
            raise InputError(path, "this is not a text file; save the data as plain text")
        yield from lines
    yield rest
