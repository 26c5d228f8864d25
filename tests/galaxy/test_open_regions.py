"""The forms pass on open regions and control peaks."""

import json
from xml.etree import ElementTree

from ..conftest import EXAMPLE
from .jobs import QUICK, TOOLS, run_case

GENOME = '<conditional name="genome"><param name="file" value="genome.fa"/></conditional>'


def record_of(source, tmp_path):
    case = ElementTree.fromstring(
        f"""<test><conditional name="source">{source}{GENOME}</conditional>
        {QUICK}<section name="results"><param name="outputs" value="record"/></section></test>"""
    )
    _, job = run_case(TOOLS["start"], case, tmp_path)
    assert job.returncode == 0, job.stderr
    return json.loads((tmp_path / "results/run.json").read_text())


def test_open_regions(tmp_path):
    source = """<param name="kind" value="list"/>
        <param name="genes" value="gene_list.txt"/><param name="annotation" value="genes.gtf"/>
        <section name="chromatin">
            <param name="accessible" value="peaks.narrowPeak"/>
            <param name="reach" value="3000"/><param name="width" value="80"/>
        </section>"""
    notes = " ".join(record_of(source, tmp_path)["notes"])
    assert "open regions within 3,000 bases" in notes
    assert "80 bases around each peak" in notes


def test_control_peaks(tmp_path):
    lines = (EXAMPLE / "peaks.narrowPeak").read_text().splitlines(keepends=True)
    (tmp_path / "some").write_text("".join(lines[:20]))
    source = f"""<param name="kind" value="peaks"/><param name="peaks" value="{tmp_path}/some"/>
        <param name="control" value="peaks.narrowPeak"/>"""
    notes = " ".join(record_of(source, tmp_path)["notes"])
    assert "Set 20 peaks against" in notes
    assert "control peaks." in notes
