"""Each way of installing gives a working editor and commands outside the checkout. Run with -m builds."""

import subprocess
import sys

import pytest

from tests.records import ROOT
from tests.screen import SLIP, needs_screen, open_fix_and_save

pytestmark = [pytest.mark.builds, needs_screen]


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def prove(programs, folder, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("MARCEDIT_CN_WORKERS", "2")
    (folder / "slip.mrc").write_bytes(SLIP)
    assert "Il faut lire « HC106" in run(
        programs / "marcedit-cn-cli", "check", "slip.mrc", "--lang", "fr", cwd=folder
    )
    assert "070 0#$aHCl06$b.U53" in run(programs / "marcedit-cn-cli", "list", "slip.mrc", cwd=folder)
    run(programs / "marcedit-cn-cli", "labels", "slip.mrc", "-o", "labels.pdf", cwd=folder)
    assert ".U53" in run("pdftotext", "labels.pdf", "-", cwd=folder)
    open_fix_and_save([programs / "marcedit-cn"], folder)


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    run(
        sys.executable, "-m", "build", "--outdir", folder := tmp_path_factory.mktemp("dist"), ROOT, cwd=folder
    )
    return {
        "wheel": next(folder.glob("*.whl")),
        "sdist": next(folder.glob("*.tar.gz")),
        "git": f"git+{ROOT.as_uri()}",
    }


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_pip(packages, source, tmp_path, monkeypatch):
    run(sys.executable, "-m", "venv", tmp_path / "env")
    run(tmp_path / "env" / "bin" / "pip", "install", "--quiet", packages[source], cwd=tmp_path)
    prove(tmp_path / "env" / "bin", tmp_path, monkeypatch)


def test_stand_alone(tmp_path, monkeypatch, home):
    places = ["--distpath", tmp_path / "dist", "--workpath", tmp_path / "work"]
    run(
        sys.executable,
        "-m",
        "PyInstaller",
        "--log-level",
        "WARN",
        *places,
        ROOT / "packaging" / "marcedit-cn.spec",
        cwd=tmp_path,
    )
    prove(built := tmp_path / "dist" / "marcedit-cn", tmp_path, monkeypatch)
    assert "worker" not in (home / "log" / "marcedit-cn.log").read_text()
    assert {"LICENSE", "NOTICES.md", "LGPL-3.0.txt"} <= {
        path.name for path in (built / "_internal" / "licenses").iterdir()
    }
    # Modules that are imported only on first use must have been found too.
    contents = (tmp_path / "work" / "marcedit-cn" / "PYZ-00.toc").read_text()
    assert all(
        f"'{name}'" in contents
        for name in ("marcedit_cn.ui.labels.dialog", "xlsxwriter", "regex", "pymarc.marc8_mapping")
    )
    assert list(built.rglob("qtbase_fr.qm"))
