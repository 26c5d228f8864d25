"""Known motifs against one or more columns of scores."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sarks_lib
from benchmarks.simulate import jaspar_motif, promoters, random_motif
from sarks_lib.analysis.enrichment import Column, enrichment_tests
from sarks_lib.api.enrichment import screen_known
from sarks_lib.api.given import prepared
from sarks_lib.api.plan import independent_of
from sarks_lib.core.dataset import as_sequences
from sarks_lib.core.dna import decode
from sarks_lib.core.lanes import LANES, aligned_table
from sarks_lib.core.log import Log
from sarks_lib.core.motif import word_matrix
from sarks_lib.core.options import Options
from sarks_lib.motifs.occupancy import (
    BLOCK,
    SITES_EXPECTED,
    _columns,
    _markov_chains,
    _sum_expected_odds,
    occupancies,
    odds_matrix,
)
from sarks_lib.motifs.scanning import Scanner
from sarks_lib.results.advice import known_summary
from sarks_lib.stats.adjustment import adjusted
from sarks_lib.stats.skew import deskewed

from ..conftest import EXAMPLE_INPUTS, contents, record, sarks, table


@pytest.mark.parametrize("both", [True, False])
def test_occupancies_against_a_plain_twin(both):
    made, random = promoters(6, 70, seed=0), np.random.default_rng(0)
    made.codes[0][30], made.codes[5] = 4, made.codes[5][:5]
    matrices = [random_motif(width / 2, width, random) for width in range(1, 41)]
    scanner = Scanner(as_sequences(made.sequences), both_strands=both, threads=2)
    for matrix, found in zip(matrices, occupancies(matrices, scanner), strict=True):
        odds = odds_matrix(matrix, scanner.background)
        totals = [
            sum(
                strand[np.arange(len(odds)), word].prod()
                for at in range(len(codes) - len(odds) + 1)
                if (word := codes[at : at + len(odds)]).max() < 4
                for strand in (odds, odds[::-1, ::-1])[: 1 + both]
            )
            for codes in made.codes
        ]
        scaled = np.array(totals) * SITES_EXPECTED / (1 + both) / scanner.sequences.lengths.mean()
        np.testing.assert_allclose(found, scaled / (1 + scaled), rtol=1e-4, atol=1e-30)


def test_expected_odds_against_a_plain_twin():
    made, random = promoters(5, 2 * BLOCK + 30, seed=0), np.random.default_rng(0)
    made.codes[0][30:250], made.codes[3], made.codes[4] = 4, made.codes[3][:1], made.codes[4][:5]
    lanes = [4 * random_motif(width / 2, width, random) for width in range(1, LANES + 1)]
    totals = np.zeros((LANES, len(made.codes)))
    for number, codes in enumerate(made.codes):
        for start in range(0, len(codes), BLOCK):
            block, pairs = codes[start : start + BLOCK + 1], np.zeros((5, 5))
            np.add.at(pairs, (block[:-1], block[1:]), 1)
            chain = np.array([r / r.sum() if r.any() else [0.25] * 4 for r in pairs[:4, :4]])
            for row, odds in enumerate(lanes):
                ends = pairs[:4, :4].sum(axis=1) * odds[0]
                for column in odds[1:]:
                    ends = ends @ chain * column
                totals[row, number] += ends.sum()
    found = aligned_table(len(made.codes), np.float32)
    _sum_expected_odds(*_markov_chains(as_sequences(made.sequences)), _columns(lanes), found)
    np.testing.assert_allclose(found.T, totals, rtol=1e-4, atol=1e-30)


def named(**words):
    motifs = (sarks_lib.Motif(name, word_matrix(word)) for name, word in words.items())
    return sarks_lib.MotifSet(tuple(motifs))


def test_local_composition_is_no_known_motif():
    """All sequences have the same bases overall. High scores go with an AT-rich half."""
    random = np.random.default_rng(0)
    leans = random.uniform(0, 0.2, 1000)
    sequences = {
        f"s{number}": "".join(
            decode(random.choice(4, BLOCK, p=0.25 + np.array([x, -x, -x, x])).astype(np.uint8))
            for x in (lean, -lean)
        )
        for number, lean in enumerate(leans)
    }
    scores = dict(zip(sequences, 5 * leans + random.normal(size=1000), strict=True))
    known = named(at="AATATT", gc="GCCGC")
    loose = sarks_lib.enrich(sequences, scores, known=known, adjust=["gc", "cpg", "length"])
    assert loose.table["p_value"].min() < 0.01
    assert sarks_lib.enrich(sequences, scores, known=known).representatives.empty


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """CTCF sites raise the early scores and lower the late ones."""
    made, folder = promoters(600, 200, seed=1), tmp_path_factory.mktemp("course")
    made.plant("CTCF", jaspar_motif("MA0139.2"), np.arange(100), 0)
    noise, has = made.random.normal(size=(600, 3)), np.arange(600) < 100
    frame = pd.DataFrame(noise + np.outer(has, [1.5, 0, -1.5]), made.ids, ["early", "mid", "late"])
    frame = frame.mask(made.random.random(frame.shape) < 0.1)
    frame.loc["Ctcf"] = [2.5, 0.5, -1.5]
    frame.to_csv(folder / "course.csv")
    return made.write(folder)[0], folder / "course.csv", made.sequences, frame[:-1]


def test_several_columns_share_one_list(course, tmp_path):
    fasta, scores, sequences, frame = course
    assert sarks("enrich", "-f", fasta, "-s", scores, "-o", tmp_path / "a", "-t", 1) == 0
    found = table(tmp_path / "a/enrichment.tsv")
    assert len(found) == 3 * len(sarks_lib.read_jaspar())
    best = found[(found["representative"] == "yes") & (found["group"] == 1)].set_index("column")
    assert set(best["name"]) == {"CTCF"}
    assert best["direction"][["early", "late"]].tolist() == ["high", "low"]
    assert (best["p_value"] <= 0.05).to_dict() == {"early": True, "mid": False, "late": True}
    assert best["gene_score"].to_dict() == {"early": 2.5, "mid": 0.5, "late": -1.5}
    assert found["group"].max() <= 2 < found.dropna(subset="group")["motif"].nunique()
    assert "A dot marks" in (tmp_path / "a/report.html").read_text()
    flags = ["--score-column", "e*,mid", "--score-column", 4, "--no-report", "-t", 2]
    assert sarks("enrich", "-f", fasta, "-s", scores, *flags, "-o", tmp_path / "b") == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert sarks_lib.enrich(sequences, frame).table["z"][0] == pytest.approx(found["z"][0], abs=0.1)


def test_stacked_clusters_become_columns(course, tmp_path):
    fasta, _, _, frame = course
    stacked = frame.melt(var_name="cluster", ignore_index=False).dropna()
    stacked.to_csv(tmp_path / "markers.csv")
    found = sarks_lib.enrich(
        sarks_lib.load_inputs(fasta=fasta, scores=tmp_path / "markers.csv", several=True)
    )
    assert set(found.table["column"]) == set(frame)
    assert found.representatives["factors"][0].startswith("CTCF")


def test_noise_seldom_gives_a_known_motif():
    made, known = (
        promoters(200, 100, seed=2),
        sarks_lib.MotifSet(sarks_lib.read_jaspar().motifs[::20]),
    )
    least = [
        sarks_lib.enrich(
            made.sequences, pd.DataFrame(made.random.exponential(size=(200, 2)), made.ids),
            known=known, permutations=99,
        ).table["p_value"].min()
        for _ in range(60)
    ]  # fmt: skip
    assert stats.kstest(least, "uniform").pvalue > 0.01


def test_run_sets_the_known_motifs_beside_the_new(example_run, tmp_path):
    new, known = table(example_run / "motifs.tsv"), table(example_run / "enrichment.tsv")
    names = known[known["representative"] == "yes"].set_index("group")["direction"]
    assert names[new["group"]].tolist() == new["direction"].tolist() == ["high", "low"]
    assert "ESRR" in new["best_match"][0].upper()
    assert "its own error rate" in (example_run / "report.html").read_text()
    for flags in (["--no-enrich"], ["--preset", "paper", "-w", 30, "-l", 0]):
        assert sarks("run", *EXAMPLE_INPUTS, *flags, "-r", 20, "--no-report", "-o", tmp_path) == 0
        assert table(tmp_path / "enrichment.tsv").empty


MIRNAS = {
    "fasta": (
        ">dre-miR-430a-3p"
        " MIMAT1\nUAAGUGCUAUUUGUUGGGGUAG\n"
        ">hsa-miR-302a-3p\nUAAGUGCUUCCAUGUUUUGGUGA\n>dre-let-7a\nUGAGGUAGUAGGUUGUAUAGUU\n"
    ),
    "families": (
        "miR family\tSeed+m8\tSpecies ID\tMiRBase"
        " ID\nmiR-430\tAAGUGCU\t7955\tdre-miR-430b-3p\n"
        "miR-302\tAAGUGCU\t9606\thsa-miR-302a\nlet-7\tGAGGUAG\t7955\tdre-let-7a\n"
    ),
}


@pytest.mark.parametrize("form", MIRNAS)
def test_rna_is_named_after_mirnas_and_never_after_dna_factors(tmp_path, form):
    made = promoters(300, 80, seed=3)
    made.plant("site", "AGCACTTA", 80, -2.5, both_strands=False)
    (tmp_path / "mirnas").write_text(MIRNAS[form])
    fasta, scores = made.write(tmp_path)
    flags = ["-f", fasta, "-s", scores, "--rna", "-r", 50, "--no-report", "-o", tmp_path / "out"]
    assert sarks("run", *flags, "--database", tmp_path / "mirnas", "--species", "dre") == 0
    assert table(tmp_path / "out/motifs.tsv")[["consensus", "best_match"]].values.tolist() == [
        ["AGCACUUA", "miR-430-3p (seed_AAGUGCU)"]
    ]
    for more, compared in ((["--taxon", "fungi"], False), (["--dna-factors"], True)):
        assert sarks("run", *flags, *more) == 0
        assert bool(len(table(tmp_path / "out/matches.tsv"))) == compared


def test_ids_of_another_taxon_are_warned_of(tmp_path):
    fasta, scores = promoters(50, 50, seed=4).write(tmp_path)
    for path in (fasta, scores):
        path.write_text(path.read_text().replace("SIM0", "AT1G"))
    for taxon, warned in (("fungi", True), ("plants", False)):
        assert (
            sarks(
                "enrich",
                "-f",
                fasta,
                "-s",
                scores,
                "--taxon",
                taxon,
                "--no-report",
                "-o",
                tmp_path / "out",
            )
            == 0
        )
        assert ("--taxon plants" in " ".join(record(tmp_path / "out")["warnings"])) == warned


def test_yeast_from_its_table_genome_and_gtf(public):
    folder = public / "yeast"
    inputs = sarks_lib.load_inputs(
        scores=folder / "msn24_deseq2.tsv.gz",
        genome=folder / "genome.fa.gz",
        annotation=folder / "genes.gtf.gz",
        several=True,
    )
    first = sarks_lib.enrich(inputs, known=sarks_lib.read_jaspar("fungi")).representatives.iloc[0]
    assert {"MSN2", "MSN4"} < set(first["factors"].removesuffix(" family").split("/"))
    assert first["direction"] == "low"


def test_joint_z_against_least_squares():
    random = np.random.default_rng(0)
    rows = (random.random((5, 300)) + random.random(300)).astype(np.float32)
    covariate, columns = random.normal(size=300), []
    for present in (np.ones(300, dtype=bool), random.random(300) < 0.7):
        scores = rows[0] - rows[2] + rows[4] + random.normal(size=300)
        response = adjusted(scores[present], [covariate[present]], winsorise=False)
        columns.append(Column(present, response))
    tests = enrichment_tests(rows[:4], columns, Options.create(permutations=19))
    tests = tests.with_covariates(rows[4:])
    found, moments = tests.regression.beside(4, 0, 4).z, tests.regression.moments
    assert not found[[0, 4]].any()
    for number, column in enumerate(columns):
        design = np.column_stack([np.ones(300), covariate, rows[4], rows[0]])[column.present]
        values = np.column_stack([column.response.residuals, rows[1:4, column.present].T])
        rest = values - design @ np.linalg.lstsq(design, values)[0]
        z = np.corrcoef(rest.T)[0, 1:] * np.sqrt(len(design) - 4)
        z = deskewed(z / np.sqrt(moments.inflations[1:4, number]), moments.skews[1:4, number], 0.02)
        np.testing.assert_allclose(found[1:4, number], z, atol=1e-3)


@pytest.fixture(scope="module")
def echoing():
    """A strong and a weak motif, and a bystander that lies where the strong one does."""
    made = promoters(1000, 100, seed=5)
    made.plant("strong", "TCAAGGTC", np.arange(300), 2.5)
    made.plant("bystander", "GATTACCA", np.arange(150), 0)
    made.plant("weak", "CACGTGAC", 150, 0.8)
    return made, {"strong": "TCAAGGTC", "bystander": "GATTACCA", "weak": "CACGTGAC"}


def beside_new(made, known, new):
    data, options = prepared(made.sequences, made.by_id, None, {"permutations": 99})
    return screen_known(independent_of(data, options), known, options, None, Log()).beside(new)


def test_an_echo_is_no_group_of_its_own(echoing):
    made, words = echoing
    found = sarks_lib.enrich(made.sequences, made.by_id, known=named(**words, twin="TCAAGGTC"))
    rows = found.table.set_index("motif")
    assert rows["group"].to_dict() == {"strong": 1, "twin": 1, "bystander": 1, "weak": 2}
    assert found.representatives["factors"].tolist() == ["strong/twin", "weak"]
    assert rows["z"]["bystander"] > rows["z"]["weak"] > 3 > abs(rows["joint_z"]["bystander"])
    assert rows["joint_z"][["strong", "twin"]].tolist() == [rows["z"]["strong"], 0]


def test_a_namesake_is_not_held_against_its_new_motif(echoing):
    made, words = echoing
    found, evidence = beside_new(made, named(**words), named(new=words["strong"]))
    assert evidence[0].values.tolist() == [["strong", "strong", 1]]
    groups = found.representatives
    assert groups["motif"].tolist() == ["strong", "weak"]
    assert groups["joint_z"][0] == groups["z"][0]


def test_the_echo_of_an_unnamed_new_motif_has_no_group(echoing):
    made, words = echoing
    found, evidence = beside_new(made, named(echo=words["bystander"]), named(new=words["strong"]))
    row = found.table.iloc[0]
    assert row["p_value"] <= 0.05
    assert abs(row["joint_z"]) < 3
    assert pd.isna(row["group"])
    assert evidence[0].empty
    assert known_summary(found) == ["No known motif adds to the new ones (1 tested)."]
