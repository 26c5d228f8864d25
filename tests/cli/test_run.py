"""The main job as a user meets it."""

import os
import pty
import subprocess
import sys

import pandas as pd
import pytest

import sarks_lib
from benchmarks.example import write_example
from benchmarks.simulate import promoters
from sarks_lib.cli import run

from ..conftest import EXAMPLE, EXAMPLE_INPUTS, bed, contents, record, sarks, table

QUICK = ["-r", 50, "--taxon", "none", "--no-report"]


def test_the_example_gives_its_two_motifs(example_run):
    found = table(example_run / "motifs.tsv")
    assert found[["consensus", "direction"]].values.tolist() == [
        ["TCAAGGTCA", "high"],
        ["TGACGTCA", "low"],
    ]
    assert (found["effect"] * [1, -1]).between(2.5, 4).all()
    kmers = table(example_run / "kmers.tsv")
    assert kmers["kmer"].is_unique
    assert kmers["p_value"].is_monotonic_increasing
    assert kmers["p_value"].max() <= 0.05
    assert set(kmers["motif"]) == set(found["motif"])
    assert record(example_run)["counts"]["scores_missing"] == 6


def test_the_example_comes_from_its_script(tmp_path):
    write_example(tmp_path)
    made = contents(tmp_path, ["*"])
    assert made == {name: (EXAMPLE / name).read_bytes() for name in made}


def test_threads_and_record_order_change_nothing(example_run, tmp_path):
    records = (EXAMPLE / "promoters.fa").read_text().split(">")[1:]
    (tmp_path / "reversed.fa").write_text("".join(">" + text for text in reversed(records)))
    flags = ["-f", tmp_path / "reversed.fa", "-t", 1, "--no-report"]
    assert sarks("run", *EXAMPLE_INPUTS, *flags, "-o", tmp_path / "out") == 0
    assert contents(tmp_path / "out") == contents(example_run)


def test_the_library_agrees_with_the_command(example_run, tmp_path):
    sequences, scores = sarks_lib.read_inputs(EXAMPLE / "promoters.fa", EXAMPLE / "deseq2.tsv")
    found = sarks_lib.discover(pd.Series(sequences), scores, enrich=False)
    sarks_lib.write_meme(found.motifs, tmp_path / "motifs.meme")
    assert contents(tmp_path) == contents(example_run, ["motifs.meme"])


def test_finding_nothing_writes_every_file_and_advises(tmp_path, capsys):
    assert sarks("run", *EXAMPLE_INPUTS, "-s", EXAMPLE / "noise.tsv", *QUICK, "-o", tmp_path) == 0
    assert set(run.OUTPUTS) <= set(os.listdir(tmp_path))
    assert table(tmp_path / "motifs.tsv").empty
    assert list(table(tmp_path / "peaks.tsv"))[:2] == ["sequence", "start"]
    said = capsys.readouterr()
    assert "No motif was found" in said.out
    assert "What to try" in said.out
    assert "Permuting scores" in said.err
    assert "\r" not in said.err


def test_a_terminal_gets_progress_bars(tmp_path):
    reader, writer = pty.openpty()
    flags = [*EXAMPLE_INPUTS, "-r", "20", "--exact-only", "--test-permutations", "0"]
    command = [sys.executable, "-m", "sarks_lib", "permute", *flags, "-o", tmp_path]
    environment = os.environ | {"TQDM_NCOLS": "90", "TQDM_NROWS": "24"}
    subprocess.run(command, stderr=writer, stdout=subprocess.DEVNULL, check=True, env=environment)
    assert "100%|" in os.read(reader, 1 << 16).decode(errors="replace")
    os.close(reader), os.close(writer)


def test_domains_cover_a_planted_cluster(tmp_path):
    made = promoters(300, 200, seed=8)
    made.plant("domain", "TGACCTTGAACACGTGCCATATTAGGCAT", 60, 3.0, both_strands=False)
    fasta, scores = made.write(tmp_path)
    flags = ["--preset", "paper", "-w", 25, "-l", "0,15", *QUICK, "-o", tmp_path / "out"]
    assert sarks("run", "-f", fasta, "-s", scores, *flags) == 0
    planted = {name: (start, end) for name, start, end, _ in made.sites["domain"]}
    domains = bed(tmp_path / "out/domains.bed")
    assert set(domains["name"]) == {"high_w25_l15"}
    inside = [
        d.start < planted[d.sequence][1] and d.end > planted[d.sequence][0]
        for d in domains.itertuples()
        if d.sequence in planted
    ]
    assert sum(inside) >= max(55, 0.9 * len(domains))
    assert (
        table(tmp_path / "out/merged_peaks.tsv").query("spatial_length > 0")["kmer"].str.len().max()
        > 20
    )


def test_minimum_kmer_length(tmp_path):
    assert sarks("run", *EXAMPLE_INPUTS, "--k-min", 9, *QUICK, "-o", tmp_path) == 0
    assert table(tmp_path / "peaks.tsv")["kmer"].str.len().min() == 9


@pytest.mark.parametrize(
    "flags",
    [
        ["-w", "0"],
        ["-r", "10"],
        ["--alpha", "2"],
        ["--alpha", "0.1", "-z", "4"],
        ["--k-min", "13"],
        ["-z", "nan"],
    ],
)
def test_bad_usage(tmp_path, refused, flags):
    refused("run", *EXAMPLE_INPUTS, *flags, "-o", tmp_path / "out", status=2)
    assert not (tmp_path / "out").exists()


def test_help_loads_no_heavy_library():
    code = "import sys, sarks_lib.cli as cli; cli.build_parser().format_help(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "sarks_lib.cli.run" in loaded.stdout.split()
    assert not {"numpy", "pandas", "numba"} & set(loaded.stdout.split())
