"""Which significant k-mers become motifs of their own."""

import pandas as pd

import sarks_lib
from benchmarks.matrices import FOUND, likeness
from sarks_lib.core.motif import word_matrix


def test_a_short_list_gives_both_of_two_equally_strong_motifs(public, tmp_path):
    folder, genes = public / "yeast", tmp_path / "genes.txt"
    table = pd.read_csv(folder / "msn24_deseq2.tsv.gz", sep="\t", index_col=0)
    genes.write_text("\n".join(table["stat"].nlargest(100).index))
    inputs = sarks_lib.load_inputs(
        genes=genes, genome=folder / "genome.fa.gz", annotation=folder / "genes.gtf.gz"
    )
    motifs = sarks_lib.discover(inputs, enrich=False, threads=2).motifs
    assert len(motifs) == 2
    for word in ("TGAAAAATTT", "CTCATCTC"):  # RRPE and PAC.
        assert max(likeness(m.probabilities, word_matrix(word)) for m in motifs) >= FOUND
