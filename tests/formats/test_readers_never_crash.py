"""Whatever a file holds, a reader returns or explains. It never ends in a traceback."""

from contextlib import suppress
from random import Random

import pytest

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib import MotifSet
from sarks_lib.core.choices import ReadOptions
from sarks_lib.core.log import Log
from sarks_lib.formats.kmers import read_kmers
from sarks_lib.formats.motifs.reading import read_motifs
from sarks_lib.formats.null import null_table, read_null
from sarks_lib.formats.table.writing import format_table
from sarks_lib.formats.thresholds import read_thresholds
from sarks_lib.inputs.loading import Files, load
from sarks_lib.inputs.variants import load_variants
from sarks_lib.motifs.kmers import ranked_kmers

from ..analysis.test_enrichment import MIRNAS
from ..conftest import load_scored
from ..inputs import test_genes_and_peaks as places, test_scores as test_score_tables
from ..variants import test_effects as variants
from . import test_meme_suite, test_motif_files

PIECES = [
    *'\t\n\r ,;|"#>.-0:=[<\0',
    "NA",
    "inf",
    "1e999",
    "nan",
    "MOTIF ",
    "kmer",
    "²",
    "\u2028",
    "9" * 30,
    "\n\n",
]
FASTA = "".join(f">g{n} chr1:0-{n + 4}(+)\nACGT{'A' * n}\n" for n in range(1, 11))


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("readers")
    (folder / "fasta").write_text(FASTA)
    (folder / "table").write_text(test_score_tables.CLEAN)
    made = uniform(20, 30, 0)
    permuted = sarks_lib.permute(
        made.sequences, made.by_id, permutations=3, z=1, test_permutations=0
    )
    (folder / "genome").write_text(places.GENOME)
    (folder / "genes").write_text(places.FORMS["GTF"])

    def cut(**files):
        return load(
            Files(**{"genome": folder / "genome"} | files), ReadOptions(), Log(), contrast=False
        )

    return folder / "input", {
        "table": (
            lambda path: load_scored(folder / "fasta", path, ReadOptions(), Log()),
            list(test_score_tables.FORMS.values()),
        ),
        "fasta": (lambda path: load_scored(path, folder / "table", ReadOptions(), Log()), [FASTA]),
        "motifs": (
            lambda path: read_motifs(path, Log()),
            [*test_motif_files.FORMS.values(), *test_meme_suite.OTHERS, *MIRNAS.values()],
        ),
        "annotation": (lambda path: cut(annotation=path), list(places.FORMS.values())),
        "peaks": (lambda path: cut(peaks=path), list(places.PEAKS.values())),
        "list": (
            lambda path: cut(annotation=folder / "genes", genes=path),
            ["Gene\nA\nsB\n", "A,1.5\nB,2\nC,3\n"],
        ),
        "genome": (
            lambda path: cut(annotation=folder / "genes", genome=path),
            [places.GENOME, places.two_bit(b"chr1", places.CONTIG)],
        ),
        "variants": (
            lambda path: load_variants(
                path, folder / "genome", None, MotifSet(()), Log(), sheet=None, keep_filtered=False
            ),
            [
                *variants.FORMS.values(),
                variants.VCF + f"1\t9\t.\t{places.CONTIG[8:11]}\tA,*,<X>\t.\tPASS",
            ],
        ),
        "kmers": (
            lambda path: ranked_kmers(read_kmers(path, Log())),
            ["ACGT\nGG\n", "kmer\tdirection\tz\nACGT\thigh\t5\n"],
        ),
        "null": (
            lambda path: read_null(path, Log()),
            ["".join(format_table(null_table(permuted.null)))],
        ),
        "thresholds": (
            lambda path: read_thresholds(path, "default", Log()),
            ["".join(format_table(permuted.thresholds))],
        ),
    }


@pytest.mark.parametrize(
    "kind",
    [
        "table",
        "fasta",
        "motifs",
        "kmers",
        "null",
        "thresholds",
        "annotation",
        "peaks",
        "list",
        "genome",
        "variants",
    ],
)
def test_damaged_files(cases, kind):
    path, readers = cases
    reader, samples = readers[kind]
    for seed in range(250):
        path.write_bytes(damaged(samples[seed % len(samples)], Random(f"{kind} {seed}")))
        with suppress(sarks_lib.SarksError):
            assert reader(path) is not None


def damaged(content, random):
    """A sample, or sometimes noise, with up to five stretches replaced."""
    noise = random.randbytes(random.randint(0, 30))
    pieces = "".join(random.choices(PIECES, k=random.randint(0, 12)))
    [content] = random.choices([content, noise, pieces], [4, 1, 1])
    data = content.encode() if isinstance(content, str) else content
    for piece in random.choices(["", *PIECES], k=random.randint(1, 5)):
        at = random.randint(0, len(data))
        data = data[:at] + piece.encode() + data[at + random.randint(0, 12) :]
    return data
