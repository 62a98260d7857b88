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
    gc.freeze()
    yield
    gc.unfreeze()
    gc.enable()


@pytest.fixture
def user(qtbot, qapp):
    cataloger = Cataloger(qtbot)
    yield cataloger
    cataloger.leave()
    use_language(qapp, "en")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    cataloger.report()
