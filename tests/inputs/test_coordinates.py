"""A peak file's format decides its convention, and an odd row changes only itself."""

import shutil
import subprocess
import warnings

import numpy as np
import pytest

import sarks_lib
from benchmarks.simulate import uniform
from sarks_lib.core.dna import reverse_complement
from sarks_lib.core.log import Log
from sarks_lib.formats.peaks import read_peaks

[CONTIG] = uniform(1, 30_000, seed=3).sequences.values()
NARROW = "chr1 {a} {b} {n} 0 {s} 5.5 9 7 {o}"
FORMS = {
    "narrowPeak": ("", NARROW),
    "IDR": ("", NARROW + " 2.5 3.1 {a} {b} 4.5 {o} {a} {b} 4.1 {o}"),
    "IDR of 12 columns": ("", NARROW + " 0 0"),
    "UCSC's table": ("", "585 " + NARROW),
    "MACS": ("chr start end length abs_summit", "chr1 {a1} {b} {w} {p1}"),
    "MAnorm": ("chr start end summit M_value", "chr1 {a1} {b} {p1} 0.5"),
    "IDR of broad peaks": ("", "chr1 {a} {b} {n} 0 {s} 5.5 9 7 2.5 3.1 {a} {b} 4.5"),
    "BED9+": ("", "chr1 {a} {b} {n} 0 {s} {a} {b} 0 {o}"),
    "gappedPeak": ("", "chr1 {a} {b} {n} 0 {s} {a} {b} 0 1 {w} 0 5.5 9 7"),
    "strand fourth": ("", "chr1 {a} {b} {s}"),
    "SEACR": ("", "chr1 {a} {b} {o}.5 3.1 chr1:{a}-{b}"),
    "HOMER": ("", "{n} chr1 {a1} {b} {h}"),
    "HOMER on Ensembl": ("", "{n} 1 {a1} {b} {h}"),
    "findPeaks": ("#PeakID chr start end strand Count", "{n} chr1 {a1} {b} {s} 9.5"),
    "annotatePeaks": ("PeakID~(cmd=annotatePeaks.pl) Chr Start End Strand", "{n} 1 {a1} {b} {s}"),
    "mergePeaks": ("#name~(cmd~=~mergePeaks) chr start end strand Stat", "{n} 1 {a1} {b} {s} 2"),
    "HOMER, reordered": ("strand end start chr PeakID", "{h}.0 {b} {a1} chr1 {n}"),
    "thousands": ("", "chr1 {a:,} {b:,} {n} 0 {s}"),
    "SAF": ("GeneID Chr Start End Strand", "{n} chr1 {a1} {b} {s}"),
    "BioMart": (
        "Gene~stable~ID Chromosome/scaffold~name Gene~start~(bp) Gene~end~(bp) Strand",
        "{n} 1 {a1} {b} {e}",
    ),
    "GFF": ("##gff-version~3", "chr1 caller peak {a1} {b} 5 {s} . ID={n}"),
    "GRanges": ("seqnames start end width strand", "chr1 {a1} {b} {w} {s}"),
    "DiffBind": ("Chr Start End Conc Fold", "chr1 {a1} {b} 5.5 1.5"),
    "PEAKachu": ("replicon peak_id peak_start peak_end peak_strand", "chr1 {o} {a1} {b} {s}"),
}
WITH_SUMMITS = list(FORMS)[:6]


def tabbed(*lines):
    return "".join(line.replace(" ", "\t").replace("~", " ") + "\n" for line in lines if line)


def random_peaks(seed):
    random, peaks = np.random.default_rng(seed), []
    for number in range(12):
        a, w = 1000 + 2000 * number + int(random.integers(99)), int(random.integers(200, 600))
        o, h = int(random.integers(40, w - 40)), int(random.integers(2))
        peaks.append(
            {"n": f"p{number}", "a": a, "a1": a + 1, "b": a + w, "w": w, "o": o, "p1": a + o + 1}
            | {"h": h, "s": "+-"[h], "e": 1 - 2 * h}
        )
    return peaks


def read(tmp_path, form, peaks):
    header, row = FORMS[form]
    (tmp_path / "peaks").write_text(tabbed(header, *(row.format(**peak) for peak in peaks)))
    found = read_peaks(tmp_path / "peaks", Log())
    return np.column_stack([found.starts, found.ends, found.summits, found.strands]).tolist()


@pytest.fixture
def cut(tmp_path):
    def regions(*lines, contrast=False, **options):
        (tmp_path / "genome").write_text(f">chr1\n{CONTIG}\n")
        (tmp_path / "peaks").write_text(tabbed(*lines))
        found = sarks_lib.load_inputs(
            peaks=tmp_path / "peaks", genome=tmp_path / "genome", contrast=contrast, **options
        )
        return {name: letters.replace("U", "T") for name, letters in found.sequences.items()}

    return regions


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_same_peaks(tmp_path, form):
    stranded = any(f"{{{key}}}" in FORMS[form][1] for key in "she")
    for peaks in map(random_peaks, range(5)):
        assert read(tmp_path, form, peaks) == [
            [p["a"], p["b"], p["p1"] - 1 if form in WITH_SUMMITS else -1, p["e"] if stranded else 0]
            for p in peaks
        ]


@pytest.mark.parametrize("form", FORMS)
def test_an_odd_row_changes_only_itself(tmp_path, form):
    for seed in range(12):
        peaks = random_peaks(seed)
        usual = read(tmp_path, form, peaks)
        peaks[seed] |= [{"b": peaks[seed]["a"] + 5}, {"o": 10**6, "p1": 3}, {"w": 1}, {"s": "."}][
            seed % 4
        ]
        found = read(tmp_path, form, peaks)
        assert found[:seed] + found[seed + 1 :] == usual[:seed] + usual[seed + 1 :]


def test_each_summit_of_an_unnamed_peak_has_its_window(cut):
    rows = [f"chr1 1000 2000 . 0 . 5 9 7 {summit}" for summit in (200, 700, 700)]
    expected = {"chr1:1000-2000@1200": CONTIG[1100:1300], "chr1:1000-2000@1700": CONTIG[1600:1800]}
    assert cut(*rows) == cut(*rows[::-1]) == expected


def test_a_repeated_name_costs_no_other_peak_its_own(cut):
    rows = [f"chr1 {k}00 {k}50 {name}" for k, name in enumerate("abcdd", 1)]
    assert set(cut(*rows)) == {"a", "b", "c", "chr1:400-450", "chr1:500-550"}


def test_counts_are_not_summits(cut):
    with pytest.warns(UserWarning, match="does not hold summits"):
        found = cut("chr1 1000 1900 a 0 . 5 9 7 1", "chr1 3000 3900 b 0 . 5 9 7 2")
    assert found == {"a": CONTIG[1000:1900], "b": CONTIG[3000:3900]}


def test_blocks_are_joined_only_in_rna(cut):
    row, joined = "chr1 100 900 a 0 - 100 900 0 2 30,50, 0,750,", CONTIG[100:130] + CONTIG[850:900]
    assert cut(row) == {"a": CONTIG[100:900]}
    assert cut(row, rna=True) == {"a": reverse_complement(joined)}
    assert cut(row, rna=True, width=40) == {"a": reverse_complement(joined[20:60])}
    wider = CONTIG[90:100] + joined + CONTIG[900:910]
    assert cut(row, rna=True, width=100) == {"a": reverse_complement(wider)}
    rows = [f"chr1 {k}100 {k}900 p{k} 0 + {k}100 {k}900 0 2 30,50 0,750" for k in range(1, 10)]
    assert set(map(len, cut(*rows, rna=True, contrast=True).values())) == {80}


@pytest.mark.parametrize("options", [{"rna": True}, {"strand": "forward"}])
def test_one_strand_is_each_sites_own(cut, options):
    found = cut("chr1 500 501 a 0 +", "chr1 900 901 b 0 -", width=20, **options)
    assert found == {"a": CONTIG[490:510], "b": reverse_complement(CONTIG[890:910])}
    with pytest.warns(UserWarning, match="no strand for 1 peak"):
        cut("chr1 500 600", **options)


def test_a_mistyped_end_loses_only_its_peak(cut):
    rows = [f"chr1 {k}000 {k}100 p{k} 0 . 5 9 7 50" for k in range(1, 10)]
    with pytest.warns(UserWarning, match="'typo'.*beyond"):
        found = cut(*rows, "chr1 300 999999999999 typo 0 . 5 9 7 50", contrast=True)
    assert found == cut(*rows, contrast=True)


def test_promoters_equal_those_of_bedtools(public, tmp_path):
    if not (shutil.which("bedtools") and shutil.which("gffread")):
        pytest.skip("bedtools or gffread is not on the path")
    subprocess.run(
        f"""set -e; gzip -dc '{public}/yeast/genome.fa.gz' >g.fa
        gzip -dc '{public}/yeast/genes.gtf.gz' |
            gffread --table @chr,@start,@end,@geneid,@id,@strand |
            awk -v OFS='\t' '{{print $1, $2 - 1, $3, $4, 0, $6}}' >genes.bed
        bedtools getfasta -fi g.fa -bed genes.bed >/dev/null
        bedtools flank -i genes.bed -g g.fa.fai -l 500 -r 0 -s |
            bedtools getfasta -fi g.fa -bed - -s -nameOnly -tab >promoters""",
        shell=True, check=True, cwd=tmp_path,
    )  # fmt: skip
    rows = map(str.split, (tmp_path / "promoters").read_text().splitlines())
    with warnings.catch_warnings(action="ignore"):
        ours = sarks_lib.load_inputs(
            genome=tmp_path / "g.fa", annotation=public / "yeast/genes.gtf.gz", contrast=False
        ).sequences
    assert len(ours) > 6000
    assert dict(ours) == {name[:-3]: letters.upper() for name, letters in rows}
