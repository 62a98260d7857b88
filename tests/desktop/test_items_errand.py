"""From a library system's export to new labels, in the real window and by keyboard."""

import shutil
import subprocess
import sys

from tests.cups import needs_poppler
from tests.records import CORPUS, ROOT, needs_shared, read_all
from tests.screen import eventually, needs_screen, virtual_screen

pytestmark = [needs_screen, needs_shared, needs_poppler]
SOURCE = CORPUS / "marc8" / "virginia-2000.mrc"
RECORD = 94  # a set of four volumes, with an 050 and an 090


def test_a_number_is_corrected_on_the_record_its_items_and_their_labels(tmp_path, home):
    path, pdf = tmp_path / "export.mrc", tmp_path / "export-labels.pdf"
    shutil.copyfile(SOURCE, path)
    settings, raw = home / "config" / "settings.json", read_all(SOURCE)[RECORD - 1].raw
    assert raw.count(b"DP402") == 6
    expected = SOURCE.read_bytes().replace(raw, raw.replace(b"DP402", b"DP407"))
    with (
        virtual_screen() as screen,
        screen.running([sys.executable, "-m", "marcedit_cn", path], ROOT) as process,
    ):

        def press(title, *keys):
            screen.focus(title)
            screen.xdotool("key", "--delay", "150", *keys)

        press("export.mrc", "ctrl+i")
        eventually(lambda: settings.exists() and "symphony" in settings.read_text())
        press("export.mrc", "ctrl+g")
        press("Go to Record", *str(RECORD), "Return")
        press("export.mrc", "ctrl+l", *"DP407", "period", *"M2", "ctrl+u", "ctrl+p")
        press("Spine Labels", "w", "alt+s")
        press("Save as PDF", "Return")
        eventually(pdf.exists)
        press("Spine Labels", "Escape")
        press("export.mrc", "ctrl+s")
        eventually(lambda: path.read_bytes() == expected)
        press("export.mrc .{1,3} marcedit", "ctrl+q")
        assert process.wait(60) == 0
    words = subprocess.run(["pdftotext", "-raw", pdf, "-"], capture_output=True, text=True, check=True).stdout
    assert "".join(words.split()) == "".join(f"DP407.M2G281981V.{volume}" for volume in range(1, 5))
    assert "Traceback" not in (home / "log" / "marcedit-cn.log").read_text()
