"""Choose the sheet of a workbook, and say what it hides or has not computed."""

from pathlib import Path

from openpyxl.utils import get_column_letter

from ...core.errors import examples, plural
from ...core.log import InputError, Log
from .numbers import RECALCULATE, UNCOMPUTED, is_number
from .xlsx import UNREADABLE, Sheet, Workbook


def read_sheet(
    data: bytes, path: str | Path, name: str | None, log: Log, *, hidden_rows: bool
) -> dict[int, list[str]]:
    """The cells of each row, by its number."""
    try:
        sheet = _choose(Workbook(data, path), path, name, log)
    except InputError:
        raise
    except (*UNREADABLE, StopIteration):
        raise InputError(
            path, "this archive is not a readable .xlsx workbook; save it as text"
        ) from None
    _name_formulas(sheet, path, log)
    if sheet.merged:
        log.notes.append(
            f"{path}: the value of merged cells counts in each of their rows"
            f" ({examples(sheet.merged)})."
        )
    if columns := [
        get_column_letter(number)
        for number, cells in enumerate(zip(*sheet.rows.values(), strict=True), 1)
        if any(cells) and any(number in span for span in sheet.hidden_columns)
    ]:
        log.warnings.append(
            f"{path}: hidden columns are read like the others ({examples(columns, 12)}). Delete"
            " them if they are not meant."
        )
    if not sheet.hidden_rows:
        return sheet.rows
    done, remedy = (
        ("read", "Delete them if they are not meant")
        if hidden_rows
        else ("left out", "Show them if they are meant")
    )
    log.warnings.append(
        f"{path}: {done} {plural(len(sheet.hidden_rows), 'row')} hidden by a filter or by hand,"
        f" from row {min(sheet.hidden_rows)} on. {remedy}."
    )
    return {k: row for k, row in sheet.rows.items() if hidden_rows or k not in sheet.hidden_rows}


def _choose(book: Workbook, path: str | Path, name: str | None, log: Log) -> Sheet:
    """The sheet that is named, or the only one that is shown and has data."""
    hidden = f"the hidden {'sheets' if book.hidden[1:] else 'sheet'} {examples(book.hidden, 12)}"
    wanted = [name] if name in book.names else [n for n in book.names if n not in book.hidden]
    sheets = {n: sheet for n in wanted if (sheet := book.sheet(n)).rows}
    if not sheets and (name in book.names or not book.hidden):
        what = "workbook" if name is None else f"sheet {name!r}"
        raise InputError(path, f"the {what} is empty; check the step that made it")
    if name in sheets:
        return sheets[name]
    tables = [n for n, sheet in sheets.items() if _holds_data(sheet)] or list(sheets)
    prose = book.hidden and not any(map(_holds_ids_or_numbers, sheets.values()))
    if name is not None or len(tables) != 1 or prose:
        shown = f"the sheets {examples(tables, 12)}" if tables else "no other data"
        also = f"{hidden}, and " if book.hidden else ""
        raise InputError(path, f"the workbook has {also}{shown}; choose one with --sheet")
    if len(sheets) > 1:
        log.notes.append(f"{path}: read the sheet {examples(tables)}, the only one with data.")
    if book.hidden:
        log.warnings.append(
            f"{path}: read the sheet {examples(tables)}, and not {hidden}. --sheet chooses another."
        )
    return sheets[tables[0]]


def _holds_data(sheet: Sheet) -> bool:
    """A sheet of notes may hold a date or a cut-off, but not a number beside most of its rows."""
    rows = sheet.rows.values()
    full = sum(sum(map(bool, row)) > 1 and any(map(is_number, row)) for row in rows)
    return full >= max(5, 0.6 * len(rows))


def _holds_ids_or_numbers(sheet: Sheet) -> bool:
    """Whether any cell below the first row is a single word, as none is in a page of prose."""
    rows = list(sheet.rows.values())[1:]
    return any(cell and " " not in cell for row in rows for cell in row)


def _name_formulas(sheet: Sheet, path: str | Path, log: Log) -> None:
    """Formulas without a value stop the job if they fill the first column, where ids stand."""
    places = [
        (column, line)
        for line, row in sheet.rows.items()
        if UNCOMPUTED in row
        for column, cell in enumerate(row, 1)
        if cell == UNCOMPUTED
    ]
    if not places:
        return
    cells = examples(f"{get_column_letter(column)}{line}" for column, line in places)
    if 2 * sum(column == 1 for column, _ in places) > len(sheet.rows):
        raise InputError(path, f"the formulas in {cells} have no stored value; {RECALCULATE}")
    log.warnings.append(
        f"{path}: the formulas in {cells} have no stored value. To use them, {RECALCULATE}."
    )
