import os

import pytest
from hypothesis import HealthCheck, settings
from PySide6.QtGui import QFont

from marcedit_cn import i18n
from marcedit_cn.rules.checker import checker_for, load_profile
from tests.systems import WINDOWS

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"  # spares the machine's passwords
if WINDOWS:  # where that platform knows no font by itself
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))
    QFont.insertSubstitutions("Sans Serif", ["Segoe UI", "Liberation Sans"])

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    for reason in filter(None, [mark.kwargs.get("skip") for mark in item.iter_markers()]):
        item.add_marker(pytest.mark.skip(reason=reason))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test has settings of its own, and speaks English."""
    monkeypatch.setenv("MARCEDIT_CN_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("LANGUAGE", "en")
    monkeypatch.delenv("MARCEDIT_CN_WORKERS", raising=False)
    yield tmp_path / "home"
    i18n.set_language("en")
    load_profile.cache_clear()
    checker_for.cache_clear()


@pytest.fixture
def make_file(tmp_path):
    def make(*records, name="copy.mrc"):
        path = tmp_path / name
        path.write_bytes(b"".join(records))
        return path

    return make
