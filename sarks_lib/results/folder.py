"""Put a command's files into a folder all at once, without harming anything else there.

Files are written to a hidden staging folder, and moved out only when all are complete.
run.json lists them with their checksums; that is how a later run knows which are ours.
"""

import errno
import fcntl
import hashlib
import json
import os
import shutil
import signal
import threading
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..core.errors import SarksError, examples

RECORD = "run.json"
RECORD_VERSION = 1

Content = Iterable[str] | Iterable[bytes]

_PARTIAL, _COMPLETE, _STALE = ".sarks-partial", ".sarks-complete", "stale.json"
_ELSEWHERE = "choose another folder with -o"


class ResultFolder:
    """The folder of one command's results."""

    def __init__(self, path: str | Path, command: str, inputs: Iterable[str | Path] = ()) -> None:
        self.path, self.command = Path(path), command
        self.inputs = {os.path.realpath(name) for name in inputs}

    def check(self, names: Collection[str]) -> None:
        """Refuse now, before the work, what `write` would refuse."""
        with self._explained():
            parent = next(folder for folder in (self.path, *self.path.parents) if folder.exists())
            if not parent.is_dir():
                raise SarksError(f"{parent}: this is a file, not a folder; {_ELSEWHERE}")
            if not os.access(parent, os.W_OK | os.X_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            if parent == self.path:
                with self._locked():
                    self._earlier(names)

    def write(self, files: Mapping[str, Content], record: Mapping[str, Any]) -> None:
        """Replace the folder's earlier results with these files and their record."""
        with self._explained():
            created = not self.path.exists()
            self.path.mkdir(parents=True, exist_ok=True)
            with self._locked():
                earlier = self._earlier(files)
                try:
                    self._stage(files, record, earlier)
                except BaseException:
                    shutil.rmtree(self.path / _PARTIAL, ignore_errors=True)
                    if created:
                        with suppress(OSError):
                            self.path.rmdir()
                    raise
                with _uninterrupted():
                    (self.path / _PARTIAL).rename(self.path / _COMPLETE)
                    self._finish()

    def _stage(
        self, files: Mapping[str, Content], record: Mapping[str, Any], earlier: dict[str, str]
    ) -> None:
        stage = self.path / _PARTIAL
        stage.mkdir()
        kept = {name: digest for name, digest in earlier.items() if self._is_input(name)}
        checksums = kept | {name: _write(stage / name, content) for name, content in files.items()}
        head = {"program": "sarks", "format_version": RECORD_VERSION, "command": self.command}
        _write(
            stage / RECORD, [json.dumps(head | dict(record) | {"files": checksums}, indent=2), "\n"]
        )
        _write(stage / _STALE, [json.dumps(sorted(set(earlier) - set(checksums)))])

    def _finish(self) -> None:
        """Move complete files into place. If a kill stops this, the next run completes it."""
        stage = self.path / _COMPLETE
        if (stage / RECORD).exists():
            (self.path / RECORD).unlink(missing_ok=True)
            for name in json.loads((stage / _STALE).read_text()):
                (self.path / Path(name).name).unlink(missing_ok=True)
            for name in [*sorted(set(os.listdir(stage)) - {RECORD, _STALE}), RECORD]:
                (stage / name).replace(self.path / name)
        shutil.rmtree(stage, ignore_errors=True)

    def _earlier(self, names: Collection[str]) -> dict[str, str]:
        """The files of an earlier run that are still as it wrote them."""
        self._finish()
        shutil.rmtree(self.path / _PARTIAL, ignore_errors=True)
        record = self._record()
        ours = {
            name: digest
            for name, digest in record.get("files", {}).items()
            if Path(name).name == name and _checksum(self.path / name) == digest
        }
        command = record.get("command", self.command)
        if ours and command != self.command and (command, self.command) != ("permute", "run"):
            raise SarksError(
                f"{self.path}: holds results of `sarks {command}`, which would be lost;"
                f" {_ELSEWHERE}"
            )
        if inputs := [name for name in names if self._is_input(name)]:
            raise SarksError(
                f"{self.path}: the input {examples(inputs)} would be overwritten; {_ELSEWHERE}"
            )
        if foreign := [
            name for name in names if name not in ours and os.path.lexists(self.path / name)
        ]:
            raise SarksError(
                f"{self.path}: holds {examples(foreign)}, which sarks did not write or which was "
                f"edited since; move it away, or {_ELSEWHERE}"
            )
        return ours

    def _record(self) -> dict[str, Any]:
        path = self.path / RECORD
        if not os.path.lexists(path):
            return {}
        with suppress(ValueError, OSError, KeyError, TypeError):
            record = json.loads(path.read_bytes())
            ours = record["program"] == "sarks" and isinstance(record["files"], dict)
            if ours and record["format_version"] <= RECORD_VERSION:
                return dict(record)
        raise SarksError(
            f"{path}: this version of sarks did not write it; move it away, or {_ELSEWHERE}"
        )

    def _is_input(self, name: str) -> bool:
        return os.path.realpath(self.path / name) in self.inputs

    @contextmanager
    def _locked(self) -> Iterator[None]:
        handle = os.open(self.path, os.O_RDONLY)
        try:
            with suppress(OSError):  # Some network file systems have no locks.
                fcntl.flock(handle, fcntl.LOCK_EX)
            yield
        finally:
            os.close(handle)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise SarksError(
                f"{self.path}: cannot write the results ({error.strerror}); make room, or"
                f" {_ELSEWHERE}"
            ) from None


def _write(path: Path, content: Content) -> str:
    digest = hashlib.sha256()
    with open(path, "wb") as file:
        for piece in content:
            data = piece if isinstance(piece, bytes) else piece.encode("utf-8", "replace")
            digest.update(data)
            file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return digest.hexdigest()


def _checksum(path: Path) -> str | None:
    if path.is_symlink() or not path.is_file():
        return None
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and polite kills back until the block ends."""
    held: list[int] = []
    kinds = (
        (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        if threading.current_thread() is threading.main_thread()
        else ()
    )
    before = {kind: signal.signal(kind, lambda number, _: held.append(number)) for kind in kinds}
    try:
        yield
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
        for number in held[:1]:
            signal.raise_signal(number)
