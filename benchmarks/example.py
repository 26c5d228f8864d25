"""Write the simulated example in test-data/: promoters, and tables like those of real tools."""

import sys
from pathlib import Path
from textwrap import wrap

import numpy as np
import pandas as pd
from scipy import stats

from sarks_lib.core.dna import Array, reverse_complement

from .simulate import Simulation, promoters

GENES, LENGTH = 600, 300
UPSTREAM, UNIT = 500, 560
SIZE = 50
"""Of the negative binomial: one over the dispersion of the counts."""
PLANTED = {"ESRRB-like": ("TCAAGGTCA", 90, 3.5, 0.75), "CREB-like": ("TGACGTCA", 70, -3.5, None)}


def write_example(folder: Path) -> None:
    """Write every file. The same seed gives the same bytes."""
    simulation = promoters(GENES, LENGTH, seed=2019)
    random = simulation.random
    simulation.scores *= 1.5
    for name, (word, carriers, shift, near) in PLANTED.items():
        simulation.plant(name, word, carriers, shift, near=near)
    with open(folder / "promoters.fa", "w") as fasta:
        for number, (name, letters) in enumerate(simulation.sequences.items()):
            start, strand = 1000 + 5000 * number, "+-"[number % 2]
            fasta.write(f">{name} chrSim:{start}-{start + LENGTH}({strand}) simulated promoter\n")
            fasta.write("\n".join(wrap(letters, 75)) + "\n")
    _write_genome(simulation, folder)
    sites = sorted(
        (*site[:3], name, 0, site[3]) for name, found in simulation.sites.items() for site in found
    )
    _save(pd.DataFrame(sites), folder / "planted_sites.bed", header=False)

    _write_variants(simulation, folder / "variants.vcf")

    mean, statistic = random.lognormal(6, 1.5, GENES), simulation.scores
    error, p_value = np.sqrt(0.04 + 4 / mean), 2 * stats.norm.sf(np.abs(statistic))
    table = pd.DataFrame(
        {
            "gene": simulation.ids,
            "baseMean": mean,
            "log2FoldChange": statistic * error,
            "lfcSE": error,
            "stat": statistic,
            "pvalue": p_value,
            "padj": stats.false_discovery_control(p_value),
        }
    )
    unread = random.choice(GENES, 6, replace=False)
    table.iloc[unread, 2:] = np.nan
    table.iloc[unread, 1] = 0.0
    table = table.sort_values("pvalue", kind="stable")
    _save(table, folder / "deseq2.tsv")
    _save(table, folder / "deseq2_galaxy.tabular", header=False)
    limma = table.dropna().set_axis(
        ["GeneID", "AveExpr", "logFC", "B", "t", "P.Value", "adj.P.Val"], axis=1
    )
    limma = limma.assign(AveExpr=np.log2(limma["AveExpr"]), B=limma["t"] ** 2 / 2 - 6, Chr="chrSim")
    limma = limma[["GeneID", "Chr", "logFC", "AveExpr", "t", "P.Value", "adj.P.Val", "B"]]
    _save(limma, folder / "limma.csv", sep=",")
    _save(
        pd.DataFrame({"gene": simulation.ids, "score": random.normal(size=GENES)}),
        folder / "noise.tsv",
    )
    _write_contrasts(simulation, folder / "contrasts.tsv")
    _write_counts(simulation, folder)


def _shifts(simulation: Simulation, name: str) -> Array:
    """What a planted motif adds to each gene's score."""
    carriers = [site[0] for site in simulation.sites[name]]
    return np.where(np.isin(simulation.ids, carriers), PLANTED[name][2], 0.0)


def _write_contrasts(simulation: Simulation, path: Path) -> None:
    """Three columns of scores: one for each planted motif, and one of noise."""
    early, late, mock = np.random.default_rng(2021).normal(0, 1.5, (3, GENES))
    columns = {
        "early": early + _shifts(simulation, "ESRRB-like"),
        "late": late + _shifts(simulation, "CREB-like"),
        "mock": mock,
    }
    _save(pd.DataFrame({"gene": simulation.ids, **columns}).round(2), path)


def _write_counts(simulation: Simulation, folder: Path) -> None:
    """Negative binomial counts of three batches, as one table and as HTSeq's file a sample."""
    random = np.random.default_rng(2022)
    base, batches = random.lognormal(6, 1, GENES), random.normal(0, 0.1, (3, GENES))
    changes = {"control": np.zeros(GENES), "treated": 0.3 * simulation.scores}
    counts, samples = pd.DataFrame({"gene": simulation.ids}), []
    for condition, change in changes.items():
        for number, batch in enumerate(batches):
            name = f"{condition}_{number + 1}"
            mean = random.uniform(0.7, 1.4) * base * 2 ** (change + batch)
            counts[name] = random.negative_binomial(SIZE, SIZE / (SIZE + mean))
            samples.append({"sample": name, "condition": condition, "batch": "abc"[number]})
            summary = pd.DataFrame({"gene": ["__no_feature", "__ambiguous"], name: [52000, 3100]})
            rows = pd.concat([counts[["gene", name]], summary])
            _save(rows, folder / f"htseq_{name}.tabular", header=False)
    _save(counts, folder / "counts.tsv")
    _save(pd.DataFrame(samples), folder / "samples.tsv")


def _write_genome(simulation: Simulation, folder: Path) -> None:
    """A genome with a short gene after each promoter, a list of genes, and peaks."""
    flanks = promoters(GENES, UNIT - LENGTH, seed=2020).sequences.values()
    parts, genes, peaks = [], [], list[list[object]]()
    bound = {site[0]: site[1] + 4 for site in simulation.sites["ESRRB-like"]}
    for number, (name, flank) in enumerate(zip(simulation.ids, flanks, strict=True)):
        unit = (
            flank[: UPSTREAM - LENGTH]
            + simulation.sequences[name]
            + "ATG"
            + flank[UPSTREAM - LENGTH + 3 :]
        )
        first, minus = number * UNIT, number % 2
        parts.append(reverse_complement(unit) if minus else unit)
        start = first + (0 if minus else UPSTREAM)
        ids = f'gene_id "{name}"; transcript_id "{name}.1"; gene_name "Sim{number + 1}";'
        genes.append(
            [
                "chrSim",
                "simulated",
                "exon",
                start + 1,
                start + UNIT - UPSTREAM,
                ".",
                "+-"[minus],
                ".",
                ids,
            ]
        )
        if name in bound:
            at = UPSTREAM - LENGTH + bound[name]
            summit = first + (UNIT - at if minus else at)
            peaks.append(
                ["chrSim", summit - 80, summit + 90, f"peak{len(peaks) + 1}", 0, ".", 5, 9, 7, 80]
            )
    (folder / "genome.fa").write_text(">chrSim\n" + "\n".join(wrap("".join(parts), 80)) + "\n")
    for name, rows in (("genes.gtf", genes), ("peaks.narrowPeak", peaks)):
        (folder / name).write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    up = np.argsort(-simulation.scores)[:80]
    (folder / "gene_list.txt").write_text("".join(f"Sim{number + 1}\n" for number in up))


def _write_variants(simulation: Simulation, path: Path) -> None:
    """Variants on the promoters: one breaks a planted site, one is an indel, the rest random."""
    sequences, (broken, start, *_) = simulation.sequences, min(simulation.sites["CREB-like"])
    places = [
        (broken, start + 3),
        *((name, 40 + 10 * k) for k, name in enumerate(simulation.ids[:20])),
    ]
    lines = [
        "##fileformat=VCFv4.2",
        "##source=simulated",
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO",
    ]
    for number, (name, at) in enumerate(places, 1):
        ref = sequences[name][at]
        alt = ref + "T" if number == 2 else "GTAA"["ACGT".index(ref)]
        lines.append(f"{name}\t{at + 1}\tsim{number}\t{ref}\t{alt}\t.\t.\t.")
    path.write_text("\n".join(lines) + "\n")


def _save(table: pd.DataFrame, path: Path, *, header: bool = True, sep: str = "\t") -> None:
    table.to_csv(path, sep=sep, index=False, header=header, float_format="%.5g", na_rep="NA")


if __name__ == "__main__":
    write_example(Path(sys.argv[1]))
