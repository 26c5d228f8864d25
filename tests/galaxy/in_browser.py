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
WORKFLOWS = sorted(ROOT.glob("workflows/*.gxwf.yml"))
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

    def field(self, name):
        return self.page.locator(f'[id="form-element-{name}"]')

    def choose(self, name, item):
        self.field(name).locator(".multiselect").click()
        label = re.compile(rf"^\s*{item['hid']}: ")
        self.field(name).get_by_role("option").filter(has_text=label).click()
        expect(self.page.locator("#execute").first).to_be_enabled()

    def taken(self, outputs):
        """The dataset in each field of the job that made these outputs, which must be green."""
        assert all_green(outputs), outputs[-1]["misc_info"]
        job = self.api(f"datasets/{outputs[0]['id']}")["creating_job"]
        return {name: data["id"] for name, data in self.api(f"jobs/{job}")["inputs"].items()}

    def preselected(self, tool):
        """The datasets that a form opens with, outside its sections."""
        state = self.api(f"tools/sarks_{tool}/build?history_id={self.history}")["state_inputs"]
        return {
            name: value["values"][0]["id"]
            for name, value in state.items()
            if isinstance(value, dict) and value.get("values")
        }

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


def analysed(items):
    labels = {"fasta": "sequences as analysed", "scores": "scores as analysed"}
    return {field: named(items, label)["id"] for field, label in labels.items()}


def variant_in_a_planted_site():
    letters = "".join((EXAMPLE / "genome.fa").read_text().split(">")[1].splitlines()[1:])
    header = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    return f"{header}chrSim\t4823\tsnp\t{letters[4822]}\tA\t.\t.\t.\n".encode()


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


def test_one_history_from_start_to_end(user):
    user.new_history("Tutorial")
    table, genome, genes = (
        user.upload(name) for name in ("deseq2_galaxy.tabular", "genome.fa", "genes.gtf")
    )  # The worst order.
    assert all_green(user.datasets())
    user.open_form("sarks_start")
    user.page.get_by_text("Motif Tools").click()
    user.picture("form")
    found = user.press()
    source = {"source|scores": table, "source|genome|file": genome, "source|annotation": genes}
    assert user.taken(found) == source
    assert re.search(r"\tTGACGTCA\tlow\t0\.00", user.text(named(found, ": motifs")))
    report = named(found, ": report")
    assert report["misc_info"].startswith("Found 2 motifs")
    with user.page.expect_response(lambda answer: "pdf" in answer.headers.get("content-type", "")):
        user.page.goto(f"{URL}/datasets/{report['id']}/preview")
    user.page.goto(f"{URL}/datasets/{named(found, ': motifs')['id']}/preview")
    expect(user.page.get_by_text("Motif Tools")).to_be_visible()
    user.picture("motifs")
    for tool in ("evaluate", "permute", "run"):
        assert user.preselected(tool) == analysed(found), tool
    assert user.preselected("compare") == {"motifs": named(found, "MEME XML")["id"]}
    assert user.preselected("cluster_kmers") == {"kmers": named(found, "k-mers")["id"]}

    user.open_form("sarks_enrich")
    known = user.press()
    assert user.taken(known) == source | {"source|scores": analysed(found)["scores"]}
    assert re.search(r"\tESRRA\t\w+\thigh\t", user.text(named(known, ": known motifs")))
    pair = analysed(known)
    scores = named(known, "scores as analysed")
    assert user.text(scores) == user.text(named(found, "scores as analysed"))

    user.open_form("sarks_evaluate")
    evaluated = user.press()
    assert user.taken(evaluated) == pair
    pair = analysed(evaluated)
    assert user.preselected("evaluate") == user.preselected("run") == pair

    # The sequences bring their scores, without which no motif could be "low".
    user.open_form("sarks_refine")
    user.picture("refine")
    refined = user.press()
    assert user.taken(refined) == {"fasta": pair["fasta"]}
    assert re.search(r"TGACGTCA\w*\tlow\t", user.text(named(refined, ": motifs")))
    motifs = named(refined, "MEME XML")["id"]

    user.open_form("sarks_scan")
    assert user.taken(user.press()) == {"fasta": pair["fasta"], "query|motifs": motifs}

    # Going back, Galaxy preselects the newest table, which now holds the counts of sites.
    user.open_form("sarks_enrich")
    refused = user.press()
    assert {item["state"] for item in refused} == {"error"}
    assert "is a result of SArKS" in refused[-1]["misc_info"]

    variants = user.upload("snp.vcf", variant_in_a_planted_site())
    user.upload("gene_list.tsv", b"id\tscore\nSim9\t1\n")  # The VCF need not come last.
    user.datasets()
    user.open_form("sarks_variant_effects")
    user.picture("variants")
    tested = user.press()
    assert user.taken(tested) == {
        "source|variants": variants,
        "source|genome|file": genome,
        "query|motifs": motifs,
    }
    assert re.search(r"snp\tm\d_\w*(GACCTT|AAGGTC).*\tloss\t", user.text(named(tested, "effects")))


def test_counts_from_the_form(user):
    user.new_history("Counts")
    for name in ("samples.tsv", "counts.tsv", "genome.fa", "genes.gtf"):
        user.upload(name)
    sheet, counts, genome, genes = user.datasets()
    user.open_form("sarks_start")
    user.page.get_by_text("Counts of reads in each sample").click()
    expect(user.field("source|counts|file")).to_contain_text("counts.tsv")
    expect(user.field("source|samples").locator(".multiselect__single")).to_have_text(
        "Nothing selected"
    )
    user.choose("source|samples", sheet)
    user.picture("counts")
    made = user.press()
    assert user.taken(made) == {
        "source|counts|file": counts["id"],
        "source|samples": sheet["id"],
        "source|rows|genome|file": genome["id"],
        "source|rows|annotation": genes["id"],
    }
    assert "TGACGTCA\ttreated_1\ttreated\t-" in user.text(named(made, ": activity"))
    assert user.preselected("evaluate") == analysed(made)


def test_the_tool_search_finds_what_a_biologist_types(user):
    user.page.goto(URL)
    search = user.page.get_by_placeholder("search tools")
    for words, tool in [
        ("transcription factor", "start"),
        ("binding site", "scan"),
        ("promoter", "start"),
        ("motif enrichment", "enrich"),
        ("ChIP-seq", "start"),
        ("miRNA", "enrich"),
        ("ATAC-seq", "start"),
        ("SNP", "variant_effects"),
    ]:
        link = user.page.locator(f'#toolbox-panel a[href*="sarks_{tool}"]').first
        search.fill("upload")
        expect(link).to_be_hidden()
        search.fill(words)
        expect(link).to_be_visible()
    expect(user.page.get_by_text("earlier form")).to_have_count(0)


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


@pytest.mark.parametrize("path", WORKFLOWS, ids=lambda path: path.name)
def test_a_workflow_shows_its_run_form(user, path):
    workflow = user.import_workflow(path)
    assert user.api(f"workflows/{workflow}/download?style=run")["has_upgrade_messages"] is False
    user.page.goto(f"{URL}/workflows/run?id={workflow}")
    expect(user.page.locator("#run-workflow")).to_be_visible()


def test_the_fimo_workflow_hands_on_the_motifs_and_the_promoters(user):
    user.new_history("FIMO")
    files = {"scores": "deseq2_galaxy.tabular", "genome": "genome.fa", "annotation": "genes.gtf"}
    inputs = {field: {"src": "hda", "id": user.upload(name)} for field, name in files.items()}
    user.datasets()
    workflow = user.import_workflow(ROOT / "workflows/run_fimo.gxwf.yml")
    user.invoke(workflow, inputs | {"non_commercial_use": True})
    given = user.text(user.wait_for("FIMO's inputs"))
    assert re.fullmatch(r"2 motifs, 59\d sequences, both strands\n", given)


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
