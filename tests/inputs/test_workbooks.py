"""What a workbook hides, merges or has not computed is named, and its size has a bound."""

import io
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, strategies as st

from sarks_lib import SarksError
from sarks_lib.core.log import Log
from sarks_lib.formats.table import xlsx
from sarks_lib.formats.table.reading import read_table

from .test_scores import CLEAN, SCORES, load  # noqa: F401
from .test_table_kinds import quick

SHEET = "xl/worksheets/sheet1.xml"


def book_of(rows=None):
    book = openpyxl.Workbook()
    for row in rows or [("id", "score"), *SCORES.items()]:
        book.active.append(row)
    return book


def saved(book, edit=lambda name, text: text):
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(edited := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(name, old.read(name).decode()))
    return edited.getvalue()


@quick
@given(hidden=st.sets(st.integers(2, 11), min_size=1, max_size=7))
def test_hidden_rows_are_left_out_unless_they_are_wanted(tmp_path_factory, hidden):
    book, path = book_of(), tmp_path_factory.mktemp("hidden") / "book"
    for line in hidden:
        book.active.row_dimensions[line].hidden = True
    path.write_bytes(saved(book))
    shown = [name for line, name in enumerate(SCORES, 2) if line not in hidden]
    for wanted, ids in [(False, shown), (True, list(SCORES))]:
        assert read_table(path, log := Log(), hidden_rows=wanted).cells(0) == ids
        assert f"{len(hidden)} row" in log.warnings[0]


def test_a_table_of_scores_names_all_that_is_hidden(load):  # noqa: F811
    book = book_of()
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["B"].hidden = True
    old = book.create_sheet("old")
    old.sheet_state = "hidden"
    for name, score in SCORES.items():
        old.append([name, -score])
    assert load(saved(book)) == SCORES
    for words in ("read 1 row hidden", "hidden columns are read like the others ('B')", "'old'"):
        assert words in " ".join(load.log.warnings)
    assert load(saved(book), sheet="old")["g1"] == -1.5


@pytest.mark.parametrize("stored", ["", "<v/>", "<v>0</v>"])
def test_formulas_without_values_stop_only_a_job_that_needs_them(load, stored):  # noqa: F811
    book = book_of([("id", "old", "score"), *((k, v, "=B2*2") for k, v in SCORES.items())])
    data = saved(
        book,
        lambda _, text: (
            text.replace("<v></v>", "<v/>").replace("<v />", "<v/>").replace("<v/>", stored)
        ),
    )
    with pytest.raises(SarksError, match=r"\(score\) has formulas with no stored value.*save it"):
        load(data)
    assert load(data, score_column="old") == SCORES
    assert "formulas in 'C2', 'C3'" in load.said


def test_stored_values_and_shared_strings_are_read(load):  # noqa: F811
    main = 'xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    rows = "".join(
        f'<x:row><x:c t="s"><x:v>{k}</x:v></x:c><x:c><x:f>1+1</x:f><x:v>{v}</x:v></x:c></x:row>'
        for k, v in enumerate(SCORES.values())
    )
    strings = "".join(
        f"<si><r><t>g</t></r><r><t>{name[1:]}</t></r><rPh><t>x</t></rPh></si>" for name in SCORES
    )
    link = '<Relationship Id="s" Type="a/sharedStrings" Target="words.xml"/></Relationships>'

    def edit(name, text):
        if name == SHEET:
            return f"<x:worksheet {main}><x:sheetData>{rows}</x:sheetData></x:worksheet>"
        return text.replace("</Relationships>", link) if name.startswith("xl/") else text

    with zipfile.ZipFile(data := io.BytesIO(saved(book_of(), edit)), "a") as archive:
        archive.writestr("xl/words.xml", f"<sst>{strings}</sst>")
    assert load(data.getvalue()) == SCORES
    assert not load.log.warnings


def test_error_cells_are_named(load):  # noqa: F811
    book = book_of()
    book.active["B2"] = "#NUM!"
    for content in (saved(book), CLEAN.replace("1.5", "#NUM!")):
        assert load(content) == {k: v for k, v in SCORES.items() if k != "g1"}
        assert "('#NUM!') count as missing values in 1 cell, from line 2" in load.said


def test_a_merged_label_counts_in_all_its_rows(load):  # noqa: F811
    rows = [
        (group, k, sign * v) for group, sign in [("a", -1), ("b", 1)] for k, v in SCORES.items()
    ]
    book = book_of([("cluster", "id", "score"), *rows])
    book.active.merge_cells("A2:A11")
    book.active.merge_cells("A12:A21")
    assert load(saved(book), group="b") == SCORES
    assert "merged cells" in load.said


@pytest.mark.parametrize(("limit", "value"), [("MAX_UNPACKED", 20_000), ("MAX_CELLS", 1000)])
def test_a_workbook_has_bounds(load, monkeypatch, limit, value):  # noqa: F811
    book = book_of()
    monkeypatch.setattr(xlsx, limit, value)
    assert load(saved(book)) == SCORES
    book.active["ZZ1"] = "x" * 20_000
    with pytest.raises(SarksError, match=f"more than {value:,} .*save the table as text"):
        load(saved(book))


def test_a_cut_sheet_is_refused(load):  # noqa: F811
    with pytest.raises(SarksError, match="not a readable .xlsx"):
        load(saved(book_of(), lambda name, text: text[:-300] if name == SHEET else text))


def test_an_inline_string_wins_over_a_stored_value():
    cell = '<c r="A1" t="inlineStr"><v>1.0</v><is><r><t>A</t></r><r><t>1</t></r></is></c>'

    def edit(name, text):
        return re.sub(r'<c r="A1".*?</c>', cell, text) if name == SHEET else text

    assert xlsx.Workbook(saved(book_of(), edit), "book").sheet("Sheet").rows[1] == ["A1", "score"]
