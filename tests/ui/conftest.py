import gc

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from marcedit_cn.ui.launch import use_language
from tests.ui.cataloger import Cataloger


@pytest.fixture(scope="package", autouse=True)
def collect_on_the_main_thread_only():
    """As the application does."""
    gc.disable()
    yield
    gc.unfreeze()
    gc.collect()
    gc.enable()


@pytest.fixture
def user(qtbot, qapp):
    gc.collect()
    gc.freeze()  # or each test's collection would go through all that earlier tests have cached
    cataloger = Cataloger(qtbot)
    yield cataloger
    cataloger.leave()
    use_language(qapp, "en")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    cataloger.report()
