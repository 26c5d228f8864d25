"""Public annotations against gffread, and public peak files."""

import gzip
import shutil
import subprocess

import pytest

from sarks_lib import SarksError
from sarks_lib.core.log import Log
from sarks_lib.formats.annotation.reading import read_annotation
from sarks_lib.formats.peaks import read_peaks

FILES = [
    "gencode.gtf", "ensembl.gff3", "refseq.gff3", "refseq.gtf", "ucsc_igenomes.gtf",
    "ucsc_table_browser.gtf", "tair10.gff3", "flybase.gtf", "genes.bed12", "refFlat.txt",
]  # fmt: skip


def as_gff(path):
    """gffread reads GTF and GFF3. Each row of the other two becomes GTF lines."""
    text = gzip.decompress(path.read_bytes()).decode()
    if ".g" in path.name[:-3]:
        return "".join(x for x in text.splitlines(True) if 'transcript_id ""' not in x)
    lines = []
    for number, row in enumerate(line.split("\t") for line in text.splitlines()):
        if "bed" in path.name:
            firsts = [int(row[1]) + int(at) for at in row[11].strip(",").split(",")]
            lasts = [
                a + int(size) for a, size in zip(firsts, row[10].strip(",").split(","), strict=True)
            ]
        else:
            firsts, lasts = ([*map(int, row[k].strip(",").split(","))] for k in (9, 10))
            row[0], row[5] = row[2], row[3]
        for first, last in zip(firsts, lasts, strict=True):
            coding = max(first, int(row[6])), min(last, int(row[7]))
            for kind, (a, b) in (("exon", (first, last)), ("CDS", coding)):
                if a < b:
                    lines.append(
                        f"{row[0]}\tx\t{kind}\t{a + 1}\t{b}\t.\t{row[5]}\t.\ttranscript_id"
                        f' "{number}";\n'
                    )
    return "".join(lines)


@pytest.mark.parametrize("name", FILES)
def test_starts_and_utrs_equal_those_of_gffread(public, tmp_path, name):
    if not shutil.which("gffread"):
        pytest.skip("gffread is not on the path")
    path = public / f"annotations/{name}.gz"
    (tmp_path / "in").write_text(as_gff(path))
    flags = ["--table", "@chr,@strand,@exons,@cds"]
    rows = subprocess.check_output(["gffread", *flags, tmp_path / "in"], text=True).splitlines()
    theirs = set()
    for contig, strand, *lists in (row.split("\t") for row in rows):
        exons, coding = (
            [
                at
                for span in text.strip(".").split(",")
                if span
                for at in range(int(span.split("-")[0]) - 1, int(span.split("-")[1]))
            ]
            for text in lists
        )
        sides = [
            tuple(at for at in exons if coding and at < coding[0]),
            tuple(at for at in exons if coding and at > coding[-1]),
        ]
        theirs.add(
            (contig, exons[-1] + 1, *sides[::-1]) if strand == "-" else (contig, exons[0], *sides)
        )
    ours = {
        (
            each.contig,
            each.span[each.minus],
            *(
                tuple(at for span in each.utr(five_prime=side) for at in range(*span))
                for side in (True, False)
            ),
        )
        for gene in read_annotation(path, Log()).genes
        for each in gene.transcripts
    }
    assert len(ours) > 1
    assert sorted((*row[:2], *map(len, row[2:])) for row in ours ^ theirs) == []


def test_public_peak_files(public):
    table, summits, broad, report = (
        read_peaks(public / f"annotations/{name}.gz", Log())
        for name in ("macs2_peaks.xls", "macs2_summits.bed", "macs3.broadPeak", "diffbind.tsv")
    )
    assert (table.names, table.summits.tolist()) == (summits.names, summits.summits.tolist())
    assert (table.starts[0], len(broad.names), broad.summits.max()) == (10463, 300, -1)
    assert (report.names[0], report.starts[0]) == ("chr18:395762-396163", 395762)


def test_no_line_of_a_gtf_is_lost_in_silence(tmp_path):
    path, line = tmp_path / "genes.gtf", "chr1\tx\texon\t5\t9\t.\t+\t.\t{}\n"
    good = line.format('gene_id "a"; transcript_id "a1";')
    path.write_text(good + line.format('gene_id\xa0"b"; transcript_id\xa0"b1";'))
    assert [gene.name for gene in read_annotation(path, Log()).genes] == ["a", "b"]
    path.write_text(good + line.format('note "c";'))
    with pytest.raises(SarksError, match="the exon at chr1:5 has no gene_id"):
        read_annotation(path, Log())
