"""Progress bars on a terminal, plain lines in a log, and the closing summary."""

import re
import sys
import time
from typing import TYPE_CHECKING, Any

from ..core.errors import percent
from .galaxy import history_text, in_form_words, in_galaxy

if TYPE_CHECKING:
    import pandas as pd

_LINE_EVERY_SECONDS = 5
_SHOWN_ROWS = 10


class Console:
    """Notes and progress go to standard error, and the summary to standard output."""

    def __init__(self, *, quiet: bool) -> None:
        self.quiet = quiet
        self._stage = ""
        self._bar: Any = None
        self._began = self._last_line = 0.0
        self._galaxy, self._warnings = in_galaxy(), list[str]()

    def note(self, text: str) -> None:
        """Say what was chosen or done."""
        if not (self.quiet or self._galaxy):
            print(_plain(text), file=sys.stderr)

    def warn(self, text: str, *, first: bool = False) -> None:
        """Say what the user should check."""
        if self._galaxy:
            self._warnings.insert(0 if first else len(self._warnings), _plain(text))
        else:
            print(f"Warning: {_plain(text)}", file=sys.stderr)

    def progress(self, stage: str, done: int, total: int) -> None:
        """Show how far a stage is."""
        if self.quiet or self._galaxy:
            return
        new, self._stage = stage != self._stage, stage if done < total else ""
        if sys.stderr.isatty():
            if new:
                from tqdm import tqdm

                self.close()
                self._bar = tqdm(
                    desc=stage,
                    total=total,
                    bar_format="{desc:<28}{percentage:3.0f}%|{bar:30}| {elapsed}<{remaining}",
                )
            self._bar.update(done - self._bar.n)
            if done == total:
                self.close()
        elif new:
            self.note(f"{stage} ...")
            self._began = self._last_line = time.monotonic()
        elif 0 < done < total and (now := time.monotonic()) - self._last_line > _LINE_EVERY_SECONDS:
            left = (now - self._began) * (total - done) / done
            self.note(f"{stage}: {100 * done // total}%, about {left:,.0f} s left")
            self._last_line = now

    def close(self) -> None:
        """End the bar's line."""
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def summary(self, *lines: str, table: "pd.DataFrame | None" = None) -> None:
        """Say what was found, and show the first rows of a table."""
        if self.quiet:
            return
        text = "\n".join(map(_plain, lines))
        if self._galaxy:
            text = "\n".join(in_form_words(line) for line in text.split("\n"))
            text, self._warnings = history_text(self._warnings, text), []
        print(text)
        if table is not None and len(table):
            shown = table.head(_SHOWN_ROWS).replace("", None).dropna(axis=1, how="all")
            text = shown.to_string(
                index=False, na_rep="", float_format=lambda value: f"{value:.3g}"
            )
            print(
                "\n".join("  " + _plain(line) for line in text.replace("None", "    ").split("\n"))
            )
            if len(table) > _SHOWN_ROWS:
                print(f"  and {len(table) - _SHOWN_ROWS:,} more")


def in_brief(motifs: "pd.DataFrame", *, several: bool = False) -> "pd.DataFrame":
    """What a summary shows of a table of motifs, which may come from `several` contrasts."""
    names = motifs["best_match"].mask(motifs["repeat"], "a repeat family")
    columns = ["motif", "direction", "explained", "z", "joint_z", "p_value", "sequences", "effect"]
    if several:
        columns.insert(2, "column")
    shares = motifs["explained"].map(percent, na_action="ignore")
    return motifs[columns].assign(explained=shares, best_match=names)


def _plain(text: str) -> str:
    """Keep control characters in users' text from reaching the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", text)
