"""Names that say how good they are, families, and core elements."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sarks_lib
from sarks_lib.analysis.catalogue import Draft, catalogue
from sarks_lib.analysis.elements import PROMOTER, UTR3, UTR5, Context
from sarks_lib.analysis.families import _in_order
from sarks_lib.analysis.naming import WEAK, factor_name, family, namesake_id, shortened
from sarks_lib.api.given import context_of
from sarks_lib.core.motif import Motif, MotifSet, word_matrix

PROMOTERS = Context((PROMOTER,), certain=True, start=100)
DNA, RNA = context_of(None, rna=False), context_of(None, rna=True)


def names(matrices, known, context=None, *, both=False, **columns):
    drafts = [Draft(matrix, 20, 1) for matrix in matrices]
    found = catalogue(drafts, np.full(4, 0.25), both_strands=both, rna=False)
    found = replace(found, table=found.table.assign(**columns))
    return found.compared_with(known, context=context).table


def element(word, context, taxon="", **more):
    known = MotifSet((), taxon=taxon or "vertebrates", assumed=not taxon)
    return names([word_matrix(word)], known, context, **more)["best_match"][0]


@pytest.mark.parametrize(
    ("word", "context", "taxon", "name"),
    [
        ("CTATAWAW", PROMOTERS, "plants", "TATA box"),
        ("CTATAWAW", DNA, "", "TATA box (if these are eukaryotic promoters)"),
        ("CTATAWAW", DNA, "plants", "TATA box (if these are promoters)"),
        ("CTATAWAW", Context((UTR3,), certain=True), "plants", ""),
        ("NTTGACN", DNA, "", "sigma-70 -35 box (if these are bacterial promoters)"),
        ("NTTGACN", PROMOTERS, "plants", ""),
        ("TGTCAA", PROMOTERS, "bacteria", ""),
        ("TATAAT", PROMOTERS, "bacteria", "sigma-70 -10 box"),
        ("AAGGAGG", PROMOTERS, "bacteria", "Shine-Dalgarno"),
        ("TATTTAT", RNA, "", "AU-rich element (if these are eukaryotic 3' UTRs)"),
        ("TATTTAT", RNA, "bacteria", ""),
        ("TTTTTTTT", RNA, "", ""),
        ("TGTAAATA", Context((UTR3,), certain=True), "fungi", "Pumilio or Puf3 site"),
        ("ATG", Context((UTR5,), certain=True), "fungi", "upstream AUG"),
        ("ATG", RNA, "fungi", ""),
        ("AGGTAAGT", RNA, "plants", "5' splice site (if these are unspliced RNAs)"),
    ],
)
def test_an_element_is_named_only_where_it_applies(word, context, taxon, name):
    assert element(word, context, taxon) == name


@pytest.mark.parametrize(("p_value", "name"), [(1e-4, "TATA box"), (0.5, ""), (np.nan, "")])
def test_an_element_must_act_on_the_sense_strand(p_value, name):
    shown = {"strand_p_value": p_value, "sense_effect": 2.0, "antisense_effect": 0.1}
    assert element("TATAWAW", PROMOTERS, "plants", both=True, **shown) == name


@pytest.mark.parametrize(("start", "name"), [(95, "initiator"), (20, ""), (np.nan, "")])
def test_the_initiator_must_act_at_the_transcription_start(start, name):
    window = {"window_start": start, "window_end": start + 10}
    assert element("TCAGTY", PROMOTERS, "insects", **window) == name


def test_an_assumed_taxon_is_said_beside_the_name():
    known, site = sarks_lib.read_jaspar(), [word_matrix("TCAAGGTCA")]
    assert names(site, known, both=True)["best_match"][0].endswith("(MA0141.4)")
    name = names(site, replace(known, assumed=True), both=True)["best_match"][0]
    assert name.endswith("(MA0141.4; vertebrates assumed)")
    assert shortened(name) == f"{name.partition(' (')[0]}, vertebrates assumed"


def test_stre_is_msn2_and_msn4_in_fungi_and_a_weak_match_in_vertebrates():
    site = [word_matrix("AGGGG")]
    row = names(site, sarks_lib.read_jaspar("fungi"), both=True).iloc[0]
    assert {"MSN2", "MSN4"} <= set(row["best_match"].split()[0].split("/"))
    assert WEAK not in row["best_match"]
    assert WEAK in names(site, sarks_lib.read_jaspar(), both=True)["best_match"][0]


def test_another_family_that_fits_as_well_is_said():
    site = word_matrix("GGCCCA")
    titles = [("A", "GGCCCA", "MYB"), ("B", "GGCCCA", "MYB"), ("C", "GGCCCAN", "TCP")]
    own = [Motif(t.lower(), word_matrix(w), description=t, family=f) for t, w, f in titles]
    matches = pd.DataFrame({"motif": "m", "target": list("abc"), "q_value": 0.01})
    evidence = pd.DataFrame({"motif": ["a"], "group": 1})
    name = factor_name(Motif("m", site), MotifSet(tuple(own)), matches, evidence, both_strands=True)
    assert (shortened(name.text), name.members) == ("A, also like C", "A")
    assert namesake_id("ASR1 (MA1812.2; also like TCP23)") == "MA1812.2"


def test_a_family_is_given_in_a_few_words():
    assert family(["TOD6", "DOT6", "Dot6"]) == "TOD6/DOT6"
    assert family(["GIS1", "RGM1", "MSN2", "RPH1", "MSN4"]) == "GIS1/RGM1/MSN2/MSN4 family"
    assert family(f"KLF{k}" for k in range(1, 12)) == "KLF1/KLF2/KLF3 family"


def test_the_member_whose_gene_responds_comes_first():
    genes = np.concatenate([[0.2, -9, np.nan, 0.1, 12], np.linspace(-1, 1, 40)])
    strengths = np.array([10, 8.7, 9, 8.6, 5])
    assert _in_order(np.arange(5), strengths, genes).tolist() == [1, 0, 3, 2]


def test_few_random_matrices_get_a_confident_name():
    rng = np.random.default_rng(0)
    matrices = [rng.dirichlet(np.full(4, 0.2), rng.integers(6, 15)) for _ in range(200)]
    shown = {"strand_p_value": 0.0, "sense_effect": 1.0, "antisense_effect": 0.0}
    found = names(matrices, sarks_lib.read_jaspar("fungi"), PROMOTERS, both=True, **shown)
    assert sum(bool(name) and WEAK not in name for name in found["best_match"]) <= 10
