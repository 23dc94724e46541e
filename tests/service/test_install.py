"""The package as users install it, run outside the checkout and with no network."""

import json
import shutil
import site
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest

from tests.service.harness import running_service
from tests.service.samples import ONE_FIT
from tests.service.servers import new_database
from windfit.core.study.run import ENGINE_VERSION

ROOT = Path(__file__).parents[2]
PACKAGES = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"].values()
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check"]


def run(*command, folder):
    return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout


def files_in(folder):
    paths = (path for name in PACKAGES for path in (folder / name).rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in paths if "__pycache__" not in path.parts}


@pytest.fixture
def source(tmp_path):
    """A copy of what the package is built from, since a build litters its folder."""
    copy = tmp_path / "source"
    for name in PACKAGES:
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    return copy


def wheel(source):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, ".", folder=source)
    return next(source.glob("windfit-*.whl"))


def git_url(source):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    for step in (["init", "--quiet"], ["add", "."], ["commit", "--no-verify", "--message=Everything"]):
        run(*git, *step, folder=source)
    return f"git+{source.as_uri()}"


def install(requirement, home):
    """Into a new environment, which borrows this one's libraries. Returns the installed package's folder."""
    venv.create(home, symlinks=True)
    (libraries,) = home.glob("lib/python*/site-packages")
    # The .pth files in a folder named this way are not run, so the editable checkout stays out of sight.
    (libraries / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    run(home / "bin/python", "-m", "pip", "install", *OFFLINE, "--ignore-installed", requirement, folder=home)
    return libraries / "windfit"


def installed_whole(package, source, tmp_path):
    """The `windfit` command of a copy that has all the files, and that stands alone."""
    home, sources = tmp_path / "environment", files_in(source)
    installed = install(package(source), home)
    shutil.rmtree(source)
    assert files_in(installed) == sources
    where = run(home / "bin/python", "-c", "import windfit.cli as c; print(c.__path__[0])", folder=tmp_path)
    assert Path(where.strip()).samefile(installed / "cli")
    return home / "bin/windfit"


def test_a_copy_from_a_git_url_is_whole(source, tmp_path):
    program = installed_whole(git_url, source, tmp_path)
    assert ENGINE_VERSION in run(program, "--version", folder=tmp_path)


def test_a_copy_from_a_wheel_is_whole_and_serves_works_and_fits(source, tmp_path, postgres):
    program = installed_whole(wheel, source, tmp_path)
    with running_service("scaled", tmp_path, program=program, database_url=new_database(postgres)) as service:
        client = service.client
        assert [client.get(path).status_code for path in ("/", "/docs")] == [200, 200]
        example = client.get("/static/example.csv").content
        result = client.result(
            client.submit(client.post("/v1/series", content=example).json()["id"], **ONE_FIT)
        )

    (tmp_path / "site.csv").write_bytes(example)
    flags = ["--json", "--families", "weibull", "--estimators", "mle"]
    printed = json.loads(run(program, "fit", "site.csv", *flags, folder=tmp_path))
    assert printed["samples"][0]["fits"] == result["samples"][0]["fits"]
