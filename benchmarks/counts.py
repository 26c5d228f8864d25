"""Simulate read counts, and compare the genes' scores with PyDESeq2's.

python -m benchmarks.counts
"""

import tempfile
import time
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

import sarks_lib
from sarks_lib.core.dna import Array

from .public import DATA


def simulate_counts(
    effects: "pd.Series[float] | pd.DataFrame",
    replicates: int = 3,
    *,
    block_sd: float = 0.0,
    programs: Array | None = None,
    seed: int = 0,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Negative binomial counts of a control and of other conditions.

    Args:
        effects: Each gene's log2 fold change in "treated", or a column for each condition.
        replicates: Samples of each condition.
        block_sd: The spread of each gene's log2 level between pairs. The sheet then has `pair`.
        programs: Genes by programs, in log2. Each sample runs each at a standard normal strength.
        seed: The random seed.

    Returns:
        Genes by samples, and the sample sheet. Write the first with its index, the second without.
    """
    rng, genes = np.random.default_rng(seed), len(effects)
    changes = effects.to_frame("treated") if isinstance(effects, pd.Series) else effects
    conditions = np.repeat(["control", *changes.columns], replicates)
    pairs = np.tile(np.arange(replicates), changes.shape[1] + 1)
    logs = np.repeat(np.column_stack([np.zeros(genes), changes]), replicates, axis=1)
    logs += rng.normal(8, 2, (genes, 1)) + rng.normal(0, 0.4, len(pairs))
    logs += rng.normal(0, block_sd, (genes, replicates))[:, pairs]
    if programs is not None:
        loadings = programs.reshape(genes, -1)
        logs += loadings @ rng.normal(size=(loadings.shape[1], len(pairs)))
    dispersions = rng.lognormal(np.log(0.03), 0.5, (genes, 1))
    counts = rng.poisson(rng.gamma(1 / dispersions, 2**logs * dispersions))
    names = [f"{condition}_{pair + 1}" for condition, pair in zip(conditions, pairs, strict=True)]
    sheet = pd.DataFrame({"sample": names, "condition": conditions})
    if block_sd:
        sheet["pair"] = [f"p{pair + 1}" for pair in pairs]
    return pd.DataFrame(counts, pd.Index(changes.index, name="gene"), names), sheet


def compare(counts: pd.DataFrame, sheet: pd.DataFrame, contrast: Sequence[str]) -> str:
    """The correlation of our scores with PyDESeq2's statistic, and the seconds of each."""
    from pydeseq2.dds import DeseqDataSet
    from pydeseq2.ds import DeseqStats

    block = "pair" if "pair" in sheet else None
    with tempfile.TemporaryDirectory() as name:
        fasta, table, samples = (Path(name, file) for file in ("a.fa", "counts.csv", "sheet.csv"))
        fasta.write_text("".join(f">{gene}\nACGTACGT\n" for gene in counts.index))
        counts.to_csv(table)
        sheet.to_csv(samples, index=False)
        start = time.process_time()
        ours = sarks_lib.load_inputs(
            fasta=fasta, counts=table, samples=samples, block=block, contrast=contrast
        ).scores
    middle = time.process_time()
    data = DeseqDataSet(
        counts=counts.T, metadata=sheet.set_index("sample"), n_cpus=1, quiet=True,
        design="~pair + condition" if block else "~condition",
    )  # fmt: skip
    data.deseq2()
    tests = DeseqStats(data, contrast=["condition", *contrast], n_cpus=1, quiet=True)
    tests.summary()
    seconds = f"{middle - start:.2f}\t{time.process_time() - middle:.1f}"
    both = pd.DataFrame({"ours": ours, "theirs": tests.results_df["stat"]}).dropna()
    pearson, spearman = (each.corr().iloc[0, 1] for each in (both, both.rank()))
    return f"{len(both)}\t{pearson:.3f}\t{spearman:.3f}\t{seconds}"


def main() -> None:
    """Print a row for each design."""
    if not find_spec("pydeseq2"):
        print("Skipped: PyDESeq2 is not installed.")
        return
    print("design\tgenes\tpearson\tspearman\tour_seconds\tpydeseq2_seconds")
    rng = np.random.default_rng(1)
    if (DATA / "yeast/snf2_counts.tsv.gz").exists():
        counts = pd.read_csv(DATA / "yeast/snf2_counts.tsv.gz", sep="\t", index_col=0)
        every = pd.read_csv(DATA / "yeast/snf2_samples.tsv.gz", sep="\t")
        every.columns = ["sample", "condition"]
        for size in (3, 6):
            sheet = every.groupby("condition").sample(size, random_state=rng)
            row = compare(counts[sheet["sample"]], sheet, ["snf2", "wild_type"])
            print(f"snf2, {size} + {size}\t{row}", flush=True)
    changes = np.where(rng.random(3000) < 0.2, rng.normal(0, 1, 3000), 0)
    effects = pd.Series(changes, [f"g{k}" for k in range(3000)])
    row = compare(*simulate_counts(effects, 4, block_sd=1), ["treated", "control"])
    print(f"simulated, 4 pairs\t{row}")


if __name__ == "__main__":
    main()
