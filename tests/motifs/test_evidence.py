"""K-mers mean the same in a file as in the table that pandas reads from it."""

import pandas as pd
import pytest

from sarks_lib.core.log import Log
from sarks_lib.formats.kmers import read_kmers
from sarks_lib.motifs.kmers import ranked_kmers


@pytest.mark.parametrize(("yes", "no"), [("yes", "no"), ("TRUE", "FALSE"), ("1", "0"), ("1", "")])
def test_only_a_yes_makes_a_kmer_wide(tmp_path, yes, no):
    (path := tmp_path / "kmers.tsv").write_text(f"kmer\tz\twide\nACGTA\t9\t{no}\nGGATC\t5\t{yes}\n")
    for kmers in (pd.read_csv(path, sep="\t"), read_kmers(path, Log())):
        assert ranked_kmers(kmers)["wide"].tolist() == [False, True]
