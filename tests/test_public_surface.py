"""What has been released keeps working, and is in the docs."""

import re
import shutil

import pytest

import sarks_lib
from sarks_lib.api.plan import Plan
from sarks_lib.core.dataset import Dataset
from sarks_lib.core.options import Options

from .conftest import EXAMPLE, EXAMPLE_INPUTS, ROOT, record, sarks, table
from .surface import RECORD, commands, recorded, surface

STORED = RECORD.parent / "permute-1"
STORED_FLAGS = ["-w", "16,64", "-l", "0,5", "--gapped", "--max-gap", 1]


def test_nothing_released_is_gone():
    assert sorted(recorded() - surface()) == []


def test_everything_new_is_recorded():
    assert sorted(surface() - recorded()) == [], "run `python -m tests.surface`"


def test_a_stored_null_and_its_folder_still_open(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "out")
    flags = [*EXAMPLE_INPUTS, *STORED_FLAGS, "--null", folder / "null.tsv", "--no-report"]
    assert sarks("run", *flags, "-o", folder) == 0
    assert table(folder / "thresholds.tsv")["threshold"].tolist() == pytest.approx(
        table(STORED / "thresholds.tsv")["threshold"].tolist()
    )
    assert table(folder / "motifs.tsv")["p_value"].tolist() == [0.05, 0.05]
    assert set(record(STORED)) <= set(record(folder))
    assert "format version 1, so this run uses" in " ".join(record(folder)["notes"])


def test_stored_thresholds_still_give_the_peaks_of_their_search(tmp_path):
    for name, flags in [("null", STORED_FLAGS), ("thresholds", ["--max-gap", 1])]:
        flags = [*EXAMPLE_INPUTS, *flags, f"--{name}", STORED / f"{name}.tsv", "--no-report"]
        assert sarks("run", *flags, "-o", tmp_path / name) == 0
    assert table(tmp_path / "null/peaks.tsv").equals(table(tmp_path / "thresholds/peaks.tsv"))


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_stored_null_is_still_the_null_of_its_statistic(version):
    stored = sarks_lib.read_null(RECORD.parent / f"permute-{version}/null.tsv")
    data = sarks_lib.read_inputs(EXAMPLE / "promoters.fa", EXAMPLE / "deseq2.tsv")
    options = {"half_window": [16, 64], "spatial_length": [0, 5], "gapped": True, "max_gap": 1}
    chosen = Options.create(permutations=19, **(options if version == 1 else {}))
    fresh = Plan(Dataset.create(*data), chosen, version=version).null()
    assert fresh.maxima == pytest.approx(stored.maxima, rel=1e-3)


@pytest.mark.parametrize("release", [2, 3])
def test_a_null_and_a_result_folder_of_a_release_still_open(tmp_path, release):
    null, stored = RECORD.parent / f"permute-{release}/null.tsv", RECORD.parent / f"run-{release}"
    folder = shutil.copytree(stored, tmp_path / "out")
    assert sarks("run", *EXAMPLE_INPUTS, "--null", null, "--no-report", "-o", folder) == 0
    assert table(folder / "thresholds.tsv")["threshold"].tolist() == pytest.approx(
        table(stored / "thresholds.tsv")["threshold"].tolist()
    )
    assert set(record(stored)) <= set(record(folder))
    for name in ("motifs.meme", "motifs.xml"):
        assert len(sarks_lib.read_motifs(stored / name)) == 2
    assert len(sarks_lib.cluster_kmers(table(stored / "kmers.tsv")).motifs) >= 2


def missing_from(page, words):
    text = (ROOT / "docs" / page).read_text()
    return sorted(
        {word for word in words if not re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", text)}
    )


def test_the_docs_list_everything():
    lines = [line.split() for line in surface()]
    flags = [
        action.option_strings[-1] for parser in commands().values() for action in parser._actions
    ]
    assert missing_from("commands.md", set(flags) - {"--help"}) == []
    assert (
        missing_from(
            "outputs.md", [word for line in lines if line[0] == "column" for word in line[1::2]]
        )
        == []
    )
    assert missing_from("library.md", sarks_lib.__all__) == []


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_python_examples_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)[1], names)
    assert len(names["found"].motifs) == 2


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target, anchor in re.findall(r"\]\((?!https)([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), (page.name, target)
            if anchor:
                headings = re.findall("^#+ (.*)", linked.read_text(), re.MULTILINE)
                assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
