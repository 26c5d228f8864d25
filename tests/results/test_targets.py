"""The targets of new and known motifs: their order, their places and their names."""

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.simulate import random_motif, uniform
from benchmarks.targets import precisions
from sarks_lib.analysis.targets import acting_odds
from sarks_lib.core.dna import reverse_complement
from sarks_lib.core.motif import Motif, MotifSet, word_motifs

from ..conftest import EXAMPLE, sarks, table
from .conftest import QUICK

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
GENOME = ["--genome", EXAMPLE / "genome.fa"]
GENES = [*GENOME, "--annotation", EXAMPLE / "genes.gtf"]
PEAKS = ["--peaks", EXAMPLE / "peaks.narrowPeak"]


def letters_at(locus, sequences):
    name, _, span = locus.rpartition(":")
    first, last = map(int, span.split("-"))
    letters = sequences[name][first - 1 : last].upper()
    return {letters, reverse_complement(letters)}


def test_the_order_beats_the_score_alone_and_the_site_alone():
    made = uniform(2000, 400, seed=1)
    made.plant("m", matrix := random_motif(12, 10, made.random), 200, 1.5)
    known = MotifSet((Motif("m", matrix),))
    found = sarks_lib.enrich(made.sequences, made.by_id, known=known, permutations=50)
    measured = precisions(found.known_targets, {site[0] for site in made.sites["m"]})
    assert measured["together"] > max(measured["score"], measured["site"])


def test_low_scores_lead_a_low_motif_and_missing_ones_stand_last():
    made = uniform(300, 100, seed=2)
    made.plant("m", "TGACCTTGAC", 40, -3)
    scores = pd.DataFrame({"a": made.by_id, "b": dict(zip(made.ids, range(300), strict=True))})
    scores.loc[missing := made.sites["m"][0][0], "a"] = np.nan
    known = word_motifs(["TGACCTTGAC"])
    targets = sarks_lib.enrich(made.sequences, scores, known=known, permutations=50).known_targets
    assert set(targets["sequence"]) == {site[0] for site in made.sites["m"]}
    assert targets["score"][:-1].is_monotonic_increasing
    assert targets["sequence"].iloc[-1] == missing
    assert all("TGACCTTGAC" in letters_at(locus, made.sequences) for locus in targets["locus"])


def test_listed_genes_lead_whatever_their_sites():
    odds = acting_odds(np.array([30.0, 8, 12]), np.array([0.0, 1, 1]), np.zeros(9))
    assert np.argsort(-odds).tolist() == [2, 1, 0]


def test_sites_are_placed_on_the_genome_and_genes_named_in_the_report(tmp_path, words_only):
    assert sarks("run", *GENES, "-s", EXAMPLE / "deseq2.tsv", *QUICK, "-o", tmp_path) == 0
    genome = {"chrSim": "".join((EXAMPLE / "genome.fa").read_text().splitlines()[1:])}
    page = (tmp_path / "report.html").read_text()
    for name in ("targets.tsv", "known_targets.tsv"):
        targets = table(tmp_path / name)
        first = targets[targets["motif"] == targets["motif"][0]][:10]
        assert ", ".join(first["symbol"]) in page
        words = [" ".join(letters_at(locus, genome)) for locus in first["locus"]]
        assert sum("TGACCTTG" in each or "TGACGTCA" in each for each in words) >= 8


@pytest.mark.parametrize(
    ("title", "cell", "symbol"),
    [("GENENAME", "Abc1", "Abc1"), ("mgi_symbol", "Abc1", "Abc1"), ("GENENAME", "a kinase", "")],
)
def test_symbols_come_from_the_table(tmp_path, title, cell, symbol):
    made = uniform(50, 30, seed=3)
    fasta, scores = made.write(tmp_path)
    table(scores).assign(**{title: [cell] + [None] * 49}).to_csv(scores, sep="\t", index=False)
    symbols = sarks_lib.load_inputs(fasta=fasta, scores=scores)._loaded.symbols
    assert symbols == ({made.ids[0]: symbol} if symbol else {})


def test_peaks_get_their_nearest_gene(tmp_path):
    (genes := tmp_path / "genes.gtf").write_text(
        "".join(
            f'chrSim\tx\texon\t{start}\t{end}\t.\t+\t.\tgene_id "{name}"; transcript_id "{name}";\n'
            for name, start, end in [("left", 1, 100), ("right", 50_001, 60_000)]
        )
    )
    flags = [*PEAKS, *GENOME, "--annotation", genes, *QUICK, "--no-report"]
    assert sarks("enrich", *flags, "-o", tmp_path / "out") == 0
    targets = table(tmp_path / "out/known_targets.tsv")
    peaks = pd.read_csv(PEAKS[1], sep="\t", header=None, index_col=3)
    summits = (peaks[1] + peaks[9])[targets["sequence"]].to_numpy()
    left, right = summits - 99, np.maximum(np.maximum(50_000 - summits, summits - 59_999), 0)
    assert targets["gene"].tolist() == np.where(left <= right, "left", "right").tolist()
    assert targets["gene_distance"].tolist() == np.minimum(left, right).tolist()
    assert set(targets["gene"]) == {"left", "right"}


def test_peaks_have_no_promoter(refused, tmp_path):
    assert "--width" in refused("run", *PEAKS, *GENES, "--upstream", 9, "-o", tmp_path, status=2)
