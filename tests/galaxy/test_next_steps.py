"""What one tool leaves in the history, the next takes rightly or refuses."""

import json
from xml.etree import ElementTree

import pytest

from .jobs import TOOLS, Dataset, run_case, run_job, values

GENOME = '<conditional name="genome"><param name="file" value="genome.fa"/></conditional>'


def defaults(name):
    return values(TOOLS[name].root.find("inputs"), None)


def test_the_sequences_as_analysed_bring_their_scores_to_refine(tmp_path):
    case = ElementTree.fromstring(
        """<test><conditional name="source"><param name="kind" value="sequences"/>
        <param name="fasta" value="promoters.fa"/><param name="scores" value="deseq2.tsv"/>
        </conditional>
        <section name="results"><param name="outputs" value="analysed_sequences"/></section>
        </test>"""
    )
    assert run_case(TOOLS["regions"], case, tmp_path)[1].returncode == 0
    parameters = defaults("refine")
    parameters["fasta"] = Dataset(tmp_path / "results/analysed.fa")
    parameters["seeds"]["words"], parameters["known"]["taxon"] = "GACGTC", "none"
    parameters["results"]["outputs"] = "motifs"
    for folder in ("packed", "bare"):
        (tmp_path / folder).mkdir()
    assert run_job(TOOLS["refine"], parameters, tmp_path / "packed").returncode == 0
    assert "TGACGTCA\tlow\t" in (tmp_path / "packed/results/motifs.tsv").read_text()
    parameters["fasta"].extra_files_path = tmp_path / "lost"
    assert "came with scores" in run_job(TOOLS["refine"], parameters, tmp_path / "bare").stderr


def test_every_tool_that_makes_them_packs_the_scores():
    for tool in TOOLS.values():
        if tool.root.find("outputs/data[@name='analysed_sequences']") is not None:
            assert "$analysed_sequences.extra_files_path" in tool.parse_command()


@pytest.mark.parametrize(
    ("mark", "column", "status"), [("sarks", "", 1), ("sarks", "stat", 0), ("analysis", "", 0)]
)
def test_a_result_is_not_taken_for_scores_unless_a_column_is_named(tmp_path, mark, column, status):
    parameters, scores = defaults("regions"), Dataset("deseq2.tsv")
    scores.metadata.made_by = [mark]  # As Galaxy stores it.
    parameters["source"] = {
        "kind": "sequences",
        "fasta": Dataset("promoters.fa"),
        "scores": scores,
        "score_column": column,
    }
    parameters["results"]["outputs"] = "analysed_scores"
    job = run_job(TOOLS["regions"], parameters, tmp_path)
    assert job.returncode == status
    assert ("is a result of SArKS" in job.stderr) == bool(status)


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("positions", "id\tchromosome\tposition\tref\talt\nsnp\tchrSim\t4823\tC\tT\n"),
        ("flanks", f"id\tsequence\nsnp\t{'ACGTA' * 6}TGAC[C/T]TTGA{'TTGCA' * 6}\n"),
    ],
    ids=["positions", "flanks"],
)
def test_variants_from_a_table_against_jaspar(tmp_path, kind, table):
    (tmp_path / "table").write_text(table)
    case = ElementTree.fromstring(
        f"""<test><conditional name="source"><param name="kind" value="{kind}"/>
        <param name="variants" value="{tmp_path}/table"/>{GENOME}</conditional>
        <conditional name="query"><param name="kind" value="jaspar"/>
        <param name="release" value="2024"/></conditional><param name="select" value="ESRRA"/>
        <section name="results"><param name="outputs" value="effects,record"/></section></test>"""
    )
    _, job = run_case(TOOLS["variant-effects"], case, tmp_path)
    assert job.returncode == 0, job.stderr
    row = (tmp_path / "results/effects.tsv").read_text().splitlines()[1].split("\t")
    assert (row[0], row[2], row[15]) == ("snp", "ESRRA", "loss")
    record = json.loads((tmp_path / "results/run.json").read_text())
    assert record["parameters"]["release"] == "2024"
