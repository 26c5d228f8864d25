"""What every command does around its science: read, tell, record and write."""

import argparse
import logging
import sys
import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, fields
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from .. import __version__, api
from ..api.logs import logging_to
from ..core.arguments import ReadArguments
from ..core.errors import OptionError, examples
from ..core.log import Log, blaming
from ..core.motif import MotifSet
from ..core.options import COMPOSITION, Options, VariantOptions
from ..inputs.known import read_known
from ..inputs.loaded import Inputs, Scored
from ..inputs.loading import Files
from ..inputs.taxon import build_clues, file_clues, id_clues
from ..results.files import analysed_files, table_files
from ..results.folder import Content, ResultFolder
from ..search.null import Null
from .console import Console
from .flags import given
from .galaxy import genome_builds, in_form_words, in_galaxy

if TYPE_CHECKING:
    from ..results.report.blocks import Report

_SOURCE_FLAGS = tuple(field.name for field in fields(Files))
_TELLING_FLAGS = ("fasta", "annotation", "genome", "peaks", "variants")
"""The files whose headers may state the organism. A control may be of another."""
_FILE_FLAGS = (*_SOURCE_FLAGS, "kmers", "motifs", "database", "variants", "thresholds", "null")


_OPTIONAL_FILES = (
    "report.pdf", "report.html", "run.json", "sites.bed", "genome_sites.bed", "genome_domains.bed",
    "dropped.tsv", "analysed.fa", "analysed.tsv",
)  # fmt: skip


def _load_drawing() -> None:
    with suppress(Exception):  # It fails again where it is needed, and is reported there.
        for name in ("scipy.optimize", "..results.report.documents", "..results.report.render"):
            import_module(name, __package__)


class Job:
    """One run of a command."""

    def __init__(self, arguments: argparse.Namespace, outputs: Collection[str]) -> None:
        self.arguments = arguments
        self.console = Console(quiet=arguments.quiet)
        self.log = Log(progress=self._progress)
        self._told: set[str] = set()
        self._beside: dict[str, Content] = {}
        self._inputs = [
            (flag, path)
            for flag in _FILE_FLAGS
            if (paths := getattr(arguments, flag, None))
            for path in (paths if isinstance(paths, list) else [paths])
            if (flag, path) != ("control", "shuffle")
        ]
        self.folder = ResultFolder(
            arguments.output, arguments.command, [path for _, path in self._inputs]
        )
        self._reports = not getattr(arguments, "no_report", True) and self.wants(
            "report.pdf", "report.html"
        )
        logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It complains of a read-only home.
        reports = ["report.pdf", "report.html"] if self._reports else []
        self.folder.check([*filter(self.wants, [*outputs, *reports])])
        if unknown := set(arguments.files or ()) - {*outputs, *_OPTIONAL_FILES}:
            raise OptionError(
                f"--files names {examples(sorted(unknown))}; choose from {', '.join(outputs)}"
            )

    def wants(self, *names: str) -> bool:
        """Whether any of these files is to be written."""
        return self.arguments.files is None or bool(set(names) & set(self.arguments.files))

    def inputs(
        self, further: Sequence[str] = (), *, contrast: bool = True, several: bool = False
    ) -> Inputs:
        """Read the sequences and their contrast, with the columns that the flags name."""
        arguments = self.arguments
        adjust = getattr(arguments, "adjust", None) or ()
        columns = [name for name in adjust if name not in (*COMPOSITION, "none")] + list(further)
        files = {name: path for name in _SOURCE_FLAGS if (path := getattr(arguments, name, None))}
        with logging_to(self.log):
            inputs = api.load_inputs(
                **files,
                columns=columns,
                condition=getattr(arguments, "condition", None),
                block=getattr(arguments, "block", None),
                contrast=getattr(arguments, "contrast", None) or contrast,
                several=several,
                **given(arguments, ReadArguments),
            )
        self.log.clues += id_clues(inputs._loaded.own.sequences.ids)
        if len(inputs.dropped) or arguments.files:
            self._beside |= table_files(inputs, "dropped")
        if getattr(arguments, "write_inputs", False) and isinstance(inputs._loaded, Scored):
            self._beside |= analysed_files(inputs._loaded)
        return inputs

    def motifs(self) -> MotifSet:
        """Read the motifs given with -m."""
        with logging_to(self.log):
            return api.read_motifs(self.arguments.motifs)

    def known(self, *, rna: bool) -> MotifSet:
        """Read the motifs to compare with."""
        flags = self.arguments
        self.find_clues()
        known = read_known(
            flags.database, flags.taxon, flags.release, self.log, flags.species,
            rna=rna and not flags.dna_factors,
        )  # fmt: skip
        self.log.counts |= {
            "known_motifs": known.source,
            "taxon": known.taxon,
            "taxon_assumed": known.assumed,
        }
        return known

    def find_clues(self) -> None:
        """Put what is stated of the organism before what the readers saw of it."""
        paths = [path for flag, path in self._inputs if flag in _TELLING_FLAGS]
        stated = [clue for path in paths for clue in file_clues(path)]
        self.log.clues[:0] = build_clues(genome_builds()) + stated

    def report(self, build: "Callable[[ModuleType], Report]") -> dict[str, Content]:
        """Draw the report, unless it is not wanted. Only then is matplotlib loaded."""
        if not self._reports:
            return {}
        from ..results.report import documents, render

        self.console.note("Drawing the report ...")
        report = build(documents)
        if in_galaxy():
            report = report.reworded(lambda text: in_form_words(text, sys.maxsize))
        both = self.wants("report.html") and self.wants("report.pdf")
        return render.report_files(report, self.arguments.threads if both else 1)

    def null(self) -> list[Null] | None:
        """Read the shards given with --null."""
        paths = self.arguments.null
        with logging_to(self.log):
            return [api.read_null(path) for path in paths] if paths else None

    @contextmanager
    def working(self, subject: str | None = None) -> Iterator[None]:
        """Tell what the readers did, and name the input in any error of the science."""
        self._tell()
        subject = subject or next(path for _, path in self._inputs)
        # Loading keeps one core busy and the others idle, unless it goes on beside the kernels.
        loader = threading.Thread(target=_load_drawing, daemon=True)
        if self.arguments.threads > 1 and self._reports:
            loader.start()
        try:
            with blaming(subject, unless=[path for _, path in self._inputs]), logging_to(self.log):
                yield
        finally:
            self.console.close()
            if loader.is_alive():
                loader.join()

    def _progress(self, stage: str, done: int, total: int) -> None:
        self._tell()
        self.console.progress(stage, done, total)

    def _tell(self) -> None:
        for line in self.log.notes:
            if line not in self._told:
                self.console.note(line)
                self._told.add(line)
        for number, line in enumerate(self.log.warnings):
            if line not in self._told:
                self.console.warn(line, first=number == 0)
                self._told.add(line)

    def write(
        self, files: Mapping[str, Content], options: Options | VariantOptions | None = None
    ) -> None:
        """Write the results, with a record of how they were made."""
        files = {
            name: content for name, content in {**files, **self._beside}.items() if self.wants(name)
        }
        if "genome_sites.bed" in set(self.arguments.files or ()) - set(files):
            self.log.warnings.append(
                "There are no sites on the genome, since the FASTA's headers hold no coordinates"
                " such as chr1:100-200(+). Start from a genome instead."
            )
        self._tell()
        parameters: dict[str, Any] = vars(self.arguments) | (asdict(options) if options else {})
        for name in ("command", "output", "quiet", "files", "threads", "given", *_FILE_FLAGS):
            if parameters.get(name) != "shuffle":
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
        if names := tuple(filter(self.wants, names)) if not in_galaxy() else ():
            self.console.summary(
                f"The results are in {self.arguments.output}: see {', '.join(names)}."
            )
