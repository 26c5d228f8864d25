"""The `sarks` command. Each subcommand parses, calls the library and writes.

Modules here import the library inside their functions, so that `--help` answers at once.
"""

import argparse
import ctypes
import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from .. import __version__
from ..core.errors import OptionError, SarksError
from . import (
    cluster_kmers,
    compare,
    enrich,
    evaluate,
    permute,
    refine,
    regions,
    run,
    scan,
    variants,
)
from .galaxy import ROOM, in_form_words, in_galaxy

_M_ARENA_MAX = -8
COMMANDS = {
    "run": run,
    "enrich": enrich,
    "permute": permute,
    "cluster-kmers": cluster_kmers,
    "scan": scan,
    "compare": compare,
    "evaluate": evaluate,
    "refine": refine,
    "variants": variants,
    "regions": regions,
}


def build_parser() -> argparse.ArgumentParser:
    """The parser of all commands."""
    parser = argparse.ArgumentParser(
        prog="sarks",
        description="Find the DNA or RNA motifs that go with high or low scores.",
        epilog=(
            "Start with: sarks run -s deseq2.tsv --genome genome.fa --annotation genes.gtf -o out"
        ),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"sarks {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in COMMANDS.items():
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 on success, 1 for bad data and 2 for bad usage."""
    arguments = build_parser().parse_args(argv)
    _limit_threads(arguments.threads)
    try:
        COMMANDS[arguments.command].execute(arguments)
    except SarksError as error:
        return _fail(str(error), 2 if isinstance(error, OptionError) else 1)
    except OSError as error:
        if isinstance(error, BrokenPipeError):
            raise
        return _fail(f"{error}; if the disk is full, make room or set TMPDIR", 1)
    except MemoryError:
        return _fail("out of memory: give fewer or shorter sequences, or use a larger machine", 1)
    except KeyboardInterrupt:
        return _fail("interrupted; nothing is half-written", 130)
    return 0


def entry_point() -> NoReturn:
    """Run as a process. A polite kill unwinds like Ctrl-C, so that staged files are removed."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    gc.set_threshold(1_000_000)  # Loading the libraries makes many objects and little garbage.
    _use_bundled_fonts()
    # By default glibc keeps a heap for each thread, which adds a fifth to a run's memory.
    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:  # The summary comes last, so the results are whole.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 0
    gc.freeze()
    sys.exit(status)


def _use_bundled_fonts() -> None:
    """Spare matplotlib its scan of the system's fonts, since reports use only its own.

    The short list that it caches goes in a subfolder, where the user's other plots do not see it.
    """
    with suppress(RuntimeError):  # There is no home folder.
        caches = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        folder = os.environ.get("MPLCONFIGDIR") or Path(caches, "matplotlib")
        os.environ.update(MPLCONFIGDIR=str(Path(folder, "sarks")), MPL_IGNORE_SYSTEM_FONTS="1")


def _limit_threads(threads: int) -> None:
    """Libraries size their pools as they load. Only the suffix sort gains from having one."""
    os.environ["OMP_NUM_THREADS"] = str(max(threads, 1))
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")  # Spinning is ruinous on a busy machine.
    for pool in ("OPENBLAS", "MKL", "NUMBA", "NUMEXPR"):
        if "numba" not in sys.modules:
            os.environ[f"{pool}_NUM_THREADS"] = "1"


def _fail(message: str, status: int) -> int:
    message = " ".join(message.splitlines())
    print(
        "sarks: error: " + (in_form_words(message, ROOM - 14) if in_galaxy() else message),
        file=sys.stderr,
    )
    return status
