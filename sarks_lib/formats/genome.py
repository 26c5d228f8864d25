"""Cut windows out of a genome FASTA, through its index."""

import gzip
import hashlib
import os
import shutil
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..core.log import InputError, Log


class Genome:
    """Contigs under their own names, or with "chr" added or removed."""

    def __init__(self, index: Any) -> None:
        self.index = index
        self.names = list(index.index)

    def contig(self, name: str) -> str | None:
        """The genome's name for a contig, if it has it."""
        bare = name[3:] if name.lower().startswith("chr") else name
        forms = [
            name,
            bare,
            f"chr{bare}",
            f"Chr{bare}",
            *(["chrM", "MT", "M", "chrMT"] * (bare in ("M", "MT"))),
        ]
        return next((form for form in forms if form in self.index.index), None)

    def length(self, contig: str) -> int:
        """A contig's number of bases."""
        return int(self.index.index[contig].rlen)

    def window(self, contig: str, position: int, before: int, after: int) -> str:
        """The bases around a 1-based position, with N for what lies past the ends."""
        first, last = max(position - before, 1), min(position + after, self.length(contig))
        letters = str(self.index.fetch(contig, first, last)).upper().replace("U", "T")
        return "N" * (first - position + before) + letters + "N" * (position + after - last)


@contextmanager
def open_genome(path: str | Path, log: Log) -> Iterator[Genome]:
    """Use the .fai beside the file if it is current. Otherwise index it in a temporary folder."""
    import pyfaidx

    with tempfile.TemporaryDirectory() as folder:
        plain, index = Path(folder) / "genome.fa", Path(folder) / "genome.fa.fai"
        try:
            with open(path, "rb") as file:
                log.checksums[str(path)] = hashlib.file_digest(file, "sha256").hexdigest()
                file.seek(0)
                _unpack(file, path, plain)
            own = Path(f"{path}.fai")
            if (
                plain.is_symlink()
                and own.is_file()
                and own.stat().st_mtime >= os.stat(path).st_mtime
            ):
                shutil.copyfile(own, index)
            with warnings.catch_warnings(action="ignore"):
                opened = pyfaidx.Faidx(str(plain), as_raw=True, rebuild=False)
        except InputError:
            raise
        except (
            OSError,
            EOFError,
            zlib.error,
            ValueError,
            IndexError,
            pyfaidx.FastaIndexingError,
        ) as error:
            cause = getattr(error, "strerror", None) or " ".join(str(error).split())[:120]
            raise InputError(
                path,
                f"cannot be read as a genome ({cause}); give a FASTA with distinct names and lines"
                " of one length",
            ) from None
        with opened:
            yield Genome(opened)


def _unpack(file: Any, path: str | Path, plain: Path) -> None:
    packed = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    source = gzip.open(file) if packed else file  # noqa: SIM115
    marked = (start := source.read(4)).startswith(b"\xef\xbb\xbf")
    if not start[3 * marked :].startswith(b">"):
        raise InputError(
            path, "not FASTA, since it does not start with '>'; give the genome's sequence"
        )
    if packed or marked:
        source.seek(3 * marked)
        with open(plain, "wb") as copy:
            shutil.copyfileobj(source, copy)
    else:
        plain.symlink_to(os.path.abspath(path))
