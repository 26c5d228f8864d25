"""A table that is cut in its last row does not pass for a whole one."""

import pytest

from sarks_lib import SarksError
from sarks_lib.core.log import Log
from sarks_lib.formats.table.reading import read_table


@pytest.mark.parametrize("mark", "\t,")
def test_a_cut_in_the_last_row_is_told(tmp_path, mark):
    rows = [("id", "mean", "score"), *((f"g{k}", "7.25", f"{k / 7:.3f}") for k in range(30))]
    text, path = "\n".join(map(mark.join, rows)), tmp_path / "table"
    path.write_text(text)
    assert len(read_table(path, log := Log()).rows) == 30
    assert not log.warnings
    for end in range(text.rindex("\n") + 2, len(text)):
        path.write_text(text[:end])
        if end <= text.rindex(mark):
            with pytest.raises(SarksError, match="last line, 31, has . of 3 cells.*cut short"):
                read_table(path, Log())
        else:
            read_table(path, log := Log())
            assert "cut short" in log.warnings[0]
