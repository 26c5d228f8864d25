"""Score tables as people have them: each gives the clean file's scores, or a clear message."""

import datetime
import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from sarks_lib import SarksError
from sarks_lib.core.choices import ReadOptions
from sarks_lib.core.log import Log

from ..conftest import load_scored

SCORES = {
    f"g{n}": v
    for n, v in enumerate([1.5, -2.25, 0.125, 3.0, -0.5, 12.75, -7.0, 0.0, 4.5, -1.75], 1)
}
CLEAN = "id\tscore\n" + "".join(f"{name}\t{score}\n" for name, score in SCORES.items())
BODY = CLEAN.partition("\n")[2]


@pytest.fixture
def load(tmp_path):
    fasta = tmp_path / "sequences"
    fasta.write_text("".join(f">{name}\nACGT{'A' * n}\n" for n, name in enumerate(SCORES)))

    def read(content, **options):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        log = Log()
        data = load_scored(fasta, tmp_path / "table", ReadOptions(**options), log).data
        read.said, read.log = " ".join(log.notes + log.warnings), log
        return dict(zip(data.sequences.ids, data.scores, strict=True))

    return read


def rows(form, header=None):
    """Fill a row's pattern with each id, its score, half that, its size, and a p-value."""
    lines = [
        form.format(id=k, s=s, half=s / 2, size=abs(s), p=10 ** -abs(s), n=n)
        for n, (k, s) in enumerate(SCORES.items(), 1)
    ]
    return "\n".join([header] * bool(header) + lines) + "\n"


def workbook(*sheets):
    book = openpyxl.Workbook()
    for number, lines in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for line in lines:
            sheet.append(line)
    book.save(data := io.BytesIO())
    return data.getvalue()


def zipped(text):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("table.tsv"), text)
    return data.getvalue()


FORMS = {
    "comma": CLEAN.replace("\t", ","),
    "semicolon and decimal comma": CLEAN.replace("\t", ";").replace(".", ","),
    "tab and decimal comma": CLEAN.replace(".", ","),
    "quoted decimal comma": rows('{id}|"{s}"', "id|score").replace(".", ",").replace("|", ","),
    "spaces": CLEAN.replace("\t", "   "),
    "spaces and decimal comma": CLEAN.replace("\t", " ").replace(".", ","),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "zip": zipped(CLEAN),
    "xlsx": workbook([["My results"], [], ["id", "score"], *SCORES.items()]),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "byte-order mark, no header": BODY.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.replace("score", "Stärke").replace("-", "–").encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "quotes": rows('"{id}","{s}"', '"id","score"'),
    "separator and line break in quotes": rows('{id},"a, b;\nc",{s}', "id,note,score"),
    "stray quote": rows("{id}\t5' and 3\" end\t{s}", "id\tnote\tscore"),
    "blank and comment lines": "# made by R\n\n" + CLEAN.replace("g4", "\n# half\n\t\ng4"),
    "commented header": "#" + rows("{id}\t{half}\t{s}", "id\tother\tscore"),
    "title": "Table S2, treated versus control\n" + CLEAN,
    "padded title": "Results;;\n;;\n" + rows("{id};{half};{s}", "id;other;score"),
    "title with numbers": "Exported\t2024\t\n\n" + rows("{id}\t{half}\t{s}", "id\tother\tscore"),
    "units row": rows("{id}\t{half}\t{s}", "id\tother\tscore\n\t(log2)\t(z)"),
    "sep line": "sep=;\n" + CLEAN.replace("\t", ";"),
    "no header": BODY,
    "R row names": rows('"{id}" {half} {s}', '"other" "score"'),
    "R row names, one column": "x\n" + BODY,
    "R row numbers": rows('"{n}","{id}",{s}', '"","gene","value"'),
    "pandas series": ",0\n" + BODY.replace("\t", ","),
    "trailing separator": rows("{id}\t{half}\t{s}\t", "id\tother\tscore"),
    "id last": rows("{s}\t{id}", "score\tid"),
    "empty first column": rows(",{id},{s}", ",id,score"),
    "padded cells": rows(" {id} ,\u00a0{s} ", "id , score"),
    "Unicode minus": CLEAN.replace("-", "\u2212"),
    "full-width digits": BODY.replace("1.5", "１．５"),
    "exponents": rows("{id}\t{s:+.5E}"),
    "same row twice": CLEAN + "g1\t1.5\n",
    "header twice": CLEAN + "id\tscore\n",
    "footer": CLEAN + "10 rows\n",
    "DESeq2": rows(
        "{id}\t90\t{half}\t0.5\t{s}\t{p}\t{p}",
        "baseMean\tlog2FoldChange\tlfcSE\tstat\tpvalue\tpadj",
    ),
    "DESeq2 without header": rows("{id}\t90\t{half}\t0.5\t{s}\t{p}\tNA").replace("NA", "1", 3),
    "DESeq2 annotated": rows("{id}\t90\t{half}\t0.5\t{s}\t{p}\t{p}\t1\t100\t200\t+\tABC"),
    "Scanpy": rows("{n},{id},{s},{half},{p},{p}", ",names,scores,logfoldchanges,pvals,pvals_adj"),
    "DESeq2 shrunken": rows("{id}\t90\t{s}\t0.5\t{p}\t{p}"),
    "DESeq2 likelihood ratio": rows("{id}\t90\t{s}\t0.5\t{size}\t{p}\t{p}"),
    "edgeR": rows(
        '"{id}"\t"x y"\t{s}\t5\t{size}\t{p}\t{p}',
        '"GeneID"\t"Name"\t"logFC"\t"logCPM"\t"F"\t"PValue"\t"FDR"',
    ),
    "limma": rows(
        "{id}\t{half}\t5\t{s}\t{p}\t{p}\t1", "ID\tlogFC\tAveExpr\tt\tP.Value\tadj.P.Val\tB"
    ),
    "Seurat": rows(
        "{id}.1,{p},{s},0.9,0.1,{p},0,{id}", ",p_val,avg_log2FC,pct.1,pct.2,p_val_adj,cluster,gene"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_table_reads_like_the_clean_one(load, form):
    assert load(FORMS[form]) == SCORES


MESSAGES = {
    "one of these: 2 'a.logFC', 4 'b.logFC'$": rows(
        "{id}\t{s}\t0.5\t{half}\t0.1", "id\ta.logFC\ta.FDR\tb.logFC\tb.p.value"
    ),
    "not clear which column.*give --score-column one of these: 2 'a', 3 'b'": rows(
        "{id}\t{s}\t{half}", "id\ta\tb"
    ),
    r"line 3 has '2.2.5' in column 2 \(score\), which is not a number": CLEAN.replace(
        "-2.25", "2.2.5"
    ),
    "'about 1.5'": CLEAN.replace("1.5", "about 1.5"),
    "'15%'": CLEAN.replace("1.5", "15%"),
    "use one decimal mark": CLEAN.replace("1.5", "1,5"),
    "decimals or thousands": rows("{id}\t{n},250"),
    "decimal commas had split": CLEAN.replace("\t", ",").replace(".", ","),
    "line 3 has 3 cells where 2": CLEAN.replace("\t", ",").replace("-2.25", "-2,25"),
    "line 2 has 3 cells where 4": rows("{id} x {s} 1", "id a score b").replace("g1 x", "g1"),
    "line 3 opens a quote": CLEAN.replace("g2", '"g2'),
    "'g1' are infinite; choose --infinite": CLEAN.replace("1.5", "Inf"),
    "'g1' stand on several rows with different scores.*--repeated-scores": CLEAN + "g1\t9\n",
    "only 0 of its ids match.*'g1'.*'G1'.*upper and lower case": CLEAN.replace("g", "G"),
    "every sequence has the score 1": rows("{id}\t1"),
    "only 7 sequences with a score": (
        CLEAN.replace("1.5", "NA").replace("3.0", "NA").replace("4.5", "")
    ),
    "were -f and -s swapped": ">g1\nACGTACGTAC\n>g2\nACGTACGTAC\n",
    "no rows with an id and a score": "\n".join(SCORES),
    "empty": " \n",
    "damaged or cut short": gzip.compress(CLEAN.encode(), mtime=0)[:-20],
    "old Excel": b"\xd0\xcf\x11\xe0" + bytes(100),
    "sheets 'S0', 'S1'; choose one with --sheet": workbook(SCORES.items(), SCORES.items()),
}


@pytest.mark.parametrize("message", MESSAGES)
def test_a_doubtful_table_is_explained(load, tmp_path, message):
    with pytest.raises(SarksError, match=message) as caught:
        load(MESSAGES[message])
    assert str(caught.value).startswith(str(tmp_path / "table"))
    assert "\n" not in str(caught.value)


def test_the_choice_of_column_is_told(load):
    load(FORMS["limma"])
    assert "scores from column 4 (t), the signed statistic of this limma table" in load.said
    assert load(FORMS["limma"], score_column="logfc") == load(FORMS["limma"], score_column="2")
    assert load(FORMS["DESeq2"], score_column="5") == SCORES
    assert load(workbook([["notes"]], SCORES.items()), sheet="S1") == SCORES


def test_missing_scores_are_dropped_and_counted(load):
    assert load(BODY.replace("1.5", "NA").replace("3.0", "")) == {
        k: v for k, v in SCORES.items() if k not in ("g1", "g4")
    }
    assert load.log.counts["scores_missing"] == 2
    assert "dropped 2 ids with NA or an empty score ('g1', 'g4')" in load.said


def test_p_values_are_noticed_and_can_be_signed(load):
    load(FORMS["edgeR"], score_column="PValue")
    assert "look like p-values" in load.said
    assert "column 3 (logFC) is signed" in load.said
    assert load(FORMS["edgeR"], signed_p=True) == pytest.approx(SCORES)
    plain = rows("{id}\t{p}\t{half}", "id\tprob\tchange")
    assert load(plain, signed_p=True, score_column="prob", sign_column="change") == pytest.approx(
        SCORES
    )


@pytest.mark.parametrize(
    ("extra", "options", "expected"),
    [
        ("g1\t-9.5\n", {"repeated_scores": "mean"}, -4.0),
        ("g1\t-9.5\n", {"repeated_scores": "extreme"}, -9.5),
        ("g1\t-9.5\n", {"repeated_scores": "first"}, 1.5),
        ("g1\t-9.5\n", {"repeated_scores": "drop"}, None),
        ("g1\t-Inf\n", {"infinite": "drop"}, 1.5),
        ("g1\t-Inf\n", {"infinite": "clip", "repeated_scores": "extreme"}, -7.0),
    ],
)
def test_flags_resolve_repeats_and_infinities(load, extra, options, expected):
    assert load(CLEAN + extra, **options).get("g1") == expected
    assert "'g1'" in load.said


def test_thousands_separators(load):
    assert load(CLEAN.replace("12.75", "1,212.75"))["g6"] == 1212.75
    assert load(FORMS["semicolon and decimal comma"].replace("12,75", "1.212,75"))["g6"] == 1212.75


@pytest.mark.parametrize(
    "content",
    [CLEAN + "2-Sep\t1\n", workbook([*SCORES.items(), (datetime.date(2024, 9, 2), np.pi)])],
    ids=["text", "xlsx"],
)
def test_dates_are_noticed(load, content):
    assert load(content) == SCORES
    assert "turned into dates" in load.said
