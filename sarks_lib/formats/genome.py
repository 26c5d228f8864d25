"""Cut windows out of a genome in FASTA or 2bit. Nothing is written beside it."""

import hashlib
import io
import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..core.errors import examples
from ..core.log import InputError, Log
from .stream import open_bytes
from .text import opened

MAX_CONTIGS = 5_000_000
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
        file = stack.enter_context(opened(path))
        start, genome = file.peek(4)[:4], None
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if start in _TWO_BIT:
            genome = _two_bit(file, path)
        elif start.startswith(b">") and file.seekable():
            genome = _in_place(path, folder, stack)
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

    try:
        sequences = {record.id: record.seq for record in SeqIO.parse(file, "twobit")}
    except Exception:  # Biopython raises many kinds on a damaged file.
        raise damaged() from None
    lengths = {name: len(sequence) for name, sequence in sequences.items()}
    return Genome(path, lengths, dict.fromkeys(lengths, ""), fetch)


def _in_place(path: str | Path, folder: Path, stack: ExitStack) -> Genome | None:
    """A plain FASTA through its index, unless its lines are too uneven to have one."""
    import pyfaidx

    link, own = folder / "genome.fa", Path(f"{path}.fai")
    link.symlink_to(os.path.abspath(path))
    if own.is_file() and own.stat().st_mtime >= os.stat(path).st_mtime:
        shutil.copyfile(own, f"{link}.fai")
    with (
        suppress(ValueError, IndexError, RuntimeError, pyfaidx.FastaIndexingError),
        warnings.catch_warnings(action="ignore"),
    ):
        index = stack.enter_context(pyfaidx.Faidx(str(link), as_raw=True, rebuild=False))
        entries, handle = index.index, index.file.fileno()
        if not all(_ends_as_indexed(handle, entry) for entry in entries.values() if entry.rlen):
            return None
        descriptions = dict.fromkeys(entries, "")
        for name, entry in entries.items() if len(entries) < 10_000 else ():
            before = os.pread(handle, min(entry.offset, 500), max(entry.offset - 500, 0))
            descriptions[name] = before.rpartition(b">")[2].decode("latin-1").strip()
        lengths = {name: int(entry.rlen) for name, entry in entries.items()}

        def fetch(contig: str, start: int, end: int) -> str:
            own = entries[contig]
            first, last = (
                own.offset + at // own.lenc * own.lenb + at % own.lenc for at in (start, end)
            )
            return os.pread(handle, last - first, first).translate(None, b"\r\n").decode("latin-1")

        return Genome(path, lengths, descriptions, fetch)
    return None


def _ends_as_indexed(handle: int, entry: Any) -> bool:
    """Older pyfaidx indexes a record whose last line is too long, and an index may be stale."""
    lines, column = divmod(entry.rlen - 1, entry.lenc or 1)
    end = os.pread(handle, 40, entry.offset + lines * entry.lenb + column)
    return bool(re.match(rb"\S\s*(\Z|\n>)", end))


def _unpacked(path: str | Path, bases: io.BufferedRandom, log: Log) -> Genome:
    """Copy the bases alone to a temporary file."""
    starts, descriptions = dict[str, int](), {}
    with open_bytes(path, log, "Unpacking the genome") as stream:
        first = stream.read(1 << 16).removeprefix(b"\xef\xbb\xbf").lstrip()
        if not first.startswith(b">"):
            raise InputError(
                path,
                "not FASTA or 2bit, since it does not start with '>'; give the genome's sequence",
            )
        while piece := first + stream.read(1 << 24):
            first, (continued, *records) = b"", _records(piece + stream.readline(1 << 28))
            bases.write(continued.translate(None, b" \t\r\n"))
            for record in records:
                header, _, body = record.partition(b"\n")
                name = [*header.decode("latin-1").split(maxsplit=1), ""][0]
                if name in starts or not name or len(starts) >= MAX_CONTIGS:
                    raise InputError(
                        path,
                        f"the name {examples([name])} is empty or repeated; give a genome of at"
                        f" most {MAX_CONTIGS:,} sequences with distinct names",
                    )
                starts[name], descriptions[name] = bases.tell(), header.decode("latin-1")
                bases.write(body.translate(None, b" \t\r\n"))
    bases.flush()
    ends = [*list(starts.values())[1:], bases.tell()]
    lengths = {name: end - start for (name, start), end in zip(starts.items(), ends, strict=True)}

    def fetch(contig: str, start: int, end: int) -> str:
        return os.pread(bases.fileno(), end - start, starts[contig] + start).decode("latin-1")

    return Genome(path, lengths, descriptions, fetch)


def _records(lines: bytes) -> list[bytes]:
    """What comes before the first header, and then each record without its ">"."""
    return (b"\n" + lines.replace(b"\r", b"\n")).split(b"\n>") if b">" in lines else [lines]
