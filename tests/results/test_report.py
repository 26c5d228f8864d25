"""Reports say what was found, stand alone, and keep their text apart and on the page."""

import base64
import re
import shutil
from xml.etree import ElementTree

import pytest

from benchmarks.simulate import promoters
from sarks_lib.results.report.panel import shorten, text_width, wrap

from ..conftest import EXAMPLE, EXAMPLE_INPUTS, sarks, table
from .conftest import QUICK, assert_legible

LONG_ID = "<b>$x^$é" + "very_long_id_" * 12


def test_the_report_opens_with_the_answer(example_run):
    page = (example_run / "report.html").read_text()
    first, _, rest = page.partition("<hr>")
    motif, genes = table(example_run / "motifs.tsv").iloc[0], table(example_run / "targets.tsv")
    assert re.search(
        rf"Found 2 motifs.*<td>ESRR.*<td>high scores</td><td>{motif['p_value']:.2g}</td>"
        rf"<td>{motif['explained']:.1%}</td>.*Likeliest targets: .*What to beware of.*Composition",
        first,
        re.S,
    )
    assert ", ".join(genes["sequence"][:3]) in first
    assert re.search(r"looks like ESRR.* between 1[5-9]\d and 2\d\d bases.*p = ", rest)
    assert "doi:10.1093/bioinformatics/btz198" in page
    assert "dropped 6 ids" in page
    assert (example_run / "report.pdf").read_bytes().startswith(b"%PDF")


def test_the_full_table_shows_what_each_motif_adds(example_run):
    page = (example_run / "report.html").read_text()
    titles, *rows = (
        re.findall(r"<t[hd].*?>(.*?)</t[hd]>", line)
        for line in page.partition("<hr>")[2].partition("</table>")[0].split("<tr>")[1:]
    )
    motifs = table(example_run / "motifs.tsv")
    for title, column, form in [("Explains", "explained", ".1%"), ("Joint z", "joint_z", "+.1f")]:
        assert [row[titles.index(title)] for row in rows] == [f"{v:{form}}" for v in motifs[column]]


def test_the_html_refers_to_nothing_outside(example_run):
    page = (example_run / "report.html").read_text()
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert all(source.startswith("data:") for source in sources)
    assert "<script" not in page
    pictures = [base64.b64decode(source.partition(",")[2]) for source in sources if "svg" in source]
    assert len(pictures) == 10
    assert all(ElementTree.fromstring(picture).tag.endswith("svg") for picture in pictures)


def test_no_report_removes_the_earlier_one(example_run, tmp_path):
    shutil.copytree(example_run, tmp_path, dirs_exist_ok=True)
    flags = [*EXAMPLE_INPUTS, "-s", EXAMPLE / "noise.tsv", *QUICK, "--no-report"]
    assert sarks("run", *flags, "-o", tmp_path) == 0
    assert not list(tmp_path.glob("report*"))


@pytest.mark.parametrize(
    "flags",
    [["run", "-l", "0,10", "--gapped", "--max-gap", 2], ["evaluate", "--folds", 2, *QUICK]],
    ids=lambda flags: flags[0],
)
def test_text_never_overlaps_or_leaves_the_page(tmp_path, pages, flags):
    made = promoters(400, 200, seed=1)
    made.plant("long", "TGACCTTGAACACGTGCCATATTAGGC", 80, 3.0)
    made.plant("short", "GGATTAC", 120, -3.0)
    fasta, scores = made.write(tmp_path)
    for path in (fasta, scores):
        path.write_text(path.read_text().replace("SIM", LONG_ID))
    assert sarks(*flags, "-f", fasta, "-s", scores, "-r", 40, "-t", 1, "-o", tmp_path / "out") == 0
    assert any(text.startswith("<b>$x^$") for _, boxes in pages for text, _ in boxes)
    assert_legible(pages)
    assert "<b>" not in (tmp_path / "out/report.html").read_text()


def test_long_text_is_wrapped_or_shortened():
    assert shorten("short", 1, 7) == "short"
    assert re.fullmatch("<b>.*….*id_", shorten(LONG_ID, 1, 7))
    lines = wrap(f"one two {LONG_ID} three " * 3, 1.5, 9)
    assert len(lines) > 3
    assert max(text_width(line, 9) for line in lines) <= 1.5
    assert wrap("GIS1/RGM1/MSN4/MSN2", 1, 9) == ["GIS1/RGM1/", "MSN4/MSN2"]
