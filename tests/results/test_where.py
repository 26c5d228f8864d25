"""A run's files and report say where a motif acts, and with which partner."""

import re

import numpy as np
import pandas as pd

from sarks_lib.core.dna import reverse_complement

from ..conftest import sarks, table
from .conftest import QUICK, assert_legible, paragraphs

MOTIF, PARTNER = "GGATTACAG", "CTCGAACG"


def written(folder, plant):
    """1,500 sequences of 200 bases. `plant` gives the words of one by position, and its score."""
    rng, records, scores = np.random.default_rng(3), [], {}
    for number in range(1500):
        letters, (words, score) = rng.choice(list("ACGT"), 200), plant(rng)
        for start, word in words.items():
            letters[start : start + len(word)] = list(word)
        records.append(f">g{number}\n{''.join(letters)}\n")
        scores[f"g{number}"] = score + rng.normal()
    (folder / "in.fa").write_text("".join(records))
    pd.Series(scores, name="score").rename_axis("id").to_csv(folder / "in.tsv", sep="\t")
    return ["-f", folder / "in.fa", "-s", folder / "in.tsv", *QUICK, "-o", folder / "out"]


def test_the_report_tells_the_strand_and_the_window(tmp_path, pages):
    def plant(rng):
        start, sense = rng.integers(190), rng.random() < 0.5
        if rng.random() < 0.4:
            return {}, 0
        return {start: MOTIF if sense else reverse_complement(MOTIF)}, 3 * (sense and start >= 116)

    assert sarks("run", *written(tmp_path, plant)) == 0
    text = paragraphs(tmp_path / "out")
    acts = re.search("<td>(It acts .*?)</td>", (tmp_path / "out/report.html").read_text())[1]
    assert "on the sense strand" in acts
    said = re.search(r"(?:(\d+) to|in the) (\d+) bases before the sequences&#39; end", acts)
    row = table(tmp_path / "out/motifs.tsv").iloc[0]
    assert [200 - int(each) for each in said.groups("0")] == [
        row["window_end"],
        row["window_start"],
    ]
    assert 110 <= row["window_start"] <= 130
    assert "Where the motifs act" in text
    assert "The two strands were compared" in " ".join(text)
    assert_legible(pages)


def test_a_partner_is_written_and_shown(tmp_path, pages, capsys):
    def plant(rng):
        has = rng.random(2) < 0.4
        places = {rng.integers(90): MOTIF, rng.integers(100, 190): PARTNER}
        words = dict(each for each, own in zip(places.items(), has, strict=True) if own)
        return words, has[0] * (1 + 2 * has[1]) - 4 / 3 * has[1] * (1 - has[0])

    assert sarks("run", *written(tmp_path, plant)) == 0
    first = table(tmp_path / "out/partners.tsv").iloc[0]
    assert re.search(f"{PARTNER}|{reverse_complement(PARTNER)}", first["partner"])
    assert first["z"] > 0
    assert "partners.tsv" in capsys.readouterr().out
    text = paragraphs(tmp_path / "out")
    assert "Partners" in text
    assert_legible(pages)
