"""Open a file, whatever its compression, encoding and line ends."""

import bz2
import codecs
import gzip
import hashlib
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..core.log import InputError, Log

MAX_BYTES = 1_000_000_000
ZIP = b"PK\x03\x04"

DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
DAMAGED = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old Excel or Word file; save it as .xlsx or as text",
    b"%PDF": "a PDF; give the data as text",
    b"{\\rtf": "rich text (RTF); save it as plain text",
    b"RDX": "R data; export it with write.csv or writeXStringSet",
    b"X\n\0\0": "R data; export it with write.csv or writeXStringSet",
    ZIP: "a workbook or a zip archive; give a text file here",
}


def opened(path: str | Path) -> io.BufferedReader:
    """Open a file, or say why that fails."""
    try:
        return open(path, "rb")
    except FileNotFoundError:
        raise InputError(path, "no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror}); give a readable file") from None


def read_bytes(path: str | Path, log: Log) -> bytes:
    """The file's content, decompressed by what it holds rather than by its name."""
    with opened(path) as file:
        data = _limited(file, path)
    log.checksums[str(path)] = hashlib.sha256(data).hexdigest()
    try:
        for _ in range(2):  # Browsers sometimes compress a .gz file again.
            for magic, decompressor in DECOMPRESSORS.items():
                if data.startswith(magic):
                    data = _limited(decompressor(io.BytesIO(data)), path)
        if data.startswith(ZIP):
            data = _unzip(data, path)
    except InputError:
        raise
    except DAMAGED:
        raise InputError(
            path, "the compressed file is damaged or cut short; download or copy it again"
        ) from None
    return data


def _unzip(data: bytes, path: str | Path) -> bytes:
    """The only file of an archive. A workbook, which has many, stays as it is."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
        if sum(member.file_size for member in members) > MAX_BYTES:
            raise _too_large(path)
        return _limited(archive.open(members[0]), path) if len(members) == 1 else data


def _limited(file: Any, path: str | Path) -> bytes:
    parts, size = [], 0
    while part := file.read(1 << 24):
        size += len(part)
        if size > MAX_BYTES:
            raise _too_large(path)
        parts.append(part)
    return b"".join(parts)


def _too_large(path: str | Path) -> InputError:
    return InputError(
        path, f"holds more than {MAX_BYTES:,} bytes; give a whole genome with --genome"
    )


def encoding_of(data: bytes, path: str | Path) -> str:
    """The encoding that a file's start suggests, if it is text."""
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(path, f"this is {what}")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) / 3:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    return encoding


def decode_text(data: bytes, path: str | Path, log: Log) -> str:
    """Decode by the byte-order mark, else as UTF-8, else as Windows-1252. Lines end in \\n."""
    encoding = encoding_of(data, path)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(path, "its UTF-16 text is damaged; save it again as UTF-8") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
        log.notes.append(f"{path}: not UTF-8, so read as Windows-1252.")
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(path, "this is not a text file; save the data as plain text")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(path, "the file is empty; check the step that made it")
    return text


def read_text(path: str | Path, log: Log) -> str:
    """The file's text."""
    return decode_text(read_bytes(path, log), path, log)
