"""Messages for Galaxy, whose history shows the first 255 characters of a job's output.

A tool names its XML file in SARKS_FORM. Flags then become the labels of that form.
"""

import os
import re
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

ROOM = 250
_SHORT_FLAGS = {
    "-f": "--fasta",
    "-s": "--scores",
    "-r": "--permutations",
    "-w": "--half-window",
    "-l": "--spatial-length",
    "-g": "--min-gini",
}
_FLAG = re.compile(r"(?<![\w'/-])(--[a-z][a-z-]+|-[fsrwlg])\b(?!')")
_EXAMPLES = re.compile(r" \([^()]*'[^()]*\)| and [\d,]+ more")


def in_galaxy() -> bool:
    """Whether a Galaxy tool runs the command."""
    return "SARKS_FORM" in os.environ


def genome_builds() -> list[str]:
    """The builds of the tool's datasets and of its genome, which it lists in SARKS_BUILDS."""
    return os.environ.get("SARKS_BUILDS", "").split()


@cache
def _labels(form: str) -> dict[str, str]:
    labels = {}
    for path in (*sorted(Path(form).parent.glob("*macros.xml"), reverse=True), Path(form)):
        for element in ElementTree.parse(path).iter():
            flag, label = element.get("argument") or element.get("flag"), element.get("label", "")
            if flag and label and "@" not in flag + label:
                labels[flag] = label.removeprefix("Or ")
    return labels


def in_form_words(text: str, room: int = ROOM) -> str:
    """The cause and the remedy, with as much of the file's name and the examples as fits."""
    labels = _labels(os.environ["SARKS_FORM"])

    def label(found: re.Match[str]) -> str:
        flag = _SHORT_FLAGS.get(found[0], found[0])
        return f'"{labels[flag]}"' if flag in labels else found[0]

    for folder in (name for name in os.listdir() if os.path.isdir(name)):
        text = re.sub(rf"(?<![\w']){re.escape(folder)}/", "", text)
    text = _FLAG.sub(label, text)
    if len(text) > room:
        text = _EXAMPLES.sub("", text)
    if len(text) > room >= len(nameless := re.sub(r"^\S+: ", "", text)):
        return nameless
    return text if len(text) <= room else text[: room - 3] + "..."


def history_text(warnings: list[str], summary: str) -> str:
    """Warnings first, each with its share of the room, and then what was found."""
    room = ROOM // min(len(warnings) or 1, 2) - len("WARNING: ")
    return "\n".join([*(f"WARNING: {in_form_words(text, room)}" for text in warnings), summary])
