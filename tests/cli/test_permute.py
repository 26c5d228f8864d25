"""Shards and threads change no byte."""

import pytest

from sarks_lib.core import compiled

from ..conftest import EXAMPLE, contents, sarks, table

SEARCH = ["-w", "16,64", "-l", "0,8", "--gapped", "--max-gap", 2, "-r", 75]
RUN = ["run", "--no-report", "--database", EXAMPLE / "motifs.jaspar"]


@pytest.fixture(scope="module")
def flags(tmp_path_factory):
    """The search, on a third of the example."""
    fasta = tmp_path_factory.mktemp("third") / "promoters.fa"
    fasta.write_text(">".join((EXAMPLE / "promoters.fa").read_text().split(">")[:201]))
    return ["-f", fasta, "-s", EXAMPLE / "deseq2.tsv", *SEARCH]


@pytest.fixture(scope="module")
def shards(flags, tmp_path_factory):
    folder = tmp_path_factory.mktemp("shards")
    for number in range(1, 8):
        shard = ["--shard", f"{number}/7", "-t", 1 + number % 2]
        assert sarks("permute", *flags, *shard, "-o", folder / str(number)) == 0
    return [folder / f"{number}/null.tsv" for number in range(1, 8)]


@pytest.mark.parametrize("command", [["permute"], RUN], ids=lambda words: words[0])
def test_seven_shards_and_two_threads_equal_one(flags, shards, tmp_path, monkeypatch, command):
    monkeypatch.setattr(compiled, "CHUNK", 20_000)
    assert sarks(*command, *flags, "-t", 1, "-o", tmp_path / "whole") == 0
    merging = ["-t", 2, "--null", *reversed(shards)]
    assert sarks(*command, *flags, *merging, "-o", tmp_path / "merged") == 0
    assert contents(tmp_path / "merged") == contents(tmp_path / "whole")
    assert command != RUN or len(table(tmp_path / "whole/motifs.tsv")) == 2


def test_a_permutation_depends_only_on_the_seed_and_its_number(flags, shards, tmp_path):
    assert sarks("permute", *flags, "-r", 25, "--test-permutations", 0, "-o", tmp_path) == 0
    second = table(shards[1])
    assert (
        table(tmp_path / "null.tsv").query("11 <= permutation <= 21")["maximum"].tolist()
        == second["maximum"].tolist()
    )


def test_missing_repeated_and_foreign_shards_are_named(flags, shards, tmp_path, refused):
    def message(*files):
        return refused("run", *flags, "--null", *files, "-o", tmp_path / "out")

    assert "shard '2/7', '7/7' of this null distribution is missing" in message(
        shards[0], *shards[2:6]
    )
    assert f"{shards[2]}: repeats shard 3/7" in message(*shards, shards[2])
    for change, cause in [
        (["-e", 9], "its seed is 9"),
        (["-s", EXAMPLE / "noise.tsv"], "made from other"),
    ]:
        assert sarks("permute", *flags, *change, "--shard", "7/7", "-o", tmp_path) == 0
        assert f"{tmp_path / 'null.tsv'}: {cause}" in message(*shards[:6], tmp_path / "null.tsv")


def test_a_shard_that_does_not_exist(flags, tmp_path, refused):
    assert "shard 8/7 does not exist" in refused(
        "permute", *flags, "--shard", "8/7", "-o", tmp_path, status=2
    )
