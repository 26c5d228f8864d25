"""What kind of sequence the inputs are taken for, when core elements are named."""

import pytest

import sarks_lib
from sarks_lib.analysis.elements import PROMOTER, UNSPLICED, UTR3, UTR5
from sarks_lib.api.given import context_of

from ..conftest import EXAMPLE


@pytest.mark.parametrize(("rna", "kinds"), [(True, (UTR5, UTR3, UNSPLICED)), (False, ())])
def test_coordinates_without_a_strand_leave_rna_its_orientation(tmp_path, rna, kinds):
    names = [f"ENST{k}:0-8" for k in range(20)]
    (tmp_path / "a.fa").write_text("".join(f">{name}\nACGTTGCA\n" for name in names))
    (tmp_path / "a.tsv").write_text("".join(f"{name}\t{k}\n" for k, name in enumerate(names)))
    loaded = sarks_lib.load_inputs(fasta=tmp_path / "a.fa", scores=tmp_path / "a.tsv")._scored
    assert not loaded.origin.stranded
    assert context_of(loaded, rna=rna).kinds == kinds


def test_promoters_from_an_annotation_are_certain():
    loaded = sarks_lib.load_inputs(
        scores=EXAMPLE / "deseq2.tsv",
        genome=EXAMPLE / "genome.fa",
        annotation=EXAMPLE / "genes.gtf",
    )._scored
    assert context_of(loaded, rna=False) == ((PROMOTER,), True, loaded.origin.offset)
