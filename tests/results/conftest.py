"""Ways to look at a report, and to spare the drawing of what a test does not look at."""

import re

import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.text import Text

from sarks_lib.results.report import html, render

from ..conftest import EXAMPLE

QUICK = ["-r", 50, "-t", 1, "--database", EXAMPLE / "motifs.jaspar"]


def paragraphs(folder):
    page = (folder / "report.html").read_text().replace("&#39;", "'")
    return re.findall(r"<(?:p|h2)\b.*?>(.*?)</", page)


@pytest.fixture
def no_pdf(monkeypatch):
    monkeypatch.setattr(render, "render_pdf", lambda _: b"")


@pytest.fixture
def no_svg(monkeypatch):
    monkeypatch.setattr(html, "_image", lambda *_: "")


@pytest.fixture
def words_only(no_pdf, no_svg):
    """The HTML has its text and tables, and no figure is drawn."""


@pytest.fixture
def pages(monkeypatch, no_svg):
    """The boxes, in points, of all text on each page of the PDFs that are drawn."""
    drawn, save, draw = [], PdfPages.savefig, Text.draw

    def spy(self, figure):
        seen = {artist for artist in figure.artists if isinstance(artist, Text)}

        def measure(event):
            boxes = [
                (text.get_text(), text.get_window_extent(event.renderer).padded(-0.7))
                for text in seen
                if text.get_text() and text.get_visible()
            ]
            drawn.append((figure.bbox.padded(-15), boxes))

        figure.canvas.mpl_connect("draw_event", measure)
        with monkeypatch.context() as patch:
            patch.setattr(Text, "draw", lambda text, on: (seen.add(text), draw(text, on)))
            save(self, figure)

    monkeypatch.setattr(PdfPages, "savefig", spy)
    return drawn


def assert_legible(pages):
    assert pages
    for page, boxes in pages:
        assert [text for text, box in boxes if page.count_contains(box.corners()) < 4] == []
        low, high = np.array([box.get_points() for _, box in boxes]).transpose(1, 0, 2)
        reaches = (low[:, None] <= high).all(axis=2)
        overlaps = np.argwhere(np.triu(reaches & reaches.T, 1))
        assert [(boxes[a][0], boxes[b][0]) for a, b in overlaps] == []
