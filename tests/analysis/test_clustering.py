"""Grouping k-mers into motifs."""

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from benchmarks.simulate import promoters
from sarks_lib.core.dna import decode, reverse_complement

from ..conftest import EXAMPLE_INPUTS, bed, contents, sarks, table

ESRR = ["TGACCTTG", "GACCTTG", "CAAGGTCA", "TGACCTT", "AAGGTCAC", "TGTCCTTG", "GACC"]
EBOX = ["CCACGTGC", "CACGTGC", "GCACGTG"]


def groups(found):
    return sorted(sorted(kmers) for _, kmers in found.clusters.groupby("motif")["kmer"])


def test_shifts_reverse_complements_and_variants_make_one_motif():
    kmers = pd.DataFrame({"kmer": ESRR + EBOX, "z": np.linspace(10, 5, 10)})
    found = sarks_lib.cluster_kmers(kmers)
    assert groups(found) == sorted([sorted(ESRR), sorted(EBOX)])
    assert [motif.consensus for motif in found.motifs] == ["TGACCTTG", "CCACGTGC"]
    aligned = found.clusters.set_index("kmer")["aligned"]
    assert aligned[["TGACCTTG", "GACCTTG", "AAGGTCAC"]].tolist() == [
        ".TGACCTTG",
        "..GACCTTG",
        "GTGACCTT.",
    ]


def test_evidence_weighs_the_columns():
    found = sarks_lib.cluster_kmers(pd.DataFrame({"kmer": ["TGTCCTTG", "TGACCTTG"], "z": [5, 10]}))
    np.testing.assert_allclose(found.motifs[0].probabilities[2], [0.8, 0, 0, 0.2])


def test_one_strand_and_opposite_directions_stay_apart():
    pair = ["TGACCTTG", "CAAGGTCA"]
    assert len(sarks_lib.cluster_kmers(pair, strand="forward").motifs) == 2
    assert (
        len(
            sarks_lib.cluster_kmers(
                pd.DataFrame({"kmer": pair, "direction": ["high", "low"]})
            ).motifs
        )
        == 2
    )


@pytest.mark.parametrize(("wanted", "made"), [(1, 1), (2, 2), (4, 4), (50, 10)])
def test_the_number_of_groups_can_be_set(wanted, made):
    found = sarks_lib.cluster_kmers(ESRR + EBOX, clusters=wanted)
    assert len(found.motifs) == found.clusters["motif"].nunique() == made


def test_edit_distance_follows_the_2017_example():
    def count(*kmers):
        frame = pd.DataFrame({"kmer": kmers, "z": [9, 5]})
        return len(sarks_lib.cluster_kmers(frame, max_edits=1, strand="forward").motifs)

    assert (count("AAG", "ACGT"), count("ACG", "ACGT"), count("AAGT", "ACGT")) == (2, 1, 1)


@pytest.mark.parametrize("count", [0, 1, 4000])
def test_any_number_of_kmers(count):
    kmers = {
        decode(row) for row in np.random.default_rng(0).integers(4, size=(count, 9), dtype=np.uint8)
    }
    found = sarks_lib.cluster_kmers(sorted(kmers), known=sarks_lib.MotifSet(()))
    assert set(found.clusters["kmer"]) == kmers
    assert set(found.clusters["motif"]) == {motif.name for motif in found.motifs}
    assert min(count, 1) <= len(found.motifs) <= max(count // 3, min(count, 1))


@pytest.mark.parametrize("scored", [False, True])
def test_real_sites_fill_the_flanks_and_a_short_member_does_not_flood(scored):
    made = promoters(400, 200, seed=4)
    made.plant("motif", "ATGACCTTGCA", 120, 2.0)
    kmers = pd.DataFrame(
        {"kmer": ["TGACCTTG", "GACCTTG", "GACC"], "z": [9, 8, 5], "direction": "high"}
    )
    found = sarks_lib.cluster_kmers(kmers, made.sequences, made.by_id if scored else None)
    [motif] = found.motifs
    assert "ATGACCTTGCA" in (motif.consensus, reverse_complement(motif.consensus))
    assert 120 <= len(found.sites) == motif.nsites <= 130


def test_the_command_reproduces_the_motifs_of_run(example_run, tmp_path):
    assert (
        sarks("cluster-kmers", "-k", example_run / "kmers.tsv", *EXAMPLE_INPUTS, "-o", tmp_path)
        == 0
    )
    files = ["motifs.meme", "sites.bed", "clusters.tsv"]
    assert contents(tmp_path, files) == contents(example_run, files)


def test_the_command_reads_a_plain_list(tmp_path):
    (tmp_path / "list.txt").write_text("tcaagguca\nGGGGGGGGGGGGGGGGGGAAAAAAACGT\nCAAGGTC\n")
    assert (
        sarks(
            "cluster-kmers",
            "-k",
            tmp_path / "list.txt",
            *EXAMPLE_INPUTS[:2],
            "-o",
            tmp_path / "out",
        )
        == 0
    )
    motifs = table(tmp_path / "out/motifs.tsv").set_index("consensus")
    assert sorted(motifs["sites"]) == [0, len(bed(tmp_path / "out/sites.bed"))]
    assert motifs["sites"]["TCAAGGTCA"] >= 90
