"""The Windows build, made and then used under Wine as a cataloger would use it. Run with -m wine.

What it builds holds our ways round Wine, so it is thrown away. Screenshots are left in build/wine.
"""

import json
import shutil
import subprocess
import sys
import time
import zipfile
from contextlib import contextmanager

import pytest

from marcedit_cn.bundled import MANUAL, VERSION
from tests.records import ROOT
from tests.screen import SLIP, SOUND, Screen, eventually

pytestmark = [
    pytest.mark.wine,
    pytest.mark.skipif(
        not all(map(shutil.which, ("wine", "micromamba", "Xvfb", "xdotool"))),
        reason="Wine, micromamba, Xvfb or xdotool is not installed",
    ),
]

# Wine ignores MSIINSTALLPERUSER. This is what Windows makes of it, though Windows also moves Program Files.
FOR_ONE_USER = "ALLUSERS="
FIXED = SLIP.replace(b"HCl06", b"HC106")
SCREENSHOTS = ROOT / "build" / "wine"
BUILD_SECONDS = 1200


@pytest.fixture(scope="module")
def python():
    from tests.wine import runtime  # which Windows itself cannot import

    return runtime.python()


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    from tests.wine.machine import Machine

    with Machine(prefix := tmp_path_factory.mktemp("prefix")) as started:
        yield started
    shutil.rmtree(prefix)


@pytest.fixture(scope="module")
def dist(machine, python, tmp_path_factory):
    """Built with a stand-in for signing, which notes what it is given."""
    folder = tmp_path_factory.mktemp("dist")
    variables = {
        "MARCEDIT_CN_SIGN": "echo>> signed.txt",
        "WINEPATH": machine.spelled(python.parent / "Library" / "bin"),  # where conda's Python has its DLLs
    }
    machine.output(
        python, ROOT / "packaging/make.py", folder, folder=folder, seconds=BUILD_SECONDS, variables=variables
    )
    return folder


@pytest.fixture(scope="module")
def msi(dist):
    return dist / f"marcedit-cn-{VERSION}-windows-amd64.msi"


@pytest.fixture(scope="module")
def unzipped(machine, msi):
    with zipfile.ZipFile(msi.with_suffix(".zip")) as archive:
        archive.extractall(folder := machine.drive / "Clé USB")
    return folder / "marcedit-cn"


@pytest.fixture(scope="module")
def older_msi(machine, python, unzipped, tmp_path_factory):
    """Today's programs under an older number, with one file that differs and one that has since gone."""
    older = shutil.copytree(unzipped, tmp_path_factory.mktemp("older") / "marcedit-cn")
    (older / "_internal" / "licenses" / "NOTICES.md").write_bytes(b"Old notices")
    (older / "_internal" / "obsolete.dll").write_bytes(b"An old library")
    path = older.with_suffix(".msi")
    machine.output(python, ROOT / "packaging/msi.py", older, "1.0.0", path, seconds=BUILD_SECONDS)
    return path


class Desk:
    """The machine as its user sees it."""

    def __init__(self, machine):
        self.machine, self.screen = machine, Screen(machine.environment["DISPLAY"])
        self.programs = machine.drive / "Program Files" / "marcedit-cn"
        self.stored = next(machine.drive.glob("users/*/AppData/Local")) / "marcedit-cn"
        self.records = machine.drive / "Notices reçues" / "été 2026.mrc"

    def products(self):
        return self.machine.output("uninstaller", "--list").count("marcedit-cn")

    def start_menu(self):
        return list(self.machine.drive.glob("**/Start Menu/Programs/marcedit-cn.lnk"))

    def registered(self, root):
        """What the registry says of us, if anything."""
        classes = (".mrc", "marcedit-cn.records", r"Applications\marcedit-cn.exe")
        answers = (
            self.machine.run("reg", "query", rf"{root}\Software\Classes\{key}", "/s") for key in classes
        )
        return "".join(text for status, text in answers if status == 0)

    def journals(self):
        return b"".join(path.read_bytes() for path in self.stored.rglob("*.jsonl"))

    @contextmanager
    def running(self, *command):
        with self.machine.running(*command, hear=sys.stdout.buffer.write) as process:
            try:
                yield process
            except BaseException:
                self.photograph("failure")
                raise

    def press(self, *keys):
        self.screen.xdotool("key", "--delay", "400", *keys)

    def save_and_quit(self, expected):
        self.screen.focus(r"2026\.mrc\* ")
        self.press("ctrl+s")
        eventually(lambda: self.records.exists() and self.records.read_bytes() == expected)
        self.quit(r"2026\.mrc .{1,3} marcedit")  # with no star: the save has ended

    def quit(self, title):
        self.screen.focus(title)
        self.press("ctrl+q")
        eventually(lambda: not self.screen.windows("marcedit-cn"))

    def photograph(self, name):
        time.sleep(1)  # for the painting
        SCREENSHOTS.mkdir(parents=True, exist_ok=True)
        self.screen.photograph(SCREENSHOTS / f"{name}.png")


@pytest.fixture
def desk(machine):
    """Each test finds nothing installed, stored or running."""
    desk = Desk(machine)
    desk.records.parent.mkdir()
    desk.records.write_bytes(SOUND + SLIP)
    yield desk
    machine.restart()
    for product in machine.output("uninstaller", "--list").splitlines():
        scope = FOR_ONE_USER if desk.registered("HKCU") else "ALLUSERS=1"
        machine.run("msiexec", "/x", product.partition("|")[0], "/qn", scope)
    for folder in (desk.records.parent, desk.stored):
        shutil.rmtree(folder, ignore_errors=True)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_install_fix_a_number_write_labels_and_remove(machine, desk, msi, unzipped):
    with desk.running("msiexec", "/i", msi, "/qb", FOR_ONE_USER) as installer:
        assert installer.wait(300) == 0
        desk.quit("^marcedit-cn$")  # it has opened by itself
    assert contents(desk.programs) == contents(unzipped)
    assert r'"C:\Program Files\marcedit-cn\marcedit-cn.exe" "%1"' in desk.registered("HKCU")
    assert ("OpenWithProgids" in desk.registered("HKCU"), desk.registered("HKLM")) == (True, "")

    with desk.running(desk.programs / "marcedit-cn.exe", desk.records):
        desk.screen.focus(r"2026\.mrc")
        desk.press("F8", "ctrl+period", "Return")
        desk.save_and_quit(SOUND + FIXED)
    assert desk.records.with_suffix(".mrc.bak").read_bytes() == SOUND + SLIP

    labels = desk.records.with_name("étiquettes.pdf")
    machine.output(desk.programs / "marcedit-cn-cli.exe", "labels", desk.records, "-o", labels)
    assert ".U53" in subprocess.check_output(["pdftotext", labels, "-"], text=True)
    assert "Traceback" not in next(desk.stored.rglob("*.log")).read_text(encoding="utf-8")

    stored = contents(desk.stored)
    machine.output("msiexec", "/x", msi, "/qn", FOR_ONE_USER)
    assert (desk.programs.exists(), desk.start_menu(), desk.registered("HKCU")) == (False, [], "")
    assert (desk.products(), contents(desk.stored)) == (0, stored)


def test_an_upgrade_keeps_settings_and_unsaved_work(machine, desk, msi, older_msi, unzipped):
    machine.output("msiexec", "/i", older_msi, "/qn", FOR_ONE_USER)
    desk.stored.mkdir()
    (settings := desk.stored / "settings.json").write_text('{"version": 1, "theme": "dark"}')
    with desk.running(desk.programs / "marcedit-cn.exe", desk.records):
        desk.screen.focus(r"2026\.mrc")
        desk.press("ctrl+l", "S", "F", "9", "9", "9")
        eventually(lambda: b"SF999" in desk.journals())
        machine.restart()

    machine.output("msiexec", "/i", msi, "/qn", FOR_ONE_USER)
    assert (desk.products(), contents(desk.programs)) == (1, contents(unzipped))
    (shortcut,) = desk.start_menu()
    with desk.running("start", shortcut):
        eventually(lambda: len(desk.screen.windows("^marcedit-cn$")) == 2)
        desk.photograph("recovery")
        desk.press("Return")
        desk.save_and_quit(SOUND.replace(b"SF485", b"SF999") + SLIP)
    kept = json.loads(settings.read_bytes())
    assert (kept["theme"], desk.records.name in kept["recent"][0]) == ("dark", True)

    status, _said = machine.run("msiexec", "/i", older_msi, "/qn", FOR_ONE_USER)
    assert (status != 0, desk.products(), contents(desk.programs)) == (True, 1, contents(unzipped))


def test_a_silent_installation_for_all_users(machine, desk, msi):
    machine.output("msiexec", "/i", msi, "/qn", "ALLUSERS=1")
    assert ("OpenWithProgids" in desk.registered("HKLM"), desk.registered("HKCU")) == (True, "")
    assert (len(desk.start_menu()), desk.screen.windows("marcedit-cn")) == (1, [])
    # As Open With does. Wine's shell knows only the types that are registered for all users.
    with desk.running("start", "/ProgIDOpen", "marcedit-cn.records", desk.records):
        desk.quit(r"2026\.mrc")


def test_the_trial_that_a_release_makes(machine, desk, python, msi):
    trial = [python, ROOT / "packaging/try_msi.py", msi]
    assert f"marcedit-cn {VERSION}" in machine.output(*trial, desk.programs, "ALLUSERS=1")
    assert machine.run(*trial, desk.programs.with_name("elsewhere"), "ALLUSERS=1")[0] != 0


@pytest.mark.parametrize("percent", [150, 100])
def test_the_zip_runs_from_any_folder_at_any_scale_with_its_help(machine, desk, python, unzipped, percent):
    machine.set_scale(percent)
    with desk.running(unzipped / "marcedit-cn.exe", unzipped / "_internal/marcedit_cn/resources/sample.mrk"):
        desk.screen.focus(r"sample\.mrk")
        desk.press("F8")
        desk.photograph(f"editor-{percent}")
        desk.press("alt+h", "c")
        desk.screen.focus("^marcedit-cn$")
        desk.photograph(f"details-{percent}")
        desk.press("Return")
        paste = "from PySide6.QtGui import QGuiApplication as App; print(App([]).clipboard().text())"
        details = machine.output(python, "-c", paste)
        assert f"marcedit-cn {VERSION}, stand-alone" in details and f" at {percent}%" in details
        desk.screen.focus(r"sample\.mrk")
        desk.press("alt+h", "m")
        desk.screen.focus("^Manual")
        desk.press("Tab", "Return")
        desk.photograph(f"manual-{percent}")
        desk.press("Escape")
        desk.quit(r"sample\.mrk")
    assert "Traceback" not in next(desk.stored.rglob("*.log")).read_text(encoding="utf-8")


def test_the_command_speaks_french_and_starts_workers(machine, desk, unzipped):
    check = [unzipped / "marcedit-cn-cli.exe", "check", desk.records.with_name("*.mrc"), "--lang", "fr"]
    status, printed = machine.run(*check, variables={"MARCEDIT_CN_WORKERS": "2"})
    assert (status, "« HC106" in printed, "worker" in printed) == (0, True, False)


@pytest.mark.parametrize("name", ["marcedit-cn.exe", "marcedit-cn-cli.exe"])
def test_a_program_has_its_icon_version_and_manifest(unzipped, name):
    program = (unzipped / name).read_bytes()
    assert (ROOT / "packaging/icon.ico").read_bytes()[-1000:] in program
    assert f"ProductVersion\0{VERSION}\0".encode("utf-16-le") in program
    assert all(word in program for word in (b">PerMonitorV2<", b">true</longPathAware>", b'"asInvoker"'))


def test_it_holds_the_manual_and_only_the_qt_that_is_used(unzipped):
    qt = {path.stem for path in unzipped.rglob("*") if path.match("Qt6*.dll") or path.suffix == ".qm"}
    assert qt == {"Qt6Core", "Qt6Gui", "Qt6Widgets", "Qt6PrintSupport", "qtbase_en", "qtbase_fr"}
    manual = {path: data for path, data in contents(MANUAL).items() if path.suffix not in (".py", ".pyc")}
    assert contents(unzipped / "_internal/marcedit_cn/docs") == manual
    assert list(unzipped.glob("_internal/keyring-*/entry_points.txt"))


def test_the_programs_are_signed_before_the_installer(dist, msi):
    signed = [line.strip(' "').rpartition("\\")[2] for line in (dist / "signed.txt").read_text().splitlines()]
    assert signed == ["marcedit-cn-cli.exe", "marcedit-cn.exe", msi.name]


def test_the_package_asks_windows_for_no_elevation(msi):
    """Wine cannot show that, so another reader checks what Microsoft's guidelines ask for."""

    def table(name):
        return [
            row.split("\t")
            for row in subprocess.check_output(["msiinfo", "export", msi, name], text=True).splitlines()[3:]
        ]

    assert {"ALLUSERS": "2", "MSIINSTALLPERUSER": "1"}.items() <= dict(table("Property")).items()
    assert {row[1] for row in table("Registry")} == {"-1"}
    roots = {row[0] for row in table("Directory") if row[1] == "TARGETDIR"}
    assert roots == {"ProgramFiles64Folder", "ProgramMenuFolder"}
    assert "Version: 500" in subprocess.check_output(["msiinfo", "suminfo", msi], text=True)
