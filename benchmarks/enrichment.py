"""Known motifs: how weak a planted one is found, how often a false one, and how fast."""

import argparse
import shutil
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import sarks_lib
from sarks_lib.formats.fasta import format_fasta

from .calibration import SCORES, further_scores, null_data
from .panel import planted_set
from .processes import HEADER, SARKS, measure
from .public import DATA, mo2015
from .speed import MO, SCORES as MO_SCORES
from .studies import STUDIES, block_shuffled, study

_PATIENCE = 120


def power(count: int) -> None:
    """The planted panel at z = 6."""
    found = 0
    for made in (planted_set(2000 + k, 6) for k in range(count or 8)):
        table = sarks_lib.enrich(made.sequences, made.by_id, threads=2).table.set_index("motif")
        found += len(
            table.loc[list(made.matrices)].query("p_value <= 0.05 and direction == 'high'")
        )
    print(f"{found} of {4 * (count or 8)} planted matrices are significant, with high scores.")


def reports_a_motif(case: str, seed: int) -> list[bool]:
    """With one column; and with ten, which lack a twentieth of their values."""
    made = null_data(case, seed)
    columns = {0: made.scores} | {k: further_scores(case, made) for k in range(1, 10)}
    frame = pd.DataFrame(columns, index=made.ids)
    known = sarks_lib.MotifSet(sarks_lib.read_jaspar().motifs[seed % 4 :: 4])
    return [
        len(
            sarks_lib.enrich(
                made.sequences, each, known=known, permutations=99, seed=seed
            ).representatives
        )
        > 0
        for each in (frame[0], frame.mask(made.random.random(frame.shape) < 0.05))
    ]


def calibration(count: int) -> None:
    """The share of null data sets with any significant motif."""
    print("| Null data | One column | Ten columns |\n| --- | --- | --- |")
    cases, count, totals = (
        [case for case in SCORES if not case.startswith("With")],
        count or 200,
        [],
    )
    with ProcessPoolExecutor(2) as pool:
        for case in cases:
            totals.append(
                np.sum(
                    list(pool.map(partial(reports_a_motif, case), range(count), chunksize=10)),
                    axis=0,
                )
            )
            print(f"| {case} | {' | '.join(f'{k / count:.3f}' for k in totals[-1])} |", flush=True)
    tests = [stats.binomtest(k, count * len(cases)) for k in np.sum(totals, axis=0)]
    cells = [
        "{:.3f} ({:.3f} to {:.3f})".format(test.statistic, *test.proportion_ci()) for test in tests
    ]
    print(f"| All | {' | '.join(cells)} |")


def shuffled(count: int) -> None:
    """Real scores on shuffled sequences. Studies without a collection of their own borrow one."""
    print("| Study | Sets | With a known motif |\n| --- | --- | --- |")
    seeds = range(count or 10)
    for name in STUDIES:
        real = study(name)
        known = sarks_lib.read_jaspar(real.taxon or "vertebrates")
        if real.rna:
            known = sarks_lib.read_motifs(DATA / "rna/mirbase_mature.fa.gz", species="dre")
        found = (
            sarks_lib.enrich(
                block_shuffled(real.sequences, seed), real.scores, known=known, rna=real.rna,
                ranks=real.ranks, seed=seed,
            )
            for seed in seeds
        )  # fmt: skip
        false = sum(len(each.representatives) > 0 for each in found)
        print(f"| {name} | {len(seeds)} | {false} |", flush=True)


def _write_inputs(folder: Path) -> None:
    sequences, scores = mo2015()
    random, top = np.random.default_rng(0), scores >= scores.quantile(0.75)
    frame = pd.DataFrame(
        scores.to_numpy()[:, None] + random.normal(size=(len(scores), 77)), scores.index
    )
    frame.mask(random.random(frame.shape) < 0.05).add_prefix("c").round(3).to_csv(
        folder / "many.csv"
    )
    for name, side in (("top.fa", top), ("rest.fa", ~top)):
        (folder / name).write_text(
            "".join(format_fasta((k, sequences[k]) for k in scores.index[side]))
        )
    sarks_lib.write_meme(sarks_lib.read_jaspar(), folder / "jaspar.meme")


def speed(count: int) -> None:
    """All vertebrate motifs on Mo 2015."""
    print(HEADER)
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1) as pool:
        pool.submit(_write_inputs, folder := Path(name)).result()
        for job, scores in (("one column", MO_SCORES), ("77 columns", folder / "many.csv")):
            flags = [*MO, "-s", scores, "--no-report", "-o", folder / "out"]
            measure([*SARKS, "enrich", *flags], count or 3).show(f"`enrich --no-report`, {job}")
        if shutil.which("sea"):
            files = [
                "--p",
                folder / "top.fa",
                "--n",
                folder / "rest.fa",
                "--m",
                folder / "jaspar.meme",
            ]
            cost = measure(["sea", "--text", *files], limit=_PATIENCE)
            cost.show("SEA, top quarter against the rest", "stopped" * (cost.wall >= _PATIENCE))


def main() -> None:
    """Print Markdown tables."""
    parts = {"power": power, "calibration": calibration, "shuffled": shuffled, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--repeats", type=int, default=0)
    arguments = parser.parse_args()
    parts[arguments.part](arguments.repeats)


if __name__ == "__main__":
    main()
