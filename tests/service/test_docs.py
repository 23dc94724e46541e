"""The examples of docs/api.md, run as they stand, and the settings and backups of docs/operations.md."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from tests.manual import ROOT, blocks
from tests.service.samples import wind
from tests.service.servers import new_database
from windfit.core.series import Series
from windfit.store.database import Database
from windfit.store.series import add_series, load_series
from windfit.store.settings import Settings

OPERATIONS = (ROOT / "docs/operations.md").read_text()


def run_examples(language, command, url, folder):
    script = "".join(blocks("docs/api.md", language)).replace("http://127.0.0.1:8000", url)
    shutil.copytree(ROOT / "examples", folder / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    settings = os.environ | {"PATH": path, "no_proxy": "*"}
    return subprocess.run(
        [*command, script], cwd=folder, env=settings, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_curl_examples_run(services, tmp_path):
    printed = run_examples("sh", ["bash", "-euo", "pipefail", "-c"], services("embedded").url, tmp_path)
    assert '"status":"succeeded"' in printed
    assert '"code":"' not in re.sub(r'"warnings":\[.*?\]', "", printed)
    assert (tmp_path / "fits.csv").read_text().count("\n") > 80
    assert "<table" in (tmp_path / "report.html").read_text()
    assert "<svg" in (tmp_path / "density.svg").read_text()


def test_the_python_examples_run(services, tmp_path):
    printed = run_examples("python", [sys.executable, "-c"], services("embedded").url, tmp_path)
    assert re.search(r"^1 \w+ mle \{", printed, re.MULTILINE)


def test_every_setting_is_documented_and_no_other():
    documented = re.findall(r"^\| `WINDFIT_(\w+)`", OPERATIONS, re.MULTILINE)
    assert sorted(documented) == sorted(name.upper() for name in Settings.model_fields)


def test_a_backup_made_as_documented_can_be_restored(database, database_url, postgres, tmp_path):
    (series,) = add_series(database, "ada", [Series(np.array(wind()))])
    if database.is_sqlite and not shutil.which("sqlite3"):
        pytest.skip("needs sqlite3")
    path = f"{postgres.programs}{os.pathsep}{os.environ['PATH']}"

    def run(program, url):
        command = re.search(rf"^{program} .*", OPERATIONS, re.MULTILINE)[0]
        subprocess.run(
            command, shell=True, cwd=tmp_path, env={"PATH": path, "WINDFIT_DATABASE_URL": url}, check=True
        )

    if database.is_sqlite:
        run("sqlite3", database_url)
        url = f"sqlite:///{tmp_path / 'backup.db'}"
    else:
        run("pg_dump", database_url)
        run("pg_restore", url := new_database(postgres))
    with closing(Database(Settings(database_url=url).database_url)) as restored:
        assert load_series(restored, "ada", series.id).speeds.tolist() == wind()
