"""Time whole processes."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple

SARKS = [sys.executable, "-m", "sarks_lib"]
HEADER = "| Job | Wall (s) | CPU (s) | Memory (MB) | Ratio |\n| --- | --- | --- | --- | --- |"


class Cost(NamedTuple):
    """Seconds of wall and CPU time, and peak megabytes."""

    wall: float
    cpu: float
    memory: float

    def show(self, job: str, ratio: str = "") -> None:
        """Print a row of a Markdown table."""
        print(
            f"| {job} | {self.wall:.2f} | {self.cpu:.1f} | {self.memory:,.0f} | {ratio} |",
            flush=True,
        )


def measure(
    command: Sequence[object],
    repeats: int = 1,
    environment: Mapping[str, str] | None = None,
    limit: int = 0,
) -> Cost:
    """Run a command, and return the run with the median wall time.

    One that takes `limit` seconds is stopped, and its cost so far is returned.
    """
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(word) for word in command], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
            env={**os.environ, **(environment or {})},
        )  # fmt: skip
        timer = threading.Timer(limit or 10**6, process.kill)
        timer.start()
        assert process.stderr
        errors = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        timer.cancel()
        if process.returncode and not 0 < limit <= time.perf_counter() - start:
            sys.exit(f"{command} failed:\n{errors.decode()}")
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        costs.append(Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes))
    return sorted(costs)[len(costs) // 2]
