"""Open regions as the sequences of genes, and one set of peaks against another."""

import gzip
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.accessible import SITE, write_study
from sarks_lib.core.dna import reverse_complement
from sarks_lib.core.errors import SarksError
from sarks_lib.core.locus import SPACER, on_genome
from sarks_lib.core.motif import MotifSet
from sarks_lib.results.files import analysed_files

from .test_workbooks import book_of, saved

BASES = "".join(np.random.default_rng(0).choice(list("ACGT"), 300_000))
STARTS = range(10_000, 250_000, 20_000)
USUAL = [(at + 1000, at + 1100) for at in STARTS[2:-1]]


def bed(path: Path, spans: list[tuple[int, int]], contig: str = "chr1") -> Path:
    path.write_text("".join(f"{contig}\t{start}\t{end}\n" for start, end in spans))
    return path


@pytest.fixture
def genome(tmp_path: Path) -> Path:
    (tmp_path / "genome.fa").write_text(f">chr1\n{BASES}\n")
    return tmp_path / "genome.fa"


def load(genome: Path, spans: list[tuple[int, int]], **options: Any) -> sarks_lib.Inputs:
    """Genes start every 20 kb, and the odd ones run backwards."""
    folder, lines = genome.parent, []
    for k, at in enumerate(STARTS):
        first, last, strand = (at - 4999, at + 1, "-") if k % 2 else (at, at + 5000, "+")
        lines.append(f"chr1\t{first}\t{last}\tg{k}\t0\t{strand}\t{at}\t{at}\t0\t1\t5000\t0\n")
    (folder / "genes.bed").write_text("".join(lines))
    (folder / "s.csv").write_text("id,score\n" + "".join(f"g{k},{k - 4.5}\n" for k in range(12)))
    return sarks_lib.load_inputs(
        genome=genome, annotation=folder / "genes.bed", scores=folder / "s.csv",
        accessible=bed(folder / "open.bed", spans, "1"), **options,
    )  # fmt: skip


def test_each_region_goes_once_to_the_nearest_start(genome: Path) -> None:
    spans = [(19_000, 19_100), (8000, 8100), (8050, 8200), (20_100, 20_200), (280_000, 280_100)]
    inputs = load(genome, spans + USUAL)
    assert inputs.sequences["g0"] == BASES[8000:8200] + "N" * SPACER + BASES[19_000:19_100]
    assert inputs.sequences["g1"] == BASES[20_100:20_200]
    assert inputs.sequences["g11"] == BASES[280_000:280_100]


def test_reach_counts_to_the_nearest_base(genome: Path) -> None:
    inputs = load(genome, [(12_000, 12_100), (27_900, 28_000), *USUAL], reach=2000)
    assert inputs.sequences["g0"] == BASES[12_000:12_100]
    assert set(inputs.dropped["id"]) == {"g1", "g11"}


def test_a_gene_keeps_its_nearest_bases(genome: Path) -> None:
    inputs = load(genome, [(100, 200), (1000, 7000), (9000, 11_000), *USUAL])
    assert inputs.sequences["g0"] == BASES[4000:7000] + "N" * SPACER + BASES[9000:11_000]
    assert any("nearest 5,000 open bases of 1 gene" in note for note in inputs.notes)


def test_written_inputs_are_read_as_they_were_analysed(genome: Path) -> None:
    first = load(genome, [(8000, 8200), (9000, 9100), *USUAL])._scored
    for name, content in analysed_files(first).items():
        (genome.parent / name).write_text("".join(content))  # type: ignore[arg-type]
    fasta, scores = genome.parent / "analysed.fa", genome.parent / "analysed.tsv"
    again = sarks_lib.load_inputs(fasta=fasta, scores=scores)._scored
    assert again.data.neighbours
    assert again.data.checksum() == first.data.checksum()
    assert (again.loci, again.origin[1:]) == (first.loci, first.origin._replace(scored=True)[1:])
    fasta.write_text(fasta.read_text().replace("N", ""))
    with pytest.raises(SarksError, match="do not add up"):
        sarks_lib.load_inputs(fasta=fasta, scores=scores)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reach": 10}, "none of its regions lies within 10 bases"),
        ({"reach": 0}, "reach"),
        ({"upstream": 10}, "takes the place of"),
        ({"region": "utr3"}, "takes the place of"),
        ({"strand": "forward"}, "without a direction"),
    ],
)
def test_refusals(genome: Path, options: dict[str, Any], message: str) -> None:
    with pytest.raises(SarksError, match=message):
        load(genome, USUAL, **options)


def test_a_distal_motif_is_found_in_its_places_and_without_a_window(tmp_path: Path) -> None:
    responds = write_study(tmp_path, 0, 1, 150, 42_000, 2)
    scores = 4 * responds + np.random.default_rng(0).normal(size=150)
    pd.Series(scores, [f"g{k}" for k in range(150)]).to_csv(tmp_path / "s.csv")
    inputs = sarks_lib.load_inputs(
        genome=tmp_path / "genome.fa", annotation=tmp_path / "genes.bed",
        accessible=tmp_path / "open.bed", scores=tmp_path / "s.csv",
    )  # fmt: skip
    found = sarks_lib.discover(inputs, permutations=19, known=MotifSet(()))
    assert found.table[["window_p_value", "strand_p_value"]].isna().all(axis=None)
    bases = "".join((tmp_path / "genome.fa").read_text().split()[1:])
    sites = on_genome(found.sites, inputs._scored.loci)
    words = [bases[start:end] for start, end in zip(sites["start"], sites["end"], strict=True)]
    assert len(sites) == len(found.sites)
    planted = SITE.decode()[1:-1]
    assert sum(planted in w or planted in reverse_complement(w) for w in words) >= responds.sum()


def test_control_peaks_have_one_width_and_overlap_no_peak(genome: Path) -> None:
    peaks = bed(genome.parent / "a.bed", [(at, at + 600) for at in STARTS])
    apart = [(at + 600, at + 900) for at in STARTS]
    control = bed(genome.parent / "b.bed", [*apart, (10_599, 10_700), (29_000, 33_000)], "1")
    inputs = sarks_lib.load_inputs(genome=genome, peaks=peaks, control=control)
    assert inputs.scores is not None
    assert {inputs.sequences[name]: score for name, score in inputs.scores.items()} == {
        **{BASES[at + 150 : at + 450]: 1 for at in STARTS},
        **{BASES[start:end]: 0 for start, end in apart},
    }
    assert list(inputs.dropped["id"]) == ["control_1:10599-10700", "control_1:29000-33000"]
    with pytest.raises(SarksError, match="only 0 of its peaks lie apart"):
        sarks_lib.load_inputs(genome=genome, peaks=peaks, control=peaks)


def test_summits_on_one_side_are_warned_of(genome: Path) -> None:
    peaks = bed(genome.parent / "a.bed", [(at, at + 1) for at in STARTS])
    control = bed(genome.parent / "b.bed", [(at + 600, at + 1900) for at in STARTS])
    with pytest.warns(Warning, match=r"a\.bed has summits and .*b\.bed has none"):
        inputs = sarks_lib.load_inputs(genome=genome, peaks=peaks, control=control)
    assert set(map(len, inputs.sequences.values())) == {200}


def test_control_peaks_may_be_a_workbook(genome: Path) -> None:
    """Packed bytes spell the start of a FASTA header by chance. Here the archive's comment does."""
    peaks = bed(genome.parent / "a.bed", [(at, at + 600) for at in STARTS])
    rows = [("chr1", at + 600, at + 1200) for at in STARTS]
    control = genome.parent / "b.xlsx"
    control.write_bytes(saved(book_of([("chrom", "start", "end"), *rows])))
    with zipfile.ZipFile(control, "a") as archive:
        archive.comment = b"\n>"
    inputs = sarks_lib.load_inputs(genome=genome, peaks=peaks, control=control)
    assert (inputs._scored.against, len(inputs.sequences)) == ("control peaks", 2 * len(STARTS))


def test_peaks_still_take_control_sequences(genome: Path) -> None:
    peaks = bed(genome.parent / "a.bed", [(at, at + 600) for at in STARTS])
    text = "".join(f">c{at}\n{BASES[at - 600 : at]}\n" for at in STARTS)
    (control := genome.parent / "c.gz").write_bytes(gzip.compress(text.encode("utf-16")))
    inputs = sarks_lib.load_inputs(genome=genome, peaks=peaks, control=control)
    assert inputs._scored.against == "control sequences"
