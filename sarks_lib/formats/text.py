"""Open a file, whatever its compression, encoding and line ends."""

import codecs
import io
from pathlib import Path

from ..core.log import InputError, Log
from .packing import ZIP as ZIP, unpacked

MAX_BYTES = 1_000_000_000
MAX_LINES = 20_000_000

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
    except IsADirectoryError:
        raise InputError(path, "cannot be read, since it is a folder; give a file in it") from None
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror}); give a readable file") from None


class Held(str):
    """A file's name with its content, for a second reader: a pipe can be read only once."""

    data: bytes


def hold(stream: io.BufferedReader, path: str | Path) -> Held:
    """Read all of an unpacked file."""
    content = io.BytesIO()
    while part := stream.read(1 << 24):
        if content.tell() + len(part) > MAX_BYTES:
            raise InputError(
                path,
                f"holds more than {MAX_BYTES:,} bytes, as only a genome, an annotation or a VCF"
                " may; give a whole genome with --genome",
            )
        content.write(part)
    held = Held(path)
    held.data = content.getvalue()
    return held


def read_once(path: str | Path, log: Log) -> Held:
    """A name that any reader can be given without the file being opened again."""
    if isinstance(path, Held):
        return path
    with opened(path) as file, unpacked(file, path, log) as stream:
        return hold(stream, path)


def read_bytes(path: str | Path, log: Log) -> bytes:
    """The file's content, decompressed by what it holds rather than by its name."""
    return read_once(path, log).data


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
    if data.endswith(bytes(1024)):
        raise InputError(
            path,
            "this is not a text file, or it ends in zeros as an unfinished download does; download"
            " it again, or save the data as plain text",
        )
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
    if text.count("\n") > MAX_LINES:
        raise InputError(path, f"more than {MAX_LINES:,} lines; check that it is the right file")
    return text


def read_text(path: str | Path, log: Log) -> str:
    """The file's text."""
    return decode_text(read_bytes(path, log), path, log)
