"""Lay a report out as one HTML file that needs nothing else."""

import base64
import io
from collections.abc import Callable
from importlib.resources import files

import jinja2
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from ...core.dna import Array, spelled
from ...core.motif import consensus
from ...formats.table.writing import printable
from .blocks import WIDTH, Report
from .panel import Panel
from .pdf import LOGO_HEIGHT, LOGO_STEP


def _image(draw: Callable[[Panel], None], width: float, height: float, rna: bool) -> str:
    figure, data = Figure((width, height)), io.BytesIO()
    draw(Panel(figure, rna=rna))
    FigureCanvasSVG(figure).print_svg(
        data, metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
    )
    return "data:image/svg+xml;base64," + base64.b64encode(data.getvalue()).decode()


def _logo(matrix: Array, rna: bool) -> str:
    return _image(
        lambda panel: panel.logo(0, 0, LOGO_STEP, LOGO_HEIGHT, matrix),
        LOGO_STEP * len(matrix),
        LOGO_HEIGHT + 0.03,
        rna,
    )


def render_html(report: Report) -> bytes:
    """The report as HTML, with its figures inside it and all text escaped."""
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(str(value)),
    )
    page = environment.from_string((files(__package__) / "page.html").read_text("utf-8")).render(
        report=report,
        kind=lambda block: type(block).__name__,
        picture=lambda block: _image(block.draw, WIDTH, block.height, report.rna),
        logo=lambda matrix: _logo(matrix, report.rna),
        consensus=lambda matrix: spelled(consensus(matrix), report.rna),
    )
    return page.encode()
