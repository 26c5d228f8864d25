"""Files that one command wrote, given to the next in the wrong place."""

from pathlib import Path

import pytest

from sarks_lib.cli import main

DATA = Path(__file__).parents[2] / "test-data"
GENES = ["--annotation", DATA / "genes.gtf", "-s", DATA / "deseq2.tsv"]


def sarks(*words: object) -> int:
    return main([str(word) for word in words])


@pytest.fixture(scope="module")
def cut(tmp_path_factory: pytest.TempPathFactory) -> Path:
    out = tmp_path_factory.mktemp("cut")
    assert not sarks("regions", *GENES, "--genome", DATA / "genome.fa", "--write-inputs", "-o", out)
    lines = (out / "regions.fa").read_text().splitlines()
    (out / "bare.fa").write_text("".join(line.split()[0] + "\n" for line in lines))
    (out / "one.vcf").write_text("chrSim\t1100\t.\tA\tC\t.\t.\t.\n")
    (out / "one.jaspar").write_text(">m\nA [9 0 0 0]\nC [0 9 0 0]\nG [0 0 9 0]\nT [0 0 0 9]\n")
    return out


@pytest.mark.parametrize("name", ["analysed.fa", "regions.fa", "bare.fa"])
def test_promoters_are_no_genome(
    cut: Path, name: str, tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    for words in (
        ["run", *GENES],
        ["enrich", "--peaks", DATA / "peaks.narrowPeak"],
        ["variants", "--variants", cut / "one.vcf", "-m", cut / "one.jaspar"],
    ):
        assert sarks(*words, "--genome", cut / name, "-o", tmp_path)
        assert f"{name}: this looks like promoters" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "more", "fails", "message"),
    [
        ("analysed.fa", [], True, "came with scores, and without them"),
        ("analysed.fa", ["--control", "shuffle"], False, "came with scores, which are not used"),
        ("regions.fa", [], False, "no scores and no control"),
    ],
)
def test_scores_that_are_left_out_are_missed(
    cut: Path, name: str, more: list[str], fails: bool, message: str, tmp_path: Path,
    capsys: pytest.CaptureFixture[str],
) -> None:  # fmt: skip
    words = ["-f", cut / name, *more, "--words", "TCAAGGTCA", "--no-report", "-o", tmp_path]
    assert bool(sarks("refine", *words)) == fails
    assert message in " ".join(capsys.readouterr().err.split())
