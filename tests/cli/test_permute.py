"""Shards and threads change no byte."""

import pytest

from sarks_lib.core import compiled

from ..conftest import EXAMPLE, EXAMPLE_INPUTS, contents, sarks, table

FLAGS = [*EXAMPLE_INPUTS, "-w", "16,64", "-l", "0,8", "--gapped", "--max-gap", 2, "-r", 75]


@pytest.fixture(scope="module")
def shards(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shards")
    for number in range(1, 8):
        assert (
            sarks(
                "permute",
                *FLAGS,
                "--shard",
                f"{number}/7",
                "-t",
                1 + number % 2,
                "-o",
                folder / str(number),
            )
            == 0
        )
    return [folder / f"{number}/null.tsv" for number in range(1, 8)]


@pytest.mark.parametrize(
    "command", [["permute"], ["run", "--no-report"]], ids=lambda words: words[0]
)
def test_seven_shards_and_two_threads_equal_one(shards, tmp_path, monkeypatch, command):
    monkeypatch.setattr(compiled, "CHUNK", 50_000)
    assert sarks(*command, *FLAGS, "-t", 1, "-o", tmp_path / "whole") == 0
    assert (
        sarks(*command, *FLAGS, "-t", 2, "--null", *reversed(shards), "-o", tmp_path / "merged")
        == 0
    )
    assert contents(tmp_path / "merged") == contents(tmp_path / "whole")


def test_a_permutation_depends_only_on_the_seed_and_its_number(shards, tmp_path):
    assert sarks("permute", *FLAGS, "-r", 25, "--test-permutations", 0, "-o", tmp_path) == 0
    second = table(shards[1])
    assert (
        table(tmp_path / "null.tsv").query("11 <= permutation <= 21")["maximum"].tolist()
        == second["maximum"].tolist()
    )


def test_missing_repeated_and_foreign_shards_are_named(shards, tmp_path, refused):
    def message(*files):
        return refused("run", *FLAGS, "--null", *files, "-o", tmp_path / "out")

    assert "shard '2/7', '7/7' of this null distribution is missing" in message(
        shards[0], *shards[2:6]
    )
    assert f"{shards[2]}: repeats shard 3/7" in message(*shards, shards[2])
    for change, cause in [
        (["-e", 9], "its seed is 9"),
        (["-s", EXAMPLE / "noise.tsv"], "made from other"),
    ]:
        assert sarks("permute", *FLAGS, *change, "--shard", "7/7", "-o", tmp_path) == 0
        assert f"{tmp_path / 'null.tsv'}: {cause}" in message(*shards[:6], tmp_path / "null.tsv")


def test_a_shard_that_does_not_exist(tmp_path, refused):
    assert "shard 8/7 does not exist" in refused(
        "permute", *FLAGS, "--shard", "8/7", "-o", tmp_path, status=2
    )
