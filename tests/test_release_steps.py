"""The steps of the release workflow that belong to no one system."""

import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from marcedit_cn.bundled import VERSION
from tests.records import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LIBRARIES = [re.match(r"[\w-]+", requirement)[0] for requirement in PROJECT["dependencies"]]


def step(*arguments):
    command = [sys.executable, ROOT / "packaging" / "release.py", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_only_the_tag_of_this_version_is_released():
    assert step("check", f"v{VERSION}").returncode == 0
    refused = step("check", "v1.0.0")
    assert (refused.returncode, VERSION in refused.stderr) == (1, True)


def test_the_notes_are_this_versions_alone_with_no_link_into_the_manual():
    notes = step("notes").stdout
    assert (notes.count("\n") > 3, "## " in notes, ".md" in notes) == (True, False, False)


@pytest.mark.skipif(not shutil.which("sha256sum"), reason="sha256sum is not installed")
def test_the_checksums_are_read_by_sha256sum(tmp_path):
    (dist := tmp_path / "dist").mkdir()
    for name in ("a.msi", "b.whl"):
        (dist / name).write_text(name)
    for _again in range(2):
        step("checksums", dist)
    verify = ["sha256sum", "--check", "--strict", "SHA256SUMS"]
    assert subprocess.run(verify, cwd=dist, capture_output=True, text=True).stdout.count(": ") == 2
    assert subprocess.run(verify, cwd=dist, capture_output=True).returncode == 0
    (dist / "a.msi").write_text("changed")
    assert subprocess.run(verify, cwd=dist, capture_output=True).returncode == 1


def test_the_notices_name_every_library():
    words = set(re.findall(r"\w+", (ROOT / "packaging" / "NOTICES.md").read_text(encoding="utf-8")))
    assert [name for name in LIBRARIES if name.partition("-")[0] not in words] == []
