"""Install a real Galaxy from PyPI, and test or serve the tools on loopback.

The tools run as a stranger's Galaxy would run them: from the unpacked Tool Shed tarball, in an
environment that holds only the third-party packages of macros.xml, at those versions.
"test-conda" instead tests the folder tools/sarks as it is, with those packages from conda-forge.
"""

import argparse
import json
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

ROOT = Path(__file__).resolve().parents[1]
HOME = Path(os.environ.get("SARKS_GALAXY_HOME", ROOT / ".galaxy")).resolve()
RUN = HOME / "run"
TOOLS = ROOT / "tools/sarks"
GALAXY, PLANEMO = "galaxy==26.1.2", "planemo==0.75.47"
BROWSER = ("openpyxl>=3.1", "playwright>=1.50,<2", "pytest>=8")
# These two rules forbid the filters that keep a genome or a GTF out of the field for scores.
SKIPPED_RULES = "InputsDataOptionsFilterAttribFiltersType,InputsDataOptionsFiltersRef"
PYPI_NAMES = {"matplotlib-base": "matplotlib"}
NOT_ON_CONDA_FORGE = ("pydivsufsort", "pyfaidx", "pyjaspar")
START_SECONDS = 900
WORKER = "-A galaxy.celery worker -P threads -c 2 -Q celery,galaxy.internal,galaxy.external"

# Without compiled bytecode, every job and every upload compiles Galaxy again.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if name not in ("PYTHONDONTWRITEBYTECODE", "PYTHONPATH")
}


def call(*command: str | Path, folder: Path = ROOT) -> None:
    """Run a command, and stop if it fails."""
    if status := subprocess.run(command, cwd=folder, env=ENVIRONMENT).returncode:
        sys.exit(f"{Path(command[0]).name} {command[1]} failed with status {status}")


def install(name: str, *packages: str) -> Path:
    """Make a virtual environment with these packages, unless it is there. Return its bin folder."""
    folder, uv = HOME / name, HOME / "uv/bin/uv"
    stamp = folder / "packages.txt"
    if not uv.exists():
        call(sys.executable, "-m", "venv", HOME / "uv")
        call(HOME / "uv/bin/pip", "install", "--quiet", "uv")
    if not stamp.exists() or stamp.read_text() != " ".join(packages):
        print(f"Installing {name} into {folder}", flush=True)
        shutil.rmtree(folder, ignore_errors=True)
        overrides = HOME / "overrides.txt"
        overrides.write_text("certifi\n")  # The version that Galaxy pins is not on every index.
        call(uv, "venv", "--quiet", "--python", sys.executable, folder)
        flags = [
            "--quiet",
            "--compile-bytecode",
            "--python",
            str(folder),
            "--override",
            str(overrides),
        ]
        call(uv, "pip", "install", *flags, *packages, folder=HOME)
        stamp.write_text(" ".join(packages))
    return folder / "bin"


def unpack_tools(planemo: Path) -> Path:
    """Build the Tool Shed tarball into HOME, and unpack it."""
    call(planemo, "shed_upload", "--tar_only", "--shed_target", "local", ROOT, folder=HOME)
    shutil.unpack_archive(HOME / "shed_upload.tar.gz", RUN / "tools")
    return RUN / "tools"


def from_pypi(versions: dict[str, str]) -> Path:
    """Install the requirements from PyPI. Return the environment's bin folder."""
    pins = [
        f"{PYPI_NAMES.get(name, name)}=={version}"
        for name, version in versions.items()
        if name != "python"
    ]
    return install("requirements", *pins)


def from_conda(versions: dict[str, str]) -> Path:
    """Solve the requirements afresh on conda-forge, and add those that it lacks from PyPI."""
    if not shutil.which("micromamba"):
        sys.exit("micromamba is not on the path; install it to test with Conda")
    folder = RUN / "conda"
    pins = [f"{name}={versions[name]}" for name in versions if name not in NOT_ON_CONDA_FORGE]
    pins += ["pip", "importlib-metadata"]  # pyfaidx needs the second.
    channel = ["--override-channels", "--channel", "conda-forge"]
    call("micromamba", "create", "--yes", "--quiet", "--prefix", folder, *channel, *pins)
    rest = [f"{name}=={versions[name]}" for name in NOT_ON_CONDA_FORGE]
    call(folder / "bin/pip", "install", "--quiet", "--no-deps", *rest)
    call(folder / "bin/pip", "check")
    return folder / "bin"


def provide_requirements(*, conda: bool) -> None:
    """Let Galaxy resolve each requirement to one environment that holds them all."""
    found = ElementTree.parse(TOOLS / "macros.xml").iter("requirement")
    versions = {str(element.text): element.attrib["version"] for element in found}
    programs = from_conda(versions) if conda else from_pypi(versions)
    # Jobs have no home in common, and each would compile the kernels and list the fonts again.
    script = (
        f"export PATH='{programs}':\"$PATH\"\n"
        f"export NUMBA_CACHE_DIR='{RUN / 'numba'}' MPLCONFIGDIR='{RUN / 'matplotlib'}'\n"
    )
    for name, version in versions.items():
        folder = RUN / "dependencies" / name / version
        folder.mkdir(parents=True)
        (folder / "env.sh").write_text(script if name == "python" else "")


def configure(programs: Path, tools: list[Path], url: str, key: str) -> Path:
    """Write the configuration of a Galaxy that needs no network."""
    upload = next(
        programs.parent.glob("lib/*/site-packages/galaxy/tools/bundled/data_source/upload.xml")
    )
    entries = "".join(f"<tool file={quoteattr(str(tool))}/>" for tool in tools)
    files = {
        "tool_config_file": (
            '<toolbox><section id="getext" name="Get Data"><tool'
            f' file={quoteattr(str(upload))}/></section><section id="motifs" name="Motif'
            f' Tools">{entries}</section></toolbox>'
        ),
        "tool_sheds_config_file": "<tool_sheds/>",
    }
    settings: dict[str, object] = {}
    for name, text in files.items():
        (RUN / f"{name}.xml").write_text(text)
        settings[name] = str(RUN / f"{name}.xml")
    settings |= dict.fromkeys(
        [
            "conda_auto_init",
            "conda_auto_install",
            "involucro_auto_init",
            "enable_mulled_containers",
        ],
        False,
    )
    settings |= {
        # The table that planemo would load. The default tables fetch a URL at start-up.
        "tool_data_table_config_path": str(TOOLS / "tool_data_table_conf.xml.test"),
        "data_dir": str(RUN / "data"),
        "managed_config_dir": str(RUN / "config"),
        "tool_dependency_dir": str(RUN / "dependencies"),
        "dependency_resolvers": [{"type": "galaxy_packages"}],
        "tool_test_data_directories": str(ROOT / "test-data"),
        "bootstrap_admin_api_key": key,
        "admin_users": "planemo@galaxyproject.org",
        "id_secret": secrets.token_hex(16),
        "galaxy_infrastructure_url": url,
        "log_level": "INFO",
        # Uploads and metadata then run in one worker, and do not import Galaxy again.
        "enable_celery_tasks": True,
        "metadata_strategy": "directory_celery",
        "job_config": {
            "runners": {
                "local": {"load": "galaxy.jobs.runners.local:LocalJobRunner", "workers": 2}
            },
            "execution": {"default": "local", "environments": {"local": {"runner": "local"}}},
        },
    }
    (RUN / "galaxy.yml").write_text(json.dumps({"galaxy": settings}, indent=2))
    return RUN / "galaxy.yml"


@contextmanager
def server(programs: Path, config: Path, port: int) -> Iterator[subprocess.Popen[bytes]]:
    """Start Galaxy, wait until it answers, and stop it and its jobs afterwards."""
    log = HOME / "galaxy.log"
    active = {"PATH": f"{programs}:{os.environ['PATH']}", "VIRTUAL_ENV": str(programs.parent)}
    active |= {"GALAXY_CONFIG_FILE": str(config)}
    started: list[subprocess.Popen[bytes]] = []
    log.write_text("")

    def start(*command: str | Path) -> None:
        with open(log, "a") as output:
            process = subprocess.Popen(
                command, cwd=RUN, stdout=output, stderr=output, start_new_session=True,
                env=ENVIRONMENT | active,
            )  # fmt: skip
        started.append(process)

    try:
        start(programs / "galaxy-web", "--config", config, "--bind", f"127.0.0.1:{port}")
        deadline = time.monotonic() + START_SECONDS
        while not answers(f"http://127.0.0.1:{port}/api/version"):
            if started[0].poll() is not None or time.monotonic() > deadline:
                sys.exit(f"Galaxy did not start; see {log}")
            time.sleep(1)
        start(programs / "celery", *WORKER.split())
        yield started[0]
    finally:
        for process in started:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def answers(url: str) -> bool:
    """Whether the server is up."""
    with (
        suppress(OSError),
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=5),
    ):
        return True
    return False


def free_port(wanted: int) -> int:
    """The wanted port if it is free, or any free one for 0."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", wanted))
        except OSError:
            sys.exit(f"Port {wanted} is in use; choose another, as in `make serve PORT=8081`")
        return int(probe.getsockname()[1])


def lint(planemo: Path, tools: list[Path]) -> None:
    """Lint everything. Only shed_lint may warn, since the repository's URL is a placeholder."""
    strict = ["--report_level", "warn", "--fail_level", "warn"]
    call(planemo, "lint", "--skip", SKIPPED_RULES, *strict, *tools)
    call(
        planemo,
        "shed_lint",
        "--tools",
        "--ensure_metadata",
        "--skip",
        f"version_bumped,{SKIPPED_RULES}",
        "--report_level",
        "warn",
        "--fail_level",
        "error",
        ROOT,
    )
    call(planemo, "workflow_lint", "--fail_level", "warn", ROOT / "workflows")


def main() -> None:
    """Test or serve."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["test", "test-conda", "serve"])
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument(
        "--tool", type=Path, action="append", default=[], help="a further tool to load"
    )
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    port, key = free_port(arguments.port), secrets.token_hex(16)
    url = f"http://127.0.0.1:{port}"
    shutil.rmtree(RUN, ignore_errors=True)
    RUN.mkdir(parents=True)
    planemo = install("planemo", PLANEMO) / "planemo"
    conda = arguments.action == "test-conda"
    folder = TOOLS if conda else unpack_tools(planemo)
    tools = sorted(path for path in folder.glob("*.xml") if "macros" not in path.name)
    if arguments.action == "test":
        lint(planemo, tools)
        arguments.tool.append(ROOT / "tests/galaxy/fimo_stand_in.xml")
    provide_requirements(conda=conda)
    programs = install("galaxy", GALAXY)
    with server(programs, configure(programs, tools + arguments.tool, url, key), port) as process:
        if arguments.action == "serve":
            print(
                f"Galaxy is at {url}, with the example in {ROOT / 'test-data'}. Ctrl-C stops it.",
                flush=True,
            )
            with suppress(KeyboardInterrupt):
                process.wait()
            return
        flags = [
            "--engine",
            "external_galaxy",
            "--galaxy_url",
            url,
            "--galaxy_admin_key",
            key,
            "--no_shed_install",
        ]
        if conda:
            call(planemo, "test", *flags, TOOLS, folder=HOME)
            return
        workflows = [
            path
            for path in sorted(ROOT.glob("workflows/*.gxwf.yml"))
            if "toolshed" not in path.read_text()
        ]
        # planemo cannot report on tools and workflows in one call.
        for subjects in (tools, workflows):
            call(planemo, "test", *flags, *subjects, folder=HOME)
        ENVIRONMENT.update(SARKS_GALAXY_URL=url, SARKS_GALAXY_KEY=key)
        pytest = install("browser", *BROWSER) / "pytest"
        call(pytest, "--noconftest", "-p", "no:cacheprovider", "tests/galaxy/in_browser.py")


if __name__ == "__main__":
    main()
