import subprocess
import sys

from tests.records import ROOT, iso


def test_the_first_record_does_not_wait_for_the_others_or_for_the_index(make_file):
    path = make_file(iso("070 0#$aSF485$b.R63"), iso("082 04$a63x6.5$223"))
    script = f"""
import sys
from pathlib import Path
from marcedit_cn.ui import launch
from marcedit_cn.rules.checker import Checker
checked, check = [], Checker.check
Checker.check = lambda self, record, *rest: checked.append(record.tags) or check(self, record, *rest)
application = launch.QApplication([])
window = launch.open_window(launch.Settings(), [Path({str(path)!r})])
window.grab()
assert checked and not any("082" in tags for tags in checked), checked
assert "marcedit_cn.workflows.shelf_list.library_list" not in sys.modules
print("sound", flush=True)
launch.os._exit(0)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "sound\n", done.stderr


def test_the_others_then_get_their_status(user, make_file):
    page = user.start(make_file(iso("070 0#$aSF485$b.R63"), iso("070 5#$aSF1$b.R63")))
    assert ", Error, " in page.records.model.index(1, 0).data()
