"""Time our commands, and the reference and STREME in turn, on Mo 2015 with two threads."""

import argparse
import compileall
import multiprocessing
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from .processes import HEADER, SARKS, Cost, measure
from .public import DATA

FASTA, SCORES = DATA / "mo2015_downstream_seqs.fa.gz", DATA / "mo2015_scores.tsv"
MO = ["-f", FASTA, "-s", SCORES, "-t", 2]
ONE_SETTING = ["-w", 250, "-l", 0]
_STREME_TIMES = 12
"""Each half of STREME's job gets this many times our time."""
GRID = ["-w", "250,500,1000,2500", "-l", "0,10,100"]


def against_the_reference(out: Path, jar: Path | None) -> None:
    """The published method and the defaults."""

    def reference(job: str, grid: list[object], repeats: int) -> Cost | None:
        if not jar:
            return None
        flags = [*MO, *grid, "-g", 1.1, "-r", 100, "-z", 4, "-e", 123, "-o", out / "java"]
        cost = measure(["java", "-jar", jar, "select", *flags], repeats)
        cost.show(job)
        return cost

    def ours(job: str, flags: list[object], other: Cost | None) -> None:
        cost = measure([*SARKS, *flags, *MO, "-o", out / str(flags[0])], 3)
        cost.show(job, f"{other.wall / cost.wall:.2f} times as fast" if other else "")

    single = reference("Reference, one setting", [*ONE_SETTING], 3)
    ours(
        "`permute`, that setting",
        ["permute", "--preset", "paper", *ONE_SETTING, "--test-permutations", 0],
        single,
    )
    ours("`run` with no flags", ["run"], single)
    ours(
        "`run --preset paper`",
        ["run", "--preset", "paper"],
        reference("Reference, the paper's grid", [*GRID], 1),
    )


def against_streme(out: Path, jar: Path | None) -> None:
    """The top quarter against the rest, and then the bottom quarter. Each is stopped at a limit."""
    if not shutil.which("streme"):
        return
    _apart(_write_quarters, out)
    ours, costs = measure([*SARKS, "run", *MO, "-o", out / "run"]), []
    limit = round(_STREME_TIMES * ours.wall)
    for end in ("top", "bottom"):
        sets = ["--p", out / f"{end}.fa", "--n", out / f"not_{end}.fa"]
        costs.append(measure(["streme", "--dna", "--text", *sets], limit=limit))
        costs[-1].show(f"STREME, the {end} quarter", "stopped" * (costs[-1].wall >= limit))
    over = "over " * any(cost.wall >= limit for cost in costs)
    ratio = sum(cost.wall for cost in costs) / ours.wall
    ours.show("`run` with no flags, beside STREME", f"{over}{ratio:.1f} times as fast")


def _write_quarters(out: Path) -> None:
    import sarks_lib

    sequences, scores = sarks_lib.read_inputs(FASTA, SCORES)
    for end, ids in [
        ("top", scores.index[scores.argsort()[::-1]]),
        ("bottom", scores.index[scores.argsort()]),
    ]:
        for name, part in [(end, ids[: len(ids) // 4]), (f"not_{end}", ids[len(ids) // 4 :])]:
            (out / f"{name}.fa").write_text("".join(f">{k}\n{sequences[k]}\n" for k in part))


def start_up(out: Path, jar: Path | None) -> None:
    """Answering --help, and a run with nowhere to keep compiled code or fonts."""
    measure([*SARKS, "--help"], 5).show("`--help`")
    warm = measure([*SARKS, "run", *MO, "-o", out / "run"])
    empty = {name: str(out / name) for name in ("NUMBA_CACHE_DIR", "MPLCONFIGDIR")}
    cold = measure([*SARKS, "run", *MO, "-o", out / "run"], environment=empty)
    cold.show("`run` with no flags, cold start", f"adds {cold.wall - warm.wall:.1f} s")


def kernel(out: Path, jar: Path | None) -> None:
    """The smoothing kernel on one thread and on two, and memory with many permutations."""
    for count in (100, 5000):
        flags = [
            "-w",
            400,
            "-r",
            count,
            "--test-permutations",
            0,
            "--exact-only",
            "-o",
            out / "permute",
        ]
        measure([*SARKS, "permute", *MO, *flags]).show(f"`permute --exact-only -w 400 -r {count}`")
    _apart(_time_kernel)


def _time_kernel() -> None:
    import sarks_lib
    from sarks_lib.api.plan import Plan
    from sarks_lib.core.options import Options

    data, seconds = sarks_lib.load_inputs(fasta=FASTA, scores=SCORES)._scored.data, []
    for threads in (1, 2) * 5:
        options = Options.create(
            half_window=400, permutations=2048, exact_only=True, threads=threads
        )
        search = Plan(data, options)
        search.maxima(0, 0, range(1), "")
        start = time.perf_counter()
        search.null()
        seconds.append(time.perf_counter() - start)
    seconds = [statistics.median(seconds[at::2]) for at in (0, 1)]
    each = 1e9 * seconds[0] / 2048 / len(search.index.owners)
    print(
        f"| 2,048 permutations, one thread | {seconds[0]:.2f} | | | {each:.2f} ns a position and"
        " permutation |"
    )
    print(
        f"| The same, two threads | {seconds[1]:.2f} | | | {seconds[0] / seconds[1]:.2f} times as"
        " fast |",
        flush=True,
    )


def scale(out: Path, jar: Path | None) -> None:
    """Simulated promoters of 1 kb: as many as Mo 2015, ten times that, and a ubiquitous motif."""
    costs = []
    for count, carriers, shift in ((6300, 400, 1.0), (63_000, 4000, 1.0), (6300, 5000, 4.0)):
        _apart(_simulate, out, count, carriers, shift)
        files = ["-f", out / "sequences.fa", "-s", out / "scores.tsv"]
        costs.append(measure([*SARKS, "run", *files, "-t", 2, "-o", out / "run"]))
        with open(out / "run/peaks.tsv") as file:
            peaks = sum(1 for _ in file) - 1
        job = f"`run`, {count:,} simulated promoters, {peaks:,} peaks"
        costs[-1].show(
            job, f"{costs[-1].wall / costs[0].wall:.1f} times as long" if len(costs) > 1 else ""
        )


def contrasts(out: Path, jar: Path | None) -> None:
    """Yeast promoters: one contrast against 14, and 86 samples against their scores."""
    yeast = DATA / "yeast"
    run = [
        *SARKS,
        "run",
        "--genome",
        yeast / "genome.fa.gz",
        "--annotation",
        yeast / "genes.gtf.gz",
    ]
    run += ["--taxon", "fungi", "-t", 2, "-o", out / "yeast"]
    stress = [
        "-s",
        yeast / "stress_contrasts.tsv.gz",
        "--repeated-scores",
        "mean",
        "--score-column",
    ]
    one, many = (measure([*run, *stress, name]) for name in ("logFC: WT NaCl response", "logFC*"))
    one.show("`run`, yeast, one contrast")
    many.show("The same, 14 contrasts", f"{many.wall / one.wall:.1f} times as long")
    counts = ["--counts", yeast / "snf2_counts.tsv.gz", "--samples", yeast / "snf2_samples.tsv.gz"]
    counted = measure([*run, *counts, "--write-inputs"])
    scored = measure([*run, "-s", shutil.copy(out / "yeast/analysed.tsv", out)])
    scored.show("`run`, yeast, the scores of 86 samples")
    more = f"adds {counted.wall - scored.wall:.1f} s and {counted.memory - scored.memory:.0f} MB"
    counted.show("The same, from their counts", more)


def _simulate(out: Path, count: int, carriers: int, shift: float) -> None:
    from .simulate import promoters

    made = promoters(count, 1000, seed=1)
    made.plant("motif", "TGACCTTGAC" + "ACGTGCCATATTAGGCATCG" * (shift > 1), carriers, shift)
    made.write(out)


def _apart(function: object, *arguments: object) -> None:
    """Work in another process: a child's peak memory is never below its parent's."""
    process = multiprocessing.Process(target=function, args=arguments)  # type: ignore[arg-type]
    process.start()
    process.join()
    if process.exitcode:
        sys.exit(process.exitcode)


def main() -> None:
    """Print a Markdown table."""
    parts = {
        "reference": against_the_reference,
        "streme": against_streme,
        "start": start_up,
        "kernel": kernel,
        "scale": scale,
        "contrasts": contrasts,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reference-jar", type=Path, metavar="PATH", help="sarks.jar, to time too")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    if not FASTA.exists():
        print(f"Skipped: no public data in {DATA}; set SARKS_DATA (see docs/development.md).")
        return
    with tempfile.TemporaryDirectory() as name:
        out = Path(name)
        compileall.compile_dir(Path(__file__).parents[1] / "sarks_lib", quiet=1)  # As pip does.
        measure([*SARKS, "run", *MO, "-w", 400, "-l", "0,10", "-r", 32, "-o", out / "warm"])
        shutil.rmtree(out / "warm")
        print(HEADER)
        for part in arguments.only:
            parts[part](out, arguments.reference_jar)


if __name__ == "__main__":
    main()
