"""Insertions, deletions and longer changes; strands; and what a VCF may hold."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import sarks_lib
from benchmarks.simulate import jaspar_motif, promoters, random_motif, uniform
from benchmarks.variants import vcf_lines
from sarks_lib import Motif, MotifSet
from sarks_lib.core.dna import decode, reverse_complement
from sarks_lib.core.log import Log
from sarks_lib.core.motif import word_matrix
from sarks_lib.formats.variants import read_listed
from sarks_lib.variants.affinity import log_matrices
from sarks_lib.variants.alleles import justified

from ..conftest import sarks, table
from .test_effects import VCF
from .test_tails import BACKGROUND, effects_of, simulate, tail_of

WORD = "TGACCTTGAC"
MOTIF = Motif("m", 0.96 * word_matrix(WORD) + 0.01)


@given(st.text("AC", min_size=6, max_size=20), st.integers(1, 3), st.booleans(), st.data())
def test_an_indel_has_one_form_however_it_is_aligned_or_padded(long, size, insertion, data):
    at = data.draw(st.integers(0, len(long) - size))
    short, forms = long[:at] + long[at + size :], set()
    for start in range(len(short) + 1):
        for end in range(start, len(short) + 1):
            if long.startswith(short[:start]) and long.endswith(short[end:]):
                alleles = [long[start : end + size], short[start:end]][:: -1 if insertion else 1]
                forms.add(justified(short[:start], *alleles, short[end:]))
    [(left, ref, alt, right)] = forms
    assert {left + ref + right, left + alt + right} == {long, short}


def test_an_indel_that_leaves_the_site_whole_is_no_loss():
    left, right = uniform(2, 30, seed=0).sequences.values()
    forms = [
        justified(left + WORD[:-1], "C", "", "CC" + right),
        justified(left + WORD[:-2], "", "ACGG", "AC" + right),
        justified(left, WORD, "", WORD + right),
    ]
    found = effects_of(forms, MOTIF)
    assert (found["change"].tolist(), found["p_rank"].tolist()) == (["none"] * 3, [1] * 3)


@pytest.mark.parametrize(("ref", "alt"), [(1, 0), (0, 2), (2, 2), (2, 1)])
def test_short_motifs_equal_enumeration(ref, alt):
    motif = Motif("m", random_motif(4, 3, np.random.default_rng(1)))
    logs, count = log_matrices(motif, 0, both_strands=True), 4 + ref + alt
    letters = np.indices([4] * count, dtype=np.uint8).reshape(count, -1).T
    old = letters[:, : 4 + ref]
    new = np.hstack([old[:, :2], letters[:, 4 + ref :], old[:, -2:]])

    def chain(words):
        return BACKGROUND.frequencies[words[:, 0]] * BACKGROUND.transitions[
            words[:, :-1], words[:, 1:]
        ].prod(1)

    def best(words):
        places = range(words.shape[1] - 2)
        return np.max(
            [sum(m[k, words[:, at + k]] for k in range(3)) for m in logs for at in places], 0
        )

    weights = chain(old) * BACKGROUND.frequencies[letters[:, 4 + ref :]].prod(axis=1)
    p_ref, p_alt = tail_of(best(old), weights), tail_of(best(new), chain(new) / 4**ref)
    changes = np.abs(best(old) - best(new))
    expected = [
        p_ref,
        p_alt,
        tail_of(changes, weights),
        tail_of(np.abs(np.log(p_ref / p_alt)) * (changes > 1e-7), weights),
    ]
    forms = [
        (a[:2], a[2:-2], b[2:-2], a[-2:])
        for a, b in zip(map(decode, old), map(decode, new), strict=True)
    ]
    plain = [k for k, (_, a, b, _) in enumerate(forms) if not (a and b and a[0] == b[0])]
    found = effects_of([forms[k] for k in plain], motif)[["p_ref", "p_alt", "p_diff", "p_rank"]]
    np.testing.assert_allclose(found, np.transpose(expected)[plain], rtol=1e-6)


@pytest.fixture(scope="module", params=[(1, 0), (0, 3), (20, 0), (4, 4)], ids=str)
def random_changes(request):
    (ref, alt), windows = request.param, map(decode, simulate(20_000, 90, 4)[0])
    forms = [justified(w[:30], w[30 : 30 + ref], w[90 - alt :], w[30 + ref : 85]) for w in windows]
    return [form for form in forms if form[1] != form[2]]


@pytest.mark.parametrize("matrix_id", ["MA0139.2", "MA0141.4", "MA0004.1"])
def test_p_values_are_uniform_or_conservative(random_changes, matrix_id):
    found = effects_of(random_changes, Motif("m", jaspar_motif(matrix_id)))
    for name in ("p_ref", "p_alt", "p_diff", "p_rank"):
        for level in (1e-3, 0.01, 0.05, 0.3):
            assert np.mean(found[name] <= level) < 1.1 * level + 3 * (level / len(found)) ** 0.5, (
                name,
                level,
            )
    assert np.mean(found["p_ref"] <= 0.05) > 0.015


def test_a_breaking_deletion_and_a_making_insertion_rank_first(tmp_path):
    made = promoters(2, 10_100, seed=3)
    left, right = uniform(2, 60, seed=1).sequences.values()
    lines = [*vcf_lines(made, 100, 1), "x\t64\tbreaks\tCCTT\tC", "y\t64\tmakes\tC\tCCTT"]
    fasta = made.write(tmp_path)[0]
    fasta.write_text(f"{fasta.read_text()}>x\n{left}{WORD}{right}\n>y\n{left}TGACGAC{right}\n")
    (tmp_path / "in.vcf").write_text(VCF + "\n".join(lines))
    sarks_lib.write_meme(MotifSet((MOTIF,)), tmp_path / "m.meme")
    flags = ["--variants", tmp_path / "in.vcf", "--genome", fasta, "-m", tmp_path / "m.meme"]
    assert sarks("variants", *flags, "-o", tmp_path / "out") == 0
    found = table(tmp_path / "out/effects.tsv").sort_values("p_rank")
    assert len(found) > 200
    assert dict(found[["variant", "change"]][:2].values) == {"breaks": "loss", "makes": "gain"}
    assert "breaks breaks or weakens a site" in (tmp_path / "out/report.html").read_text()


def test_a_one_strand_motif_follows_the_gene(tmp_path):
    left, right = uniform(2, 60, seed=1).sequences.values()
    (tmp_path / "genome").write_text(f">1\n{left}{reverse_complement(WORD)}{right}\n")
    (tmp_path / "vcf").write_text(VCF + "1\t65\tv\tA\tC\n")
    (tmp_path / "table").write_text("id,chr,pos,ref,alt,strand\nv,1,65,A,C,-\n")
    motifs = MotifSet((MOTIF,), both_strands=False)

    def row(name, genes=None):
        (tmp_path / "genes").write_text(genes or "")
        files = tmp_path / name, tmp_path / "genome"
        return pd.concat(
            sarks_lib.variant_effects(motifs, *files, annotation=genes and tmp_path / "genes")
        ).iloc[0]

    minus, plus = (
        row("vcf", f"1\t0\t9\tfar\t0\t+\n1\t20\t100\tG\t0\t{strand}\n") for strand in "-+"
    )
    assert minus[["strand_ref", "change", "gene", "gene_distance"]].tolist() == [
        "-",
        "loss",
        "G",
        0,
    ]
    assert minus["p_ref"] == row("table")["p_ref"] < 1e-4 < plus["p_ref"]
    with pytest.warns(UserWarning, match="so both were tested"):
        unknown = row("vcf", "1\t0\t9\tfar\t0\t+\n1\t70\t100\tG\t0\t+\n")
    assert unknown[["strand_ref", "gene", "gene_distance"]].tolist() == ["-", "G", 6]
    assert unknown["p_ref"] == pytest.approx(2 * minus["p_ref"], rel=0.15)


def test_samples_cost_no_memory(tmp_path):
    samples = "\t0/1" * 5000
    with open(tmp_path / "vcf", "w") as file:
        file.writelines(
            [VCF, *(f"CHROMOSOME_I\t{k}\t.\tA\tC\t.\t.\t.{samples}\n" for k in range(4000))]
        )
    tracemalloc.start()
    assert len(read_listed(tmp_path / "vcf", Log())) == 4000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (tmp_path / "vcf").stat().st_size / 2
