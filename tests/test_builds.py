"""Each way of installing gives a working editor and commands outside the checkout. Run with -m builds."""

import subprocess
import sys

import pytest
import xlsxwriter

from tests.records import ROOT
from tests.screen import SLIP, needs_screen, open_fix_and_save
from tests.test_release_steps import LIBRARIES
from tests.workflows.servers.z3950_mock import mock_z3950
from tests.workflows.supply.mock import mock_server
from tests.workflows.supply.test_matching import NUMBER, OCLC, book
from tests.workflows.supply.test_sru import read

pytestmark = [pytest.mark.builds, needs_screen]


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def use_the_libraries_that_load_late(command, folder):
    (folder / "ours.mrc").write_bytes(book(OCLC))
    for serving in (mock_server, mock_z3950):
        with serving(read(book(OCLC, NUMBER))) as server:
            assert NUMBER in run(
                command, "supply", "ours.mrc", "--dry-run", "--from", server.address, cwd=folder
            )
    with xlsxwriter.Workbook(folder / "table.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["old", "new"])
        sheet.write_row(1, 0, ["SF487 .P68", "SF488 .P68"])
    (folder / "numbered.mrc").write_bytes(book(NUMBER))
    run(command, "renumber", "numbered.mrc", "--from", "table.xlsx", "-o", "renumbered.mrc", cwd=folder)
    assert b"SF488" in (folder / "renumbered.mrc").read_bytes()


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
    use_the_libraries_that_load_late(programs / "marcedit-cn-cli", folder)
    open_fix_and_save([programs / "marcedit-cn"], folder)
    (manual,) = folder.rglob("marcedit_cn/docs")
    assert (manual / "index.md").exists() and list(manual.rglob("*.png")) and not list(manual.rglob("*.py"))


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
    archive = run(sys.executable, ROOT / "packaging" / "make.py", tmp_path, cwd=tmp_path).strip()
    run("tar", "-xf", archive, cwd=tmp_path)
    prove(built := tmp_path / "marcedit-cn", tmp_path, monkeypatch)
    assert "worker" not in (home / "log" / "marcedit-cn.log").read_text()
    shipped = {path.name for path in built.rglob("*")}
    assert {"LICENSE", "NOTICES.md", "LGPL-3.0.txt", "qtbase_fr.qm", "marcedit-cn.desktop"} <= shipped
    assert not {"libQt6Network.so.6", "libqsvg.so", "libgtk-3.so.0", "qtbase_de.qm"} & shipped
    # Modules that are imported only on first use must have been found too.
    listing = [sys.executable, "-m", "PyInstaller.utils.cliutils.archive_viewer", "--recursive", "--brief"]
    modules = set(run(*listing, built / "marcedit-cn").split())
    assert {"marcedit_cn.ui.dialogs.manual", "xlsxwriter", "regex", "pymarc.marc8_mapping"} <= modules
    assert {"keyring.backends.SecretService", "openpyxl.reader.excel", "pyasn1.codec.ber.decoder"} <= modules
    packages = {path.name.partition("-")[0].lower() for path in built.glob("_internal/*.dist-info")}
    assert {name.lower().replace("-", "_") for name in LIBRARIES} | {"et_xmlfile"} <= packages
