import os

import pytest
from hypothesis import HealthCheck, settings

from marcedit_cn import i18n
from marcedit_cn.rules.checker import checker_for, load_profile

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
