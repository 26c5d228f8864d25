"""Cut windows out of a genome in FASTA or 2bit. Nothing is written beside it."""

import hashlib
import io
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..core.errors import examples
from ..core.log import InputError, Log
from .fasta_index import Entry, read_index
from .stream import open_bytes
from .text import opened

MAX_CONTIGS = 5_000_000
MAX_UNPACKED = 50_000_000_000
"""Three times the genome of wheat."""
_MAX_RATIO = 50
"""DNA packs to a quarter, and to a twentieth if mostly masked."""
_PIECE, _HEADER = 1 << 24, 1000
_NO_BASES = b" \t\r\n\v\f\x1a0123456789"
_TWO_BIT = (b"\x43\x27\x41\x1a", b"\x1a\x41\x27\x43")
_CLEAN = bytes(b if b in b"ACGTacgt" else {85: 84, 117: 116}.get(b, 78) for b in range(256))
_MASK = bytes.maketrans(b"acgt", b"NNNN")


@dataclass(frozen=True, eq=False)
class Genome:
    """Contigs with their lengths and descriptions."""

    path: str | Path
    lengths: dict[str, int]
    descriptions: dict[str, str]
    _fetch: Callable[[str, int, int], str]

    def letters(self, contig: str, start: int, end: int, *, mask_lowercase: bool = False) -> str:
        """A, C, G, T and N from a 0-based, half-open range, with N for what lies past the ends."""
        first, last = max(start, 0), min(end, self.lengths[contig])
        if first >= last:
            return "N" * (end - start)
        found = self._fetch(contig, first, last).encode("ascii", "replace").translate(_CLEAN)
        found = found.translate(_MASK) if mask_lowercase else found.upper()
        return "N" * (first - start) + found.decode() + "N" * (end - last)


@contextmanager
def open_genome(path: str | Path, log: Log) -> Iterator[Genome]:
    """Use the .fai beside the file if it is current. Otherwise index it in a temporary folder."""
    log.progress("Reading the genome", 0, 1)
    with ExitStack() as stack:
        folder, genome = Path(stack.enter_context(tempfile.TemporaryDirectory())), None
        if os.path.isfile(path):  # A pipe can be opened only once.
            file = stack.enter_context(opened(path))
            start = file.peek(4)[:4]
            if start in _TWO_BIT:
                genome = _two_bit(file, path)
            elif start.startswith(b">") and (entries := read_index(path, file.fileno(), folder)):
                genome = _in_place(path, file.fileno(), entries)
        if genome:
            file.seek(0)
            log.checksums[str(path)] = hashlib.file_digest(file, "sha256").hexdigest()
        else:
            genome = _unpacked(path, stack.enter_context(open(folder / "bases", "w+b")), log)
        log.progress("Reading the genome", 1, 1)
        yield genome


def _two_bit(file: io.BufferedReader, path: str | Path) -> Genome:
    from Bio import SeqIO

    def damaged() -> InputError:
        return InputError(path, "this 2bit file is damaged or cut short; download it again")

    def fetch(contig: str, start: int, end: int) -> str:
        try:
            return str(sequences[contig][start:end])
        except (ValueError, RuntimeError):
            raise damaged() from None

    if file.peek(8)[4:8] in (b"\1\0\0\0", b"\0\0\0\1"):
        raise InputError(
            path, "a 64-bit 2bit file (faToTwoBit -long) is not read; convert it with twoBitToFa"
        )
    try:
        sequences = {record.id: record.seq for record in SeqIO.parse(file, "twobit")}
    except Exception:  # Biopython raises many kinds on a damaged file.
        raise damaged() from None
    lengths = {name: len(sequence) for name, sequence in sequences.items()}
    return Genome(path, lengths, dict.fromkeys(lengths, ""), fetch)


def _in_place(path: str | Path, handle: int, entries: dict[str, Entry]) -> Genome:
    """A plain FASTA through its index."""

    def fetch(contig: str, start: int, end: int) -> str:
        first, last = entries[contig].byte(start), entries[contig].byte(end - 1) + 1
        return os.pread(handle, last - first, first).translate(None, b"\r\n").decode("latin-1")

    lengths = {name: entry.length for name, entry in entries.items()}
    return Genome(path, lengths, {name: entry.header for name, entry in entries.items()}, fetch)


def _unpacked(path: str | Path, bases: io.BufferedRandom, log: Log) -> Genome:
    """Copy the bases alone to a temporary file."""
    starts, descriptions = dict[str, int](), {}
    with open_bytes(path, log, "Unpacking the genome", _MAX_RATIO) as stream:
        for piece in _pieces(stream, path):
            continued, *records = _records(piece)
            bases.write(_bases(continued, path))
            for record in records:
                line, _, body = record.partition(b"\n")
                header = line[:_HEADER].decode("latin-1")
                name = [*header.split(maxsplit=1), ""][0]
                if name in starts or not name or len(starts) >= MAX_CONTIGS:
                    raise InputError(
                        path,
                        f"the name {examples([name])} is empty or repeated; give a genome of at"
                        f" most {MAX_CONTIGS:,} sequences with distinct names",
                    )
                starts[name], descriptions[name] = bases.tell(), header
                bases.write(_bases(body, path))
    bases.flush()
    ends = [*list(starts.values())[1:], bases.tell()]
    lengths = {name: end - start for (name, start), end in zip(starts.items(), ends, strict=True)}

    def fetch(contig: str, start: int, end: int) -> str:
        return os.pread(bases.fileno(), end - start, starts[contig] + start).decode("latin-1")

    return Genome(path, lengths, descriptions, fetch)


def _pieces(stream: io.BufferedReader, path: str | Path) -> Iterator[bytes]:
    """A FASTA file in pieces that split no header, as far as a genome may plausibly go."""
    rest = stream.read(1 << 16).removeprefix(b"\xef\xbb\xbf").lstrip()
    if rest.startswith(_TWO_BIT):
        raise InputError(path, "a 2bit file cannot be read packed or from a pipe; give the file")
    if not rest.startswith(b">"):
        raise InputError(
            path, "not FASTA or 2bit, since it does not start with '>'; give the genome's sequence"
        )
    size = 0
    while piece := stream.read(_PIECE):
        if (size := size + len(piece)) > MAX_UNPACKED:
            raise InputError(
                path,
                f"it holds over {MAX_UNPACKED:,} bytes, too much for a genome; if it is one, give"
                " the plain FASTA with its .fai",
            )
        yield rest + piece + _rest_of_line(stream)
        rest = b""
    yield rest


def _rest_of_line(stream: io.BufferedReader) -> bytes:
    """Up to either kind of line end. A longer line than this is no header."""
    rest = bytearray()
    while len(rest) < 100 * _HEADER and (byte := stream.read(1)):
        rest += byte
        if byte in b"\r\n":
            break
    return bytes(rest)


def _bases(lines: bytes, path: str | Path) -> bytes:
    if b">" in lines:
        raise InputError(
            path, "a '>' stands among its bases, as when files are joined; start a new line there"
        )
    return lines.translate(None, _NO_BASES)


def _records(lines: bytes) -> list[bytes]:
    """What comes before the first header, and then each record without its ">"."""
    return (b"\n" + lines.replace(b"\r", b"\n")).split(b"\n>") if b">" in lines else [lines]
