"""Limits and caches that jobs share on a cluster."""

import os
import subprocess
import sys
import threading

import pytest

from sarks_lib.core import memory
from sarks_lib.core.progress import estimating

from ..conftest import ROOT


@pytest.mark.parametrize(
    ("entry", "file"),
    [
        ("0::/slurm/job_7/step_0", "slurm/job_7/memory.max"),
        ("4:memory:/a/b", "memory/a/memory.limit_in_bytes"),
    ],
)
def test_a_limit_on_a_group_above_ours_counts(tmp_path, monkeypatch, entry, file):
    (tmp_path / file).parent.mkdir(parents=True)
    (tmp_path / file).write_text("123456\n")
    (tmp_path / "memory.max").write_text("max\n")
    (tmp_path / "own").write_text(f"5:cpu:/other\n{entry}\n")
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_ALL_GROUPS", tmp_path)
    assert memory.available_bytes() == 123456


def test_jobs_that_share_a_cache_keep_their_own_code(tmp_path):
    (tmp_path / "job.py").write_text(
        "import sys\nfrom sarks_lib.core.compiled import kernel\n"
        "@kernel\ndef twice(x):\n    return x + x\n"
        "print(*map(twice, eval(sys.argv[1])), sum(twice.stats.cache_hits.values()))\n"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT)}

    def together(*arguments):
        jobs = [
            subprocess.Popen([sys.executable, tmp_path / "job.py", x], env=environment, stdout=-1)
            for x in arguments
        ]
        return [job.communicate()[0].decode().strip() for job in jobs]

    assert together("[2]", "[0.25]") == ["4 0", "0.5 0"]
    assert together("[2, 0.25]") == ["4 0.5 2"]
    files = list((tmp_path / "cache").rglob("*.nb?"))
    assert len(files) == 2  # There is no index for them to race over.
    for path in files:
        path.write_bytes(path.read_bytes()[:100])
    assert together("[2, 0.25]") == ["4 0.5 0"]


def test_a_call_that_tells_no_progress_shows_an_estimate():
    seen, ticked = [], threading.Event()

    def progress(stage, done, total):
        seen.append(done)
        if done == 2:
            ticked.set()

    with estimating(progress, "Sorting", 1):
        ticked.wait()
    assert seen[:3] == [0, 1, 2]
    assert seen[-1] == 100
