"""Turn a report into its two files."""

import multiprocessing
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection

import matplotlib.style

from ..folder import Content
from .blocks import Report
from .html import render_html
from .panel import STYLE
from .pdf import render_pdf


def report_files(report: Report, threads: int) -> dict[str, Content]:
    """report.html and report.pdf, each drawn when it is read.

    Drawing holds the GIL, so with a core to spare a child process draws the PDF meanwhile.
    """
    pdf = _drawn(render_pdf, report)
    if threads > 1 and sys.platform == "linux":
        with (
            suppress(OSError),
            warnings.catch_warnings(action="ignore", category=DeprecationWarning),
        ):
            reader, writer = multiprocessing.Pipe(duplex=False)
            child = multiprocessing.get_context("fork").Process(
                target=_send, args=(pdf, reader, writer), daemon=True
            )
            child.start()
            writer.close()
            pdf = _receive(reader, pdf)
    return {"report.html": _drawn(render_html, report), "report.pdf": pdf}


def _drawn(render: Callable[[Report], bytes], report: Report) -> Iterator[bytes]:
    """The user's own matplotlib settings do not apply."""
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The PDF shows a box for it.
        content = render(report)
    yield content


def _send(content: Iterator[bytes], reader: Connection, writer: Connection) -> None:
    reader.close()
    with suppress(BaseException):  # The parent draws it again, and so meets any error itself.
        writer.send_bytes(b"".join(content))


def _receive(reader: Connection, fallback: Iterator[bytes]) -> Iterator[bytes]:
    with reader:
        try:
            yield reader.recv_bytes()
        except (EOFError, OSError):
            yield from fallback
