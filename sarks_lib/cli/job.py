"""What every command does around its science: read, tell, record and write."""

import argparse
import logging
import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from .. import __version__
from ..core.independent import sharing_messages
from ..core.log import Log, blaming
from ..core.options import COMPOSITION, Options, VariantOptions
from ..core.related import Sharing
from ..formats.null import read_null
from ..inputs.known import Known, read_known
from ..inputs.loaded import Located, Scored
from ..inputs.loading import load_scored, load_sequences
from ..results.folder import Content, ResultFolder
from ..smoothing.null import Null
from .console import Console
from .flags import read_options_from

if TYPE_CHECKING:
    from ..results.report.blocks import Report

_FILE_FLAGS = (
    "fasta",
    "scores",
    "kmers",
    "motifs",
    "database",
    "control",
    "variants",
    "thresholds",
    "null",
)


def _load_drawing() -> None:
    for name in ("documents", "render"):
        import_module(f"..results.report.{name}", __package__)


class Job:
    """One run of a command."""

    def __init__(self, arguments: argparse.Namespace, outputs: Collection[str]) -> None:
        self.arguments = arguments
        self.console = Console(quiet=arguments.quiet)
        self.log = Log()
        self._told: set[str] = set()
        self._inputs = [
            (flag, path)
            for flag in _FILE_FLAGS
            if (given := getattr(arguments, flag, None))
            for path in (given if isinstance(given, list) else [given])
        ]
        self.folder = ResultFolder(
            arguments.output, arguments.command, [path for _, path in self._inputs]
        )
        self._reports = not getattr(arguments, "no_report", True)
        self._ahead: list[Callable[[], object]] = [_load_drawing] * self._reports
        logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It complains of a read-only home.
        self.folder.check([*outputs, *(["report.pdf", "report.html"] * self._reports)])

    def sequences(self) -> Located:
        """Read the FASTA file alone."""
        return load_sequences(self.arguments.fasta, read_options_from(self.arguments), self.log)

    def scored(self, options: Options, further: Sequence[str] = ()) -> Scored:
        """Read the FASTA file with its scores, and the columns that the options name."""
        columns = [name for name in options.adjust if name not in COMPOSITION] + list(further)
        arguments = self.arguments
        return load_scored(
            arguments.fasta, arguments.scores, read_options_from(arguments), self.log, columns
        )

    def known(self) -> Known:
        """Read the motifs to compare with."""
        known = read_known(
            self.arguments.database, self.arguments.taxon, self.arguments.release, self.log
        )
        self._ahead.append(known.load)
        self.log.counts["known_motifs"] = known.title
        return known

    def report(self, build: "Callable[[ModuleType], Report]") -> dict[str, Content]:
        """Draw the report, unless it is not wanted. Only then is matplotlib loaded."""
        if not self._reports:
            return {}
        from ..results.report import documents, render

        self.console.note("Drawing the report ...")
        return render.report_files(build(documents), self.arguments.threads)

    def null(self) -> list[Null] | None:
        """Read the shards given with --null."""
        paths = self.arguments.null
        return [read_null(path, self.log) for path in paths] if paths else None

    @contextmanager
    def working(self, subject: str) -> Iterator[None]:
        """Tell what the readers did, and name the input in any error of the science."""
        self._tell()
        # Loading keeps one core busy and the others idle, unless it goes on beside the kernels.
        loader = threading.Thread(target=self._load_ahead, daemon=True)
        if self.arguments.threads > 1:
            loader.start()
        try:
            with blaming(subject, unless=[path for _, path in self._inputs]):
                yield
        finally:
            self.console.close()
            if loader.is_alive():
                loader.join()

    def _load_ahead(self) -> None:
        for load in self._ahead:
            with suppress(Exception):  # It fails again where it is needed, and is reported there.
                load()

    def tell_sharing(self, sharing: Sharing) -> None:
        """Record how much sequence counted once."""
        notes, warnings = sharing_messages(sharing)
        self.log.notes += notes
        self.log.warnings += warnings
        self.log.counts["shared_share"] = sharing.share

    def _tell(self) -> None:
        for lines, say in [
            (self.log.notes, self.console.note),
            (self.log.warnings, self.console.warn),
        ]:
            for line in lines:
                if line not in self._told:
                    say(line)
                    self._told.add(line)

    def write(
        self, files: Mapping[str, Content], options: Options | VariantOptions | None = None
    ) -> None:
        """Write the results, with a record of how they were made."""
        self._tell()
        parameters: dict[str, Any] = vars(self.arguments) | (asdict(options) if options else {})
        for name in ("command", "output", "quiet", "threads", "given", *_FILE_FLAGS):
            parameters.pop(name, None)
        inputs = [
            {"flag": flag, "path": path, "sha256": self.log.checksums.get(path)}
            for flag, path in self._inputs
        ]
        record = {
            "version": __version__,
            "parameters": parameters,
            "seed": parameters.get("seed"),
            "inputs": inputs,
            "counts": self.log.counts,
            "notes": self.log.notes,
            "warnings": self.log.warnings,
        }
        self.folder.write(files, record)

    def point_to(self, *names: str) -> None:
        """Close by saying where the results are."""
        names = ("report.pdf", *names) if self._reports else names
        self.console.summary(f"The results are in {self.arguments.output}: see {', '.join(names)}.")
