"""Unpack a file by what it holds, within bounds, and notice when it is not whole."""

import bz2
import gzip
import hashlib
import io
import lzma
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..core.log import InputError, Log

ZIP = b"PK\x03\x04"
MAX_UNPACKED = 1_000_000_000_000
ALLOWANCE, MAX_RATIO = 1_000_000_000, 200
"""A file may unpack to the allowance and so many times its size. Genomes reach 5, and GTF 70."""

_BUFFER = 1 << 20
_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_BGZF = re.compile(rb"\x1f\x8b\x08\x04.{8}BC\x02\x00", re.DOTALL)
_BGZF_END = b"\x1b\x00\x03\x00" + bytes(8)
"""The size and the content of the empty block that ends a bgzip file (SAM specification, 4.1.2)."""
_DAMAGED = "the compressed file is damaged or cut short; download or copy it again"
_NOT_DATA = {
    rb"(?i)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head>)": (
        "HTML, a web page and not the data; download the raw file, or save the data as text"
    ),
    rb"(<\?xml[^>]*>\s*)?<Error>|[45]\d\d:? [A-Z][A-Za-z ]+\s*\Z": (
        "a server's error message and not the data; check the address, and download it again"
    ),
    rb"version https://git-lfs": "a Git LFS pointer and not the data; fetch it with `git lfs pull`",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it with `unzstd`",
    rb"7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar(\0|  \0)": (
        "a tar, 7z or RAR archive; unpack it, and give one of its files"
    ),
}


class _Watched(io.RawIOBase):
    """Passes on what a file or a decompressor gives, and shows each piece to `watch`."""

    def __init__(self, source: Any, path: str | Path, watch: Callable[[bytes, int], None]) -> None:
        self.source, self.path, self.watch = source, path, watch
        self.done, self.bgzip, self.end = 0, False, b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _explaining(self.path):
            piece = self.source.read(min(len(buffer), _BUFFER))
        if not self.done:
            self.bgzip = bool(_BGZF.match(piece))
        if self.bgzip and not piece and self.end != _BGZF_END:
            raise InputError(
                self.path,
                "this bgzip file lacks its last block, so it is cut short; download or copy it"
                " again, or unpack it with `gunzip` if you know it to be whole",
            )
        self.done += len(piece)
        self.end = (self.end + piece[-len(_BGZF_END) :])[-len(_BGZF_END) :]
        self.watch(piece, self.done)
        buffer[: len(piece)] = piece
        return len(piece)


@contextmanager
def _explaining(path: str | Path) -> Iterator[None]:
    try:
        yield
    except RuntimeError:
        raise InputError(
            path, "this zip archive has a password or an unusual compression; unpack it first"
        ) from None
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if isinstance(error, InputError) or getattr(error, "errno", None):
            raise
        raise InputError(path, _DAMAGED) from None


@contextmanager
def unpacked(
    file: io.BufferedReader,
    path: str | Path,
    log: Log,
    advance: Callable[[int], None] = lambda done: None,
    ratio: int = MAX_RATIO,
) -> Iterator[io.BufferedReader]:
    """The content of an open file or pipe. The log gets the checksum of the whole file."""
    digest = hashlib.sha256()

    def record(piece: bytes, done: int) -> None:
        digest.update(piece)
        advance(done)

    def bound(_: bytes, done: int) -> None:
        if done > min(ALLOWANCE + ratio * raw.done, MAX_UNPACKED):
            raise InputError(
                path,
                f"it unpacks to more than {ALLOWANCE / 1e9:g} GB plus {ratio:,} times its size, or"
                f" to more than {MAX_UNPACKED / 1e9:,g} GB; check that it is the right file, and if"
                " so give it unpacked",
            )

    raw = _Watched(file, path, record)
    with ExitStack() as stack:
        stream: Any = io.BufferedReader(raw, _BUFFER)
        for _ in range(3):  # Browsers sometimes compress a .gz file again.
            start = stream.peek(16)[:16]
            known = (each for magic, each in _DECOMPRESSORS.items() if re.match(magic, start))
            if start.startswith(ZIP):
                source = _unzipped(stream, path, stack, bound)
            elif decompressor := next(known, None):
                source = decompressor(stream)
            else:
                break
            stream = io.BufferedReader(_Watched(source, path, bound), _BUFFER)
        start = stream.peek(1000)[:1000]
        for pattern, what in _NOT_DATA.items():
            if re.match(pattern, start):
                raise InputError(path, f"this is {what}")
        yield stream
        rest = bytearray(_BUFFER)
        while raw.readinto(rest):
            pass
    log.checksums[str(path)] = digest.hexdigest()


def _unzipped(
    stream: io.BufferedReader,
    path: str | Path,
    stack: ExitStack,
    bound: Callable[[bytes, int], None],
) -> Any:
    """The only file of an archive. A workbook, which has many, stays as it is."""
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    shutil.copyfileobj(stream, copy)  # The list of files is at the end, and a pipe cannot go back.
    with _explaining(path):
        archive = stack.enter_context(zipfile.ZipFile(copy))
        members = [
            member
            for member in archive.infolist()
            if not member.filename.endswith("/") and "__MACOSX" not in member.filename
        ]
        size = sum(member.file_size for member in members)
        bound(b"", size)
        if len(members) == 1:
            return archive.open(members[0])
    if size > ALLOWANCE:
        raise InputError(
            path, f"its files hold more than {ALLOWANCE:,} bytes; give one of them, as text"
        )
    copy.seek(0)
    return copy
