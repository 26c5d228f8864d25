"""The tutorial in a real browser, against the Galaxy that `make test-galaxy` starts.

With SARKS_SCREENSHOTS set to a folder, the tutorial's pictures are written there.
"""

import io
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "test-data"
URL, KEY = os.environ["SARKS_GALAXY_URL"], os.environ["SARKS_GALAXY_KEY"]
OUR_WORKFLOWS = [
    path for path in sorted(ROOT.glob("workflows/*.gxwf.yml")) if "toolshed" not in path.read_text()
]
PATIENCE = 600
expect.set_options(timeout=120_000)


class User:
    def __init__(self, page):
        self.page, self.history = page, None

    def api(self, path, data=None, method="post", **options):
        method = "get" if data is None and not options else method
        answer = self.page.request.fetch(
            f"{URL}/api/{path}", method=method, data=data, timeout=PATIENCE * 1000, **options
        )
        assert answer.ok, answer.text()
        return answer.json()

    def new_history(self, name, **copied):
        self.history = self.api("histories", {"name": name, **copied})["id"]
        assert self.page.request.get(f"{URL}/history/set_as_current?id={self.history}").ok

    def upload(self, name, content=None):
        payload = {
            "history_id": self.history,
            "targets": '[{"destination": {"type": "hdas"}, "elements": [{"src": "files"}]}]',
            "files_0|file_data": {
                "name": name,
                "mimeType": "application/octet-stream",
                "buffer": content or (EXAMPLE / name).read_bytes(),
            },
        }
        return self.api("tools/fetch", multipart=payload)["outputs"][0]["id"]

    def datasets(self, more_than=0):
        """The history, once it has grown and its jobs have ended."""
        deadline = time.monotonic() + PATIENCE
        keys = "id,name,state,extension,genome_build,misc_info,hid"
        while time.monotonic() < deadline:
            found = self.api(f"histories/{self.history}/contents?v=dev&keys={keys}&order=hid-asc")
            found = [item for item in found if "state" in item]
            if len(found) > more_than and all(
                item["state"] in ("ok", "error", "paused") for item in found
            ):
                return found
            time.sleep(1)
        raise TimeoutError(found)

    def open_form(self, tool):
        self.page.goto(f"{URL}/?tool_id={tool}")
        expect(self.page.locator("#execute").first).to_be_enabled()

    def press(self, button="#execute"):
        before = len(self.datasets())
        self.page.locator(button).first.click()
        return self.datasets(before)[before:]

    def text(self, item):
        return self.page.request.get(f"{URL}/api/datasets/{item['id']}/display").text()

    def picture(self, name):
        if folder := os.environ.get("SARKS_SCREENSHOTS"):
            self.page.wait_for_timeout(3000)
            self.page.screenshot(path=Path(folder) / f"galaxy-{name}.png")

    def import_workflow(self, path):
        description = {"yaml_content": path.read_text()}
        return self.api("workflows", {"workflow": description})["id"]

    def invoke(self, workflow, inputs, **options):
        body = {"history_id": self.history, "inputs": inputs, "inputs_by": "name", **options}
        return self.api(f"workflows/{workflow}/invocations", body)["id"]

    def wait_for(self, label):
        """The dataset of that label, from a workflow that schedules its steps one by one."""
        deadline = time.monotonic() + PATIENCE
        while not (found := named(self.datasets(), label)) and time.monotonic() < deadline:
            time.sleep(1)
        return found


def named(items, label):
    return next((item for item in reversed(items) if item["name"].endswith(label)), None)


def workbook(table):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in table.decode().splitlines():
        book.active.append(line.split("\t"))
    book.save(file)
    return file.getvalue()


def all_green(items):
    return [(item["name"], item["misc_info"]) for item in items if item["state"] != "ok"] == []


@pytest.fixture(scope="module")
def user():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        command = [sys.executable, "-m", "playwright", "install", "chromium"]
        if subprocess.run(command, capture_output=True).returncode:
            pytest.skip("Chromium is not on the path, and Playwright could not download it")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        page = browser.new_page(viewport={"width": 1400, "height": 950})
        page.set_default_timeout(120_000)
        user, name, password = User(page), "user" + secrets.token_hex(4), secrets.token_hex(8)
        account = {"username": name, "email": f"{name}@example.org", "password": password}
        user.api("users", account, headers={"x-api-key": KEY})
        page.goto(f"{URL}/login/start")
        page.fill("input[name=login]", name)
        page.fill("input[name=password]", password)
        page.click("button[name=login]")
        page.wait_for_url(lambda url: "login" not in url)
        yield user
        browser.close()


def test_the_tutorial(user):
    user.new_history("Tutorial")
    for name in ("deseq2_galaxy.tabular", "genome.fa", "genes.gtf"):  # The worst order.
        user.upload(name)
    assert all_green(user.datasets())
    uploads = user.api("histories", {"history_id": user.history, "name": "Uploads"})["id"]
    user.open_form("sarks_start")
    user.page.get_by_text("Motif Tools").click()
    user.picture("form")
    made = user.press()
    assert all_green(made)
    assert re.search(r"\tTGACGTCA\tlow\t0\.00", user.text(named(made, ": motifs")))
    report = named(made, ": report")
    assert report["misc_info"].startswith("Found 2 motifs")
    with user.page.expect_response(lambda answer: "pdf" in answer.headers.get("content-type", "")):
        user.page.goto(f"{URL}/datasets/{report['id']}/preview")
    user.page.goto(f"{URL}/datasets/{named(made, ': motifs')['id']}/preview")
    user.picture("motifs")

    next_tools = ["scan", "compare", "cluster_kmers", "evaluate", "refine", "permute", "run"]
    histories = dict.fromkeys(next_tools, user.history) | {"enrich": uploads, "regions": uploads}
    for tool, history in histories.items():
        user.new_history(tool, history_id=history)
        user.open_form(f"sarks_{tool}")
        assert all_green(user.press()), tool


def test_counts_from_the_form(user):
    user.new_history("Counts")
    for name in ("counts.tsv", "samples.tsv", "genome.fa", "genes.gtf"):
        user.upload(name)
    assert all_green(user.datasets())
    user.open_form("sarks_start")
    user.page.get_by_text("Counts of reads in each sample").click()
    field = user.page.locator('[id="form-element-source|counts|file"]')
    field.locator(".multiselect").click()
    field.get_by_role("option").filter(has_text="counts.tsv").click()
    user.picture("counts")
    made = user.press()
    assert all_green(made)
    assert "TGACGTCA\ttreated_1\ttreated\t-" in user.text(named(made, ": activity"))

    user.open_form("sarks_evaluate")
    assert all_green(user.press())


def test_a_workbook_and_semicolons_are_offered(user):
    user.new_history("Formats")
    table = (EXAMPLE / "deseq2.tsv").read_bytes()
    for name, content in [
        ("semicolons.csv", table.replace(b"\t", b";")),
        ("deseq2.xlsx", workbook(table)),
    ]:
        uploaded = user.upload(name, content)
        user.upload("promoters.fa")
        user.datasets()
        form = user.api(f"tools/sarks_run/build?history_id={user.history}")
        assert form["state_inputs"]["scores"]["values"][0]["id"] == uploaded


def test_the_history_item_says_what_is_wrong(user):
    user.new_history("Mistakes")
    lines = (EXAMPLE / "deseq2.tsv").read_bytes().splitlines(True)
    renamed = lines[:201] + [b"x" + line for line in lines[201:]]
    fasta, whole = user.upload("promoters.fa"), user.upload("deseq2.tsv")
    cases = {
        "The scores look like p-values": (fasta, whole, "6"),
        "Few ids match": (fasta, user.upload("renamed.tsv", b"".join(renamed)), None),
        "only significant genes": (fasta, user.upload("top.tsv", b"".join(lines[:151])), None),
        "swapped": (user.upload("table.fa", b">a\nACGT\n"), fasta, None),
    }
    for number, (message, (sequences, scores, column)) in enumerate(cases.items()):
        inputs = {
            "fasta": {"src": "hda", "id": sequences},
            "scores": {"src": "hda", "id": scores},
            "score_column": column,
            "results|outputs": ["motifs"],
        }
        user.datasets()
        job = {"tool_id": "sarks_run", "history_id": user.history, "inputs": inputs}
        [output] = user.api("tools", job)["outputs"]
        user.datasets()
        user.page.goto(URL)
        item = user.page.locator(f"#dataset-{output['id']}")
        item.locator(".content-title").click()
        expect(item).to_contain_text(message)
        user.picture(f"mistake-{number}")


@pytest.mark.parametrize("path", OUR_WORKFLOWS, ids=lambda path: path.name)
def test_a_workflow_needs_no_correction(user, path):
    form = user.api(f"workflows/{user.import_workflow(path)}/download?style=run")
    assert form["has_upgrade_messages"] is False


def test_a_workflow_starts_from_its_page(user):
    user.new_history("Workflow")
    user.upload("promoters.fa")
    user.upload("deseq2_galaxy.tabular")  # Last, since a workflow's fields have no filters.
    user.datasets()
    workflow = user.import_workflow(ROOT / "workflows/permute_run_cluster.gxwf.yml")
    user.page.goto(f"{URL}/workflows/run?id={workflow}")
    expect(user.page.locator("#run-workflow")).to_be_enabled()
    user.picture("workflow")
    user.press("#run-workflow")
    assert "TGACGTCA" in user.text(user.wait_for(": MEME XML"))
    assert all_green(user.datasets())


@pytest.mark.parametrize("release", [1, 2])
def test_a_workflow_of_an_earlier_release_still_runs(user, release):
    user.new_history(f"Release {release}")
    inputs = {
        "sequences": {"src": "hda", "id": user.upload("promoters.fa")},
        "scores": {"src": "hda", "id": user.upload("deseq2_galaxy.tabular")},
    }
    user.datasets()
    workflow = user.import_workflow(
        ROOT / f"tests/released/workflows-{release}/permute_run_cluster.gxwf.yml"
    )
    user.invoke(workflow, inputs, allow_tool_state_corrections=True)
    assert "TGACGTCA" in user.text(user.wait_for(": MEME XML"))
    assert all_green(user.datasets())
