"""The README's commands and the library's examples, run as they stand."""

import csv
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.manual import ROOT, blocks
from tests.service.harness import running_service

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture
def output_of(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    return lambda *command: subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")


def test_the_readme_shows_the_table_that_its_command_prints(output_of):
    (command,) = re.findall(r"^\.venv/bin/windfit (fit .*)", "".join(blocks("README.md", "sh")), re.MULTILINE)
    printed = output_of(Path(sys.executable).with_name("windfit"), *shlex.split(command, comments=True))
    assert " ".join(blocks("README.md", "text")[0].split()) in " ".join(printed.split())


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_readmes_requests_give_the_ranked_fits(output_of, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    (script,) = [block for block in blocks("README.md", "sh") if "curl" in block]
    with running_service("embedded", tmp_path) as service:
        printed = output_of(
            "bash", "-euo", "pipefail", "-c", script.replace("http://127.0.0.1:8000", service.url)
        )
    rows = list(csv.DictReader(printed.splitlines()))
    assert (len(rows), rows[0]["rank"], rows[0]["family"]) == (85, "1", "weibull")


def test_the_library_examples_run(output_of):
    assert output_of(sys.executable, "-c", "".join(blocks("docs/python.md", "python"))).count("shape") >= 5


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
